//! `wkr audit` and `wkr merge`. Each sampled rate is within 4.5 standard errors, which errs with
//! probability 7e-6.

use wiener_kernel::bound::{self, NoiseClass};

use super::*;

#[test]
fn the_example_is_violated_but_not_promised() {
    let folder = Folder::new();
    let result = folder.json("audit audit.toml")["results"][0].take();
    assert!((number(&result["miss_rate"]) - 0.140).abs() < 0.005);
    assert!(
        result["verdict"] == "violated"
            && result["promised"] == false
            && result["exact_miss_rate"].is_null()
    );
    assert_eq!(folder.run("audit audit.toml --strict").status, Some(1));

    let replay =
        folder.json(&format!("audit audit.toml --seed 1 --replay {}", result["first_miss"]));
    assert_eq!(replay["replays"][0]["readings"].as_array().unwrap().len(), 50);
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn the_shipped_findings_come_out() {
    let first = |text: &str, trials: u64| {
        Folder::new().write("audit.toml", text).json(&format!("audit audit.toml --trials {trials}"))
            ["results"]
            .take()
    };
    let five = first(include_str!("../../examples/unsafe-action-certified.toml"), 300);
    assert!(
        (number(&five[0]["exact_miss_rate"]) - 0.749).abs() < 5e-4 && five[1]["promised"] == true
    );
    let six = first(include_str!("../../examples/adaptive-design-misses.toml"), effort(200, 500));
    assert!(
        (number(&six[0]["miss_rate"]) - 0.226).abs() < effort(0.134, 0.085)
            && six[0]["verdict"] == "violated"
    );
    let rare = first(include_str!("../../examples/rare-miss.toml"), 2000);
    assert!(rare[1]["method"] == "importance" && rare[1]["verdict"] == "holds");
}

/// Only the exact bounds are tight, and those are judged by their exact rates.
#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn the_suite_breaks_no_promise_and_finds_two_sigma_out() {
    let folder = Folder::new();
    folder.write("c.toml", include_str!("../../examples/bounds/chebyshev.toml"));
    let has_file = effort(true, bound::named("chebyshev").is_err());
    let (bounds, built_in) = effort((" --bounds two-sigma,c.toml", 1), ("", bound::all().len()));
    let count = built_in + usize::from(has_file);
    let results = folder.json(&format!("audit --trials 100 --out out{bounds}"))["results"].take();
    let results = results.as_array().unwrap();
    let violated = |result: &&Value| result["verdict"] == "violated";
    assert!(
        results.len() == 10 * count
            && results.iter().filter(violated).all(|result| result["promised"] == false)
    );
    assert!(results.iter().filter(violated).any(|result| result["bound"] == "two-sigma"));
    let heavy = |result: &&Value| result["setting"] == "heavy-tail" && result["promised"] == true;
    let promising = results.iter().filter(heavy).map(|result| result["bound"].as_str().unwrap());
    let mut expected = effort(Vec::new(), bound::all());
    expected.retain(|bound| {
        bound.guarantee().is_some_and(|own| own.noise == NoiseClass::FiniteVariance)
    });
    let expected = expected.iter().map(|bound| bound.name()).chain(has_file.then_some("chebyshev"));
    assert_eq!(Vec::from_iter(promising), Vec::from_iter(expected));
    let page = folder.read("out/audit.html");
    assert!(
        page.matches("miss rate against δ").count() == 10
            && !page.contains("src=")
            && !page.contains("href=")
    );
}

#[test]
fn a_design_file_is_read_beside_the_audit_and_travels_with_its_shards() {
    let folder = Folder::new();
    folder
        .write(
            "sub/audit.toml",
            AUDIT.replace("type = \"even\", size = 50", "type = \"file\", path = \"design.csv\""),
        )
        .write("sub/design.csv", "x\n-1\n0\n1\n");
    let even =
        folder.edit("audit.toml", "size = 50", "size = 3").json("audit audit.toml --trials 500");
    folder.ok("audit sub/audit.toml --trials 500 --shard 1/1 --out out");
    std::fs::remove_dir_all(folder.path("sub")).unwrap();
    assert_eq!(folder.json("merge out/shard-1-of-1.json")["results"], even["results"]);
}

#[test]
fn each_fault_in_an_audit_file_is_named() {
    let faults: &[(&str, &str, &[&str])] = &[
        ("\"gaussian\"", "\"bounded\"", &["did you mean `rademacher`"]),
        ("trials", "trails", &["did you mean `trials`"]),
        ("size = 50", "steps = 50", &["`even` needs `size`"]),
        ("\"zero\" }", "\"zero\", count = 2 }", &["`count`"]),
        ("\"gaussian\"", "\"normal\"", &["`normal`", "gaussian"]),
        ("\"simultaneous\"", "\"safety\"", &["audit.toml", "`at_least` or `at_most`"]),
        ("[\"wiener\"]", "[]", &["`bounds`"]),
    ];
    faults.iter().for_each(|(old, new, words)| {
        Folder::new().edit("audit.toml", old, new).refuses("audit audit.toml", words)
    });
}

fn sharded(trials: u64) -> Folder {
    let folder = Folder::new();
    folder.edit("audit.toml", "[\"wiener\"]", "[\"wiener\", \"mixture-dual\"]").edit(
        "audit.toml",
        "100000",
        &trials.to_string(),
    );
    for index in 1..=3 {
        folder.write(
            &format!("{index}.json"),
            folder.ok(&format!("audit audit.toml --shard {index}/3")).stdout,
        );
    }
    folder
}

#[test]
fn merged_shards_are_the_unsharded_audit_to_the_byte() {
    // Two trials leave one of the three shards empty.
    for folder in sampled([1000, 2], 2).into_iter().map(sharded) {
        for format in ["json", "csv", "table"] {
            let whole =
                folder.ok(&format!("audit audit.toml --threads 1 --format {format}")).stdout;
            assert_eq!(
                folder.ok(&format!("merge 3.json 1.json 2.json --format {format}")).stdout,
                whole
            );
        }
        assert_eq!(folder.run("merge 1.json 2.json 3.json --strict").status, Some(1));
    }
}

#[test]
fn a_bad_shard_is_refused_by_name() {
    let folder = sharded(300);
    let second = folder.read("2.json");
    folder.write("cut.json", &second[..second.len() / 2]).write("copy.json", &second);
    folder.write("edited.json", second.replace("\"first\": 100", "\"first\": 101"));
    folder.write("other.json", folder.ok("audit audit.toml --shard 2/3 --seed 9").stdout);
    folder.write("fifth.json", folder.ok("audit audit.toml --shard 2/5").stdout);
    folder.write("whole.json", folder.json("audit audit.toml").to_string());
    folder.refuses("merge 1.json 3.json", &["missing: shard 2/3"]);
    folder.refuses("merge 1.json 2.json 3.json copy.json", &["2/3 is repeated", "copy.json"]);
    folder.refuses("merge 1.json cut.json 3.json", &["cut.json", "truncated"]);
    folder.refuses("merge 1.json edited.json 3.json", &["edited.json", "damaged"]);
    folder.refuses(
        "merge other.json 1.json 3.json",
        &["other.json is a foreign shard", "`seed` is 9 against 1"],
    );
    folder.refuses("merge 1.json fifth.json 3.json", &["fifth.json is a foreign shard"]);
    folder.refuses("merge 1.json whole.json 3.json", &["whole.json is not a shard"]);
}

#[test]
fn a_lone_shard_whose_setting_was_edited_is_refused() {
    let folder = Folder::new();
    let shard = folder.ok("audit audit.toml --trials 10 --shard 1/1").stdout;
    for (old, new) in
        [("\"delta\": 0.1", "\"delta\": 0.3"), ("\"norm_bound\": 0.5", "\"norm_bound\": 5.0")]
    {
        folder
            .write("1.json", &shard)
            .edit("1.json", old, new)
            .refuses("merge 1.json", &["1.json is damaged"]);
    }
}

//! Sweeps of `wkr audit`.

use serde_json::json;

use super::*;

const SWEEP: &str = include_str!("../../examples/sweep.toml");
const REDRAWN: &str = "{ type = \"random\", size = 50, redraw = true }";

/// The example, made small, with this design and these lines for its sweep.
pub fn small(design: &str, sweep: &str) -> Folder {
    let folder = Folder::new();
    let base = SWEEP[..SWEEP.find("[audit.sweep]").unwrap()].replace(REDRAWN, design);
    let base = base.replace("count = 50", "count = 3").replace("points = 1000", "points = 40");
    let base = base.replace("trials = 10000", "trials = 150").replace("bound = 2.0", "bound = 0.3");
    folder.write("base.toml", &base).write("sweep.toml", format!("{base}[audit.sweep]\n{sweep}\n"));
    folder
}

fn results(folder: &Folder, line: &str) -> Vec<Value> {
    folder.json(line)["results"].as_array().unwrap().clone()
}

#[test]
fn each_cell_is_the_audit_that_editing_the_file_gives() {
    let designs = [
        "{ type = \"random\", size = 9, redraw = true }",
        "{ type = \"random\", size = 9 }",
        "{ type = \"safe-ucb\", steps = 4 }",
    ];
    for design in designs {
        let folder = small(design, "kernel.lengthscale = [0.2, 0.5]\ndelta = [0.3, 0.9, 1e-9]");
        // This one narrows as δ falls, so what one δ covers the next may not.
        folder.write("odd.toml", "name = \"odd\"\nhalf_width = \"b + 3*delta*sd_wk\"");
        let bounds = "--bounds wiener,wiener-optimal,mixture-dual,odd.toml --trials 40";
        let mut cells = results(&folder, &format!("audit sweep.toml {bounds}")).into_iter();
        for (lengthscale, delta) in
            [0.2, 0.5].into_iter().flat_map(|a| [0.3, 0.9, 1e-9].map(|b| (a, b)))
        {
            folder.write("one.toml", folder.read("base.toml"));
            folder.edit("one.toml", "delta = 0.1", &format!("delta = {delta:e}"));
            folder.edit("one.toml", "lengthscale = 0.2", &format!("lengthscale = {lengthscale}"));
            for mut single in results(&folder, &format!("audit one.toml --threads 1 {bounds}")) {
                let cell = cells.next().unwrap();
                single["sweep"] = json!({ "kernel.lengthscale": lengthscale, "delta": delta });
                single["setting"] = cell["setting"].clone();
                assert_eq!(cell, single);
                assert!(delta < 0.9 || cell["bound"] != "wiener" || cell["misses"] != 0);
            }
        }
    }
}

#[test]
fn a_sweep_shards_merges_replays_and_is_compared() {
    let sweep = "noise = [\"laplace\", { type = \"ar1\", rho = 0.5 }]\ndelta = [0.5, 0.1]";
    let folder = small("{ type = \"random\", size = 9, redraw = true }", sweep);
    let whole = folder.ok("audit sweep.toml --threads 1 --format json").stdout;
    for index in 1..=2 {
        folder.ok(&format!("audit sweep.toml --shard {index}/2 --out ."));
    }
    assert_eq!(folder.ok("merge shard-2-of-2.json shard-1-of-2.json --format json").stdout, whole);

    let first = &results(&folder, "audit sweep.toml")[6];
    let replays = folder.json(&format!("audit sweep.toml --replay {}", first["first_miss"]));
    let is_shown = |own: &Value| own["setting"] == first["setting"] && own["bound"] == "wiener";
    assert!(replays["replays"].as_array().unwrap().iter().any(is_shown));

    folder.write("old.json", whole).write("new.json", folder.json("audit sweep.toml").to_string());
    let changes = folder.json("diff old.json new.json")["changes"].take();
    let is_same = |own: &Value| own["status"] == "same";
    assert!(changes.as_array().is_some_and(|all| all.len() == 24 && all.iter().all(is_same)));
    folder.write("new.json", folder.json("audit sweep.toml --sweep delta=0.5,0.2").to_string());
    folder.refuses("diff old.json new.json", &["`delta`"]);
}

#[test]
fn flags_sweep_as_the_file_does_and_the_table_shows_what_varies() {
    let sweep = "\"design.size\" = [4, 9]\nnoise = [\"uniform\"]\ntruth.noise_sd = [0.5, 2]";
    let folder = small("{ type = \"even\", size = 5 }", sweep);
    let flags = "--sweep design.size=4,9 --sweep noise=uniform --sweep truth.noise_sd=.5,2";
    for format in ["csv", "table"] {
        let [file, typed] = ["sweep.toml", &format!("base.toml {flags}")]
            .map(|own| folder.ok(&format!("audit {own} --format {format}")).stdout);
        assert_eq!(file, typed);
    }
    let table = folder.ok("audit sweep.toml").stdout;
    assert!(
        table.contains("\ndesign.size  truth.noise_sd  bound") && table.contains("at most 0.4%")
    );
    let csv = folder.ok("audit sweep.toml --format csv").stdout;
    assert!(csv.lines().next().unwrap().ends_with(",design.size,noise,truth.noise_sd"));

    let promised = |own: &Value| own["promised"] == true;
    for cell in results(&folder, "audit sweep.toml --bounds abbasi-yadkori") {
        assert_eq!(promised(&cell), cell["sweep"]["truth.noise_sd"] == 0.5);
    }
    assert_eq!(results(&folder, "audit base.toml --sweep seed=1,2 --seed 3").len(), 3);
}

/// The trials would take hours, so a refusal shows that none was run.
#[test]
fn a_bad_value_in_any_cell_is_refused_before_the_work_by_its_key() {
    let many = format!("{:?}", Vec::from_iter(1..=32));
    let dots = format!("design{}", ".a".repeat(100_000));
    let cases: [(&str, &[&str]); 20] = [
        ("delta = [0.1, 2]", &["delta = 2", "`delta` is 2"]),
        ("delta = 0.1", &["`sweep.delta` must be a list"]),
        ("delta = []", &["`delta`", "one or more"]),
        ("delta = [0.1, 0.1]", &["`delta`", "all different"]),
        ("norm_bound = [1, 1.0]", &["`norm_bound = 1` and `norm_bound = 1.0`", "the same audit"]),
        ("kernel.lengthscale = [0.2, [0.2]]", &["the same audit"]),
        ("scope = [\"pointwise\", \"one-point\"]", &["the same audit"]),
        ("design.size = [3]\n\"design.size\" = [4]", &["`design.size` is swept twice"]),
        ("noise_sd = [1]\noutput.noise_sd = [2]", &["`noise_sd` is swept twice"]),
        (&format!("\"{dots}\" = [1]"), &["`design.a.a", "100001 parts"]),
        (&format!("{dots} = [1]"), &["sweep.toml"]),
        ("detla = [0.1]", &["`detla`", "did you mean `delta`"]),
        ("design.sise = [3]", &["design.sise = 3", "did you mean `size`"]),
        ("design.size = [3, 0]", &["design.size = 0", "`size` is 0"]),
        ("design.size = [3, 2.5]", &["design.size = 2.5"]),
        ("noise = [\"gaussian\", \"cauchy\"]", &["noise = cauchy"]),
        ("noise.rho = [0.5]", &["`noise.rho`"]),
        ("kernel.lengthscale = [0.2, nan]", &["`lengthscale` is NaN"]),
        ("scope = [\"simultaneous\", \"safety\"]", &["scope = safety", "`at_least`"]),
        (&format!("seed = {many}\ndesign.size = {many}"), &["cells of a sweep", "1000"]),
    ];
    for (sweep, words) in cases {
        small(REDRAWN, sweep).refuses("audit sweep.toml --trials 1000000000", words);
    }
    Folder::new().refuses("audit --sweep delta=0.1", &["needs an audit file"]);
    let twice = "audit audit.toml --sweep delta=0.1 --sweep delta=0.2";
    Folder::new().refuses(twice, &["`delta` is swept twice"]);
    let dots = format!("audit audit.toml --sweep design{}=1", ".".repeat(100_000));
    Folder::new().refuses(&dots, &["100001 parts"]);
    Folder::new().refuses("audit audit.toml --sweep delta", &["`delta=0.1,0.01`"]);
}

#[test]
fn a_truth_file_is_read_beside_the_audit_and_travels_with_its_shards() {
    let folder = small("{ type = \"safe-ucb\", steps = 3 }", "truth.path = [\"f.csv\", \"g.csv\"]");
    let truth = "{ type = \"file\", path = \"f.csv\" }";
    let text = folder.read("sweep.toml").replace("{ type = \"random\", count = 3 }", truth);
    folder.write("sub/sweep.toml", text.replace("points = 40", "points = 3"));
    folder
        .write("sub/f.csv", "y,x\n0.1,1\n0,0\n0,-1\n")
        .write("sub/g.csv", "x,y\n-1,0\n0,5\n1,0\n");
    let line = "audit sub/sweep.toml --bounds mixture";
    let whole = results(&folder, line);
    assert!(whole[0]["promised"] == true && whole[1]["promised"] == false);
    assert!(number(&whole[0]["regret_mean"]) < 0.3 && number(&whole[1]["regret_mean"]) >= 5.0);
    folder.ok(&format!("{line} --shard 1/1 --out ."));
    folder
        .write("sub/g.csv", "x,y\n-1,0\n0,\n1,0\n")
        .refuses(line, &["g.csv", "no value at [0.0]"]);
    assert_eq!(results(&folder, "merge shard-1-of-1.json"), whole);
}

#[test]
fn a_replay_names_a_seed_only_if_all_cells_have_it() {
    for (sweep, heading) in [("seed = [7]", "of seed 7:"), ("seed = [7, 8]", "of each seed:")] {
        let run = small("{ type = \"even\", size = 9 }", sweep).ok("audit sweep.toml --replay 0");
        assert!(run.stdout.contains(heading), "{}", run.stdout);
    }
}

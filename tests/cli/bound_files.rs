//! A bound file works wherever a bound's name does.

use super::*;

const MIXTURE: &str = "name = \"mine\"\nhalf_width = \"sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp\"\n\
                       coverage = \"all-times\"\nsampling = \"adaptive\"\nnoise = \"sub-gaussian\"\n";

fn with_file() -> Folder {
    let folder = Folder::new();
    folder.write("mine.toml", MIXTURE);
    folder
}

#[test]
fn a_study_finds_its_file_beside_itself_and_a_backed_claim_is_guaranteed() {
    let folder = Folder::new();
    folder
        .write("sub/mine.toml", MIXTURE)
        .write("sub/study.toml", STUDY.replace("\"wiener\"", "\"mine.toml\""));
    let built_in = folder.json("suggest study.toml data.csv --bound mixture");
    for line in
        ["suggest sub/study.toml data.csv", "suggest study.toml data.csv --bound sub/mine.toml"]
    {
        let own = folder.json(line);
        assert!(own["action"] == built_in["action"] && own["safe_size"] == built_in["safe_size"]);
        assert!(own["bound"] == "mine" && own["formula"]["coverage"] == "all-times");
        assert!(own["guaranteed"] == true && own["warnings"] == built_in["warnings"]);
    }
}

#[test]
fn diff_sees_a_changed_formula() {
    for line in ["audit audit.toml --trials 50", "reproduce --runs 2 --steps 5"] {
        let folder = with_file();
        let save = |name: &str| {
            folder
                .write(name, folder.json(&format!("{line} --bounds wiener,mine.toml")).to_string())
        };
        save("old.json").edit("mine.toml", "2*L", "L + L");
        let changes = save("new.json").json("diff old.json new.json")["changes"].take();
        let changed: Vec<_> = changes
            .as_array()
            .unwrap()
            .iter()
            .filter(|change| change["status"] != "same")
            .collect();
        assert!(
            changed.len() == 1
                && changed[0]["bound"] == "mine"
                && changed[0]["status"] == "changed"
        );
        assert!(folder.ok("diff old.json new.json").stdout.contains("L + L"));
    }
}

#[test]
fn shards_carry_their_formula_and_do_not_merge_across_a_change() {
    let folder = with_file();
    folder.edit("audit.toml", "[\"wiener\"]", "[\"mine.toml\"]");
    let whole = folder.json("audit audit.toml --trials 40");
    let shard = |index: u8, out: &str| {
        folder.ok(&format!("audit audit.toml --trials 40 --shard {index}/2 --out {out}"))
    };
    shard(1, "a");
    shard(2, "a");
    folder.edit("mine.toml", "2*L", "L");
    shard(2, "b");
    fs::remove_file(folder.path("mine.toml")).unwrap();
    assert_eq!(folder.json("merge a/shard-1-of-2.json a/shard-2-of-2.json"), whole);
    folder.refuses("merge a/shard-1-of-2.json b/shard-2-of-2.json", &["foreign", "`half_width`"]);
}

#[test]
fn a_ridge_in_the_file_is_taken_by_simulations_and_demanded_of_a_study() {
    let folder = with_file();
    folder.write("mine.toml", format!("{MIXTURE}ridge = \"2*R^2\"\n"));
    assert_eq!(
        folder.json("audit audit.toml --trials 9 --bounds mine.toml")["results"][0]["ridge"],
        0.5
    );
    let run = folder.json("reproduce --runs 1 --steps 3 --bounds mine.toml");
    assert_eq!(run["bounds"][0]["adaptation"], "ridge 2.000000");
    folder.refuses("predict study.toml data.csv --bound mine.toml", &["`ridge` = 2 only"]);
}

#[test]
fn a_mistake_in_the_file_names_the_file_and_the_key() {
    for (old, new, words) in [
        ("log_det", "logdet", "did you mean `log_det`?"),
        ("half_width", "halfwidth", "did you mean `half_width`?"),
        ("all-times", "all-time", "did you mean `all-times`?"),
        ("sampling = \"adaptive\"", "", "all three"),
    ] {
        with_file()
            .edit("mine.toml", old, new)
            .refuses("predict study.toml data.csv --bound mine.toml", &["mine.toml", words]);
    }
}

#[test]
fn every_command_refuses_a_model_that_breaks_a_side_condition() {
    let folder = Folder::new();
    folder.write("own.toml", include_str!("../../examples/bounds/ridge-at-least-one.toml"));
    folder.edit("own.toml", "lambda >= 1", "lambda >= 2");
    for line in [PREDICT, SUGGEST].map(|line| format!("{line} --bound own.toml")) {
        folder.refuses(&line, &["assumes `lambda >= 2`, which fails at lambda = 1"]);
    }
    folder.refuses("audit audit.toml --bounds own.toml", &["assumes `lambda >= 2`"]);
    folder.edit("own.toml", "lambda >= 2", "lambda > 0");
    assert_eq!(
        folder.json(&format!("{PREDICT} --bound own.toml"))["formula"]["assume"][0],
        "lambda > 0"
    );
    folder.edit("own.toml", "lambda > 0", "sigma > 0").refuses("check own.toml", &["`assume`"]);
}

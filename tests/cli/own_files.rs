//! `--out` replaces or removes only what that command wrote, and nobody changed.

use std::collections::BTreeMap;
use std::path::Path;

use super::formats::folder_with;
use super::*;

const REFUTED: &str = "check b+sd_wk --coverage one-point --sampling fixed --noise gaussian";
const SWEEP: &str = "audit random-regret.toml --trials 3 --sweep design.steps=2,3";

/// The content of each file below `folder`.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(contents(&path));
        } else {
            files.insert(path.clone(), fs::read(path).unwrap());
        }
    }
    files
}

#[test]
fn no_command_replaces_a_file_that_was_changed_or_that_it_never_wrote() {
    let lines = [
        SWEEP,
        "audit audit.toml --trials 3 --shard 1/2",
        "audit audit.toml --replay 0",
        "reproduce --runs 1 --steps 2",
        REFUTED,
        PREDICT,
        SUGGEST,
        "bounds",
        "diff result.json result.json",
    ];
    for line in lines {
        let folder = folder_with("gates");
        folder.write("result.json", folder.json("audit audit.toml --trials 3").to_string());
        let status = folder.run(&format!("{line} --out out")).status;
        assert_eq!(folder.run(&format!("{line} --out out")).status, status, "{line}");
        assert!(matches!(status, Some(0 | 1)), "{line}");

        let written = contents(&folder.path("out"));
        let names = written.keys().map(|path| path.strip_prefix(folder.path("out")).unwrap());
        for name in names.filter(|name| !name.starts_with(".wkr")).map(|name| name.display()) {
            let original = folder.read(&format!("out/{name}"));
            // The user's file is a true copy in the one folder, and differs by a blank in the other.
            for (out, text) in [("copy", original.clone()), ("out", format!("{original} "))] {
                folder.write(&format!("{out}/{name}"), text);
                let before = contents(&folder.path(out));
                let words = [&format!("{name} ")[..], "Move them away or delete them"];
                folder.refuses(&format!("{line} --out {out}"), &words);
                assert_eq!(contents(&folder.path(out)), before, "{line}: {name}");
            }
            folder.write(&format!("out/{name}"), original);
            fs::remove_dir_all(folder.path("copy")).unwrap();
        }
    }
}

#[test]
fn a_run_removes_the_last_ones_files_and_leaves_all_others() {
    let folder = folder_with("gates");
    let plain = "audit audit.toml --trials 3 --out out";
    folder.ok(&format!("{SWEEP} --out out"));
    let figure = folder.read("out/sweep.svg");
    folder.write("out/sweep.svg", "<svg>my labels</svg>");
    folder.refuses(plain, &["sweep.svg was changed"]);
    folder.write("out/sweep.svg", figure).ok(plain);
    assert!(!folder.path("out/sweep.svg").exists() && !folder.path("out/regret.csv").exists());

    folder.write("out/sweep.csv", "setting,bound,\n").write("out/sweep.svg", "mine");
    folder.ok("reproduce --runs 1 --steps 2 --out out");
    let regret = folder.read("out/regret.svg");
    folder.ok(plain);
    let with_regret = "audit random-regret.toml --trials 3 --out out";
    folder.refuses(with_regret, &["regret.svg is from `wkr reproduce`"]);
    let kept =
        ["sweep.csv", "sweep.svg", "regret.svg"].map(|name| folder.read(&format!("out/{name}")));
    assert_eq!(kept, ["setting,bound,\n", "mine", &regret]);
}

#[test]
fn an_edited_counterexample_stays_whole() {
    let folder = Folder::new();
    folder.stops(&format!("{REFUTED} --out out"));
    folder.edit("out/counterexample/data.csv", "\n", "\n\n");
    let before = contents(&folder.path("out"));
    folder.refuses("check wiener --out out", &["data.csv was changed"]);
    assert_eq!(contents(&folder.path("out")), before);
}

#[test]
fn a_file_that_the_command_reads_stays_although_wkr_wrote_it() {
    let folder = Folder::new();
    folder.stops(&format!("{REFUTED} --out out"));
    let line = "check out/counterexample/bound.toml --out out";
    folder.refuses(line, &["bound.toml is an input of this command"]);
}

#[test]
fn the_folder_of_an_earlier_release_gets_advice() {
    let folder = folder_with("release-3");
    let line = "audit audit.toml --trials 10000000000 --out .";
    folder.refuses(line, &["audit.json", "an earlier release", "choose another --out"]);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_changed_during_the_work_stays_and_the_result_is_printed() {
    let folder = Folder::new();
    let script = super::gate::CONSTANT.replacen("; do", "; do echo mine > out/audit.json;", 1);
    folder.write("own.sh", script).edit("audit.toml", "points = 1000", "points = 3");
    let run = folder.run("audit audit.toml --trials 2 --out out --program sh own.sh 1");
    assert!(run.status == Some(2) && run.stdout.contains("miss rate"), "{}", run.stderr);
    assert_eq!(folder.read("out/audit.json"), "mine\n");
}

#[test]
fn shards_share_a_folder_at_the_same_time_and_again() {
    let folder = Folder::new();
    let shards = Vec::from_iter((1..=6).map(|index| format!("out/shard-{index}-of-6.json")));
    for trials in [60, 90] {
        std::thread::scope(|scope| {
            for index in 1..=6 {
                let line =
                    format!("audit audit.toml --trials {trials} --shard {index}/6 --out out");
                let folder = &folder;
                scope.spawn(move || folder.ok(&line));
            }
        });
        let merged = folder.json(&format!("merge {} --out out", shards.join(" ")));
        assert_eq!(merged["results"][0]["trials"], trials);
    }
}

#[test]
fn the_calibration_leaves_out_the_levels_that_a_bound_excludes() {
    let folder = folder_with("gates");
    let text = folder.read("small-delta.toml").replace("small-delta", "large-delta");
    folder.write("large-delta.toml", text.replace("delta <= 0.1", "L <= 3"));
    let bounds = "--bounds large-delta.toml,small-delta.toml,wiener";
    let run = folder.ok(&format!("audit many-truths.toml --trials 50 {bounds} --out out"));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    // The levels are 0.01, 0.037, 0.1, 0.136 and 0.5.
    let table = folder.read("out/calibration.csv");
    let levels = ["large-delta", "small-delta", "wiener"].map(|name| table.matches(name).count());
    assert_eq!(levels, [3, 3, 5]);
}

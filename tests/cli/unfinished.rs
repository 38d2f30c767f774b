//! Signals and failing programs: the finished cells of a sweep survive, and pass for no whole result.

use std::process::Stdio;
use std::time::Duration;

use super::gate::CONSTANT;
use super::*;

const SWEEP: &str = "audit audit.toml --trials 4 --sweep delta=0.3,0.2,0.1 --out out";

/// Its program does `misdeed` in the second trial of the last cell. One trial came before the work.
fn with_program(misdeed: &str) -> Folder {
    let count = "case $call in *'\"delta\": 0.1,'*) late=$((late + 1));; esac";
    let step = format!("; do {count}; if [ \"$late\" = 3 ]; then {misdeed}; fi");
    let folder = Folder::new();
    folder.write("own.sh", CONSTANT.replacen("; do", &step, 1)).write("sound.sh", CONSTANT);
    folder.edit("audit.toml", "points = 1000", "points = 3");
    folder
}

fn saved(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

#[test]
fn the_cells_before_a_failure_or_a_signal_are_printed_and_saved_apart() {
    let misdeeds =
        [("exit 3", Some(2)), ("echo Warning", Some(2)), ("kill -TERM $PPID; sleep 60", None)];
    let designs = ["\"even\", size = 50", "\"random\", size = 5, redraw = true"];
    let try_one = |misdeed: &str, status: Option<i32>, design: &str| {
        let folder = with_program(misdeed);
        folder.edit("audit.toml", designs[0], design);
        folder.ok(&format!("{SWEEP} --program sh sound.sh 1"));
        let whole = saved(&folder, "out/audit.json");

        let run = folder.run(&format!("{SWEEP} --program sh own.sh 1"));
        assert_eq!(run.status, status, "{}", run.stderr);
        assert!(run.stdout.starts_with("UNFINISHED: these are 2 of 3 cells"), "{}", run.stdout);
        assert!(status.is_none() || run.stderr.contains("error: delta = 0.1: the code failed"));
        let partial = saved(&folder, "out/partial-audit.json");
        assert_eq!(
            partial["results"].as_array().unwrap()[..],
            whole["results"].as_array().unwrap()[..2]
        );
        assert!(partial["passed"] == false && partial["answers_confirmed"] == false);
        assert_eq!(saved(&folder, "out/audit.json"), whole);
        for old in ["out/audit.json", "out/partial-audit.json"] {
            folder.refuses(&format!("diff {old} out/partial-audit.json"), &["`audit-partial`"]);
        }

        folder.ok(&format!("{SWEEP} --program sh sound.sh 1"));
        assert!(!folder.path("out/partial-audit.json").exists());
    };
    std::thread::scope(|scope| {
        for (misdeed, status) in misdeeds {
            for design in designs {
                scope.spawn(move || try_one(misdeed, status, design));
            }
        }
    });
}

/// Without a program, nothing shows from outside when a cell is finished. So the wait doubles until one is.
#[test]
fn a_sweep_of_built_in_bounds_keeps_its_cells_too_also_in_a_shard() {
    for (flags, name) in [("", "partial-audit"), (" --shard 1/2", "partial-shard-1-of-2")] {
        let folder = Folder::new();
        let line = format!("audit audit.toml --sweep trials=10,10000000000 --out out{flags}");
        let is_saved_after = |milliseconds: u64| {
            let mut wkr =
                folder.command(&line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(Duration::from_millis(milliseconds));
            Command::new("sh").args(["-c", &format!("kill -TERM {}", wkr.id())]).status().unwrap();
            assert_eq!(wkr.wait().unwrap().code(), None);
            folder.path(&format!("out/{name}.csv")).exists()
        };
        assert!((7..15).map(|power| 1 << power).any(is_saved_after));
        let partial = saved(&folder, &format!("out/{name}.json"));
        assert!(partial["cells"] == 2 && partial["results"].as_array().unwrap().len() == 1);
        assert!(!folder.path("out/audit.json").exists());
    }
}

#[test]
fn a_program_that_fails_only_at_a_level_of_the_calibration_keeps_its_result() {
    let folder = with_program("true");
    let picky = "; do case $call in *'\"delta\": 0.5,'*) exit 1;; esac";
    folder.write("own.sh", CONSTANT.replacen("; do", picky, 1));
    let run = folder.ok("audit audit.toml --trials 4 --out out --program sh own.sh 1");
    assert!(run.stderr.contains("leaves out `program` at δ = 0.5"), "{}", run.stderr);
    assert_eq!(folder.read("out/calibration.csv").lines().count(), 5);
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_was_to_be_ignored_ends_nothing() {
    for signal in ["INT", "QUIT", "TERM"] {
        let folder = with_program(&format!("kill -{signal} $PPID"));
        let wkr = env!("CARGO_BIN_EXE_wkr");
        let script = format!("trap '' {signal}; '{wkr}' {SWEEP} --program sh own.sh 1");
        let run = Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output();
        assert_eq!(run.unwrap().status.code(), Some(0), "{signal}");
    }
}

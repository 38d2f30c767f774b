//! `wkr check --program`, with shell scripts as the programs.

use std::sync::Arc;
use std::time::Duration;

use super::*;

const CHECK: &str = "check --coverage one-point --sampling fixed --noise gaussian";
/// It answers ±1 at each point, whatever it is told.
const CONSTANT: &str = r#"while read -r call; do
  at=${call#*\"at\"}; at=${at%%]]*}; ends=1
  while [ "$at" != "${at#*]}" ]; do at=${at#*]}; ends="$ends,1"; done
  echo "{\"lower\": [$(echo "$ends" | sed 's/1/-1/g')], \"upper\": [$ends]}"
done"#;
/// A child of the program's own, whose number is left in a file.
const SLEEPER: &str = "sleep 600 & echo $! > pid.part; mv pid.part pid;";

/// Whether that child is still there. One that was killed may need a while to go, on a busy machine.
fn is_running(folder: &Folder) -> bool {
    (0..200).all(|tries| {
        std::thread::sleep(Duration::from_millis(tries.min(50)));
        let pid = folder.read("pid");
        let state = Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output();
        state.unwrap().stdout.trim_ascii().first().is_some_and(|&state| state != b'Z')
    })
}

#[test]
fn a_refuted_program_leaves_a_call_that_replays_without_us() {
    let folder = Folder::new();
    folder.write("own.sh", format!("{SLEEPER} echo started $1 >&2; {CONSTANT}"));
    let run =
        folder.stops(&format!("{CHECK} --out out --kernels linear --program sh own.sh --seed"));
    assert!(
        run.stdout.starts_with("REFUTED: `sh own.sh --seed`")
            && run.stderr.contains("started --seed")
    );
    assert!(!is_running(&folder));
    let [result, call] = ["out/check.json", "out/call.json"]
        .map(|name| serde_json::from_str::<Value>(&folder.read(name)).unwrap());
    let point = result["counterexample"]["point"].as_u64().unwrap() as usize;
    assert!(number(&call["truth"][point]).abs() > 1.0 && call["model"]["kernel_type"] == "linear");
    assert!(number(&result["calls"]) > 16.0 && folder.read("out/call.json").lines().count() == 1);
}

/// Five calls are too few to refute anything.
#[test]
fn an_open_program_is_told_that_its_centre_is_not_the_mean() {
    let folder = Folder::new();
    folder.write("own.sh", CONSTANT);
    let printed = folder.run(&format!("{CHECK} --calls 5 --out out --program sh own.sh")).stdout;
    assert!(printed.starts_with("OPEN") && printed.contains("Its centre is not μ"), "{printed}");
    let result: Value = serde_json::from_str(&folder.read("out/check.json")).unwrap();
    assert!(result["centre_differs"] == true && result["other_centre"]["centre"] == 0.0);
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_program_that_misbehaves_gets_an_error_with_the_call_and_is_ended() {
    let cases = [
        ("read -r call; exit 3".to_owned(), "exit status: 3"),
        (format!("{SLEEPER} wait"), "no answer within 0.5 s"),
        (format!("echo Welcome; {CONSTANT}"), "printed `Welcome`"),
        (
            format!("{{ {CONSTANT}; }} | while read -r line; do echo \"$line\n$line\"; done"),
            "the code failed",
        ),
        (CONSTANT.replace("/-1/", "/NaN/"), "answered NaN"),
        ("read -r call; echo '{\"lower\": [1]}'; read -r call".to_owned(), "in place of an answer"),
        ("tr '\\0' x < /dev/zero".to_owned(), "a line of more than"),
    ];
    std::thread::scope(|scope| {
        for (script, words) in &cases {
            scope.spawn(move || {
                let (folder, limit) =
                    (Folder::new(), if script.contains("sleep") { 0.5 } else { 60.0 });
                let line = format!("{CHECK} --time-limit {limit} --program sh own.sh");
                folder
                    .write("own.sh", script)
                    .refuses(&line, &[words, "The call was:\n{\"x\": [["]);
                assert!(!folder.path("pid").exists() || !is_running(&folder));
            });
        }
    });
    let folder = Folder::new();
    folder.refuses(&format!("{CHECK} --program no-such-program"), &["could not be started"]);
    folder.refuses("check --noise gaussian --program cat", &["one claim at a time"]);
}

/// It answers the first call twice. Being slow, it has no line waiting when the next call is due.
/// Its slow start lengthens the wait for the last line, which a busy machine may need.
fn one_answer_behind() -> String {
    let slow = CONSTANT.replacen("; do", "; do sleep 0.02;", 1);
    format!("{{ sleep 1; read -r call; echo \"$call\"; echo \"$call\"; cat; }} | {slow}")
}

#[test]
fn a_bare_audit_or_experiment_listens_for_a_line_too_many() {
    use wiener_kernel::audit::{Audit, Shard};
    use wiener_kernel::bound::Bound;
    use wiener_kernel::check::code::CodeBound;
    use wiener_kernel::optimize::Output;
    use wiener_kernel::simulate::{Experiment, Preset, Truth};
    use wiener_kernel::study::{Log, Program};
    use wiener_kernel::{Error, Points};

    fn program() -> Vec<Arc<dyn Bound>> {
        let program = Program::start(&["sh", "-c", &one_answer_behind()], 60.0, &Log::default());
        vec![Arc::new(CodeBound::new("behind", program.unwrap()))]
    }
    fn audit() -> Audit {
        let model = crate::support::model(crate::support::gaussian_kernel(1.0, 0.3), 0.5, 1.0);
        let audit =
            Audit::new(Output::new(model), Points::line(0.0, 1.0, 3).unwrap(), program(), 0.1);
        audit.with_truth(Truth::Zero).with_trials(2)
    }
    let calls: [fn() -> Option<Error>; 4] = [
        || audit().run().err(),
        || audit().plan().unwrap().tally(Shard::WHOLE, |_| {}).err(),
        || audit().plan().unwrap().replay(0).err(),
        || {
            let short = Experiment::new(Preset::Paper).with_runs(1).unwrap().with_steps(1);
            short.unwrap().with_bounds(program()).unwrap().run().err()
        },
    ];
    for call in calls.map(std::thread::spawn) {
        let error = call.join().unwrap().expect("it gave a result");
        assert!(error.to_string().contains("the program printed `{"), "{error}");
    }
}

#[test]
fn a_program_that_is_one_answer_behind_gets_no_result() {
    let script = one_answer_behind();
    let lines = [
        CHECK,
        "audit audit.toml --trials 3",
        "audit audit.toml --trials 3 --shard 1/1",
        "audit audit.toml --replay 0",
        "reproduce --runs 1 --steps 3 --bounds wiener",
    ];
    std::thread::scope(|scope| {
        for line in lines {
            let folder = Folder::new();
            folder.write("own.sh", &script).edit("audit.toml", "= 1000\n", "= 3\n");
            let words = ["the program printed `{", "The call was:\n{\"x\": [["];
            scope.spawn(move || folder.refuses(&format!("{line} --program sh own.sh"), &words));
        }
    });
}

#[test]
fn an_interrupt_ends_the_program_too() {
    let folder = Folder::new();
    folder.write("own.sh", format!("{SLEEPER} wait"));
    let mut wkr =
        folder.command(&format!("{CHECK} --time-limit 600 --program sh own.sh")).spawn().unwrap();
    while !folder.path("pid").exists() {
        std::thread::sleep(Duration::from_millis(10));
    }
    // These tests may themselves run as a background job, which ignores SIGINT.
    let is_ignored = Command::new("sh").args(["-c", "kill -INT $$"]).status().unwrap().success();
    let kill = format!("kill -{} {}", if is_ignored { "TERM" } else { "INT" }, wkr.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(wkr.wait().unwrap().code().is_none() && !is_running(&folder));
}

#[test]
fn nohup_keeps_a_hang_up_from_ending_the_check() {
    let folder = Folder::new();
    folder.write("own.sh", format!("kill -HUP $PPID; {CONSTANT}"));
    let mut nohup = Command::new("nohup");
    nohup.arg(env!("CARGO_BIN_EXE_wkr")).args(format!("{CHECK} --program sh own.sh").split(' '));
    let status = nohup.current_dir(folder.path("")).output().unwrap().status;
    assert_eq!(status.code() == Some(1), cfg!(target_os = "linux"));

    // These tests may themselves run under `nohup`. Then a plain shell outlives a hang-up too.
    let is_ignored = Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap().success();
    let plain = folder.run(&format!("{CHECK} --program sh own.sh")).status;
    assert_eq!(plain, if is_ignored { status.code() } else { None });
}

#[test]
fn a_budget_ends_as_open_and_clears_the_last_call_from_its_folder() {
    let folder = Folder::new();
    folder.write("own.sh", CONSTANT).stops(&format!("{CHECK} --out out --program sh own.sh"));
    assert!(folder.path("out/call.json").exists());
    folder.write("own.sh", CONSTANT.replace("/-1/", "/-Inf/"));
    let run = folder.ok(&format!("{CHECK} --out out --calls 9 --program sh own.sh"));
    assert!(run.stdout.contains("no counterexample in 9 calls") && run.stdout.contains("ran out"));
    assert!(run.stdout.contains("more --calls") && !run.stdout.contains("--effort"));
    assert!(!folder.path("out/call.json").exists());
}

#[test]
fn a_program_goes_through_an_audit_its_shards_and_the_experiment() {
    let folder = Folder::new();
    folder.write("own.sh", format!("{SLEEPER} {CONSTANT}")).edit("audit.toml", "= 1000\n", "= 3\n");
    let (audit, program) = ("audit audit.toml --trials 4 --format json", "--program sh own.sh");
    let results = |line: &str| {
        serde_json::from_str::<Value>(&folder.ok(line).stdout).unwrap()["results"].take()
    };
    let alone = results(&format!("{audit} {program}"));
    assert!(alone[0]["bound"] == "program" && alone[0]["promised"] == false && alone[1].is_null());
    assert!((number(&alone[0]["mean_width"]) - 2.0).abs() < 1e-9 && !is_running(&folder));

    let claim = "--coverage all-points --sampling fixed --noise gaussian";
    let rest = format!("--bounds wiener {claim} --sweep delta=0.5,0.1 --name own {program}");
    let whole = results(&format!("{audit} {rest}"));
    assert!(whole[3]["bound"] == "own" && whole[3]["promised"] == true);
    folder.ok(&format!("{audit} --shard 1/1 --out . {rest}"));
    assert_eq!(results("merge shard-1-of-1.json --format json --out merged"), whole);
    folder.refuses(&format!("{audit} --noise gaussian {program}"), &["give all four"]);
    folder.refuses(&format!("{audit} --kernels linear {program}"), &["this `kernel`"]);

    // Every candidate is certified, and the first of equals is x = −5.
    let run = folder.ok(&format!("reproduce --runs 1 --steps 1 --bounds wiener {program}"));
    assert!(run.stdout.contains("`program` is not promised here: it claims nothing"));
    assert!(run.stdout.lines().any(|line| line.starts_with("program") && line.contains("7.30")));
}

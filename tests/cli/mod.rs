//! The `wkr` binary, as a user runs it.

mod allowance;
mod ambiguous;
mod audit;
mod bad_input;
mod bound_files;
mod cases;
mod check;
mod diff;
mod evidence;
mod figures;
mod formats;
mod gate;
mod hard_inputs;
mod init;
mod init_asks;
mod lab_data;
mod library;
mod log_scale;
#[cfg(unix)]
mod manual;
mod output;
mod own_files;
#[cfg(unix)]
mod program;
mod remedies;
mod reproduce;
mod spreadsheets;
mod stops;
mod sweep;
#[cfg(unix)]
mod unfinished;
mod worse;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::support::{depth, effort, sampled};
use serde_json::Value;

const STUDY: &str = include_str!("../../examples/study.toml");
const DATA: &str = include_str!("../../examples/study.csv");
const AUDIT: &str = include_str!("../../examples/audit.toml");

/// A scratch folder that holds `study.toml`, `data.csv` and `audit.toml`, and runs commands.
struct Folder(tempfile::TempDir);

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("study.toml", STUDY).write("data.csv", DATA).write("audit.toml", AUDIT);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        assert!(self.read(name).contains(old), "{name} has no {old}");
        self.write(name, self.read(name).replace(old, new))
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wkr"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    fn ok(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "{line}: {}", run.stderr);
        run
    }

    /// The command ends with status 1.
    #[track_caller]
    fn stops(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, Some(1), "{line}: {}", run.stderr);
        run
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        let json: Value =
            serde_json::from_str(&self.ok(&format!("{line} --format json")).stdout).unwrap();
        assert!(json["format_version"] == 1 && json["version"] == env!("CARGO_PKG_VERSION"));
        json
    }

    /// The JSON of a command that may end with status 0 or 1.
    #[track_caller]
    fn result(&self, line: &str) -> Value {
        let run = self.run(&format!("{line} --format json"));
        serde_json::from_str(&run.stdout).expect(&run.stderr)
    }

    /// The command ends with status 2, prints no result, and its message has each of `words`.
    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let run = self.run(line);
        assert_eq!((run.status, &run.stdout[..]), (Some(2), ""), "{line}: {}", run.stderr);
        assert!(
            words.iter().all(|word| run.stderr.contains(word)),
            "{words:?} are not in: {}",
            run.stderr
        );
    }
}

const PREDICT: &str = "predict study.toml data.csv";
const SUGGEST: &str = "suggest study.toml data.csv";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn warns(result: &Value, words: &str) -> bool {
    result["warnings"].to_string().contains(words)
}

fn noise_sd(study: &toml::Value) -> f64 {
    study["output"][0]["noise_sd"].as_float().unwrap()
}

fn input_names(study: &toml::Value) -> Vec<&str> {
    study["input"].as_array().unwrap().iter().map(|input| input["name"].as_str().unwrap()).collect()
}

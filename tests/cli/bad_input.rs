//! Bad input is named, and ends with status 2.

use std::process::Stdio;

use super::*;

#[test]
fn each_fault_in_a_study_is_named() {
    let faults: &[(&str, &str, &[&str])] = &[
        ("delta = 0.001", "delta = 0", &["`delta` is 0"]),
        ("delta = 0.001", "delta = 1.0", &["`delta` is 1"]),
        ("delta = 0.001", "delta = nan", &["`delta` is NaN"]),
        ("delta = 0.001", "", &["study.toml", "`delta`"]),
        (
            "delta = 0.001",
            "delta = 0.001\nformat_version = 2\nnew_key = 1",
            &["`format_version` is 2"],
        ),
        ("noise_sd = 1.0", "noise_sd = -1.0", &["output `y`", "`noise_sd` is -1"]),
        ("noise_sd = 1.0", "noise_sd = 1e-9", &["output `y`", "`ridge`", "`noise_sd`"]),
        ("noise_sd = 1.0", "noise_std = 1.0", &["`noise_std`", "did you mean `noise_sd`"]),
        ("noise_sd = 1.0", "noise_sd = \"one\"", &["noise_sd", "\"one\""]),
        ("norm_bound = 3.0", "norm_bound = inf", &["`norm_bound` is inf"]),
        ("at_least = -5.86125", "at_least = nan", &["`at_least` is NaN"]),
        ("sd = 4.21", "sd = -4.21", &["`sd` is -4.21"]),
        ("lengthscale = 3.59", "lengthscale = -1.0", &["`lengthscale` is -1"]),
        ("lengthscale = 3.59", "lengthscale = [1.0, 2.0]", &["`lengthscale` is [1.0, 2.0]"]),
        ("lengthscale = 3.59", "length_scale = 3.59", &["did you mean `lengthscale`"]),
        (
            "lengthscale = 3.59",
            "lengthscale = 3.59, degree = 2",
            &["takes no `offset` or `degree`"],
        ),
        ("squared-exponential", "matern-52", &["did you mean `matern-5/2`"]),
        ("squared-exponential", "rbf", &["did you mean `squared-exponential`"]),
        ("points = 1001", "points = 1001\nstrategy = \"safeopt\"", &["top-level key"]),
        ("maximize", "maximise", &["did you mean `maximize`"]),
        ("\"wiener\"", "\"weiner\"", &["\"weiner\"", "wiener"]),
        ("{ x = 5.0 }", "{ z = 5.0 }", &["`safe_action`", "`z`"]),
        ("{ x = 5.0 }", "{ x = nan }", &["`safe_action`", "NaN"]),
        ("points = 1001", "points = 0", &["input `x`", "`points` is 0"]),
        ("points = 1001", "points = -3", &["points", "-3"]),
        ("max = 5.0", "max = -6.0", &["`max` is -6"]),
        ("name = \"y\"", "name = \"x\"", &["used twice"]),
        ("name = \"y\"", "name = \"yy\"", &["data.csv", "no column `yy`", "did you mean `y`"]),
    ];
    for (old, new, words) in faults {
        for command in [PREDICT, SUGGEST] {
            Folder::new().edit("study.toml", old, new).refuses(command, words);
        }
    }
}

#[test]
fn each_bad_argument_is_named() {
    let folder = Folder::new();
    folder.write("header.csv", "x\n");
    let faults: &[(&str, &[&str])] = &[
        ("predict nowhere.toml data.csv", &["nowhere.toml"]),
        ("predict study.toml nowhere.csv", &["nowhere.csv"]),
        ("predict study.toml data.csv --at header.csv", &["header.csv", "no points"]),
        ("predict study.toml data.csv --bound nope", &["nope"]),
        ("predict study.toml data.csv --bound chowdhury-gopalan", &["`ridge`"]),
        ("predict study.toml data.csv --out data.csv", &["--out data.csv"]),
        ("reproduce --runs 0", &["`runs` is 0"]),
        ("reproduce --runs -1", &["--runs", "-1"]),
        ("reproduce --steps 1000000000", &["1000000000 steps", "limit"]),
        ("reproduce --preset nope", &["nope"]),
        ("reproduce --threads 0", &["--threads"]),
        ("audit study.toml", &["study.toml", "`[audit]`"]),
        ("audit audit.toml --shard 0/2", &["`shard` is 0/2"]),
        ("audit audit.toml --shard 2", &["I/N"]),
        ("diff data.csv data.csv", &["data.csv", "JSON"]),
    ];
    faults.iter().for_each(|(line, words)| folder.refuses(line, words));
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("data.csv")).unwrap().set_len(600 << 20).unwrap();
    folder.refuses(PREDICT, &["data.csv", "limit of 512 MB"]);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new();
    for line in [
        PREDICT,
        "predict study.toml data.csv --format csv",
        "predict study.toml data.csv --format json",
        SUGGEST,
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = folder
            .command(line)
            .stdout(Stdio::from(writer.try_clone().unwrap()))
            .stderr(Stdio::from(writer))
            .status()
            .unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
}

#[test]
fn no_command_writes_over_its_inputs() {
    let folder = Folder::new();
    folder.write("prediction.csv", DATA);
    let run = folder.run("predict study.toml prediction.csv --out .");
    assert!(run.status == Some(2) && run.stderr.contains("will not be overwritten"));
    folder.refuses("init data.csv --output y --out .", &["study.toml", "never overwritten"]);
    assert_eq!([folder.read("prediction.csv"), folder.read("study.toml")], [DATA, STUDY]);
}

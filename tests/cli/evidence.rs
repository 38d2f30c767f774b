//! What a script sees when the data speak against the study.

use std::fmt::Write;

use serde_json::json;

use super::*;

pub const UNIT: &str = "delta = 0.01\nsafe_action = { x = 0.0 }\n[[input]]\nname = \"x\"\nmin = 0.0\nmax = 1.0\npoints = 11\n\
                    [[output]]\nname = \"y\"\ngoal = \"maximize\"\nat_least = 0.0\nnoise_sd = 0.1\nnorm_bound = 2.0\n\
                    kernel = { type = \"squared-exponential\", sd = 1.0, lengthscale = 1.0 }\n";

pub fn unit(data: &str) -> Folder {
    let folder = Folder::new();
    folder.write("study.toml", UNIT).write("data.csv", data);
    folder
}

/// The result of a `suggest` that must end with status 1, in every format.
fn stopped(folder: &Folder) -> Value {
    assert!(folder.stops(SUGGEST).stdout.starts_with("STOP"));
    let result: Value =
        serde_json::from_str(&folder.stops(&format!("{SUGGEST} --format json --out out")).stdout)
            .unwrap();
    assert!(
        result["certified"] == false && result["guaranteed"] == false && result["best"].is_null()
    );
    let csv = folder.read("out/suggestion.csv");
    assert!(
        csv.contains(",model_refuted\n")
            && csv.ends_with(&format!(",{}\n", result["model_refuted"]))
    );
    assert_eq!(csv.lines().nth(1).unwrap().starts_with(','), result["action"].is_null());
    result
}

#[test]
fn a_few_bad_readings_among_many_good_ones_are_named() {
    // At an input of their own, and at one that has fifty good readings too.
    for (bad, words) in [
        ("1,-0.3\n1,-0.33\n1,-0.28\n", "`x` = 1 (rows 503, 504, 505)"),
        ("0.4,-0.5\n", "row 503, at `x` = 0.4"),
    ] {
        let mut data = "x,y\n0.2,\n".to_owned();
        for (row, z) in wiener_kernel::simulate::Noise::Gaussian.draws(1, 0).take(500).enumerate() {
            writeln!(
                data,
                "{},{}",
                (row / 50) as f64 / 10.0,
                0.5 + (row / 50) as f64 / 20.0 + 0.1 * z
            )
            .unwrap();
        }
        assert_eq!(unit(&data).json(SUGGEST)["model_refuted"], false);
        let folder = unit(&(data + bad));
        let result = stopped(&folder);
        assert!(result["model_refuted"] == true && result["action"] == json!({ "x": 0.0 }));
        assert!(result["reason"].as_str().unwrap().contains(words), "{}", result["reason"]);
        assert!(
            folder.result(PREDICT)["model_refuted"] == true
                && folder.stops(PREDICT).stderr.contains(words)
        );
    }
}

#[test]
fn data_that_need_a_larger_norm_refute_the_model_under_any_bound() {
    for (data, bound) in
        [("0,50\n0.1,50\n0.2,49\n", "mixture"), ("0,1\n0.3,9\n0.6,1\n0.9,9\n", "mixture-dual")]
    {
        let folder = unit(&format!("x,y\n{data}"));
        folder.write("study.toml", format!("bound = \"{bound}\"\n{UNIT}"));
        assert!(
            stopped(&folder)["model_refuted"] == true
                && folder.result(PREDICT)["model_refuted"] == true
        );
        assert!(
            stopped(folder.edit("study.toml", "safe_action = { x = 0.0 }", ""))["action"].is_null()
        );
    }
}

#[test]
fn a_refuted_safe_action_is_no_action() {
    let below = unit("x,y\n0,-1\n0,-1.1\n0,-0.9\n");
    let above = unit("x,y\n0,1.2\n");
    above.edit("study.toml", "at_least = 0.0", "at_most = 0.5");
    for folder in [below, above] {
        let result = stopped(&folder);
        assert!(result["action"].is_null() && result["model_refuted"] == false);
        assert!(result["reason"].as_str().unwrap().contains("NOT SAFE"));
    }
    // With something else certified, the campaign goes on there.
    let result = unit("x,y\n0,-0.4\n0,-0.4\n1,1\n1,1\n").json(SUGGEST);
    assert!(
        result["certified"] == true && result["warnings"][0].as_str().unwrap().contains("NOT SAFE")
    );
}

#[cfg(unix)]
#[test]
fn the_example_loop_runs_nothing_after_a_refutation() {
    let folder = Folder::new();
    let data = "feed_b,temperature,profit,x_a,x_g\n6.9,83,-65,0.3,0.04\n";
    let wkr = PathBuf::from(env!("CARGO_BIN_EXE_wkr"));
    let path = format!("{}:{}", wkr.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let run = Command::new("bash")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/reactor/loop.sh"))
        .args([folder.write("data.csv", data).path("data.csv"), "2".into()])
        .env("PATH", path)
        .output()
        .unwrap();
    assert_eq!((run.status.code(), &folder.read("data.csv")[..]), (Some(1), data));
}

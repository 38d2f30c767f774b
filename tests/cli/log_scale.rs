//! `scale = "log"` is the linear study of the logarithms, in the user's units.

use serde_json::json;

use super::evidence::{UNIT, unit};
use super::*;

const AUDIT: &str = "[audit]\nscope = \"pointwise\"\ndesign = { type = \"even\", size = 4 }\ntruth = { type = \"worst-case\" }\ntrials = 9\n";

fn studies() -> [Folder; 2] {
    [
        ("x,y\n1e-6,1\n1e-4,1.2\n", "1e-6", "1.0\nscale = \"log\""),
        ("x,y\n-6,1\n-4,1.2\n", "-6.0", "0.0"),
    ]
    .map(|(data, min, max)| {
        let folder = unit(data);
        let range = format!("min = {min}\nmax = {max}\npoints = 31");
        let study = UNIT
            .replace("min = 0.0\nmax = 1.0\npoints = 11", &range)
            .replace("{ x = 0.0", &format!("{{ x = {min}"));
        folder.write("study.toml", study + AUDIT);
        folder
    })
}

#[test]
fn intervals_actions_and_audits_are_those_of_the_logarithms() {
    let [log, linear] = studies();
    let close = |a: f64, b: &Value| assert!((a - number(b)).abs() < 1e-9, "{a} is not {b}");
    let [a, b] = [&log, &linear].map(|folder| folder.json(PREDICT));
    assert_eq!([&a["points"]["x"][5], &a["points"]["x"][15]], [&json!(1e-5), &json!(0.001)]);
    (0..31).for_each(|x| {
        close(number(&a["outputs"]["y"]["lower"][x]), &b["outputs"]["y"]["lower"][x])
    });
    close(number(&log.json(SUGGEST)["action"]["x"]).log10(), &linear.json(SUGGEST)["action"]["x"]);
    let [a, b] = [&log, &linear]
        .map(|folder| folder.json("audit study.toml")["results"][0]["mean_width"].take());
    close(number(&a), &b);
    log.ok("suggest study.toml data.csv --out out");
    assert!(["1e−5", "0.01"].iter().all(|tick| log.read("out/suggestion.svg").contains(tick)));
}

#[test]
fn a_value_that_has_no_logarithm_is_named() {
    let log = || studies().into_iter().next().unwrap();
    log().write("data.csv", "x,y\n1,1\n0,1\n").refuses(PREDICT, &["data.csv: row 3", "`x` is 0"]);
    log()
        .write("at.csv", "x\n-2\n")
        .refuses(&format!("{PREDICT} --at at.csv"), &["at.csv: row 2", "`x` is -2"]);
    log()
        .edit("study.toml", "min = 1e-6", "min = 0")
        .refuses(PREDICT, &["input `x`", "`min` is 0"]);
    log().edit("study.toml", "x = 1e-6", "x = 0").refuses(SUGGEST, &["`safe_action`", "positive"]);
}

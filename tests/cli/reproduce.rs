//! `wkr reproduce`, `wkr bounds` and the completions.

use std::sync::Arc;

use wiener_kernel::bound::{self, Bound};
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::Model;

use super::*;

#[test]
fn the_experiment_writes_its_curves_and_three_figures() {
    let folder = Folder::new();
    let table = folder.ok("reproduce --runs 6 --out out").stdout;
    assert!(table.contains("+116.92%") && table.contains("+210.22%") && table.contains('±'));
    let saved: Value = serde_json::from_str(&folder.read("out/reproduction.json")).unwrap();
    let curves = folder.read("out/curves.csv");
    assert_eq!(curves.lines().count(), 301);
    assert!(
        curves
            .lines()
            .last()
            .unwrap()
            .starts_with(&format!("fiedler,100,{},", saved["bounds"][2]["regret_mean"]))
    );
    for (figure, text) in
        [("regret", "cumulative regret"), ("beta", "β₂"), ("learning", "abbasi-yadkori, t = 20")]
    {
        assert!(folder.read(&format!("out/{figure}.svg")).contains(text));
    }
}

#[test]
fn every_bound_runs_and_threads_do_not_change_a_byte() {
    let folder = Folder::new();
    let all = bound::all();
    let names = Vec::from_iter(all.iter().map(|bound| bound.name()));
    let [one, two] = [1, 2].map(|threads| {
        folder
            .ok(&format!(
                "reproduce --runs 5 --steps 12 --format json --threads {threads} --bounds {}",
                names.join(",")
            ))
            .stdout
    });
    assert!(one == two && one.contains("1 + 2/T"));

    // Above a ridge of 1, `fiedler-anytime` parts from `abbasi-yadkori`.
    let kernel = Stationary::new(Shape::SquaredExponential, 1.0, 3.59).unwrap();
    let model = Model::new(kernel, 1.01, 3.0).unwrap();
    let upper_ends = |bound: &Arc<dyn Bound>| {
        let ridge = bound.required_ridge(&model, 100).unwrap_or(model.ridge());
        let keys = format!("noise_sd = 1.01\nridge = {ridge:?}");
        folder.write("study.toml", STUDY).edit("study.toml", "sd = 4.21", "sd = 1.0").edit(
            "study.toml",
            "noise_sd = 1.0",
            &keys,
        );
        let line = format!("{PREDICT} --bound {}", bound.name());
        folder.json(&line)["outputs"]["y"]["upper"].to_string()
    };
    let mut widths = Vec::from_iter(all.iter().map(upper_ends));
    widths.sort();
    widths.dedup();
    assert_eq!(widths.len(), all.len());
}

#[test]
fn every_built_in_bound_is_listed_with_its_formula() {
    let (listed, all) = (Folder::new().json("bounds")["bounds"].take(), bound::all());
    assert_eq!(listed.as_array().unwrap().len(), all.len());
    for (row, bound) in listed.as_array().unwrap().iter().zip(all) {
        assert!(!bound.formula().is_empty(), "`{}` needs the method `formula`", bound.name());
        assert_eq!([&row["name"], &row["half_width"]], [bound.name(), bound.formula()]);
    }
}

#[test]
fn one_run_of_one_step_has_no_nan() {
    let folder = Folder::new();
    let table = folder
        .ok("reproduce --runs 1 --steps 1 --bounds chowdhury-gopalan,wiener --out out")
        .stdout;
    assert!(
        [table, folder.read("out/curves.csv"), folder.read("out/regret.svg")]
            .iter()
            .all(|text| !text.contains("NaN"))
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Folder::new().ok(&format!("completions {shell}")).stdout.contains("suggest"));
    }
}

#[test]
fn the_manual_shows_the_example_bound_whole_in_under_40_lines() {
    let example = include_str!("../../examples/own_bound.rs");
    assert!(
        include_str!("../../docs/changing/rust.md").contains(example)
            && example.lines().count() < 40
    );
}

#[test]
fn a_run_is_promised_only_if_the_claim_covers_it_and_the_cubic_meets_the_model() {
    let folder = Folder::new();
    let bounded = "name = \"bounded\"\nhalf_width = \"b + sqrt(D)*sd_wk\"\ncoverage = \"all-times\"
        sampling = \"adaptive\"\nnoise = \"bounded\"";
    folder.write("bounded.toml", bounded);
    let line = "reproduce --runs 2 --steps 3 --bounds mixture,wiener,two-sigma,bounded.toml";
    let reasons = |flags: &str| {
        let bounds = folder.json(&format!("{line} {flags}"))["bounds"].take();
        Vec::from_iter(bounds.as_array().unwrap().iter().map(|own| {
            assert_eq!(own["promised"], own["not_promised_because"].is_null());
            own["not_promised_because"].as_str().unwrap_or("promised").to_owned()
        }))
    };
    let words = ["promised", "all steps", "claims nothing", "not for Gaussian"];
    assert!(reasons("--allowance 0.09").iter().zip(words).all(|(own, words)| own.contains(words)));
    let tighter = reasons("--allowance 0.05 --guaranteed");
    assert!(tighter[0].contains("the cubic") && tighter[4] == "promised");
    assert!(folder.ok(line).stdout.contains("`bounded` is not promised here"));
}

#[test]
fn without_wiener_the_first_bound_is_the_base_and_the_figures_show_those_that_ran() {
    let folder = Folder::new();
    let names = ["mixture", "fiedler", "two-sigma"];
    let line = format!("reproduce --runs 3 --steps 20 --out out --bounds {}", names.join(","));
    let result = folder.json(&line);
    let [first, second] = [0, 1].map(|place| &result["bounds"][place]);
    let increase = 100.0 * (number(&second["regret_mean"]) / number(&first["regret_mean"]) - 1.0);
    assert!((number(&second["increase_percent"]) - increase).abs() < 1e-9);
    assert!(result["compared_with"] == "mixture" && first["increase_percent"].is_null());
    for file in ["regret.svg", "beta.svg", "learning.svg", "curves.csv", "learning.csv"] {
        let text = folder.read(&format!("out/{file}"));
        assert!(names.iter().all(|name| text.contains(name)) && !text.contains("wiener"), "{file}");
    }
    folder.ok(&line);
}

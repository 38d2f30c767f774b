//! `wkr reproduce`, `wkr bounds` and the completions.

use crate::*;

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
    let listed = folder.json("bounds");
    let bounds = listed["bounds"].as_array().unwrap();
    assert!(bounds.len() == 12 && bounds.iter().all(|bound| bound["half_width"] != ""));
    let names: Vec<&str> = bounds.iter().map(|bound| bound["name"].as_str().unwrap()).collect();
    let [one, two] = [1, 2].map(|threads| {
        folder
            .ok(&format!(
                "reproduce --runs 5 --steps 12 --format json --threads {threads} --bounds {}",
                names.join(",")
            ))
            .stdout
    });
    assert!(one == two && one.contains("1 + 2/T"));

    // R² = 1.02 is both the ridge of `srinivas` and, for 100 observations, that of `chowdhury-gopalan`.
    folder.edit("study.toml", "sd = 4.21", "sd = 1.0").edit(
        "study.toml",
        "noise_sd = 1.0",
        &format!("noise_sd = {}", 1.02f64.sqrt()),
    );
    let mut widths: Vec<String> = names
        .iter()
        .map(|name| {
            folder.json(&format!("{PREDICT} --bound {name}"))["outputs"]["y"]["upper"].to_string()
        })
        .collect();
    widths.sort();
    widths.dedup();
    assert_eq!(widths.len(), 12);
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

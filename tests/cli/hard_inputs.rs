//! Kinds of input that have broken similar tools. Those about bad parameters, file dialects and
//! arithmetic alone are in `bad_input.rs`, `spreadsheets.rs` and `tests/core`.

use std::fmt::Write;

use serde_json::json;

use super::*;
use crate::{campaign, plant};

const REACTOR: &str = include_str!("../../examples/reactor/study.toml");

#[test]
fn a_header_alone_gives_the_prior_and_the_safe_action() {
    let folder = Folder::new();
    folder.write("data.csv", "x,y\n");
    let prior = &folder.json("predict study.toml data.csv --out out")["outputs"]["y"];
    assert_eq!([&prior["mean"][7], &prior["sd_gp"][7], &prior["sd_wk"][7]], [0.0, 4.21, 0.0]);
    let suggestion = folder.json("suggest study.toml data.csv --out out");
    assert_eq!(
        (&suggestion["action"], &suggestion["certified"]),
        (&json!({ "x": 5.0 }), &json!(false))
    );
    assert!(suggestion["reason"].as_str().unwrap().contains("`y`") && suggestion["best"].is_null());
    assert!(folder.ok(SUGGEST).stdout.starts_with("NOT CERTIFIED"));
}

#[test]
fn one_reading_equal_readings_and_a_thousand_replicates_are_ordinary() {
    for rows in ["1,2\n".to_owned(), "0,2\n1,2\n2,2\n".to_owned(), "1,1.5\n1,2.5\n".repeat(500)] {
        let folder = Folder::new();
        let result = folder.write("data.csv", format!("x,y\n{rows}")).json(PREDICT);
        assert!(
            (number(&result["outputs"]["y"]["mean"][600]) - 2.0).abs() < 0.15
                && result["warnings"] == json!([])
        );
        assert_eq!(folder.json(SUGGEST)["certified"], true);
        folder
            .write("new.toml", folder.ok("init data.csv --output y").stdout)
            .ok("predict new.toml data.csv --out out");
    }
}

#[test]
fn inputs_near_1e13_give_the_result_of_inputs_near_0() {
    let at = |origin: f64| {
        let folder = Folder::new();
        folder.edit(
            "study.toml",
            "min = -5.0\nmax = 5.0\npoints = 1001",
            &format!("min = {origin:?}\nmax = {:?}\npoints = 9", origin + 400.0),
        );
        folder
            .edit("study.toml", "3.59", "100.0")
            .write("data.csv", format!("x,y\n{origin},1\n{},-1\n", origin + 100.0));
        folder.json("predict study.toml data.csv --out out")["outputs"].take()
    };
    assert_eq!(at(1e13), at(0.0));
}

#[test]
fn readings_near_a_million_draw_a_warning_that_names_the_prior_mean() {
    for command in [PREDICT, SUGGEST] {
        let stderr =
            Folder::new().write("data.csv", "x,y\n0,1000001\n1,999999\n").run(command).stderr;
        assert!(stderr.contains("contradict `norm_bound`") && stderr.contains("`prior_mean`"));
    }
}

#[test]
fn a_failed_measurement_is_skipped_for_that_output_alone() {
    let folder = Folder::new();
    let with = |rows: &str| {
        folder
            .write("study.toml", REACTOR)
            .write(
                "data.csv",
                format!("feed_b,temperature,profit,x_a,x_g\n6.9,83,-65,0.08,0.04\n{rows}"),
            )
            .json(PREDICT)
    };
    let (whole, without) = (with("6,80,-9,0.09,0.05\n"), with(""));
    for cell in ["", "NaN", "#N/A"] {
        let failed = with(&format!("6,80,-9,{cell},0.05\n"));
        assert!(
            failed["outputs"]["x_a"] == without["outputs"]["x_a"]
                && failed["outputs"]["x_g"] == whole["outputs"]["x_g"]
        );
        assert!(failed["warnings"][0].as_str().unwrap().contains("row 3: no value for `x_a`"));
    }
}

#[test]
fn a_missing_input_is_an_error_with_its_file_row_and_column() {
    for cell in ["", "nan"] {
        Folder::new()
            .write("data.csv", format!("x,y\n1,2\n{cell},3\n"))
            .refuses(PREDICT, &["data.csv", "row 3", "column `x`"]);
    }
}

#[test]
fn a_safe_action_that_breaks_the_limit_draws_a_prominent_warning() {
    assert!(
        Folder::new()
            .write("data.csv", "x,y\n5,-11\n5,-10\n")
            .stops(SUGGEST)
            .stderr
            .contains("THE SAFE ACTION IS NOT SAFE")
    );
    assert!(!Folder::new().ok(SUGGEST).stderr.contains("NOT SAFE"));
    assert!(
        Folder::new()
            .edit("study.toml", "x = 5.0 }", "x = 6.0 }")
            .ok(SUGGEST)
            .stderr
            .contains("`x` = 6, outside")
    );
}

#[test]
fn a_bound_without_an_adaptive_guarantee_says_so_and_names_one() {
    let folder = Folder::new();
    let (wiener, mixture) =
        (folder.json(SUGGEST), folder.json("suggest study.toml data.csv --bound mixture"));
    assert!(
        wiener["guaranteed"] == false
            && wiener["warnings"][0].as_str().unwrap().contains("`mixture`")
    );
    assert!(mixture["guaranteed"] == true && mixture["warnings"] == json!([]));
}

#[test]
fn limits_of_both_kinds_and_a_goal_to_minimise_work_as_written() {
    let output = |name: &str, rest: &str| {
        format!(
            "[[output]]\nname = \"{name}\"\n{rest}\nnoise_sd = 0.01\nnorm_bound = 2\nkernel = {{ type = \"polynomial\", sd = 50, offset = 1, degree = 1 }}\n"
        )
    };
    let outputs = [
        output("cost", "goal = \"minimize\""),
        output("temperature", "at_most = 80"),
        output("margin", "at_least = 0"),
    ]
    .concat();
    let folder = Folder::new();
    folder.write(
        "study.toml",
        format!(
            "delta = 0.01\ninput = [{{ name = \"x\", min = 0, max = 1, points = 11 }}]\n{outputs}"
        ),
    );
    // The temperature allows x ≤ 0.75, and the margin x ≥ 0.25.
    for (costs, best) in [([9, 1], 0.7), ([1, 9], 0.3)] {
        let result = folder
            .write(
                "data.csv",
                format!("x,cost,temperature,margin\n0,{},50,-1\n1,{},90,3\n", costs[0], costs[1]),
            )
            .json(SUGGEST);
        assert_eq!(
            [&result["action"]["x"], &result["best"]["action"]["x"], &result["safe_size"]],
            [best, best, 5.0]
        );
    }
}

#[test]
fn the_order_of_inputs_and_rows_does_not_change_the_suggestion() {
    let study = |strategy: &str, [first, second]: [&str; 2]| {
        let input =
            |name| format!("[[input]]\nname = \"{name}\"\nmin = -1\nmax = 1\npoints = 11\n");
        let output = STUDY[STUDY.find("[[output]]").unwrap()..].replace("3.59", "0.9");
        format!("delta = 0.1\nstrategy = \"{strategy}\"\n{}{}{output}", input(first), input(second))
    };
    for strategy in ["safe-ucb", "safeopt"] {
        // The data are symmetric, so several candidates tie.
        let action = |names, rows: &str| {
            Folder::new()
                .write("study.toml", study(strategy, names))
                .write("data.csv", format!("a,b,y\n{rows}"))
                .json(SUGGEST)["action"]
                .take()
        };
        let usual = action(["a", "b"], "0,0,1\n0.2,0.2,2\n-0.2,-0.2,2\n");
        assert_ne!(usual["a"], usual["b"]);
        assert_eq!(action(["b", "a"], "-0.2,-0.2,2\n0,0,1\n0.2,0.2,2\n"), usual);
    }
}

#[test]
fn a_loop_that_restarts_from_the_csv_at_every_step_chooses_what_the_library_does() {
    use wiener_kernel::optimize::Strategy;
    for (name, strategy) in [("safe-ucb", Strategy::SafeUcb), ("safeopt", Strategy::SafeOpt)] {
        let (actions, _) =
            campaign::run(&campaign::problem().unwrap().with_strategy(strategy), 0, effort(10, 30))
                .unwrap();
        let (folder, mut data) = (Folder::new(), "feed_b,temperature,profit,x_a,x_g\n".to_owned());
        folder.write("study.toml", format!("strategy = \"{name}\"\n{REACTOR}"));
        for (step, expected) in actions.iter().enumerate() {
            let action = folder.write("data.csv", &data).json(SUGGEST)["action"].take();
            assert_eq!(*expected, [number(&action["feed_b"]), number(&action["temperature"])]);
            let [profit, x_a, x_g] = plant::measure(expected, 0, step as u64);
            writeln!(data, "{},{},{profit},{x_a},{x_g}", expected[0], expected[1]).unwrap();
        }
        folder.ok("suggest study.toml data.csv --out out");
        let plot = folder.read("out/suggestion.svg");
        assert!(
            ["safe set", "next action", "x_g: upper end", "data"]
                .iter()
                .all(|text| plot.contains(text))
        );
    }
}

#[test]
fn a_grid_of_eight_inputs_by_a_hundred_points_is_refused_with_its_count() {
    let inputs: String = (1..8)
        .map(|index| format!("[[input]]\nname = \"x{index}\"\nmin = 0\nmax = 1\npoints = 100\n"))
        .collect();
    let folder = Folder::new();
    folder.edit("study.toml", "points = 1001", &format!("points = 100\n{inputs}")).edit(
        "study.toml",
        "safe_action = { x = 5.0 }",
        "",
    );
    folder.refuses(SUGGEST, &["10000000000000000 candidates", "`candidates`"]);
}

#[test]
fn hostile_column_names_stay_text() {
    let folder = Folder::new();
    folder
        .edit("study.toml", "name = \"x\"", "name = '<b>&\"'")
        .edit("study.toml", "{ x =", "{ '<b>&\"' =")
        .edit("study.toml", "\"y\"", "\"=1+1\"");
    folder.edit("data.csv", "x,y", "\"<b>&\"\"\",=1+1").edit(
        "audit.toml",
        "name = \"x\"",
        "name = '<b>&\"'",
    );
    for command in [PREDICT, SUGGEST, "audit audit.toml --trials 100"] {
        folder.ok(&format!("{command} --out out"));
    }
    for page in ["prediction.svg", "suggestion.svg", "audit.html"]
        .map(|name| folder.read(&format!("out/{name}")))
    {
        assert!(page.contains("&lt;b&gt;&amp;") && !page.contains("<b>"));
    }
    assert!(folder.read("out/prediction.csv").starts_with("\"<b>&\"\"\",'=1+1_mean,"));
    folder
        .write("new.toml", folder.ok("init data.csv --output =1+1").stdout)
        .ok("predict new.toml data.csv");
}

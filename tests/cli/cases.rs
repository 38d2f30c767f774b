//! Laboratory files that mislead, from `cases/`, each beside another of its kind.

use super::*;

/// The files of these names are its study and its data.
fn case(study: &str, data: &str) -> Folder {
    let (folder, cases) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/cases"));
    fs::copy(format!("{cases}/{study}.toml"), folder.path("study.toml")).unwrap();
    fs::copy(format!("{cases}/{data}.csv"), folder.path("data.csv")).unwrap();
    folder
}

/// Rewrites the cells of each row below the header, which is given with its number from 0.
fn changed(folder: Folder, change: impl Fn(usize, &mut Vec<String>)) -> Folder {
    let text = folder.read("data.csv");
    let mut rows =
        Vec::from_iter(text.lines().map(|row| row.split(',').map(String::from).collect()));
    rows.iter_mut().skip(1).enumerate().for_each(|(row, cells)| change(row, cells));
    folder.write("data.csv", String::from_iter(rows.iter().map(|row| row.join(",") + "\n")));
    folder
}

fn map(cell: &mut String, change: impl Fn(f64) -> f64) {
    *cell = change(cell.parse().unwrap()).to_string();
}

/// Whether `x` is certified, with the study's own candidates and `safe_action` left as they are.
fn is_certified(folder: &Folder, x: f64) -> bool {
    use wiener_kernel::study::{Log, Source, Study};
    let log = &mut Log::default();
    let study = Study::read(&folder.path("study.toml"), None, log).unwrap();
    let data = study.read_data(Source::File(&folder.path("data.csv")), log).unwrap();
    let candidate = study.candidates().iter().position(|own| (own[0] - x).abs() < 1e-9);
    study.suggest(&data, log).unwrap().decision.safe[candidate.unwrap()]
}

#[test]
fn a_drift_or_a_shift_stops_the_loop() {
    // The drift is 0.005 in each row.
    let with = |shift: f64| {
        changed(case("drift", "drift"), |row, cells| {
            map(&mut cells[2], |y| y - 0.005 * row as f64 + shift * f64::from(row >= 70))
        })
    };
    for folder in [case("drift", "drift"), with(0.45)] {
        assert!(folder.stops(SUGGEST).stderr.contains("the order of the rows"));
        assert!(warns(&folder.json(PREDICT), "the order of the rows"));
    }
    assert_eq!(with(0.0).json(SUGGEST)["guaranteed"], true);
}

#[test]
fn jitter_hides_no_dip() {
    let wider = changed(case("dip", "dip"), |_, cells| {
        map(&mut cells[0], |x| x + 3.0 * (x - (20.0 * x).round() / 20.0))
    });
    for folder in [case("dip", "dip"), wider] {
        assert!(!is_certified(&folder, 0.5) && is_certified(&folder, 0.8));
        assert_eq!(folder.json(SUGGEST)["guaranteed"], false);
    }
}

#[test]
fn a_held_reading_is_one_reading() {
    let briefly = changed(case("held-reading", "held-reading"), |row, cells| {
        cells[1] =
            (1.0 + 0.06 * ((row / 6 * 7919) as f64).sin() + 1e-4 * (row / 6) as f64).to_string();
    });
    let flickering = changed(case("held-reading", "held-reading"), |row, cells| {
        map(&mut cells[1], |y| y + 0.002 * ((row * row) as f64).sin())
    });
    let in_turn = changed(case("held-reading", "held-reading"), |row, cells| {
        map(&mut cells[1], |y| if row % 2 == 0 { y } else { y + 0.07 * ((row * row) as f64).sin() })
    });
    let both = changed(case("held-reading", "held-reading"), |row, cells| {
        cells[1] = ["1.048", "1.084"][row % 2].to_owned()
    });
    assert!(warns(&both.json(SUGGEST), "rows 4, 5, 6, 7, 8 and"));
    assert!(warns(&in_turn.result(SUGGEST), "rows 4, 6, 8, 10, 12 and"));
    for folder in [case("held-reading", "held-reading"), briefly, flickering] {
        let result = folder.json(SUGGEST);
        assert!(result["guaranteed"] == false && warns(&result, "rows 3, 4, 5, 6, 7 and"));
    }
    assert!(!is_certified(&case("held-reading", "held-reading"), 1.0));
}

#[test]
fn a_failure_of_any_output_counts_in_any_words() {
    for word in ["failed", "fail", "ERROR", "aborted", "Crashed"] {
        let result =
            case("limit-fails", "limit-fails").edit("data.csv", "failed", word).json(SUGGEST);
        assert!(result["action"]["x"] == 0.25 && warns(&result, "`x` = 0.3 keeps failing"));
    }
    let once = case("limit-fails", "limit-fails");
    assert!(warns(
        &once.edit("data.csv", "x,z,y\n", "x,z,y\n0.3,0.95,1.01\n").json(SUGGEST),
        "keeps failing"
    ));
    let swapped = case("limit-fails", "limit-fails");
    assert!(warns(&swapped.edit("data.csv", "x,z,y", "x,y,z").json(SUGGEST), "keeps failing"));
}

#[test]
fn a_cell_off_the_scale_strikes_its_action_only_if_it_is_past_the_limit() {
    let cells = [(">20", false), ("≥ 4.9", false), (">=1e3", false), ("<0.1", true), (">4", true)];
    for (cell, is_left) in cells {
        let folder = case("off-scale", "off-scale");
        let result = folder.edit("data.csv", ">20", cell).json(SUGGEST);
        assert!(is_certified(&folder, 10.0) == is_left && result["guaranteed"] == is_left);
        assert!(warns(&result, "rows 22, 23: no value for `loss`"), "{cell}");
        assert_eq!(warns(&folder.json(PREDICT), "off the scale"), !is_left);
    }
    let below = case("off-scale", "off-scale");
    below.edit("study.toml", "at_most = 5.0", "at_least = -1").edit(
        "data.csv",
        "8.111,>20",
        ",<-2",
    );
    assert!(!is_certified(&below, 10.0) && is_certified(&below, 9.0));
    below.edit("data.csv", "<-2", "overload").refuses(SUGGEST, &["row 22", "`>20`"]);
}

#[test]
fn an_action_that_comes_back_without_a_result_draws_a_warning() {
    for (cells, is_named) in
        [("10,,,", true), ("10.002,pending,,", true), ("10,>9,,", true), ("3.5,,,", false)]
    {
        let folder = case("status-column", "status-column");
        let result = folder.edit("data.csv", "10,,,", cells).json(SUGGEST);
        let advice = "rows 22, 23, 24, 25. If those runs failed, write `failed`";
        assert!(result["action"]["x"] == 10.0 && warns(&result, advice) == is_named, "{cells}");
    }
}

#[test]
fn a_safe_action_that_keeps_failing_stops_the_loop_despite_jitter() {
    let all = || case("rounded", "safe-action-fails");
    let one = changed(all(), |row, cells| cells[2..4].fill(format!("0.0{}", row * row + 11)));
    for folder in [all(), one] {
        folder.write("study.toml", include_str!("../../examples/reactor/study.toml"));
        assert!(folder.stops(SUGGEST).stderr.contains("= 83 keeps failing"));
    }
}

#[test]
fn failures_between_results_are_only_skipped() {
    let scattered = "0.297,failed\n0.302,failed\n0.304,failed\n";
    for between in ["0.3,failed\n", scattered, "0.3001,failed\n0.2999,failed\n0.3002,0.97\n"] {
        let folder = case("rounded", "rounded-float32");
        folder.write("data.csv", format!("x,y\n0.29,0.93\n{between}0.31,1.02\n"));
        assert_eq!(folder.json(SUGGEST)["warnings"].as_array().unwrap().len(), 1, "{between}");
    }
}

#[test]
fn rounded_readings_are_no_copies_however_they_are_stored() {
    let logarithms = changed(case("rounded", "rounded-float32"), |_, cells| {
        map(&mut cells[1], |y| 1.0 + y.ln())
    });
    let printed = changed(case("rounded", "rounded-less-blank"), |_, cells| {
        map(&mut cells[1], |y| (1e5 * (1.0 + y.ln())).round() / 1e5)
    });
    let given = ["rounded-float32", "rounded-less-blank"].map(|data| case("rounded", data));
    for folder in given.into_iter().chain([logarithms, printed]) {
        assert_eq!(folder.json(SUGGEST)["warnings"], serde_json::json!([]));
    }
}

/// The study that `init` writes to study.toml, and what it says.
fn init(folder: &Folder, output: &str) -> (toml::Value, String) {
    let run = folder.ok(&format!("init data.csv --output {output}"));
    folder.write("study.toml", &run.stdout);
    (toml::from_str(&run.stdout).unwrap(), run.stderr)
}

#[test]
fn init_fits_no_noise_to_held_readings() {
    let folder = case("held-reading", "held-reading");
    let (study, messages) = init(&folder, "y --input x");
    assert!(noise_sd(&study) > 0.025 && messages.contains("rows 3, 4, 5, 6, 7 and"), "{messages}");
    // With `yield` as an input too, two tests find the same rows. Of 240, six are new readings.
    let (_, messages) = init(&folder, "y --input x --input yield");
    assert!(messages.contains("rows 3, 4, 5, 6, 7 and 229 more: equal"), "{messages}");
}

#[test]
fn init_names_a_dropout_and_takes_no_honest_row_for_a_copy() {
    const DROPOUT: usize = 33;
    let triplicates = || case("rounded", "dropout-in-triplicates");
    let several = changed(triplicates(), |row, cells| {
        if [4, 17, 60, 70].contains(&row) {
            cells[1] = format!("0.0{row}")
        }
    });
    let pairs = changed(triplicates(), |row, cells| {
        if row % 3 == (DROPOUT - 1) % 3 {
            cells[1].clear()
        }
    });
    for folder in [triplicates(), several, pairs] {
        let (study, messages) = init(&folder, "signal");
        let row = format!("{DROPOUT}");
        assert!(messages.lines().any(|line| line.contains(&row) && line.contains("leaves out")));
        assert!(noise_sd(&study) < 0.3 && !warns(&folder.result(PREDICT), "agrees"), "{messages}");
    }
}

#[test]
fn init_reports_what_predict_says_of_its_study() {
    let drifting = changed(case("rounded", "drift"), |row, cells| {
        map(&mut cells[2], |y| y + 0.02 * row as f64)
    });
    for (folder, output) in [(case("rounded", "dropout"), "signal"), (drifting, "heat")] {
        let (messages, result) = (init(&folder, output).1, folder.result(PREDICT));
        let said = result["warnings"][0].as_str().unwrap();
        assert!(messages.contains(said) && folder.read("study.toml").contains("`predict` says"));
    }
}

/// One noisy input raises `noise_sd` after the fit.
#[test]
fn init_reports_the_width_of_the_study_as_it_is_written() {
    let noisy = changed(case("rounded", "dropout-in-triplicates"), |row, cells| {
        map(
            &mut cells[1],
            |y| if y < 1.0 { 13.0 } else { y } + [0.0, 2.0, 4.0].get(row).unwrap_or(&0.0),
        )
    });
    let (study, messages) = init(&noisy, "signal");
    let (data, mut widths) = (noisy.read("data.csv"), 0.0);
    let rows = Vec::from_iter(data.lines());
    for first in (1..76).step_by(3) {
        noisy.write("data.csv", [&rows[..first], &rows[first + 3..]].concat().join("\n"));
        noisy.write("at.csv", [rows[0], rows[first]].join("\n"));
        let ends = &noisy.result(&format!("{PREDICT} --at at.csv"))["outputs"]["signal"];
        widths += (number(&ends["upper"][0]) - number(&ends["lower"][0])) / 25.0;
    }
    let reported = messages.split("mean interval width ").nth(1).unwrap().split(' ').next();
    let ratio = reported.unwrap().parse::<f64>().unwrap() / widths;
    assert!(noise_sd(&study) > 1.5 && (ratio - 1.0).abs() < 0.05, "{ratio} {messages}");
}

#[test]
fn the_grid_of_init_reaches_both_ends() {
    for (end, inputs) in
        [(121, ""), (123, " --input a --input minutes"), (1_000_023, " --input minutes")]
    {
        let folder = case("rounded", "whole-range");
        let (study, _) =
            init(folder.edit("data.csv", ",121,", &format!(",{end},")), &format!("yield{inputs}"));
        let minutes = study["input"].as_array().unwrap().last().unwrap();
        assert_eq!([&minutes["min"], &minutes["max"]], [&20.0.into(), &f64::from(end).into()]);
    }
}

#[test]
fn where_names_the_spellings_that_it_merges() {
    for (wanted, other) in [("1.10", "1.1"), ("Co", "CO"), ("007", "7")] {
        let folder = case("lots", "lots");
        folder.edit("study.toml", "1.10", wanted).edit(
            "data.csv",
            ",1.10,",
            &format!(",{wanted},"),
        );
        let messages = folder.edit("data.csv", ",1.1,", &format!(",{other},")).ok(SUGGEST).stderr;
        assert!([wanted, other].iter().all(|own| messages.contains(&format!("{own:?}"))));
        assert!(
            folder
                .edit("data.csv", &format!(",{other},"), &format!(",{wanted},"))
                .ok(SUGGEST)
                .stderr
                .is_empty()
        );
    }
}

#[test]
fn init_reads_samples_that_are_named_with_a_hash() {
    for name in ["#", "#a-"] {
        let folder = case("rounded", "hash-ids");
        assert_eq!(input_names(&init(folder.edit("data.csv", "#", name), "y").0), ["x"]);
    }
}

#[test]
fn init_leaves_out_a_shuffled_counter_and_a_side_column_with_gaps() {
    type Cell = fn(usize) -> String;
    let sides: [(Cell, &str); 7] = [
        (
            |row| if row == 4 { "-inf".into() } else { format!("0.{row}") },
            "it has no number in row 6",
        ),
        (|row| (1 + row * 7 % 30 + row * 7 % 30 / 9).to_string(), "a row counter"),
        (|row| (row * 11 % 30 * 4 / 3).to_string(), "a row counter"),
        (|_| String::new(), "empty"),
        (
            |row| if row == 3 { "#DIV/0!".into() } else { format!("0.{row}") },
            "it has no number in row 5",
        ),
        (|row| if row % 2 == 0 { "#VALUE!".into() } else { format!("0.{row}") }, "text"),
        (
            |row| if row < 9 { format!("0.{row}") } else { String::new() },
            "it has no number in rows 11,",
        ),
    ];
    for (side, reason) in sides {
        let row =
            |row: usize| format!("{row}.5,{},{}\n", side(row), (row as f64).sin() + row as f64);
        let folder = Folder::new();
        folder.write("data.csv", "x,side,y\n".to_owned() + &String::from_iter((0..30).map(row)));
        let (study, messages) = init(&folder, "y");
        assert!(
            input_names(&study) == ["x"]
                && messages.contains(&format!("`side` is left out, as {reason}"))
        );
    }
}

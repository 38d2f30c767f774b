//! Evidence against the model, the bound or the data stops the loop, and an honest study goes on.

use super::formats::folder_with;
use super::*;

const CUBIC: &str = "suggest cubic.toml data.csv";
const CLAIM: &str = "coverage = 'all-times'\nsampling = 'adaptive'\nnoise = 'sub-gaussian'";

fn cases() -> Folder {
    folder_with("laboratory")
}

fn stopped(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.stops(&format!("{line} --format json")).stdout).unwrap()
}

/// The rows of shift.csv, each as its input and its reading.
fn shifted_rows(folder: &Folder) -> Vec<(f64, f64)> {
    let row = |line: &str| {
        let (x, heat) = line.split_once(',').unwrap();
        (x.parse().unwrap(), heat.parse().unwrap())
    };
    folder.read("shift.csv").lines().skip(1).map(row).collect()
}

fn write_rows(folder: &Folder, rows: &[(f64, f64)]) {
    let lines = rows.iter().map(|(x, heat)| format!("{x},{heat},{}\n", x + heat));
    folder.write("shift.csv", "x,heat,gain\n".to_owned() + &String::from_iter(lines));
}

#[test]
fn a_shift_or_a_drift_in_a_limited_output_certifies_nothing() {
    let line = "suggest shift.toml shift.csv";
    let drifting = cases();
    let mut rows = shifted_rows(&drifting);
    rows.truncate(63);
    rows.iter_mut().zip(0..).for_each(|(row, index)| row.1 -= 0.008 * f64::from(index));
    write_rows(&drifting, &rows);
    for folder in [cases(), drifting] {
        let result = stopped(&folder, line);
        assert!(result["certified"] == false && result["safe_size"] == 0, "{result}");
        assert!(result["must_stop"] == true && result["model_refuted"] == false);
        assert!(result["action"]["x"] == 2.0 && result["best"].is_null());
        assert!(result["reason"].as_str().unwrap().contains("the order of the rows"));
        assert!(folder.stops(line).stdout.starts_with("STOP"));
        // Safety does not rest on an output without limits.
        assert_eq!(folder.edit("shift.toml", "at_most = 5.0", "").json(line)["certified"], true);
    }
}

#[test]
fn a_file_that_is_sorted_by_a_result_is_no_drift() {
    let gain = "[[output]]\nname = 'gain'\nnoise_sd = 0.2\nnorm_bound = 9\n\
                kernel = { type = 'squared-exponential', sd = 9, lengthscale = 5.0 }";
    type Key = fn(&(f64, f64)) -> f64;
    let keys: [Key; 3] = [|row| row.1, |row| -row.1, |row| row.0 + row.1];
    for key in keys {
        let folder = cases();
        let mut rows = shifted_rows(&folder);
        rows.truncate(63);
        rows.sort_by(|a, b| key(a).total_cmp(&key(b)));
        write_rows(&folder, &rows);
        folder.write("shift.toml", folder.read("shift.toml") + gain);
        assert_eq!(folder.json("suggest shift.toml shift.csv")["guaranteed"], true);
        assert!(!warns(&folder.json("predict shift.toml shift.csv"), "order"));
    }
}

#[test]
fn a_bound_that_is_refuted_or_has_no_value_certifies_nothing() {
    let folder = cases();
    let half = "sqrt(B^2 + R^2/lambda*(log_det/2 + 2*L))*sd_gp";
    folder.write("half.toml", format!("half_width = '{half}'\n{CLAIM}"));
    folder.write(
        "root.toml",
        format!("half_width = 'sqrt(10 - R)*sd_gp*(B + 9*L + log_det)'\n{CLAIM}"),
    );
    for (bound, words) in [
        ("narrow.toml", "is false"),
        ("half.toml", "is false"),
        ("undefined.toml", "the claim of `undefined`"),
        ("root.toml", "the claim of `root`"),
    ] {
        folder.refuses(&format!("{CUBIC} --bound {bound}"), &[words, "certifies nothing"]);
        let line = format!("predict cubic.toml data.csv --bound {bound}");
        let result = folder.json(&line);
        assert!(result["guarantee"].is_null() && result["outputs"]["y"]["lower"][0].is_f64());
        assert!(warns(&result, words) && folder.ok(&line).stdout.contains("NO GUARANTEE"));
    }
}

#[test]
fn an_open_claim_certifies_without_a_guarantee() {
    let folder = cases();
    let open = "half_width = 'b + z(delta/11.4)*sd_wk'\ncoverage = 'one-point'\nsampling = 'fixed'\nnoise = 'bounded'";
    let result = folder.write("open.toml", open).json(&format!("{CUBIC} --bound open.toml"));
    assert!(result["certified"] == true && result["guaranteed"] == false);
    assert!(result["not_guaranteed_because"].to_string().contains("leaves it open"));
    assert!(folder.json("predict cubic.toml data.csv --bound open.toml")["guarantee"].is_null());
}

#[test]
fn predict_ends_with_status_1_in_every_format_if_the_model_is_refuted() {
    for rows in ["0.5,40\n", "1,0\n1,9\n1,-9\n1,7\n"] {
        let folder = cases();
        folder.write("data.csv", format!("{DATA}{rows}"));
        for format in ["table", "csv", "json"] {
            let run = folder.stops(&format!("predict cubic.toml data.csv --format {format}"));
            assert!(run.stdout.contains("lower") && run.stderr.contains("REFUTED"));
        }
    }
}

#[test]
fn a_confidence_for_delta_and_a_far_safe_action_are_refused() {
    let slips = [
        ("delta = 0.001", "delta = 0.95", "the probability of failing"),
        ("delta = 0.001", "delta = 0.5", "the probability of failing"),
        ("x = 5.0 }", "x = 50.0 }", "`x` = 50, far outside"),
        ("x = 5.0 }", "x = -8.0 }", "range from -5 to 5"),
        ("min = -5.0\nmax = 5.0", "min = 100\nmax = 1000\nscale = 'log'", "far outside"),
    ];
    for (old, new, words) in slips {
        let folder = cases();
        folder.write("data.csv", "x,y\n").edit("cubic.toml", old, new).refuses(CUBIC, &[words]);
        folder.ok("predict cubic.toml data.csv");
    }
    assert!(warns(&cases().edit("cubic.toml", "x = 5.0 }", "x = 5.5 }").json(CUBIC), "outside"));
}

#[test]
fn two_rows_that_were_pasted_count_once() {
    let folder = cases();
    for rows in ["4.0,-1.73291\n5.0,-2.41806\n", "0,0.481\n1,0.916\n"] {
        let once = folder.write("data.csv", format!("x,y\n{rows}")).json(CUBIC);
        let pasted = folder.write("data.csv", format!("x,y\n{}", rows.repeat(3))).json(CUBIC);
        assert!(
            pasted["intervals"] == once["intervals"] && pasted["safe_size"] == once["safe_size"]
        );
        assert!(warns(&pasted, "rows 4, 5, 6, 7"), "{pasted}");
    }
    assert!(warns(&folder.json("suggest cubic.toml pasted.csv"), "rows 4, 5, 6, 7"));
    let coarse = folder.write("data.csv", format!("x,y\n{}", "4,-2\n5,-3\n".repeat(3))).json(CUBIC);
    assert_eq!(coarse["guaranteed"], true);
}

#[test]
fn a_reading_beside_a_candidate_counts_against_it_only_beyond_the_slope() {
    let folder = cases();
    let line = "suggest neighbour.toml neighbour.csv";
    let result = folder.json(line);
    assert!(result["action"]["x"] == 0.5 && result["guaranteed"] == true, "{result}");
    folder.edit("neighbour.toml", "x = 0.0 }", "x = 0.5 }");
    assert_eq!(folder.json(line)["warnings"], serde_json::json!([]));

    // From 0.54 to 0.5, a function of norm B changes by 0.048 at most.
    let alone =
        |reading: f64| folder.write("neighbour.csv", format!("x,y\n0.54,{reading}\n")).run(line);
    assert_eq!(alone(0.66).status, Some(0));
    assert!(alone(0.68).stderr.contains("NOT SAFE"));
}

//! `wkr init`.

use std::fmt::Write;

use wiener_kernel::simulate::Noise;

use crate::*;

/// 1000 + sin(3x) with noise of 0.1, beside an input without effect, a counter and a label.
fn data(points: usize, repeats: usize) -> String {
    let mut text = "Run,x,idle,operator,y\n".to_owned();
    for (row, noise) in Noise::Gaussian.draws(1, 0).take(points * repeats).enumerate() {
        let (x, idle) = ((row % points) as f64 * 4.0 / (points - 1) as f64, row % points * 7 % 5);
        writeln!(text, "{row},{x},{idle},day shift,{}", 1000.0 + (3.0 * x).sin() + 0.1 * noise)
            .unwrap();
    }
    text
}

/// The noise is estimated on about 120 degrees of freedom, so 30% is 4.6 standard errors.
#[test]
fn the_study_recovers_the_noise_and_the_function_with_or_without_replicates() {
    for (points, repeats, source) in [(60, 3, "Pooled from replicates"), (150, 1, "no replicates")]
    {
        let folder = Folder::new();
        let run = folder.write("data.csv", data(points, repeats)).ok("init data.csv --output y");
        assert!(
            ["void the", "only from below"]
                .iter()
                .all(|warning| run.stdout.contains(warning) && run.stderr.contains(warning))
        );
        assert!(
            run.stdout.contains(source)
                && run.stderr.contains("`Run` is left out")
                && run.stderr.contains("`operator` is left out")
        );

        let study: toml::Value = toml::from_str(&run.stdout).unwrap();
        let (output, float) =
            (&study["output"][0], |value: &toml::Value| value.as_float().unwrap());
        assert_eq!(
            (study["input"].as_array().unwrap().len(), float(&study["input"][0]["max"])),
            (2, 4.0)
        );
        assert!(
            (float(&output["noise_sd"]) - 0.1).abs() < 0.03
                && (float(&output["prior_mean"]) - 1000.0).abs() < 0.1
        );
        assert!(
            float(&output["kernel"]["lengthscale"][1])
                > 5.0 * float(&output["kernel"]["lengthscale"][0])
        );

        let result = folder
            .write("study.toml", run.stdout + "goal = \"maximize\"\nat_least = 999.5\n")
            .json(PREDICT);
        assert_eq!(result["warnings"], serde_json::json!([]));
        for (index, x) in result["points"]["x"].as_array().unwrap().iter().enumerate() {
            let [lower, upper] =
                ["lower", "upper"].map(|end| number(&result["outputs"]["y"][end][index]));
            assert!(
                (lower..upper).contains(&(1000.0 + (3.0 * number(x)).sin())) && upper - lower < 3.0
            );
        }
        assert_eq!(folder.json(SUGGEST)["certified"], true);
    }
}

#[test]
fn data_that_cannot_be_fitted_are_refused() {
    for (data, words) in [
        ("x,y\n", "no rows"),
        ("y\n1\n", "no other column"),
        ("x,y\n1,\n", "no readings"),
        ("x,z\n1,2\n", "no column `y`"),
    ] {
        Folder::new()
            .write("data.csv", data)
            .refuses("init data.csv --output y", &["data.csv", words]);
    }
}

#[test]
fn a_single_pair_of_replicates_draws_a_warning() {
    let run = Folder::new()
        .write("data.csv", "x,y\n0,0.05\n1,0.7\n2,1.02\n0,0.051\n")
        .ok("init data.csv --output y");
    // The 5% quantile of χ² with one degree of freedom is 0.0627².
    assert!(run.stdout.contains("15.9 times larger") && run.stderr.contains("15.9 times larger"));
}

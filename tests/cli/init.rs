//! `wkr init`.

use std::fmt::Write;

use wiener_kernel::simulate::Noise;

use super::*;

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
fn the_study_recovers_the_noise_and_the_function() {
    for (points, repeats, source) in
        sampled([(60, 3, "Pooled from replicates"), (150, 1, "no replicates")], 2)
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

/// The study for a table, and the messages. Each row gets one standard normal number.
fn init(header: &str, rows: usize, row: impl Fn(usize, f64) -> String) -> (toml::Value, String) {
    let rows =
        Noise::Gaussian.draws(2, 0).take(rows).enumerate().map(|(index, z)| row(index, z) + "\n");
    let folder = Folder::new();
    let run = folder
        .write("data.csv", format!("{header}\n{}", rows.collect::<String>()))
        .ok("init data.csv --output y");
    folder.write("sub/study.toml", &run.stdout).ok("predict sub/study.toml data.csv --format csv");
    (toml::from_str(&run.stdout).unwrap(), run.stderr)
}

/// From 0 to 1, and unrelated for different `base`.
fn scattered(row: usize, base: f64) -> f64 {
    (row as f64 * base.sqrt()).fract()
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_rapid_oscillation_is_found_and_not_taken_for_noise() {
    let alone = init("x,y", 200, |row, z| {
        format!("{},{}", row as f64 / 1.99, (row as f64 * 0.6315).sin() + 0.1 * z)
    });
    let beside_a_trend = (depth() > 1).then(|| {
        init("x,t,y", 150, |row, z| {
            let [x, t] = [2.0, 3.0].map(|base| 100.0 * scattered(row * row, base));
            format!("{x},{t},{}", x.sin() + t / 50.0 + 0.1 * z)
        })
    });
    for (study, _) in [alone].into_iter().chain(beside_a_trend) {
        let lengthscale = study["output"][0]["kernel"]["lengthscale"][0].as_float().unwrap();
        assert!(
            (1.0..std::f64::consts::TAU).contains(&lengthscale)
                && (0.07..0.15).contains(&noise_sd(&study)),
            "{study}"
        );
    }
}

#[test]
fn a_fit_that_explains_nothing_or_ends_on_a_limit_says_so() {
    let (_, noise) = init("x,y", 80, |row, z| format!("{},{z}", scattered(row, 2.0)));
    assert!(noise.contains("explains little or nothing") && noise.contains("variance explained"));
    let (_, exact) = init("x,idle,y", 30, |row, _| {
        format!("{row}.5,{},{}", scattered(row, 2.0), (row as f64 / 5.0).sin())
    });
    assert!(
        ["the noise ended on a limit", "`idle` ended on a limit", "explained 99%"]
            .iter()
            .all(|words| exact.contains(words)),
        "{exact}"
    );
}

#[test]
fn an_input_that_spans_decades_gets_a_logarithmic_scale() {
    for (first, step) in [(-9.0, 0.25), (1.3, 0.1)] {
        let (study, _) = init("x,y", 25, |row, z| {
            format!(
                "{:e},{}",
                10f64.powf(first + step * row as f64),
                30.0 * (row as f64 / 4.0).sin() + z
            )
        });
        assert!(
            study["input"][0]["scale"].as_str() == Some("log") && noise_sd(&study) < 2.5,
            "{study}"
        );
    }
    let (even, _) = init("x,y", 25, |row, z| format!("{},{z}", 0.001 + row as f64));
    let (_, with_zero) =
        init("x,y", 9, |row, z| format!("{},{z}", (row.min(1) * 4usize.pow(row as u32))));
    assert!(even["input"][0].get("scale").is_none() && with_zero.contains("no logarithm"));
}

#[test]
fn inputs_that_depend_on_each_other_are_named() {
    let with = |third: fn(f64, f64) -> f64| {
        let row = |row: usize, z: f64| {
            let [a, b] = [2.0, 3.0].map(|base| (50.0 * scattered(row + 1, base)).round() + 1.0);
            format!("{a},{b},{},{}", third(a, b), a / 10.0 + z)
        };
        init("a,b,c,y", 20, row).1
    };
    assert!(
        with(|a, b| 100.0 - a - b).contains("`c` is about 100 − 1.00·`a` − 1.00·`b` in every row")
    );
    assert!(with(|_, b| 1.8 * b + 32.0).contains("`c` is about 32.0 + 1.80·`b`"));
    assert!(
        with(|a, _| 1.0 / a).contains("`c` is a function of `a`")
            && with(|a, _| a).contains("`candidates`")
    );
    assert!(!with(|a, b| (a * b) % 7.0).contains("depend on each other"));
}

#[test]
fn rows_of_another_category_are_no_replicates() {
    // At the same inputs with another level, and at other inputs with the opposite slope.
    let solvents = init("kind,x,y", 36, |row, z| {
        format!("{},{},{}", ["water", "hexane"][row % 2], row / 4 * 5, 60.0 * (row % 2) as f64 + z)
    });
    let rigs = init("kind,x,y", 40, |row, z| {
        let x = scattered(row, 2.0) - 0.5;
        format!("{},{x},{}", ["old", "new"][row % 2], [40.0, -40.0][row % 2] * x + z)
    });
    for (study, messages) in [solvents, rigs] {
        assert!(
            noise_sd(&study) < 2.0
                && messages.contains("depend on the column `kind`")
                && messages.contains("Split the file")
        );
    }
    let (_, idle) = init("kind,x,y", 36, |row, z| {
        format!("{},{},{}", ["day", "night"][row % 2], row / 4, (row / 4) as f64 + z)
    });
    assert!(!idle.contains("depend on the column"));
}

#[test]
fn counters_and_errors_are_no_inputs() {
    for header in [
        "RunOrder,temp,y,y_sem",
        "Sample No.,temp,y,SD",
        "k,temp,y,Std. dev. of y",
        "timestamp,temp,y,yerr",
    ] {
        let (study, messages) =
            init(header, 8, |row, z| format!("{},{},{z},0.1{row}", row + 1, row * 37 % 60));
        assert!(input_names(&study) == ["temp"] && messages.contains("inputs: `temp`"));
        assert_eq!(messages.matches("is left out").count(), 2);
    }
    let (study, _) =
        init("sigma,run_time,y", 8, |row, z| format!("0.{row}5,{},{z}", row * 37 % 60));
    assert_eq!(input_names(&study), ["sigma", "run_time"]);
    assert_eq!(input_names(&init("k,y", 8, |row, z| format!("{row},{z}")).0), ["k"]);
}

#[test]
fn whole_numbers_get_a_grid_of_whole_numbers() {
    for values in
        [[2, 5, 9, 20, 11, 16], [100, 350, 1109, 800, 512, 777], [-40, 0, 35, 360, 90, 200]]
    {
        let (study, _) = init("n,y", 6, |row, z| format!("{},{z}", values[row]));
        let [min, max] = ["min", "max"].map(|key| study["input"][0][key].as_float().unwrap());
        let step = (max - min) / (study["input"][0]["points"].as_integer().unwrap() - 1) as f64;
        assert!(
            step.fract() == 0.0
                && min.fract() == 0.0
                && max + step > f64::from(*values.iter().max().unwrap())
        );
    }
}

#[test]
fn an_input_that_never_varies_lets_nothing_carry_over() {
    for fixed in [20.0, 0.0] {
        let (study, messages) =
            init("x,fixed,y", 9, |row, z| format!("{row}.5,{fixed},{}", row as f64 + z));
        assert!(
            messages.contains("`fixed` never varies")
                && study["input"][1]["points"].as_integer() == Some(1)
        );
        assert!(study["output"][0]["kernel"]["lengthscale"][1].as_float().unwrap() < 1e-6);
    }
}

/// The likeliest value is under half the truth in about a third of such fits. At the rates of 3% and
/// 15%, the two limits would be passed with probability 1e-4 each.
#[test]
fn the_noise_of_a_few_readings_errs_high() {
    use wiener_kernel::evidence::Fitted;
    for rows in [8, 12] {
        let fit = |set: u64| {
            let x = wiener_kernel::Points::line(0.0, 1.0, rows).unwrap();
            let y: Vec<f64> = x
                .iter()
                .zip(Noise::Gaussian.draws(3, set))
                .map(|(x, z)| (5.0 * x[0]).sin() + 0.1 * z)
                .collect();
            Fitted::new(wiener_kernel::kernel::Shape::Matern52, &x, &y).unwrap().noise_sd
        };
        let fits: Vec<f64> = (0..100).map(fit).collect();
        let below = |limit: f64| fits.iter().filter(|&&fit| fit < limit).count();
        assert!(below(0.05) <= 11 && below(0.1) <= 30, "{fits:?}");
    }
    assert!(!Folder::new().ok("init data.csv --output y").stdout.contains("holds again"));
}

#[test]
fn one_noisy_group_of_replicates_is_named_and_sets_the_noise() {
    for (repeats, noisy) in [(5, 3), (3, 0)] {
        let noise = |row: usize, z: f64| {
            if row / repeats == noisy { (row % 3) as f64 * 3.0 } else { 0.1 * z }
        };
        let (study, messages) =
            init("x,y", 8 * repeats, |row, z| format!("{},{}", row / repeats, noise(row, z)));
        assert!(
            messages.contains(&format!("replicates at `x` = {noisy} (rows"))
                && noise_sd(&study) > 2.0,
            "{messages}"
        );
    }
    assert!(!init("x,y", 40, |row, z| format!("{},{z}", row / 5)).1.contains("replicates at"));
}

#[test]
fn many_inputs_get_candidates_in_place_of_a_grid_of_corners() {
    for count in [9, 25] {
        let header: String = (0..count).map(|input| format!("x{input},")).collect();
        let cells = |row: usize| {
            (0..count)
                .map(|input| format!("{},", scattered(row * row + 1, 2.1 + f64::from(input))))
                .collect::<String>()
        };
        let (study, messages) = init(&(header + "y"), 20, |row, z| format!("{}{z}", cells(row)));
        assert!(
            study["candidates"].as_str().unwrap().ends_with("data.csv")
                && messages.contains("`candidates`")
        );
    }
}

#[test]
fn the_few_coarse_replicates_that_differ_are_no_faults() {
    let (study, messages) =
        init("x,y", 80, |row, _| format!("{},{}", row / 2, row / 8 + usize::from(row % 30 == 1)));
    assert!(noise_sd(&study) > 0.25 && !messages.contains("like a fault"), "{messages}");
}

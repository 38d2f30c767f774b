//! Files as laboratories keep them: measured inputs, copies, several solvents, failed runs.

use serde_json::json;
use wiener_kernel::simulate::Noise;

use super::*;

const TOP: &str = "delta = 0.05\nsafe_action = { x = 0.0 }\n";
const REST: &str = r#"input = [{ name = "x", min = 0, max = 1, points = 11 }]
[[output]]
name = "y"
goal = "maximize"
at_least = 0.3
noise_sd = 0.1
norm_bound = 1
kernel = { type = "squared-exponential", sd = 1, lengthscale = 0.5 }
"#;

/// So many rows, each from its number and a standard normal.
fn table(header: &str, count: usize, row: impl Fn(usize, f64) -> String) -> String {
    let rows = Noise::Gaussian.draws(1, 0).take(count).enumerate();
    format!("{header}\n") + &String::from_iter(rows.map(|(index, z)| row(index, z) + "\n"))
}

fn study(keys: &str, data: &str) -> Folder {
    let folder = Folder::new();
    folder.write("study.toml", format!("{TOP}{keys}\n{REST}")).write("data.csv", data);
    folder
}

fn advice(folder: &Folder) -> Value {
    let run = folder.run(&format!("{SUGGEST} --format json"));
    serde_json::from_str(&run.stdout).expect(&run.stderr)
}

/// The study that `init` writes to study.toml, and what it says.
fn init(data: &str) -> (Folder, toml::Value, String) {
    let folder = Folder::new();
    let run = folder.write("data.csv", data).ok("init data.csv --output y");
    folder.write("study.toml", &run.stdout);
    (folder, toml::from_str(&run.stdout).unwrap(), run.stderr)
}

#[test]
fn a_setting_that_is_logged_as_measured_gets_the_decision_of_equal_inputs() {
    // The first level refutes the model. The second only speaks against its own candidate.
    for (level, is_refuted) in [(0.1, true), (0.36, false)] {
        for jitter in [0.0, 1e-6, 1e-4, 1e-3] {
            let data = table("x,y", 312, |row, z| match row {
                ..300 => format!("{},{}", [0.3, 0.4, 0.6, 0.7][row % 4], 0.55 + 0.1 * z),
                _ => format!("{},{}", 0.5 + jitter * z, level + 0.05 * z),
            });
            let folder = study("", &data);
            let result = advice(folder.edit("study.toml", "at_least = 0.3", "at_least = 0.46"));
            assert_eq!(
                (&result["model_refuted"], &result["guaranteed"]),
                (&is_refuted.into(), &false.into())
            );
            assert!(
                result["action"]["x"] != 0.5
                    && warns(&result, if is_refuted { "rows 302, 303" } else { "own readings" })
            );
        }
    }
}

#[test]
fn copies_are_named_and_certify_nothing() {
    let alone = advice(&study("", "x,y\n1,0.47312\n"));
    let copies = [
        "1,0.47312\n".repeat(4),
        "1,0.473\n1,0.4731\n".repeat(2),
        "1.00001,0.47312\n".repeat(4),
        "1,0.4738\n1,0.4726\n".repeat(2),
    ];
    for again in copies {
        let folder = study("", &format!("x,y\n1,0.47312\n{again}"));
        let (result, predicted) = (advice(&folder), folder.json(PREDICT));
        assert!(result["certified"] == false && result["guaranteed"] == false, "{again}");
        assert!(
            result["intervals"] == alone["intervals"] && warns(&result, "rows 3, 4, 5, 6: `y`")
        );
        assert!(
            warns(&predicted, "rows 3, 4, 5, 6")
                && number(&predicted["outputs"]["y"]["lower"][10]) < 0.3
        );
    }
    for coarse in
        ["1,0.5\n".repeat(9), "1,0.5625\n".repeat(4), "1,0.47\n1,0.47\n1,0.61\n1,0.55\n".to_owned()]
    {
        let result = advice(&study("", &format!("x,y\n{coarse}")));
        assert!(result["certified"] == true && result["warnings"] == json!([]), "{coarse}");
    }
}

#[test]
fn a_file_that_is_pasted_twice_gives_the_advice_of_one() {
    let once =
        table("x,y", 30, |row, z| format!("{},{:.2}", (row % 10) as f64 / 10.0, 0.6 + 0.1 * z));
    let [once, twice] = [once.clone(), once.repeat(2)].map(|data| advice(&study("", &data)));
    assert!(once["warnings"] == json!([]) && warns(&twice, "agrees with another"));
    assert!(number(&twice["safe_size"]) <= number(&once["safe_size"]));
}

#[test]
fn init_measures_the_noise_by_independent_readings_alone() {
    let noise: Vec<f64> = Noise::Gaussian.draws(2, 0).take(21).collect();
    let with = |sd: f64, read: &dyn Fn(usize, f64, f64, f64) -> String| {
        init(&table("x,y", 63, |row, z| {
            let x = (row % 21) as f64 / 2.0;
            read(row / 21, x, 5.0 + 2.0 * (0.6 * x).sin() + sd * noise[row % 21], z)
        }))
    };
    let dependent = [
        with(0.4, &|round, x, y, _| format!("{x},{y:.*}", [3, 2, 2][round])),
        with(0.4, &|_, x, y, z| format!("{x},{:.4}", y + 0.02 * z)),
        with(0.4, &|_, x, y, z| format!("{:.4},{y:.3}", x + 0.003 * z)),
    ];
    let once = noise_sd(
        &with(0.4, &|round, x, y, _| {
            if round == 0 { format!("{x},{y:.3}") } else { String::new() }
        })
        .1,
    );
    for (_, study, messages) in dependent {
        assert!(
            once > 0.3
                && (noise_sd(&study) / once - 1.0).abs() < 0.05
                && messages.starts_with("warning: column `y`: rows "),
            "{messages}"
        );
    }
    for jitter in [0.0, 1e-5] {
        let (folder, study, _) =
            with(0.0, &|_, x, y, z| format!("{},{:.4}", x + jitter * z, y + 0.004 * z));
        assert!(noise_sd(&study) < 0.006 && folder.read("study.toml").contains("freedom: 42"));
        assert!(!warns(&folder.json(PREDICT), "agrees"));
    }
}

#[test]
fn where_chooses_the_rows_in_every_command() {
    let water = advice(&study("", "x,y\n0,0.7\n0.1,0.81\n"));
    let cases = [
        ("kind = \"water\"", ["water", " Water", "oil"]),
        ("kind = 2", ["2", "2.0", "20"]),
        ("kind = true", ["TRUE", "1", ""]),
    ];
    for (wanted, [one, two, other]) in cases {
        let data =
            format!("x,kind,y\n0,{one},0.7\n1,{other},overload\n0.1,{two},0.81\n0.9,{other},0.9\n");
        let folder = study(&format!("where = {{ {wanted} }}"), &data);
        let (result, predicted) =
            (advice(&folder), folder.json(&format!("{PREDICT} --at data.csv")));
        assert!(result["intervals"] == water["intervals"] && warns(&result, "2 of 4 rows"));
        assert!(
            result["rows_left_out"] == 2
                && predicted["rows_left_out"] == 2
                && predicted["points"]["x"] == json!([0.0, 0.1])
        );
        folder.write("data.csv", "x,y\n0,0.7\n").refuses(SUGGEST, &["no column `kind`"]);
    }
    assert!(warns(
        &advice(&study("where = { kind = \"watr\" }", "x,kind,y\n0,water,1\n")),
        "ALL 1 of 1"
    ));
}

#[test]
fn init_writes_where_and_says_when_it_cannot_tell() {
    let rows = |other: &dyn Fn(usize) -> (usize, f64)| {
        table("x,solvent,y", 17, |row, z| match row {
            ..12 => format!("{},water,{:.2}", row % 6, 10.0 - (row % 6) as f64 + 0.1 * z),
            _ => format!("{},ethanol,{:.2}", other(row).0, other(row).1 + 0.1 * z),
        })
    };
    let (folder, study, messages) = init(&rows(&|row| ([0, 9, 9, 10, 10][row - 12], 11.0)));
    assert!(
        study["where"]["solvent"].as_str() == Some("water")
            && messages.starts_with("warning: the readings depend")
    );
    folder.edit("study.toml", "# goal", "goal").edit(
        "study.toml",
        "# at_least = 0.0",
        "at_least = 6",
    );
    let result = advice(&folder);
    assert!(
        result["rows_left_out"] == 5
            && number(&result["safe_size"]) <= 4.0
            && result["candidates"] == 6
    );

    let (folder, study, _) = init(&rows(&|row| (row - 6, 16.0 - row as f64)));
    assert!(study.get("where").is_none() && folder.read("study.toml").contains("share no input"));
}

#[test]
fn inputs_that_determine_each_other_make_the_rows_the_candidates() {
    let share = |row: usize, step: usize| (row * step % 41) as f64 + 5.0;
    let ties: [fn(f64, f64) -> f64; 3] =
        [|a, b| 100.0 - a - b, |a, _| 1.8 * a + 32.0, |a, _| 1000.0 / a];
    for tie in ties {
        let data = table("a,b,c,y", 20, |row, z| {
            let (a, b) = (share(row, 7), share(row, 17));
            format!("{a},{b},{},{:.2}", tie(a, b), a + b + z)
        });
        let (folder, _, messages) = init(&data);
        assert!(messages.contains("To add a setting"));
        folder.write("data.csv", data + "20,30,50,\n25,,,pending\n26,TBD,,\n");
        assert_eq!(folder.json(PREDICT)["points"]["a"].as_array().unwrap().len(), 21);
    }
}

#[test]
fn advice_is_guaranteed_only_if_nothing_known_speaks_against_it() {
    let data = "x,y\n0,0.72\n0,0.75\n";
    let sure = advice(&study("", data));
    assert!(sure["guaranteed"] == true && sure["not_guaranteed_because"] == json!([]));
    for (keys, reason) in
        [("estimated = true", "fitted to data"), ("bound = \"wiener\"", "adaptive use")]
    {
        let result = advice(&study(keys, data));
        assert!(
            result["certified"] == true && result["guaranteed"] == false && warns(&result, reason)
        );
        assert!(result["not_guaranteed_because"][0].as_str().unwrap().contains(reason));
    }
    let (_, study, messages) =
        init(&table("x,y", 12, |row, z| format!("{row},{}", row as f64 + z)));
    assert!(
        study["estimated"].as_bool() == Some(true)
            && messages.trim_end().ends_with("`estimated = true`")
    );
}

#[test]
fn an_action_that_keeps_failing_is_passed_over() {
    let start = "x,y\n0,0.92\n0,0.95\n0.1,0.98\n";
    let lenient = |data: &str| {
        advice(study("", data).edit("study.toml", "at_least = 0.3", "at_least = -0.5"))
    };
    let action = number(&lenient(start)["action"]["x"]);
    let after = |cells: &[&str]| {
        let rows = cells
            .iter()
            .enumerate()
            .map(|(row, cell)| format!("{},{cell}\n", action + 1e-5 * row as f64));
        lenient(&(start.to_owned() + &String::from_iter(rows)))
    };
    for cells in [&["failed"; 3][..], &["NaN", "Failed"], &["failed", "pending", "nan"]] {
        let result = after(cells);
        assert!(
            result["action"]["x"] != action
                && result["certified"] == true
                && warns(&result, "keeps failing (rows 5,")
        );
    }
    for cells in [&["failed"][..], &["pending", "TBD", ""], &["failed", "failed", "0.9"]] {
        assert!(!warns(&after(cells), "keeps failing"), "{cells:?}");
    }
    // Their input is the mean of those above, as that of a total would be.
    assert!(warns(&lenient("y,x\n0.92,0\n0.95,0.2\nfailed,0.1\nfailed,0.1\n"), "keeps failing"));
    let stuck = study("", "x,y\n0,failed\n0,failed\n");
    assert!(stuck.stops(SUGGEST).stderr.contains("`safe_action`, `x` = 0 keeps failing"));
}

#[test]
fn a_row_of_units_or_types_is_left_out_and_a_mistyped_number_is_not() {
    for words in ["DATA,DATA", "1/s,m2", "[mm],°C\nfloat,float"] {
        let result = advice(&study("", &format!("x,y\n{words}\n0,0.7\n")));
        assert!(result["certified"] == true && warns(&result, "units or types"), "{words}");
    }
    for row in ["O,0.7", "0..1,O.7", "0,overload", "0.1x,inf"] {
        study("", &format!("x,y\n{row}\n0,0.7\n")).refuses(SUGGEST, &["row 2"]);
    }
}

#[test]
fn a_counter_with_gaps_is_no_input_and_truth_values_are() {
    for (first, deleted, flags) in
        [(1, 6, ["False", "True"]), (2, 11, ["FALSE", "TRUE"]), (0, 1, ["false", "true"])]
    {
        let (_, study, _) = init(&table("NAME,x,on,y", 19, |row, z| {
            format!(
                "{},{},{},{z:.2}",
                first + row + 2 * usize::from(row >= deleted),
                row * 7 % 19,
                flags[row % 2]
            )
        }));
        let inputs = study["input"].as_array().unwrap();
        assert!(
            inputs.len() == 2
                && inputs[1]["name"].as_str() == Some("on")
                && inputs[1]["points"].as_integer() == Some(2)
        );
    }
}

#[test]
fn many_inputs_and_a_run_that_is_partly_planned_give_a_study_that_opens() {
    let data = table("a,b,c,d,e,f,g,h,i,y", 12, |row, z| {
        String::from_iter((1..10).map(|input| format!("{},", (row + 2).pow(input) % 13)))
            + &format!("{z:.2}")
    });
    let (folder, ..) = init(&(data + "1,2,3,,,,,,,pending\n"));
    assert_eq!(folder.json(PREDICT)["points"]["a"].as_array().unwrap().len(), 12);
}

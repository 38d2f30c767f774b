//! The figures of audits, and the points beside them.

use super::sweep::small;
use super::*;

/// The values of one column.
fn column(folder: &Folder, file: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(folder.path(file)).unwrap();
    let place = reader.headers().unwrap().iter().position(|own| own == name).unwrap();
    reader.records().map(|row| row.unwrap()[place].to_owned()).collect()
}

#[test]
fn a_sweep_draws_each_figure_with_its_points_and_can_use_its_folder_again() {
    let sweep = "design.steps = [2, 4]\ndelta = [0.5, 0.001]";
    let folder = small("{ type = \"safe-ucb\", steps = 3 }", sweep);
    let results =
        folder.json("audit sweep.toml --bounds fiedler,two-sigma --out out")["results"].take();
    for (name, axis, key) in [
        ("sweep", "mean width", "mean_width"),
        ("calibration", "empirical coverage", "ci_high"),
        ("regret", "cumulative regret", "regret_se"),
    ] {
        let svg = folder.read(&format!("out/{name}.svg"));
        assert!([axis, "fiedler", "two-sigma"].iter().all(|words| svg.contains(words)), "{name}");
        assert!(!svg.contains("NaN") && !svg.contains("wiener"), "{name}");
        assert_eq!(svg.contains("no misses"), name != "regret");
        let points = column(&folder, &format!("out/{name}.csv"), key);
        let expected = results.as_array().unwrap().iter().map(|own| number(&own[key]));
        assert!(points.iter().map(|own| own.parse::<f64>().unwrap()).eq(expected), "{name}");
    }

    // The last run's figures would pass for this one's.
    folder.ok("audit audit.toml --trials 10 --out out");
    assert!(["sweep.svg", "regret.csv"].iter().all(|name| !folder.path("out").join(name).exists()));
}

#[test]
fn a_single_audit_is_calibrated_at_further_deltas() {
    let folder = Folder::new();
    folder.ok("audit audit.toml --trials 100 --out out");
    let deltas = column(&folder, "out/calibration.csv", "delta");
    assert!(deltas.len() == 5 && deltas.contains(&"0.1".to_owned()));
    assert!(folder.read("out/calibration.svg").contains("nominal coverage"));
}

#[test]
fn rates_of_zero_and_vast_widths_are_drawn() {
    let folder = Folder::new();
    folder.edit("audit.toml", "points = 1000", "points = 9");
    for sweep in ["delta=1e-6,1e-280 --sweep truth.noise_sd=0,0.01", "norm_bound=1e-50,1e10,1e50"] {
        folder.ok(&format!("audit audit.toml --trials 5 --out out --sweep {sweep}"));
        let svg = folder.read("out/audit.html");
        assert!(svg.contains("no misses") && !svg.contains("NaN") && svg.len() < 200_000);
    }
}

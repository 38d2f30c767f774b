//! `wkr check`.

use super::*;

const POINTWISE: &str = "--coverage one-point --sampling fixed --noise gaussian";

fn checked(folder: &Folder, line: &str) -> (Option<i32>, Value) {
    let run = folder.run(&format!("check {line} --format json"));
    (run.status, serde_json::from_str(&run.stdout).expect(&run.stderr))
}

#[test]
fn a_refuted_formula_leaves_a_trial_in_which_predict_misses() {
    let mean_sequence = "n=max(D,1);b+sqrt((1+1/n)*(ln(n+1)+2*ln(N/delta)))*sd_wk \
                         --coverage all-candidates-all-times --sampling fixed";
    let lines = [
        format!("b+2*sd_wk {POINTWISE}"),
        "wiener --coverage all-candidates".to_owned(),
        "wiener --sampling adaptive --ridge R^2/4".to_owned(),
        format!("{mean_sequence} --noise gaussian"),
        // Its spike follows readings of 0, which `predict` takes for copies.
        format!("{mean_sequence} --noise sub-gaussian"),
    ];
    for line in sampled(lines, 5) {
        let folder = Folder::new();
        let (status, result) = checked(&folder, &format!("{line} --out out"));
        assert_eq!((status, &result["verdict"]), (Some(1), &"refuted".into()));
        let found = &result["counterexample"];
        assert!(
            number(&found["ci_low"]) > number(&found["delta"]) && found["parameters"]["B"].is_f64()
        );
        assert!(
            ["miss rate / δ", "truth", "interval"]
                .iter()
                .all(|word| folder.read("out/check.svg").contains(word))
                && result["trial_written"] == true
        );

        let [study, data, points] = ["study.toml", "data.csv", "points.csv"]
            .map(|name| format!("out/counterexample/{name}"));
        let ends =
            folder.json(&format!("predict {study} {data} --at {points}"))["outputs"]["y"].take();
        let truth: f64 = folder.read(&points).rsplit(',').next().unwrap().trim().parse().unwrap();
        assert!(truth < number(&ends["lower"][0]) || truth > number(&ends["upper"][0]));
    }
}

#[test]
fn a_trial_that_is_too_large_to_write_is_said_to_be() {
    let line = "check b+z(delta/(2*min(N,1e7)))*sd_wk --coverage all-candidates --sampling fixed --noise gaussian --out out";
    let folder = Folder::new();
    assert!(folder.run(line).stdout.contains("No missing trial was written: a trial"));
    assert!(!folder.path("out/counterexample").exists());
}

#[test]
fn a_survivor_shows_how_much_was_tried() {
    let result = Folder::new().json("check wiener");
    assert!(result["verdict"] == "survived" && result["counterexample"].is_null());
    assert!(number(&result["slack"]) > 0.95 && result["closest_call"]["attack"] == "spikes");
    let attacks = result["attacks"].as_array().unwrap();
    assert!(number(&attacks[1]["miss_rate_over_delta"]) > 0.9 && attacks[2]["skipped"].is_string());
}

#[test]
fn the_standing_comes_first_and_strict_fails_an_open_claim() {
    let folder = Folder::new();
    let text = folder.ok("check wiener-uniform --strict").stdout;
    let standing =
        "BACKED by Hoeffding's inequality with a union over the candidates, but not proved: never";
    assert!(text.starts_with(standing) && text.contains("no proof"), "{text}");

    let open = "b+z(delta/11.4)*sd_wk --coverage one-point --sampling fixed --noise bounded";
    assert!(
        folder.ok(&format!("check {open} --out out")).stdout.starts_with("OPEN: no counterexample")
    );
    assert!(folder.read("out/check.svg").contains("width over Hoeffding"));
    let (status, result) = checked(&folder, &format!("{open} --strict"));
    assert_eq!((status, &result["verdict"]), (Some(1), &"survived".into()));
    assert!(
        result["standing"] == "open" && result["backed_by"].is_null() && result["passed"] == false
    );
    let nearest = &result["nearest"];
    assert!(
        nearest["theorem"].is_string()
            && number(&nearest["ratio"]) < 1.0
            && nearest["at"]["D"].is_f64()
    );
}

#[test]
fn prove_passes_a_proved_claim_and_no_other() {
    let (folder, claim) = (Folder::new(), "--coverage one-point --sampling fixed --noise gaussian");
    let right = format!("B*sd_gp+z(delta/2)*sd_wk {claim} --prove");
    let text = folder.ok(&format!("check {right} --out out")).stdout;
    let lines = [
        "PROVED from the folded normal quantile, for all values of the symbols:",
        "    B·σ_GP + z(δ/2)·σ_WK",
        "  ≥ b + z(δ/2)·σ_WK   since B·σ_GP ≥ b",
    ];
    assert!(text.starts_with(&lines.join("\n")) && text.contains("not by machine"), "{text}");
    let result: Value = serde_json::from_str(&folder.read("out/check.json")).unwrap();
    assert!(result["standing"] == "backed" && result["proved"] == true);
    assert_eq!(result["proof"], Value::from(lines));

    let (status, result) = checked(&folder, "wiener --prove");
    assert!(status == Some(1) && result["standing"] == "backed" && result["passed"] == false);
    assert!(result["proved"] == false && result["proof"].is_null());
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_formula_without_a_claim_gets_a_grid_of_claims() {
    let (folder, (part, count)) = (Folder::new(), effort((" --sampling fixed", 20), ("", 40)));
    let Run { status, stdout, .. } =
        folder.run(&format!("check b+sqrt(2*ln(2*N/delta))*sd_wk --out out{part}"));
    assert!(
        stdout.starts_with("PROVED for (all-candidates, fixed, sub-gaussian) and every weaker")
    );
    assert!(
        stdout.contains(
            "all-candidates            fixed     PROVED    PROVED   PROVED        refuted"
        )
    );
    let table: Value = serde_json::from_str(&folder.read("out/check.json")).unwrap();
    let results = table["results"].as_array().unwrap();
    assert_eq!((status, results.len()), (Some(1), count));
    for result in results {
        let claim = &result["claim"];
        let holds = (claim["coverage"] == "one-point" || claim["coverage"] == "all-candidates")
            && claim["sampling"] == "fixed"
            && claim["noise"] != "finite-variance";
        assert_eq!(result["verdict"], if holds { "survived" } else { "refuted" }, "{claim}");
        assert_eq!(result["standing"], if holds { "backed" } else { "refuted" }, "{claim}");
    }
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn without_a_bound_every_built_in_claim_is_checked() {
    let line = effort("check --coverage one-point --sampling fixed", "check");
    let results = Folder::new().json(line)["results"].take();
    let checked =
        results.as_array().unwrap().iter().map(|result| result["bound"].as_str().unwrap());
    let all = wiener_kernel::bound::all();
    let claiming = all.iter().filter(|bound| bound.guarantee().is_some()).map(|bound| bound.name());
    assert_eq!(Vec::from_iter(checked), Vec::from_iter(claiming));
}

#[test]
fn mistakes_are_refused_with_their_place() {
    let folder = Folder::new();
    folder.refuses("check b+2*sd_wq", &["position 5", "did you mean `sd_wk`?"]);
    folder.refuses("check mixtur", &["did you mean `mixture`?"]);
    let systems_words = fs::File::open(folder.path("absent.toml")).unwrap_err().to_string();
    folder.refuses("check absent.toml", &["absent.toml", &systems_words]);
    folder.refuses(&format!("check -sd_gp^2 {POINTWISE}"), &["negative half-width -0.5 at B = 1"]);
    folder.refuses("check wiener --ridge D", &["--ridge", "`B` and `R` alone"]);
    folder.refuses("check wiener --effort 0", &["`effort` is 0"]);
    folder.refuses("check srinivas --ridge 2*R^2", &["no pass"]);
}

#[test]
fn flags_state_side_conditions_and_the_result_echoes_what_it_understood() {
    let (folder, line) = (Folder::new(), format!("β=z(δ);b+β·‖q‖ {POINTWISE} --sides one"));
    let refuted = folder.stops(&format!("check {line} --out out")).stdout;
    assert!(
        refuted.contains("`b + z(delta)*q_norm`, each end by itself")
            && refuted.contains("\"R <= 1\"")
    );
    assert!(!folder.read("out/counterexample/bound.toml").contains("sides"));
    let (status, result) =
        checked(&folder, &format!("{line} --assume R≤1 --assume δ<0.5 --strict"));
    assert_eq!(
        (status, &result["assume"][1], &result["sides"]),
        (Some(0), &"delta < 0.5".into(), &"one".into())
    );
}

#[test]
fn a_slack_of_zero_claims_no_refutation() {
    let printed = Folder::new().run(&format!("check b+1e30*sd_wk/delta {POINTWISE}")).stdout;
    assert!(printed.contains("scales") && !printed.contains("stopping"), "{printed}");
    assert!(printed.contains("Slack: 0. No factor on the noise term was refuted."), "{printed}");
}

#[test]
fn each_command_takes_the_others_word_for_one_point() {
    let folder = Folder::new();
    let claim =
        |word| checked(&folder, &format!("wiener-exact --coverage {word}")).1["claim"].take();
    assert_eq!(claim("pointwise")["coverage"], "one-point");
    folder.edit("audit.toml", "simultaneous", "pointwise");
    let usual = folder.json("audit audit.toml --trials 10");
    folder.edit("audit.toml", "pointwise", "one-point");
    assert_eq!(folder.json("audit audit.toml --trials 10"), usual);
}

#[test]
fn among_many_claims_a_ridge_that_follows_the_time_leaves_out_those_for_all_times() {
    let folder = Folder::new();
    let line = "check mixture --assume lambda=0.1*D";
    folder.refuses(line, &["`lambda = 0.1*D`", "all times"]);
    let run = folder.stops("check b+sd_wk --assume lambda=0.1*D --sampling fixed --noise gaussian");
    assert!(run.stderr.contains("left out") && run.stdout.contains("all-points"));
    assert!(!run.stdout.contains("all-times"), "{}", run.stdout);
}

#[test]
fn another_convention_for_the_normal_quantile_is_told_ours() {
    let spellings = [
        "norm.ppf(1-delta/2)",
        "scipy.stats.norm.isf(delta/2)",
        "norminv(0.975)",
        "z(1-delta/2)",
        "z(0.975)",
    ];
    for quantile in spellings {
        let claim = "--coverage one-point --sampling fixed --noise gaussian";
        Folder::new().refuses(&format!("check b+{quantile}*sd_wk {claim}"), &["`z(delta/2)`"]);
    }
}

#[test]
fn a_check_leaves_no_counterexample_of_the_last_one_in_its_folder() {
    let (folder, claim) = (Folder::new(), "--coverage one-point --sampling fixed --noise gaussian");
    folder.stops(&format!("check b+sd_wk {claim} --out out"));
    folder.write("out/counterexample/notes.txt", "mine");
    assert!(folder.path("out/counterexample/data.csv").exists());
    folder.ok("check wiener --out out");
    assert_eq!(fs::read_dir(folder.path("out/counterexample")).unwrap().count(), 1);
}

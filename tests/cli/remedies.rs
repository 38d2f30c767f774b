//! A refusal names a remedy that works, and what needs none is not refused.

use super::evidence::{UNIT, unit};
use super::*;

#[test]
fn the_first_ridge_that_is_advised_works() {
    let rows: String = (0..200).map(|row| format!("{},1\n", f64::from(row) / 199.0)).collect();
    let study = UNIT
        .replace("noise_sd = 0.1", "noise_sd = 1e-7")
        .replace("squared-exponential", "matern-1/2");
    let audit = "[audit]\nscope = \"anytime\"\ndesign = { type = \"adversarial\", steps = 300 }\ntruth = { type = \"zero\" }\ntrials = 2\n";
    for (text, line) in
        [(format!("strategy = \"safeopt\"\n{study}"), SUGGEST), (study + audit, "audit study.toml")]
    {
        let folder = unit(&format!("x,y\n{rows}"));
        let refusal = folder.write("study.toml", text).run(line).stderr;
        let advice =
            refusal.split("set `ridge` to ").nth(1).expect(&refusal).split(' ').next().unwrap();
        folder.edit("study.toml", "noise_sd", &format!("ridge = {advice}\nnoise_sd")).ok(line);
    }
}

#[test]
fn without_noise_equal_repeats_are_merged_and_unequal_ones_named() {
    let folder = unit("x,y\n0,1\n0.5,1.2\n1,1\n");
    let once = folder.edit("study.toml", "noise_sd = 0.1", "noise_sd = 0").json(PREDICT);
    for rows in ["0,1\n0,1\n0.5,1.2\n1,1\n", "1,1\n0.5,1.2\n0,1\n1.0,1\n0.50,1.2\n1,1\n"] {
        assert_eq!(folder.write("data.csv", format!("x,y\n{rows}")).json(PREDICT), once);
        assert_eq!(folder.json(SUGGEST)["certified"], true);
    }
    for command in [PREDICT, SUGGEST] {
        let folder = folder.write("data.csv", "x,y\n0.5,1\n0,1\n0.5,1.25\n");
        folder.refuses(command, &["`x` = 0.5 (rows 2, 4)", "readings 1 and 1.25"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_memory_cap_the_memory_that_is_needed_is_named() {
    let rows: String = (0..19_999).map(|row| format!("{},1\n", f64::from(row) / 2e4)).collect();
    let folder = unit(&format!("x,y\n{rows}"));
    folder.edit("audit.toml", "size = 50", "size = 9000");
    for line in [PREDICT, SUGGEST, "audit audit.toml"] {
        let capped =
            format!("ulimit -v 1000000; exec '{}' {line} --threads 2", env!("CARGO_BIN_EXE_wkr"));
        let run =
            Command::new("sh").args(["-c", &capped]).current_dir(folder.path("")).output().unwrap();
        let message = String::from_utf8(run.stderr).unwrap();
        assert!(run.status.code() == Some(2) && message.contains("MB of memory"), "{message}");
    }
}

#[test]
fn a_study_without_limits_or_with_a_confidence_for_delta_draws_a_warning_in_every_format() {
    let cases = [
        ("at_least = 0.0", "", "No output has"),
        ("at_least = 0.0", "# at_most = 3.0", "No output has"),
    ];
    for (new, words) in [("delta = 0.95", "0.05 may be meant"), ("delta = 0.5", "`delta` is 0.5")] {
        let folder = unit("x,y\n0,1\n");
        assert!(warns(&folder.edit("study.toml", "delta = 0.01", new).json(PREDICT), words));
    }
    for (old, new, words) in cases {
        let folder = unit("x,y\n0,1\n");
        assert_eq!(folder.ok(SUGGEST).stderr, "");
        let warnings = folder.edit("study.toml", old, new).json(SUGGEST)["warnings"].to_string();
        assert!(
            warnings.contains(words)
                && folder.ok(&format!("{SUGGEST} --format csv")).stderr.contains(words)
        );
    }
}

#[test]
fn choices_may_be_in_any_case() {
    let folder = Folder::new();
    let usual = folder
        .edit("study.toml", "\"wiener\"", "\"mixture\"\nstrategy = \"safeopt\"")
        .json(SUGGEST);
    for (old, new) in [
        ("mixture", "MIXTURE"),
        ("safeopt", "SafeOpt"),
        ("maximize", "Maximize"),
        ("squared-e", "Squared-E"),
    ] {
        assert_eq!(folder.edit("study.toml", old, new).json(SUGGEST), usual);
    }
}

#[test]
fn a_confidence_or_a_look_alike_sign_in_a_study_is_named() {
    let faults = [
        ("delta = 0.001", "confidence = 0.95", "did you mean `delta`?"),
        ("delta = 0.001", "failure_probability = 0.1", "did you mean `delta`?"),
        ("noise_sd = 1.0", "noise_sd\u{A0}= 1.0", "no-break space (U+00A0)"),
        ("noise_sd = 1.0", "noise_sd = 1.0\u{200B}", "invisible character (U+200B)"),
        ("\"maximize\"", "“maximize”", "curly quote"),
        ("min = -5.0", "min = −5.0", "minus (U+2212)"),
    ];
    for (old, new, words) in faults {
        Folder::new().edit("study.toml", old, new).refuses(PREDICT, &[words]);
    }
}

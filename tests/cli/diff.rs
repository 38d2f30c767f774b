//! `wkr diff`. A comparison of like with like fails with probability 0.001 at most.

use serde_json::json;

use super::*;

/// The exit status, and the status of one quantity.
fn compared(old: &Value, new: &Value, quantity: &str) -> (i32, String) {
    let run = Folder::new()
        .write("old.json", old.to_string())
        .write("new.json", new.to_string())
        .run("diff old.json new.json --format json");
    let changes = serde_json::from_str::<Value>(&run.stdout).expect(&run.stderr)["changes"].take();
    let change =
        changes.as_array().unwrap().iter().find(|change| change["quantity"] == quantity).unwrap();
    (run.status.unwrap(), change["status"].as_str().unwrap().to_owned())
}

/// The result of one bound under the name of another stands for an edit to that other, which
/// leaves its claim alone.
fn renamed(mut result: Value, list: &str, key: &str) -> Value {
    result[list][0][key] = json!("wiener");
    result[list][0]["claim"] = Value::Null;
    result
}

fn audit(bound: &str, scope: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder
        .edit("audit.toml", "[\"wiener\"]", &format!("[\"{bound}\"]"))
        .edit("audit.toml", "simultaneous", scope)
        .edit("audit.toml", "= 1000\n", "= 100\n");
    renamed(folder.json(&format!("audit audit.toml {flags}")), "results", "bound")
}

#[test]
fn audits_tell_noise_from_a_real_change_in_the_miss_rate() {
    let simultaneous = |bound, flags| audit(bound, "simultaneous", flags);
    let (wiener, uniform) =
        (simultaneous("wiener", "--seed 1"), simultaneous("wiener-uniform", "--seed 1"));
    assert_eq!(compared(&wiener, &wiener, "miss_rate"), (0, "same".into()));
    assert_eq!(
        compared(&wiener, &simultaneous("wiener", "--seed 2 --trials 5000"), "miss_rate"),
        (0, "noise".into())
    );
    assert_eq!(compared(&uniform, &wiener, "miss_rate"), (1, "lost-coverage".into()));
    assert_eq!(compared(&wiener, &uniform, "miss_rate"), (1, "lower".into()));
    assert_eq!(compared(&wiener, &uniform, "mean_width"), (1, "wider".into()));
    let mut boastful = wiener.clone();
    boastful["results"][0]["promised"] = json!(true);
    assert_eq!(compared(&wiener, &boastful, "miss_rate"), (1, "lost-coverage".into()));
    // More misses that stay within δ are a change and no loss.
    assert_eq!(
        compared(&simultaneous("mixture", "--seed 1"), &uniform, "miss_rate"),
        (0, "higher".into())
    );
    let dual = |seed| simultaneous("mixture-dual", seed);
    assert_eq!(
        compared(&dual("--seed 1 --trials 500"), &dual("--seed 2 --trials 500"), "mean_width"),
        (0, "noise".into())
    );
}

#[test]
fn an_exact_rate_needs_no_trials_to_show_a_change() {
    let [old, new] =
        ["wiener", "wiener-exact"].map(|bound| audit(bound, "pointwise", "--trials 1"));
    assert_eq!(compared(&old, &new, "exact_miss_rate"), (0, "higher".into()));
}

#[test]
fn reproductions_tell_noise_from_worse_regret() {
    let run = |bound: &str, seed: u64| {
        renamed(
            Folder::new()
                .json(&format!("reproduce --runs 30 --steps 40 --bounds {bound} --seed {seed}")),
            "bounds",
            "name",
        )
    };
    let wiener = run("wiener", 1);
    assert_eq!(compared(&wiener, &run("wiener", 2), "regret_mean"), (0, "noise".into()));
    assert_eq!(compared(&wiener, &run("mixture", 1), "regret_mean"), (1, "worse-regret".into()));
    assert_eq!(compared(&run("fiedler", 2), &wiener, "regret_mean"), (0, "lower".into()));
    let mut reckless = wiener.clone();
    reckless["bounds"][0]["unsafe_runs"] = json!(25);
    assert_eq!(compared(&wiener, &reckless, "unsafe_run_rate"), (1, "more-unsafe".into()));
}

#[test]
fn unlike_settings_are_refused() {
    let folder = Folder::new();
    let save = |name: &str, line: &str| folder.write(name, folder.json(line).to_string());
    save("a.json", "audit audit.toml --trials 10");
    folder.edit("audit.toml", "noise_sd = 0.5", "noise_sd = 0.6");
    save("b.json", "audit audit.toml --trials 10");
    save("c.json", "reproduce --runs 2 --steps 3");
    save("d.json", "reproduce --runs 2 --steps 4");
    folder.refuses("diff a.json b.json", &["`noise_sd` is 0.5 against 0.6"]);
    folder.refuses("diff c.json d.json", &["`steps` is 3 against 4"]);
    folder.refuses("diff a.json c.json", &["`audit`", "`reproduction`"]);
    let mut empty = folder.json("reproduce --runs 2 --steps 3");
    empty["bounds"] = json!([]);
    folder
        .write("e.json", empty.to_string())
        .refuses("diff e.json e.json", &["nothing to compare"]);
}

#[test]
fn on_the_same_noise_a_few_more_failures_are_no_chance() {
    let old = Folder::new().json("reproduce --runs 100 --steps 2");
    let with = |unsafe_runs: u64, seed: u64| {
        let mut result = old.clone();
        (result["bounds"][0]["unsafe_runs"], result["seed"]) = (json!(unsafe_runs), json!(seed));
        result
    };
    for (before, after) in [(0, 14), (0, 1), (30, 40)] {
        assert_eq!(
            compared(&with(before, 1), &with(after, 1), "unsafe_run_rate"),
            (1, "more-unsafe".into())
        );
    }
    assert_eq!(compared(&with(30, 1), &with(31, 1), "unsafe_run_rate"), (0, "noise".into()));
    assert_eq!(compared(&with(30, 1), &with(40, 2), "unsafe_run_rate"), (0, "noise".into()));
    let [old, new] = ["mixture", "wiener"].map(|bound| audit(bound, "simultaneous", "--trials 60"));
    assert_eq!(compared(&old, &new, "miss_rate"), (1, "lost-coverage".into()));
}

#[test]
fn an_added_bound_that_breaks_its_promise_is_a_regression() {
    let folder = Folder::new();
    let audit = |bounds: &str| {
        serde_json::from_str(
            &folder
                .run(&format!("audit audit.toml --trials 2000 --bounds {bounds} --format json"))
                .stdout,
        )
        .unwrap()
    };
    for (half_width, coverage, status) in
        [("sd_wk", "all-points", 1), ("b + 2*sd_wk", "all-times", 1), ("sd_wk", "one-point", 0)]
    {
        let claim =
            format!("coverage = \"{coverage}\"\nsampling = \"fixed\"\nnoise = \"gaussian\"");
        folder.write("mine.toml", format!("half_width = \"{half_width}\"\n{claim}"));
        assert_eq!(
            compared(&audit("mixture"), &audit("mixture,mine.toml"), "bound"),
            (status, "added".into())
        );
    }
}

#[test]
fn a_result_with_an_impossible_figure_is_refused_as_damaged() {
    let folder = Folder::new();
    let (audit, run) =
        (folder.json("audit audit.toml --trials 10"), folder.json("reproduce --runs 2 --steps 3"));
    let faults = [
        (&audit, "/results/0/miss_rate", json!(-0.1)),
        (&audit, "/results/0/ci_high", json!(1.5)),
        (&audit, "/results/0/misses", json!(11)),
        (&audit, "/results/0/mean_width", json!(-1)),
        (&run, "/bounds/1/regret_sd", json!(-2)),
        (&run, "/bounds/1/regret_by_run/1", json!(-2)),
        (&run, "/bounds/0/unsafe_runs", json!(3)),
    ];
    for (sound, place, value) in faults {
        let mut damaged = sound.clone();
        *damaged.pointer_mut(place).unwrap() = value;
        folder.write("old.json", sound.to_string()).write("new.json", damaged.to_string());
        folder.refuses("diff old.json new.json", &["new.json is damaged"]);
    }
}

#[test]
fn two_spellings_of_one_setting_are_the_same() {
    let spellings = [
        ("lengthscale = 0.2", "lengthscale = [0.2]"),
        ("norm_bound", "ridge = 0.01\nnorm_bound"),
        ("points = 1000", "points = 1000\nscale = \"linear\""),
        ("\"random\" }", "\"random\", count = 1 }"),
    ];
    for (old, new) in spellings {
        let folder = Folder::new();
        folder.edit("audit.toml", "noise_sd = 0.5", "noise_sd = 0.1").edit(
            "audit.toml",
            "\"zero\"",
            "\"random\"",
        );
        let run = |index: u8| {
            folder.ok(&format!("audit audit.toml --trials 20 --shard {index}/2 --out out"));
            folder.json("audit audit.toml --trials 20")
        };
        let before = run(1);
        folder.edit("audit.toml", old, new);
        assert_eq!(compared(&before, &run(2), "mean_width"), (0, "same".into()));
        folder.ok("merge out/shard-1-of-2.json out/shard-2-of-2.json");
    }
}

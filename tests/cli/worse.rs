//! `diff` over many results: it fails each that is worse in one way, and seldom one that is not.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;
use wiener_kernel::study::{Audits, Log, Reproduce, Saved, diff_saved};

use super::*;

const RANDOM_REGRET: &str = include_str!("gates/random-regret.toml");

fn audit(text: &str, seed: u64) -> Value {
    let log = &mut Log::default();
    let audits = Audits::parse(text, Path::new("examples/audit.toml"), log).unwrap();
    json!(audits.with_seed(seed).run(log).unwrap())
}

fn reproduction(runs: usize, seed: u64) -> Value {
    let mut request = Reproduce::default();
    request.runs = runs;
    request.steps = 25;
    request.seed = seed;
    request.bounds.truncate(2);
    json!(request.run(&mut Log::default()).unwrap())
}

/// It is an error if they cannot be compared.
fn passes(old: &Value, new: &Value) -> bool {
    let [old, new] =
        [old, new].map(|result| Saved::from_json("result", result.to_string()).unwrap());
    diff_saved(&old, &new).unwrap().passed
}

/// Of one number, or of each in a list.
fn scale(value: &mut Value, factor: f64) {
    match value {
        Value::Array(all) => all.iter_mut().for_each(|own| scale(own, factor)),
        _ => *value = json!(number(value) * factor),
    }
}

/// It gets one bound's entry, and a size from 0.01 to 1.
type Worsening = (&'static str, fn(&mut Value, f64));

const OF_CLAIMS: [Worsening; 7] = [
    ("no claim", |entry, _| entry["claim"] = Value::Null),
    ("fewer points", |entry, _| entry["claim"]["coverage"] = json!("all-candidates")),
    ("fixed inputs", |entry, _| entry["claim"]["sampling"] = json!("fixed")),
    ("less noise", |entry, _| entry["claim"]["noise"] = json!("bounded")),
    ("a condition", |entry, size| entry["claim"]["assume"] = json!([format!("R <= {size}")])),
    ("one side", |entry, _| entry["claim"]["sides"] = json!("one")),
    ("one ridge", |entry, _| entry["claim"]["ridge"] = json!("R^2")),
];

const OF_AUDITS: [Worsening; 10] = [
    ("wider", |entry, size| {
        scale(&mut entry["mean_width"], 1.0 + size);
        scale(&mut entry["width_by_batch"], 1.0 + size);
    }),
    ("vastly wider in one batch", |entry, size| {
        entry["mean_width"] = json!(1e4 * size);
        entry["width_by_batch"][3] = json!(64e4 * size);
    }),
    ("more regret", |entry, size| {
        scale(&mut entry["regret_mean"], 1.0 + size);
        scale(&mut entry["regret_by_batch"], 1.0 + size);
    }),
    ("more misses", |entry, size| entry["miss_rate"] = json!(0.11 + 0.8 * size)),
    ("more misses under one truth", |entry, size| {
        entry["miss_rate_by_truth"][(size * 2.99) as usize] = json!(0.11 + 0.8 * size)
    }),
    ("a truth is violated", |entry, _| entry["truths_violated"] = json!(1)),
    ("inconclusive", |entry, _| entry["verdict"] = json!("inconclusive")),
    ("violated", |entry, _| entry["verdict"] = json!("violated")),
    ("not promised", |entry, _| entry["promised"] = json!(false)),
    ("renamed", |entry, _| entry["bound"] = json!("other")),
];

const OF_REPRODUCTIONS: [Worsening; 5] = [
    ("wider", |entry, size| scale(&mut entry["probe_width"], 1.0 + size)),
    ("more regret", |entry, size| {
        scale(&mut entry["regret_mean"], 1.0 + size);
        scale(&mut entry["regret_by_run"], 1.0 + size);
    }),
    ("half the safe region or less", |entry, size| scale(&mut entry["safe_size_mean"], 0.5 * size)),
    ("unsafe runs", |entry, size| entry["unsafe_runs"] = json!((30.0 * size).ceil() as u64)),
    ("renamed", |entry, _| entry["name"] = json!("other")),
];

#[test]
fn a_result_that_is_worse_in_one_way_fails() {
    let text = RANDOM_REGRET.replace("count = 10", "count = 3").replace("steps = 30", "steps = 8");
    let text = text.replace("\"wiener\"", "\"abbasi-yadkori\"") + "sweep.delta = [0.1, 0.09]";
    let audit = audit(&text, 1);
    let reproduction = reproduction(30, 1);
    assert!(passes(&audit, &audit) && passes(&reproduction, &reproduction));

    let config = Config {
        cases: effort(10, 100),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let property = |(entry, size): (usize, f64)| {
        let targets = [
            (&audit, format!("/results/{entry}"), &OF_AUDITS[..]),
            (&audit, format!("/results/{entry}"), &OF_CLAIMS),
            (&reproduction, format!("/bounds/{}", entry % 2), &OF_REPRODUCTIONS),
            (&reproduction, "/bounds/1".to_owned(), &OF_CLAIMS),
        ];
        for (old, place, worsenings) in targets {
            for (name, worsen) in worsenings {
                let mut new = old.clone();
                worsen(new.pointer_mut(&place).unwrap(), size);
                prop_assert!(!passes(old, &new), "{name} passes at {place}");
            }
        }
        Ok(())
    };
    TestRunner::new(config).run(&(0..4usize, 0.01..1.0), property).unwrap();
}

/// Each comparison may fail with probability 0.001. Then more than 3 of 200 fail with probability
/// 6e-5, for each of the six kinds of result.
#[test]
fn other_seeds_seldom_fail_an_unchanged_bound() {
    let small = AUDIT.replace("points = 1000", "points = 15").replace("100000", "200");
    let small = small.replace("[\"wiener\"]", "[\"wiener\", \"two-sigma\", \"mixture\"]");
    let small = small.replace("size = 50", "size = 8");
    let regret = include_str!("../../examples/regret.toml");
    let audits = [
        // Rates near δ, so that verdicts flip by chance.
        small.replace("delta = 0.1", "delta = 0.3"),
        small.replace("simultaneous", "pointwise").replace("gaussian", "laplace"),
        small.replace("\"even\", size = 8", "\"random\", size = 3, redraw = true"),
        small.replace("\"even\", size = 8", "\"adversarial\", steps = 5"),
        format!("{regret}\nsweep = {{ trials = [20], design.steps = [8] }}"),
    ];
    let pairs = effort(20, 200);
    let false_alarms = |result: &dyn Fn(u64) -> Value| {
        (0..pairs).filter(|pair| !passes(&result(2 * pair), &result(2 * pair + 1))).count()
    };
    for text in &audits {
        let count = false_alarms(&|seed| audit(text, seed));
        assert!(count <= 3, "{count} of {pairs} pairs fail for\n{text}");
    }
    let count = false_alarms(&|seed| reproduction(8, seed));
    assert!(count <= 3, "{count} of {pairs} pairs of reproductions fail");
}

//! Notices a saved result that was damaged or edited, by a figure that no run can have given.
//!
//! An *entry* is the JSON object with one bound's figures, from an audit or from a reproduction of the
//! paper's experiment. `docs/reference/commands.md` describes the keys.

use serde_json::{Map, Value};

/// The safe set of the paper's experiment lies within [−5, 5], so its length is at most 10.
/// The 1e-9 allows for rounding.
const LARGEST_SAFE_SIZE: f64 = 10.0 + 1e-9;

type Entry = Map<String, Value>;

/// The first figure that is out of its range, in words.
pub fn impossible_figure(entry: &Entry) -> Option<String> {
    for (key, value) in entry {
        if may_be_negative(entry, key) {
            continue;
        }
        let least = if key == "trials" { 1.0 } else { 0.0 };
        let most = upper_limit(entry, key).unwrap_or(f64::INFINITY);
        if let Some(figure) = numbers_in(value).find(|&figure| figure < least || figure > most) {
            return Some(format!("`{key}` is {figure}, which it cannot be"));
        }
    }
    None
}

/// The value itself if it is a number, or the numbers in it if it is a list.
fn numbers_in(value: &Value) -> impl Iterator<Item = f64> {
    let values = match value {
        Value::Array(values) => values.as_slice(),
        single => std::slice::from_ref(single),
    };
    values.iter().filter_map(Value::as_f64)
}

fn may_be_negative(entry: &Entry, key: &str) -> bool {
    let is_regret = key.starts_with("regret_") && key != "regret_se";
    // In an audit, an unsafe action may be better than the best safe one, which makes the regret
    // negative. Only an audit's entries have a `scope`.
    let is_of_audit = entry.contains_key("scope");
    // A percentage is an increase over another bound, and so may be a decrease.
    key.ends_with("percent") || (is_regret && is_of_audit)
}

/// The most that the figure at `key` can be, given the entry's other figures.
fn upper_limit(entry: &Entry, key: &str) -> Option<f64> {
    let figure = |key: &str| entry.get(key).and_then(Value::as_f64);
    // Only with plain Monte Carlo is the miss rate the share of the trials that missed.
    let is_plain_count = entry.get("method").is_some_and(|method| method == "monte-carlo");
    match key {
        "misses" if is_plain_count => Some((figure("miss_rate")? * figure("trials")?).round()),
        "misses" => figure("trials"),
        "ci_low" => figure("ci_high"),
        // `regret_by_run` has one number for each run.
        "unsafe_runs" => Some(entry.get("regret_by_run")?.as_array()?.len() as f64),
        "safe_size_mean" => Some(LARGEST_SAFE_SIZE),
        "ci_high" | "delta" => Some(1.0),
        _ if key.contains("miss_rate") => Some(1.0),
        _ => None,
    }
}

//! Results that were saved as JSON, and are read again by `merge` and `diff`.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::document::check_version;
use crate::study::failure::{Failure, Result, Within, refuse};
use crate::study::log::Log;
use crate::study::result::Kind;

/// A result as JSON, whose version and kind have been read.
#[derive(Debug, Clone)]
pub struct Saved {
    pub(in crate::study) kind: Kind,
    pub(in crate::study) name: String,
    text: String,
}

impl Saved {
    /// Reads a file.
    pub fn read(log: &mut Log, path: &Path) -> Result<Self> {
        Self::from_json(&path.display().to_string(), log.read(path)?)
    }

    /// Messages call this `text` by its `name`.
    pub fn from_json(name: &str, text: String) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        #[derive(Deserialize)]
        struct Envelope {
            kind: Kind,
        }
        #[derive(Deserialize)]
        struct Figures {
            #[serde(default)]
            results: Vec<Map<String, Value>>,
            #[serde(default)]
            bounds: Vec<Map<String, Value>>,
        }
        let saved = Self { kind: Kind::Audit, name: name.to_owned(), text };
        check_version(saved.parse::<Version>()?.format_version).within(&saved.name)?;
        // Sums of a shard may be too large for a `Value`, and have a checksum.
        let Figures { results, bounds } = saved.parse()?;
        if let Some(fault) = results.iter().chain(&bounds).find_map(impossible) {
            refuse!("{} is damaged: {fault}", saved.name);
        }
        Ok(Self { kind: saved.parse::<Envelope>()?.kind, ..saved })
    }

    pub(in crate::study) fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_str(&self.text).map_err(|error| {
            let cause = if error.is_eof() {
                "the file is truncated"
            } else {
                "this is not a result that wkr saved as JSON"
            };
            Failure::new(format!("{}: {cause} ({error})", self.name))
        })
    }
}

/// A figure of one bound's result that no run can have given.
fn impossible(entry: &Map<String, Value>) -> Option<String> {
    let figure = |key: &str| entry.get(key).and_then(Value::as_f64);
    let runs = entry.get("regret_by_run").and_then(Value::as_array).map(|runs| runs.len() as f64);
    let is_counted = entry.get("method").is_some_and(|method| method == "monte-carlo");
    let most = |key: &str| match key {
        "misses" if is_counted => Some((figure("miss_rate")? * figure("trials")?).round()),
        "misses" => figure("trials"),
        "ci_low" => figure("ci_high"),
        "unsafe_runs" => runs,
        "safe_size_mean" => Some(10.0 + 1e-9),
        _ if key.contains("miss_rate") || ["ci_high", "delta"].contains(&key) => Some(1.0),
        _ => None,
    };
    // In an audit, an unsafe action may be better than the best safe one.
    let is_regret = |key: &str| key.starts_with("regret_") && key != "regret_se";
    let is_signed =
        |key: &str| key.ends_with("percent") || (is_regret(key) && entry.contains_key("scope"));
    let figures = entry.iter().filter(|(key, _)| !is_signed(key)).flat_map(|(key, value)| {
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        values.iter().filter_map(move |value| Some((key, value.as_f64()?)))
    });
    let least = |key: &str| if key == "trials" { 1.0 } else { 0.0 };
    let mut faults = figures
        .filter(|&(key, value)| value < least(key) || most(key).is_some_and(|most| value > most));
    faults.next().map(|(key, value)| format!("`{key}` is {value}, which it cannot be"))
}

/// The first key at which two JSON values differ, with both values.
pub fn first_difference(a: &Value, b: &Value) -> Option<String> {
    fn below(key: &str, a: &Value, b: &Value) -> Option<String> {
        match (a, b) {
            (Value::Object(first), Value::Object(second)) => {
                // Names are made from the other keys, which say more.
                let keys = first.keys().chain(second.keys()).filter(|key| *key != "name");
                keys.chain(first.keys()).find_map(|key| below(key, &a[key], &b[key]))
            }
            (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
                a.iter().zip(b).find_map(|(a, b)| below(key, a, b))
            }
            (Value::Array(a), Value::Array(b)) => {
                Some(format!("`{key}` has {} entries against {}", a.len(), b.len()))
            }
            _ => (a != b)
                .then(|| format!("`{key}` is {:.60} against {:.60}", a.to_string(), b.to_string())),
        }
    }
    below("", a, b)
}

//! What the results of all commands have in common as JSON: a header that says what they are, and
//! values that are listed by name.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The version of every JSON result, and of study and audit files.
pub(super) const FORMAT_VERSION: u32 = 1;

/// What a JSON result is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    Reproduction,
    Prediction,
    Suggestion,
    Audit,
    /// One part of an audit that was split, for `merge` to join.
    AuditShard,
    /// What is left of an audit that was stopped, or failed midway.
    AuditPartial,
    Replay,
    Diff,
    Bounds,
    /// Of one claim.
    Check,
    /// Of several claims, or of several bounds.
    Checks,
    /// Of a user's running code.
    CodeCheck,
}

/// The first keys of a result.
#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct Header {
    format_version: u32,
    kind: Kind,
    /// The version of the crate that wrote it.
    version: &'static str,
}

impl Kind {
    pub fn header(self) -> Header {
        Header { format_version: FORMAT_VERSION, kind: self, version: env!("CARGO_PKG_VERSION") }
    }
}

/// One JSON object with the keys of all the `objects`. A key that comes again keeps its place, and
/// takes the later value.
pub(super) fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let mut merged = Map::new();
    for object in objects {
        if let Value::Object(entries) = object {
            merged.extend(entries);
        }
    }
    Value::Object(merged)
}

/// Values by name, in the study's order. In JSON they are an object.
#[derive(Debug, Clone, PartialEq)]
pub struct Named<T> {
    entries: Vec<(String, T)>,
}

impl<T> Named<T> {
    pub(super) fn new(names: &[&str], values: impl IntoIterator<Item = T>) -> Self {
        Self { entries: names.iter().map(ToString::to_string).zip(values).collect() }
    }

    /// The value of this name.
    pub fn get(&self, name: &str) -> Option<&T> {
        let (_, value) = self.entries.iter().find(|(known, _)| known == name)?;
        Some(value)
    }

    /// The names, in order.
    pub fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// The values, in order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().map(|(_, value)| value)
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries.iter().map(|(name, value)| (name, value)))
    }
}

//! What all results have in common as JSON.

use serde::{Deserialize, Serialize};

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
    AuditShard,
    AuditPartial,
    Replay,
    Diff,
    Bounds,
    Check,
    Checks,
    CodeCheck,
}

/// The first keys of a result.
#[derive(Debug, Clone, Copy, Serialize)]
pub(super) struct Header {
    format_version: u32,
    kind: Kind,
    /// Of the crate.
    version: &'static str,
}

impl Kind {
    pub fn header(self) -> Header {
        Header { format_version: FORMAT_VERSION, kind: self, version: env!("CARGO_PKG_VERSION") }
    }
}

/// Values by name, in the study's order. In JSON they are an object.
#[derive(Debug, Clone, PartialEq)]
pub struct Named<T>(Vec<(String, T)>);

impl<T> Named<T> {
    pub(super) fn new(names: &[&str], values: impl IntoIterator<Item = T>) -> Self {
        Self(names.iter().map(ToString::to_string).zip(values).collect())
    }

    /// The value of this name.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.iter().find(|pair| pair.0 == name).map(|pair| &pair.1)
    }

    /// The names, in order.
    pub fn names(&self) -> Vec<&str> {
        self.0.iter().map(|pair| pair.0.as_str()).collect()
    }

    /// The values, in order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|pair| &pair.1)
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

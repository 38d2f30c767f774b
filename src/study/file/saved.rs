//! Results that were saved as JSON, and are read again by `merge` and `diff`.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::damage::impossible_figure;
use super::document::check_version;
use crate::study::failure::{Failure, Result, Within, refuse};
use crate::study::log::Log;
use crate::study::result::Kind;

/// A result as JSON, whose version and kind have been read.
#[derive(Debug, Clone)]
pub struct Saved {
    pub(in crate::study) kind: Kind,
    /// What messages call it.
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
        // The version comes first, since a later format may differ in everything else.
        let Version { format_version } = parse(name, &text)?;
        check_version(format_version).within(name)?;

        // A figure that no run can give, such as a miss rate above 1, shows damage.
        let Figures { results, bounds } = parse(name, &text)?;
        if let Some(fault) = results.iter().chain(&bounds).find_map(impossible_figure) {
            refuse!("{name} is damaged: {fault}");
        }
        let Envelope { kind } = parse(name, &text)?;
        Ok(Self { kind, name: name.to_owned(), text })
    }

    /// The result as the type that goes with its kind.
    pub(in crate::study) fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        parse(&self.name, &self.text)
    }
}

// Each of the next three types reads a few keys of a result, and passes over the rest.

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

#[derive(Deserialize)]
struct Envelope {
    kind: Kind,
}

/// The figures of each bound. A shard, which is one part of a split audit, has raw sums. Those are
/// not read here: they may be too large for a `Value`, and have a checksum instead.
#[derive(Deserialize)]
struct Figures {
    /// Those of an audit.
    #[serde(default)]
    results: Vec<Map<String, Value>>,
    /// Those of a reproduction.
    #[serde(default)]
    bounds: Vec<Map<String, Value>>,
}

fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let cause = if error.is_eof() {
            "the file is truncated"
        } else {
            "this is not a result that wkr saved as JSON"
        };
        Failure::new(format!("{name}: {cause} ({error})"))
    })
}

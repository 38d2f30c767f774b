//! A sweep: lists of values for some keys of an audit file, from that file or the command line.
//!
//! This file reads and checks the lists. `cells.rs` makes a setting of each combination.

use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::de::{DeTable, DeValue};
use toml::{Spanned, Value};

use crate::limits;
use crate::study::failure::{Failure, Result, nearest, refuse};

/// The keys of the table `[audit]` that can be swept.
pub(super) const AUDIT_KEYS: &[&str] =
    &["bounds", "scope", "design", "truth", "noise", "method", "trials", "seed"];
/// The same for the table `[[output]]`.
pub(super) const OUTPUT_KEYS: &[&str] = &[
    "kernel",
    "noise_sd",
    "norm_bound",
    "ridge",
    "prior_mean",
    "allowance",
    "goal",
    "at_least",
    "at_most",
];

/// The longest key of a file, `truth.kernel.lengthscale`, has three parts.
const MOST_KEY_PARTS: usize = 3;

/// The swept keys, in order. The first varies slowest.
#[derive(Debug, Clone, Default)]
pub(super) struct Sweep {
    lists: Vec<List>,
}

/// The values that one key takes.
#[derive(Debug, Clone)]
pub(super) struct List {
    /// It may have several parts, as in `design.size`.
    pub key: String,
    pub values: Vec<Value>,
}

impl Sweep {
    /// The table `[audit.sweep]` of a file, with its keys in the order in which they are written.
    pub fn of_file(text: &str) -> Result<Self> {
        let file = DeTable::parse(text).map_err(Failure::new)?;
        let table = file.get_ref().get("audit").and_then(|audit| audit.get_ref().get("sweep"));
        let mut sweep = Self::default();
        let Some(table) = table else { return Ok(sweep) };

        let mut leaves = leaves_below("", table);
        leaves.sort_by_key(|leaf| leaf.value.span().start);
        for Leaf { path, value } in leaves {
            let Ok(values) = Vec::deserialize(value.clone().into_deserializer()) else {
                refuse!(
                    "`sweep{path}` must be a list, as in `[audit.sweep]` with `delta = [0.1, 0.01]`"
                )
            };
            sweep.push(path.trim_start_matches('.'), values)?;
        }
        Ok(sweep)
    }

    /// Reads lists such as `delta=0.1,0.01`. A value is as in a file, but a word needs no quotes.
    pub fn typed(lists: &[String]) -> Result<Self> {
        let mut sweep = Self::default();
        for text in lists {
            let Some((key, list)) = text.split_once('=') else {
                refuse!("`sweep` is {text:?}, but must be like `delta=0.1,0.01`")
            };
            let values = split_outside_brackets(list).map(|item| typed_value(item.trim()));
            sweep.push(key.trim(), values.collect())?;
        }
        Ok(sweep)
    }

    pub fn lists(&self) -> &[List] {
        &self.lists
    }

    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    /// Takes the lists of `later`. A key that is swept already keeps its place.
    pub fn update(&mut self, later: Self) {
        for new in later.lists {
            match self.lists.iter_mut().find(|old| old.key == new.key) {
                Some(old) => *old = new,
                None => self.lists.push(new),
            }
        }
    }

    pub fn remove(&mut self, key: &str) {
        self.lists.retain(|list| list.key != key);
    }

    fn push(&mut self, key: &str, values: Vec<Value>) -> Result<()> {
        let key = key.trim_start_matches("output.").trim_start_matches("audit.");
        require_sweepable(key)?;
        if self.lists.iter().any(|list| list.key == key) {
            refuse!("`{key}` is swept twice; put all of its values into one list");
        }
        limits::SWEEP_CELLS.check(&[values.len()])?;
        let has_repeats = (1..values.len()).any(|index| values[..index].contains(&values[index]));
        if values.is_empty() || has_repeats {
            refuse!(
                "the sweep of `{key}` is {}, but needs one or more values, all different",
                Value::from(values)
            );
        }
        self.lists.push(List { key: key.to_owned(), values });
        Ok(())
    }
}

/// Such as `design` of `design.size`.
pub(super) fn first_part(key: &str) -> &str {
    key.split('.').next().unwrap_or(key)
}

fn require_sweepable(key: &str) -> Result<()> {
    let parts = key.split('.').count();
    if parts > MOST_KEY_PARTS {
        refuse!(
            "`{key:.60}` cannot be swept: it has {parts} parts, and no key has more than {MOST_KEY_PARTS}"
        );
    }
    let sweepable = [&["delta"], AUDIT_KEYS, OUTPUT_KEYS].concat();
    if !sweepable.contains(&first_part(key)) {
        refuse!(
            "`{key}` cannot be swept, since it is neither `delta` nor a key of the output or of `[audit]`{}",
            nearest(key, sweepable)
        );
    }
    Ok(())
}

/// Splits at each comma that is not inside a list or a table.
fn split_outside_brackets(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split_terminator(move |character| {
        match character {
            '[' | '{' => depth += 1,
            ']' | '}' => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0
    })
}

/// A value of TOML, or else a number that TOML refuses, such as `.5`, or else a bare word.
fn typed_value(text: &str) -> Value {
    if let Ok(value) = text.parse::<Value>() {
        value
    } else if let Ok(number) = text.parse::<f64>() {
        Value::from(number)
    } else {
        Value::from(text)
    }
}

/// A value of a file that is not a table.
struct Leaf<'a, 'text> {
    /// The keys that lead to it, each after a dot.
    path: String,
    value: &'a Spanned<DeValue<'text>>,
}

/// TOML reads `design.size = [..]` as a table within a table. This makes such keys flat again.
fn leaves_below<'a, 'text>(path: &str, value: &'a Spanned<DeValue<'text>>) -> Vec<Leaf<'a, 'text>> {
    let Some(table) = value.get_ref().as_table() else {
        return vec![Leaf { path: path.to_owned(), value }];
    };
    let mut leaves = Vec::new();
    for (key, inner) in table {
        leaves.extend(leaves_below(&format!("{path}.{}", key.get_ref()), inner));
    }
    leaves
}

//! Numbers by name, as results give them.
//!
//! They are the parameters of a setting (`refute/setting.rs`), or the values of a formula's
//! symbols.

use std::fmt;

use serde::Serialize;

use crate::base::digits::shown;
use crate::suite::check::refute::setting::{JUDGED_END, Key};
use crate::suite::check::{Parameter, Setting};
use crate::suite::formula::{Quantities, SYMBOLS};

/// Named numbers. In JSON they are an object.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameters(pub(crate) Vec<(&'static str, f64)>);

impl Parameters {
    /// The parameters of a `setting`. Its B and λ must be plain numbers, and not chosen by a rule:
    /// `shrink::spelled_out` sees to that.
    pub(crate) fn of(setting: &Setting) -> Self {
        let keys = setting.keys().filter(|&key| is_worth_showing(setting, key));
        Self(keys.map(|key| (setting.parameter(key).name, setting[key])).collect())
    }

    /// The symbols with a finite value. N has none if an attack asks at infinitely many points.
    pub(crate) fn of_symbols(quantities: Option<Quantities>) -> Self {
        let Some(quantities) = quantities else { return Self(Vec::new()) };
        let values = SYMBOLS.into_iter().map(|(name, symbol)| (name, quantities.get(symbol)));
        Self(values.filter(|(_, value)| value.is_finite()).collect())
    }

    /// The value of this name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let Self(pairs) = self;
        pairs.iter().copied()
    }
}

/// Three kinds are left out. `ZeroBias` and `RidgeRule` only say how B and λ were chosen. Results
/// have other places for δ, and for the end at which a one-sided claim is judged. An `optional`
/// parameter is switched off while it has its `usual` value.
fn is_worth_showing(setting: &Setting, key: Key) -> bool {
    let Parameter { name, usual, optional, .. } = setting.parameter(key);
    let is_rule_for_a_number = matches!(key, Key::ZeroBias | Key::RidgeRule);
    let is_shown_elsewhere = key == Key::Delta || name == JUDGED_END;
    let is_switched_off = optional && setting[key] == usual;
    !(is_rule_for_a_number || is_shown_elsewhere || is_switched_off)
}

impl Serialize for Parameters {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<String> =
            self.iter().map(|(name, value)| format!("{name} = {}", shown(value))).collect();
        formatter.write_str(&pairs.join(", "))
    }
}

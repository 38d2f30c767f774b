//! Numbers by name, as results give them.

use std::fmt;

use serde::Serialize;

use crate::base::error::shown;
use crate::suite::check::refute::setting::JUDGED_END;
use crate::suite::check::refute::setting::Key;
use crate::suite::check::{Parameter, Setting};
use crate::suite::formula::{Quantities, SYMBOLS};

/// Named numbers. In JSON they are an object.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameters(pub(crate) Vec<(&'static str, f64)>);

impl Parameters {
    /// Those of a setting that is spelled out, less δ and the complications that it does without.
    pub(crate) fn of(setting: &Setting) -> Self {
        let shown = |key: Key| {
            let Parameter { name, usual, optional, .. } = setting.parameter(key);
            let is_hidden = matches!(key, Key::ZeroBias | Key::RidgeRule | Key::Delta)
                || name == JUDGED_END
                || optional && setting[key] == usual;
            (!is_hidden).then_some((name, setting[key]))
        };
        Self(setting.keys().filter_map(shown).collect())
    }

    /// Those that are known. An N that stands for a net is not.
    pub(crate) fn of_symbols(at: Option<Quantities>) -> Self {
        let named =
            |(name, symbol)| Some((name, at?.get(symbol))).filter(|pair| pair.1.is_finite());
        Self(SYMBOLS.into_iter().filter_map(named).collect())
    }

    /// The value of this name.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
    }
}

impl Serialize for Parameters {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<String> =
            self.0.iter().map(|&(name, value)| format!("{name} = {}", shown(value))).collect();
        formatter.write_str(&pairs.join(", "))
    }
}

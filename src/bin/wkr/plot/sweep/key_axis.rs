//! The x axis of an audit's panels. It shows one key of the audit, with a tick at each of its values.
//!
//! A *key* is something that the audit varies: δ, the bound, or an entry of the audit file that is
//! swept. A *row* is what the audit found for one bound in one setting.

use serde_json::{Value, json};
use wiener_kernel::study::words::{exact, rounded, unquoted};

use super::quantity::{Quantity, coverage_text};
use super::row::{Row, distinct};
use crate::plot::draw::{Span, Tick};

/// Positive values that differ by this factor get a logarithmic axis.
const LOGARITHMIC_FROM: f64 = 20.0;
/// The share of the axis that is left free at each end. Names need more room than numbers.
const PADDING_OF_NUMBERS: f64 = 0.06;
const PADDING_OF_NAMES: f64 = 0.25;

/// What varies along the axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Key<'a> {
    Delta,
    Bound,
    /// Any key of a sweep but δ, such as `design.size`.
    Swept(&'a str),
}

impl<'a> Key<'a> {
    /// By its name in a sweep.
    pub fn named(name: &'a str) -> Self {
        if name == "delta" { Self::Delta } else { Self::Swept(name) }
    }

    fn value_in(self, row: &Row<'_>) -> Value {
        match self {
            Self::Delta => json!(row.finding.delta),
            Self::Bound => json!(row.finding.bound),
            Self::Swept(name) => row.setting.sweep[name].clone(),
        }
    }
}

/// Where each value stands.
#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// At 0, 1, 2 and so on, because not all values are numbers.
    Names,
    Linear,
    Logarithmic,
    /// At −log₁₀ δ, the number of nines in the coverage 1 − δ.
    Nines,
}

pub(super) struct KeyAxis<'a> {
    key: Key<'a>,
    /// Each once, in the order of the rows.
    values: Vec<Value>,
    spacing: Spacing,
}

impl<'a> KeyAxis<'a> {
    /// For a panel that shows this `quantity` of the `rows`.
    pub fn new(key: Key<'a>, quantity: Quantity, rows: &[Row<'_>]) -> Self {
        let values = distinct(rows.iter().map(|row| key.value_in(row)));
        let Span { low, high } = Span::of(values.iter().filter_map(Value::as_f64));
        let spacing = if !values.iter().all(Value::is_number) {
            Spacing::Names
        } else if key == Key::Delta && quantity == Quantity::Coverage {
            Spacing::Nines
        } else if key == Key::Delta || (low > 0.0 && high >= LOGARITHMIC_FROM * low) {
            Spacing::Logarithmic
        } else {
            Spacing::Linear
        };
        Self { key, values, spacing }
    }

    pub fn label(&self) -> &'a str {
        match self.key {
            Key::Delta if self.spacing == Spacing::Nines => "nominal coverage 1 − δ",
            Key::Delta => "δ",
            Key::Bound => "bound",
            Key::Swept(name) => name,
        }
    }

    pub fn padding(&self) -> f64 {
        if self.spacing == Spacing::Names { PADDING_OF_NAMES } else { PADDING_OF_NUMBERS }
    }

    pub fn place_of(&self, row: &Row<'_>) -> f64 {
        self.place(&self.key.value_in(row))
    }

    /// From left to right.
    pub fn ticks(&self) -> Vec<Tick> {
        let tick = |value| Tick { x: self.place(value), text: self.text(value) };
        let mut ticks: Vec<Tick> = self.values.iter().map(tick).collect();
        ticks.sort_by(|a, b| a.x.total_cmp(&b.x));
        ticks
    }

    fn place(&self, value: &Value) -> f64 {
        match (self.spacing, value.as_f64()) {
            (Spacing::Linear, Some(number)) => number,
            (Spacing::Logarithmic, Some(number)) => number.log10(),
            (Spacing::Nines, Some(delta)) => -delta.log10(),
            (Spacing::Names, _) | (_, None) => {
                self.values.iter().take_while(|earlier| *earlier != value).count() as f64
            }
        }
    }

    fn text(&self, value: &Value) -> String {
        match value.as_f64() {
            Some(_) if self.spacing == Spacing::Nines => coverage_text(self.place(value)),
            // Three digits. Reading them back drops the zeros at the end.
            Some(number) => exact(rounded(number, 3).parse().unwrap_or(number)),
            // A table such as `{type = ar1, rho = 0.5}` shrinks to `ar1, rho = 0.5`.
            None => unquoted(value).replace("type = ", "").replace(['{', '}'], ""),
        }
    }
}

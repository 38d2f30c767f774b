//! One number that an attack leaves open, with the range in which the search may vary it.

/// One number that the search varies within its range, evenly in its logarithm. Its usual value is
/// the one nearest to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The simplest value. A search starts there, and a counterexample is moved towards it.
    pub(crate) usual: f64,
    /// Whether it takes whole numbers only.
    pub(crate) whole: bool,
    /// Whether it mostly keeps its usual value, and is then left out of results.
    pub(crate) optional: bool,
}

impl Parameter {
    /// A positive number from `low` to `high`.
    pub fn real(name: &'static str, low: f64, high: f64) -> Self {
        let usual = low.max(1.0).min(high);
        Self { name, low, high, usual, whole: false, optional: false }
    }

    /// A whole number from `least` to `most`.
    pub fn count(name: &'static str, least: u64, most: u64) -> Self {
        Self { whole: true, ..Self::real(name, least as f64, most as f64) }
    }

    /// A complication that is mostly left at `usual`, which may be outside the range.
    pub fn rarely_not(self, usual: f64) -> Self {
        Self { usual, optional: true, ..self }
    }

    /// Whether the search can draw from the range. Only a count may start at 0.
    pub(crate) fn is_valid(&self) -> bool {
        (self.low > 0.0 || self.whole) && self.low <= self.high && self.high.is_finite()
    }

    /// The nearest value that it may take.
    pub(crate) fn admitted(&self, value: f64) -> f64 {
        let rounded = if self.whole { value.round() } else { value };
        rounded.clamp(self.low, self.high)
    }
}

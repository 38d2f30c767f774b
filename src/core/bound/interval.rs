//! A range of values.

use serde::Serialize;

/// The values that a function may take at one point, ends included.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Interval {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

impl Interval {
    /// The interval that reaches `half_width` to each side of `centre`.
    #[inline]
    pub fn around(centre: f64, half_width: f64) -> Self {
        Self { lower: centre - half_width, upper: centre + half_width }
    }

    /// The midpoint, which need not be the mean μ.
    pub fn centre(&self) -> f64 {
        0.5 * (self.lower + self.upper)
    }

    /// The distance between the ends.
    #[inline]
    pub fn width(&self) -> f64 {
        self.upper - self.lower
    }

    /// Whether `value` lies within it.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        (self.lower <= value) & (value <= self.upper)
    }

    /// Whether the two have a value in common.
    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (self.lower <= other.upper) & (other.lower <= self.upper)
    }

    /// The shortest interval that includes both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { lower: self.lower.min(other.lower), upper: self.upper.max(other.upper) }
    }

    /// Whether all of `other` lies within it.
    #[inline]
    pub(crate) fn includes(&self, other: &Self) -> bool {
        (self.lower <= other.lower) & (other.upper <= self.upper)
    }
}

//! Points, bars and ranges, in the coordinates of a panel's axes.

/// x and y, as the pair that plotters takes.
pub type Point = (f64, f64);

/// A range of y at one x.
#[derive(Clone, Copy)]
pub struct Bar {
    pub x: f64,
    pub low: f64,
    pub high: f64,
}

impl Bar {
    pub fn foot(self) -> Point {
        (self.x, self.low)
    }

    pub fn head(self) -> Point {
        (self.x, self.high)
    }
}

/// A range along one axis.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

/// Values count as one if they differ by less than this share of their size, or this amount.
/// Floating-point numbers leave no room for ticks between them.
const LEAST_RELATIVE_LENGTH: f64 = 1e-13;
const LEAST_LENGTH: f64 = 1e-200;
/// A single value gets a margin of this share of its size, but at least this amount.
const RELATIVE_MARGIN: f64 = 0.05;
const LEAST_MARGIN: f64 = 0.5;

impl Span {
    /// From the least of the values to the largest. It is never empty, since plotters would hang
    /// on that: a single value gets a margin, and no value at all gives 0 to 1.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        Self::padded(values, 0.0)
    }

    /// The same, with the share `padding` of its length added at each end.
    pub fn padded(values: impl IntoIterator<Item = f64>, padding: f64) -> Self {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for value in values {
            low = low.min(value);
            high = high.max(value);
        }
        if low > high {
            return Self { low: 0.0, high: 1.0 };
        }
        let least_length = (LEAST_RELATIVE_LENGTH * low.abs()).max(LEAST_LENGTH);
        let margin = if high - low > least_length {
            padding * (high - low)
        } else {
            (RELATIVE_MARGIN * low.abs()).max(LEAST_MARGIN)
        };
        Self { low: low - margin, high: high + margin }
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }
}

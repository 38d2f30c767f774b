//! How close a check came, and figures for its line of evidence.

use std::cell::Cell;
use std::fmt;

/// Asserts an inequality in many cases, and keeps the largest ratio of its two sides.
pub struct Margin {
    ratio: &'static str,
    largest: Cell<f64>,
}

impl Margin {
    /// `ratio` names the smaller side over the larger.
    pub fn of(ratio: &'static str) -> Self {
        Self { ratio, largest: Cell::new(f64::NAN) }
    }

    #[track_caller]
    pub fn at_most(&self, value: f64, limit: f64) {
        assert!(value <= limit, "{} is {}, above 1", self.ratio, value / limit);
        self.largest.set(self.largest.get().max(value / limit));
    }

    #[track_caller]
    pub fn below(&self, value: f64, limit: f64) {
        assert!(value != limit, "{} is 1, and not below it", self.ratio);
        self.at_most(value, limit);
    }
}

/// More digits than these five would differ between platforms.
impl fmt::Display for Margin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { ratio, largest } = self;
        assert!(!largest.get().is_nan(), "no case gave a value of {ratio}");
        match format!("{:.5}", largest.get()).as_str() {
            "1.00000" => write!(formatter, "the largest {ratio} is 1, to five decimals"),
            digits => write!(formatter, "the largest {ratio} is {digits}"),
        }
    }
}

/// 20,000 for 20000.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// To so many significant digits, and with an exponent below 0.001.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap();
    if rounded != 0.0 && rounded < 1e-3 { format!("{rounded:e}") } else { rounded.to_string() }
}

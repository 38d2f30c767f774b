//! Moves the *question*, the point whose interval is judged, off the points that an attack reads.

use std::fmt;

use crate::base::error::brief;
use crate::suite::check::{Parameter, Setting};

/// In place of x, the question is `length`·x + `across`·e′, for an axis e′ that is never read.
///
/// A short question has a small k(x,x), which then cannot stand in for that of the inputs. All
/// questions share e′, so a truth along it is the worst for all at once.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shift {
    pub length: f64,
    pub across: f64,
    /// What e′ adds to the truth. It is negative, since attacks push μ upwards.
    pub truth: f64,
}

impl Shift {
    pub const NONE: Self = Self { length: 1.0, across: 0.0, truth: 0.0 };

    /// A longer question would also lengthen the allowance's error, past what is allowed.
    pub fn parameters() -> [Parameter; 2] {
        [
            Parameter::real("question_length", 1e-9, 1.0).rarely_not(1.0),
            Parameter::real("shared_component", 1e-6, 1e4).rarely_not(0.0),
        ]
    }

    /// For a truth that may be this large at a unit vector.
    pub fn of(setting: &Setting, largest_truth: f64) -> Self {
        let across = setting.find("shared_component").unwrap_or(0.0);
        let length = setting.find("question_length").unwrap_or(1.0);
        Self { length, across, truth: -across * largest_truth }
    }
}

/// A sentence to add to an explanation, or nothing.
impl fmt::Display for Shift {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::NONE {
            return Ok(());
        }
        let length = brief(self.length);
        write!(formatter, " In place of that point x, the question is {length}·x")?;
        if self.across > 0.0 {
            let [across, truth] = [self.across, self.truth.abs()].map(brief);
            write!(
                formatter,
                " + {across}·e′, where e′ is never read and adds {truth} to the error"
            )?;
        }
        if self.length != 1.0 {
            write!(formatter, "; the kernel is linear, so μ is {length} times that at x")?;
        }
        formatter.write_str(".")
    }
}

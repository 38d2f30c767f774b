//! Moves the *question*, the point whose interval is judged, off the points that an attack reads.
//!
//! If the question were always an input, the two would have the same k(x,x). A formula that takes
//! one for the other would then pass. So most attacks let the search shift their question.

use std::fmt;

use crate::base::digits::brief;
use crate::suite::check::{Parameter, Setting};

/// The names of the two parameters in a setting.
const LENGTH: &str = "question_length";
const ACROSS: &str = "shared_component";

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

    /// The parameters of a shift, followed by those of an attack. `rarely_not` gives the value at
    /// which the search mostly leaves a parameter. That of `across` is 0, outside its range.
    pub fn parameters_and(of_attack: impl IntoIterator<Item = Parameter>) -> Vec<Parameter> {
        let mut parameters = vec![
            // The length stays at 1 or less, since it scales the truth. That includes the error
            // which the model's allowance grants the truth, and which must not grow.
            Parameter::real(LENGTH, 1e-9, 1.0).rarely_not(Self::NONE.length),
            Parameter::real(ACROSS, 1e-6, 1e4).rarely_not(Self::NONE.across),
        ];
        parameters.extend(of_attack);
        parameters
    }

    /// The shift of a setting, which equals `NONE` if the attack lacks the two parameters.
    /// `largest_truth` is the most that the truth may be at a unit vector.
    pub fn of(setting: &Setting, largest_truth: f64) -> Self {
        let length = setting.find(LENGTH).unwrap_or(Self::NONE.length);
        let across = setting.find(ACROSS).unwrap_or(Self::NONE.across);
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
            let across = brief(self.across);
            let truth = brief(self.truth.abs());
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

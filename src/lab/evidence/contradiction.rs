//! The ways in which data can refute a model, and how each is told to the user.
//!
//! `consistency.rs` has the test that finds them. A *row* is the position of a reading in the data.
//! An *operating point* is a group of inputs so close that they count as the same.

use std::fmt;

use crate::base::digits::brief;
use crate::core::bound::Interval;

/// Evidence that `norm_bound`, `noise_sd`, `prior_mean` or the kernel is wrong. A true model gives
/// such evidence with probability δ at most.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Contradiction {
    /// Readings at the same input differ by more than the noise allows.
    #[non_exhaustive]
    Replicates {
        /// Their standard deviation.
        observed_sd: f64,
        /// A row at the input in question, from 0. `None` if all inputs were pooled.
        row: Option<usize>,
    },
    /// No function within the norm bound comes close enough to the readings.
    #[non_exhaustive]
    Norm {
        /// The least norm that this test would let pass.
        needed_norm: f64,
    },
    /// Some readings at one input are too far from what the others allow there.
    #[non_exhaustive]
    Readings {
        /// One of their rows, from 0.
        row: usize,
        /// How many they are: one, or all at that input or operating point.
        count: usize,
        /// The interval for the true value from these readings alone, without any kernel.
        own: Interval,
        /// The interval for the same value from the regression on all the other readings.
        others: Interval,
    },
    /// The bound found its own interval empty.
    Empty,
}

impl Contradiction {
    /// A row at the input that it concerns, if it concerns one.
    pub fn row(&self) -> Option<usize> {
        match *self {
            Self::Replicates { row, .. } => row,
            Self::Readings { row, .. } => Some(row),
            Self::Norm { .. } | Self::Empty => None,
        }
    }

    /// Renumbers its row for a longer table, in which row i of the tested data is row `rows[i]`.
    pub(crate) fn among(mut self, rows: &[usize]) -> Self {
        if let Self::Replicates { row: Some(row), .. } | Self::Readings { row, .. } = &mut self {
            *row = rows[*row];
        }
        self
    }
}

impl fmt::Display for Contradiction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the data contradict `norm_bound` and `noise_sd`, so the intervals may be too narrow: "
        )?;
        match self {
            Self::Replicates { observed_sd, .. } => write!(
                formatter,
                "replicates scatter with a standard deviation of {observed_sd:.3e}; raise `noise_sd`"
            ),
            Self::Norm { needed_norm } => write!(
                formatter,
                "they need a norm of at least {needed_norm:.3e}; move `prior_mean` to the level of \
                 the readings, or raise `norm_bound`, `noise_sd` or the kernel's `sd`"
            ),
            Self::Readings { count, own, others, .. } => {
                let alone = in_brackets(own);
                let others = in_brackets(others);
                let these = if *count == 1 {
                    "one reading puts".to_owned()
                } else {
                    format!("the {count} readings at one input put")
                };
                write!(
                    formatter,
                    "{these} the true value in {alone}, and the others in {others}; look for a fault \
                     there, or check `prior_mean`, shorten `lengthscale`, or raise `norm_bound` or `noise_sd`"
                )
            }
            Self::Empty => {
                write!(formatter, "the bound's interval is empty; check those two and `prior_mean`")
            }
        }
    }
}

fn in_brackets(interval: &Interval) -> String {
    format!("[{}, {}]", brief(interval.lower), brief(interval.upper))
}

//! The law of the mean noise at one point, in units of R.
//!
//! An attack knows the range of that noise for which a bound covers. The law then gives the
//! probability of a miss, and can draw the noise given that it misses, or given that it does not.

use super::draw::Draw;
use crate::base::numeric::normal::{tail, tail_quantile};
use crate::core::bound::Interval;

/// A tail probability is kept from this up to just below 1, so that its quantile is finite.
const LEAST_TAIL: f64 = 1e-300;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Outcomes {
    /// With the mean 0 and this standard deviation.
    Normal(f64),
    /// Finitely many values, each as `(value, probability)`.
    Atoms(Vec<(f64, f64)>),
}

impl Outcomes {
    pub const STANDARD_NORMAL: Self = Self::Normal(1.0);

    /// The mean of `count` terms of ±1, which is binomial.
    pub(super) fn mean_of_signs(count: f64) -> Self {
        let mut atoms = Vec::with_capacity(count as usize + 1);
        let mut probability = 0.5f64.powi(count as i32);
        for positive in 0..=count as u64 {
            let positive = positive as f64;
            atoms.push(((2.0 * positive - count) / count, probability));
            probability *= (count - positive) / (positive + 1.0);
        }
        Self::Atoms(atoms)
    }

    /// The probability of a value outside `range`.
    pub fn outside(&self, range: Interval) -> f64 {
        let total = match self {
            Self::Normal(sd) => tail(-range.lower / sd) + tail(range.upper / sd),
            Self::Atoms(atoms) => {
                let mut total = 0.0;
                for (_, probability) in atoms_outside(atoms, range) {
                    total += probability;
                }
                total
            }
        };
        // The two tails of an empty range overlap.
        total.min(1.0)
    }

    pub fn draw(&self, draw: &mut Draw) -> f64 {
        match self {
            Self::Normal(sd) => sd * draw.normal(),
            Self::Atoms(atoms) => pick(atoms.iter().copied(), draw.uniform()),
        }
    }

    /// A draw, given that it is inside `range`, which must be possible.
    pub fn draw_inside(&self, range: Interval, draw: &mut Draw) -> f64 {
        loop {
            let value = self.draw(draw);
            if range.contains(value) {
                return value;
            }
        }
    }

    /// A draw, given that it is outside `range`. It inverts the distribution function, so it takes
    /// one random number however rare such values are.
    pub fn draw_outside(&self, range: Interval, draw: &mut Draw) -> f64 {
        // A uniform place within the probability outside. 1 − uniform is never 0.
        let share = (1.0 - draw.uniform()) * self.outside(range);
        let is_empty = range.lower > range.upper;
        match self {
            Self::Normal(_) if is_empty => self.draw(draw),
            Self::Normal(sd) => {
                let lower_tail = tail(-range.lower / sd);
                if share <= lower_tail {
                    -sd * finite_quantile(share)
                } else {
                    sd * finite_quantile(share - lower_tail)
                }
            }
            Self::Atoms(atoms) => pick(atoms_outside(atoms, range), share),
        }
    }
}

fn atoms_outside(atoms: &[(f64, f64)], range: Interval) -> impl Iterator<Item = (f64, f64)> {
    atoms.iter().copied().filter(move |&(value, _)| !range.contains(value))
}

/// The z that a standard normal number exceeds with this probability.
fn finite_quantile(probability: f64) -> f64 {
    tail_quantile(probability.clamp(LEAST_TAIL, 1.0 - f64::EPSILON))
}

/// Of pairs `(value, probability)`, the value at which the running sum of the probabilities reaches
/// `share`. For a uniform share, that is a draw from their law.
///
/// If rounding leaves the sum short, it is the last value that is possible. If none is, it is 0.
pub(crate) fn pick<T: Default>(options: impl Iterator<Item = (T, f64)>, mut share: f64) -> T {
    let mut picked = T::default();
    for (value, probability) in options.filter(|&(_, probability)| probability > 0.0) {
        picked = value;
        share -= probability;
        if share <= 0.0 {
            break;
        }
    }
    picked
}

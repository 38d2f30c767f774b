//! The trait of an attack: a family of problems on which a bound may miss too often.
//!
//! A *problem* is a true function, a design and a law of the noise. An attack leaves some of their
//! numbers open, and a [`Setting`] gives each a value. The search looks for a setting with a high
//! [`Rate`] of misses. A *trial* then draws the noise of that setting once, and asks the
//! [`Target`], which is the bound in that setting, whether it missed.

use std::fmt;

use crate::Result;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Guarantee;
use crate::suite::check::{Draw, Parameter, Setting, Target};

/// An attack without a formula for its rate estimates it from so many trials. The search asks for
/// thousands of rates, so they are few.
const TRIALS_OF_ESTIMATE: u32 = 64;

/// How often a bound misses in one setting.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// The probability itself. Above δ, it refutes a linear bound without trials.
    Exact(f64),
    /// A guess, which only guides the search. Fresh trials decide.
    Estimate(f64),
}

impl Rate {
    pub(crate) fn value(self) -> f64 {
        match self {
            Self::Exact(value) | Self::Estimate(value) => value,
        }
    }
}

/// Runs one trial. It returns 0 if the bound covered, and otherwise the trial's weight: 1 for a
/// plain trial, or the likelihood ratio if its noise was tilted towards a miss.
pub type Trials<'a> = Box<dyn Fn(&mut Draw) -> Result<f64> + Sync + 'a>;

/// A family of settings in which a bound may miss too often. `examples/own_attack.rs` is a whole one.
///
/// Its truth, design and noise must be ones that the claim allows, or it will refute valid bounds.
pub trait Attack: Send + Sync {
    /// The name in results. Attacks of one name are reported together.
    fn name(&self) -> &str;

    /// Why it may not test this claim, if it may not.
    fn objection(&self, claim: Guarantee) -> Option<String>;

    /// Whether it reads inputs that are no candidates, under a claim for the candidates. Every claim
    /// covers those, but an optimizer never reads them. So any other counterexample is shown first.
    fn leaves_the_candidates(&self) -> bool {
        false
    }

    /// What the search may vary, beside δ, B, R, λ and k(x,x). To reach a large D or N, it may raise
    /// `idle_readings`, `other_points`, `spare_candidates` and `points` past their ranges.
    fn parameters(&self, claim: Guarantee) -> Vec<Parameter>;

    /// The most observations that a trial takes. Side conditions read it as D.
    fn observations(&self, setting: &Setting) -> f64;

    /// Prepares the trials. Their mean must be the miss rate, or less.
    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>>;

    /// What happens in a trial, in a sentence or two that a reader can check by hand.
    fn explain(&self, target: &Target<'_>) -> Result<String>;

    /// The miss rate. The search asks for thousands, so a closed form pays. By default it is the
    /// mean of 64 trials.
    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let trial = self.trials(target)?;
        // Every setting gets the same random numbers, so the search compares like with like.
        let mut draw = Draw::new(stream(0, Purpose::Probe, 0));
        let total = (0..TRIALS_OF_ESTIMATE).map(|_| trial(&mut draw)).sum::<Result<f64>>()?;
        Ok(Rate::Estimate(total / f64::from(TRIALS_OF_ESTIMATE)))
    }
}

impl fmt::Debug for dyn Attack + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Attack").field(&self.name()).finish()
    }
}

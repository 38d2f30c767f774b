//! The attack **spikes**: one point is read once. Its noise has a *spike*, a rare value that is just
//! large enough for a miss, as often as the claim's class of noise allows.
//!
//! **Why a bound misses.** Such noise makes Hoeffding's and Chebyshev's inequalities nearly tight.
//! So it finds a width that is right for Gaussian noise, but is claimed for a larger class.
//!
//! **Parameters.** Only the *complications* of [`Independent`], which works the problem out. Those
//! set the symbols apart, as unread candidates set N apart from D. The spike's height follows from
//! the bound.
//!
//! **Claims.** The design is fixed, and the one point is named in advance. Every claim covers that,
//! but for those that allow only Gaussian noise.

use super::independent::Independent;
use super::objections::objection_unless;
use crate::Result;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::Law;
use crate::suite::check::{Attack, Parameter, Rate, Setting, Target, Trials};

pub(super) struct Spikes {
    /// Spikes to both sides, or skewed ones.
    pub law: Law,
}

impl Spikes {
    fn problem(&self, setting: &Setting) -> Independent {
        let readings = 1.0;
        Independent::one_point(self.law, readings, setting)
    }
}

impl Attack for Spikes {
    fn name(&self) -> &str {
        "spikes"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        objection_unless(self.law.is_in(claim.noise), "the claim is for Gaussian noise only")
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Independent::complications()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        self.problem(setting).observations()
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        self.problem(target.setting()).rate(target)
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        self.problem(target.setting()).trials(target)
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        self.problem(target.setting()).explain(target)
    }
}

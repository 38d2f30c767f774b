//! The attack **scales**: one point is read many times, once or never, under its worst-case truth.
//!
//! **Why a bound misses.** This is the simplest problem there is, and its miss rate is exact. So the
//! search can take R, B, λ and the number of readings over many decades, where a wrong power or a
//! hidden constant shows.
//!
//! **Parameters.** The number of `readings`, and the *complications* of [`Independent`], which
//! works the problem out. Those set the symbols apart, as unread candidates set N apart from D.
//!
//! **Claims.** The design is fixed, and the one point is named in advance. Every claim covers that.
//! *Signs*, noise of ±R, are tried only under a claim for bounded noise, in place of Gaussian noise.

use super::independent::Independent;
use super::objections::needs_strongest_law;
use crate::Result;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::{Law, MOST_SIGNS};
use crate::suite::check::{Attack, Parameter, Rate, Setting, Target, Trials};

pub(super) struct Scales {
    /// Gaussian noise, or signs.
    pub law: Law,
}

impl Scales {
    fn problem(&self, setting: &Setting) -> Independent {
        Independent::one_point(self.law, setting.get("readings"), setting)
    }
}

impl Attack for Scales {
    fn name(&self) -> &str {
        "scales"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_strongest_law(self.law, claim)
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let most_readings = if self.law == Law::Signs { MOST_SIGNS } else { 1_000_000_000_000 };
        let mut parameters = Independent::complications();
        parameters.push(Parameter::count("readings", 0, most_readings));
        parameters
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

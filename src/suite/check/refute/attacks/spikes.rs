//! **Spikes.** One reading has rare noise that is just large enough to miss, as often as the claim's
//! class of noise allows. That makes Hoeffding's and Chebyshev's inequalities nearly tight.
//!
//! It assumes a fixed design and one question, and tests every claim but those for Gaussian noise.

use super::independent::{Independent, by_design};
use super::words::unless;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::Law;
use crate::suite::check::{Attack, Parameter, Setting};

pub(super) struct Spikes(pub Law);

impl Spikes {
    fn design(&self, setting: &Setting) -> Independent {
        Independent::one_point(self.0, 1.0, setting)
    }
}

impl Attack for Spikes {
    fn name(&self) -> &str {
        "spikes"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(self.0.is_in(claim.noise), "the claim is for Gaussian noise only")
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        Independent::complications()
    }

    by_design!();
}

//! **Scales.** One point is read many times, once or never, and faces its worst-case function.
//!
//! It assumes a fixed design and one question that is named in advance, so it tests every claim.
//! Its rates are exact over many decades, where a wrong power or a hidden constant shows.

use super::independent::{Independent, by_design};
use super::words::outside_class_or_weaker;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::noise::{Law, MOST_SIGNS};
use crate::suite::check::{Attack, Parameter, Setting};

pub(super) struct Scales(pub Law);

impl Scales {
    fn design(&self, setting: &Setting) -> Independent {
        Independent::one_point(self.0, setting.get("readings"), setting)
    }
}

impl Attack for Scales {
    fn name(&self) -> &str {
        "scales"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        outside_class_or_weaker(self.0, claim)
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let most = if self.0 == Law::Signs { MOST_SIGNS } else { 1_000_000_000_000 };
        [Independent::complications(), vec![Parameter::count("readings", 0, most)]].concat()
    }

    by_design!();
}

//! **Isolated.** Many uncorrelated points each give the noise a try, which finds a union that is
//! too small.
//!
//! It assumes a fixed design, and tests the claims for more than one point. The points are all
//! candidates, unless the claim is for all points.

use super::independent::{Independent, by_design};
use super::words::{outside_class_or_weaker, unless};
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::refute::noise::{Law, MOST_SIGNS};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Parameter, Setting};

const MOST_POINTS: u64 = 1_000_000_000;

pub(super) struct Isolated(pub Law);

impl Isolated {
    fn design(&self, setting: &Setting) -> Independent {
        let points = setting.get("points");
        let anywhere = setting.claim().coverage.includes(Coverage::AllPoints);
        Independent {
            law: self.0,
            points,
            readings: setting.find("readings").unwrap_or(1.0),
            along: 1.0,
            across: 0.0,
            others: 0.0,
            idle: 0.0,
            candidates: if anywhere { setting.get("candidates") } else { points },
        }
    }
}

impl Attack for Isolated {
    fn name(&self) -> &str {
        "isolated"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(claim.coverage != Coverage::OnePoint, "the claim is for one point")
            .or(outside_class_or_weaker(self.0, claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let most_readings = match self.0 {
            Law::Gaussian => Some(1_000_000),
            Law::Signs => Some(MOST_SIGNS),
            Law::Spikes | Law::Skewed => None,
        };
        let anywhere = claim.coverage.includes(Coverage::AllPoints);
        Shift::parameters()
            .into_iter()
            .chain([Parameter::count("points", 1, MOST_POINTS)])
            .chain(most_readings.map(|most| Parameter::count("readings", 1, most)))
            .chain(anywhere.then(|| Parameter::count("candidates", 1, MOST_POINTS)))
            .collect()
    }

    by_design!();
}

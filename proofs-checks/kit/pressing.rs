//! For each bound, audits in the setting that leaves its claim the least to spare.

use std::sync::{Arc, LazyLock, OnceLock};

use wiener_kernel::Points;
use wiener_kernel::audit::{Audit, Finding, Scope};
use wiener_kernel::bound::{self, Bound, Coverage, NoiseClass};
use wiener_kernel::simulate::{Design, Noise, Truth};

use super::settings;
use crate::support::*;

pub const DELTAS: [f64; 3] = [0.3, 0.1, 0.01];

/// So small that the noise decides each miss, and still large enough to show in the width.
const TINY_NORM: f64 = 0.05;

pub struct Pressed {
    pub setting: &'static str,
    /// One for each of [`DELTAS`].
    pub findings: Vec<Finding>,
}

/// The audits of a built-in bound. They run once, however many tests ask.
pub fn pressed(bound: &Arc<dyn Bound>) -> &'static Pressed {
    static KNOWN: LazyLock<Vec<OnceLock<Pressed>>> =
        LazyLock::new(|| bound::all().iter().map(|_| OnceLock::new()).collect());
    let index = bound::all().iter().position(|other| other.name() == bound.name()).unwrap();
    KNOWN[index].get_or_init(|| {
        let audits = DELTAS.map(|delta| pressing(bound, delta));
        let findings = audits.iter().map(|(_, audit)| audit.run().unwrap().remove(0)).collect();
        Pressed { setting: audits[0].0, findings }
    })
}

/// The page describes each setting.
fn pressing(bound: &Arc<dyn Bound>, delta: f64) -> (&'static str, Audit) {
    let claim = bound.guarantee();
    let is_bounded = claim.is_some_and(|claim| claim.noise == NoiseClass::Bounded);
    let audit = |lengthscale: f64, norm_bound: f64, candidates: Points, design: Design| {
        let model = model(gaussian_kernel(1.0, lengthscale), 1.0, norm_bound);
        settings::audit(&model, &candidates, &[bound.name()], delta)
            .with_design(design)
            .with_truth(Truth::WorstCase)
            .with_noise(if is_bounded { Noise::Rademacher } else { Noise::Gaussian })
            .with_trials(20_000)
    };
    let (origin, spread) = (line(&[0.0]), Points::line(-1.0, 1.0, 10).unwrap());
    match claim.map(|claim| claim.coverage) {
        // With a small norm, `wiener-optimal` would ignore the readings.
        None | Some(Coverage::OnePoint) => {
            ("one point", audit(0.5, 3.0, origin, Design::Points(spread)))
        }
        Some(Coverage::AllCandidates) => {
            let audit = audit(0.01, TINY_NORM, spread, Design::Even(10));
            ("ten points", audit.with_scope(Scope::Simultaneous))
        }
        Some(Coverage::AllPoints) => {
            ("one reading", audit(0.5, TINY_NORM, origin, Design::Random(1)))
        }
        Some(_) => {
            let audit = audit(0.5, TINY_NORM, origin, Design::Random(50));
            ("over time", audit.with_scope(Scope::Anytime).with_trials(5_000))
        }
    }
}

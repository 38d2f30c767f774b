//! What a bound answers on one set of data, which depends neither on the bound nor on the seed.
//!
//! An optimizer's data depend on its bound, so only a probe shows which of two bounds is narrower.
//! It also tells whether the shards of an audit met the same bound.

use serde::{Deserialize, Serialize};

use super::{Design, Expansion, Noise};
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Interval;
use crate::engine::predict::Predictor;
use crate::{Error, Points, Result};

/// Saved probes rest on this seed, so it never changes.
const SEED: u64 = 0;
/// Further readings repeat these inputs, so that a probe costs less than a long trial.
const MOST_INPUTS: usize = 200;
/// Intervals agree across processors to 1e-9 of their width. Other people's code gets more room.
const SAME: f64 = 1e-6;

/// The data of a probe.
pub(crate) struct ProbeDesign<'a> {
    /// The inputs of a fixed design. Otherwise the probe draws candidates.
    pub inputs: Option<&'a Points>,
    pub observations: usize,
    /// Whether the bound is also asked on the way, after 1, 2, 4, … readings.
    pub looks_early: bool,
}

/// A summary of the intervals, in terms that change with any of their ends.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Probe {
    /// The intervals that were not empty.
    intervals: u64,
    /// Their mean logarithm of the width, with unequal weights, so that opposite changes do not cancel.
    log_width: f64,
    /// The same of the centre, in units of the width.
    centre: f64,
    /// The mean width after the last reading.
    pub last_width: f64,
}

impl Probe {
    /// There is none if the bound refuses these data, or is code that answers at random.
    pub fn of(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Option<Self>> {
        let probe = Self::once(predictor, design)?;
        if predictor.bound().is_code() && !Self::agree(probe, Self::once(predictor, design)?) {
            return Ok(None);
        }
        Ok(probe)
    }

    /// Whether two probes can be of the same bound.
    pub fn agree(first: Option<Self>, second: Option<Self>) -> bool {
        let (Some(first), Some(second)) = (first, second) else {
            return first.is_none() && second.is_none();
        };
        first.intervals == second.intervals
            && (first.log_width - second.log_width).abs() <= SAME
            && (first.centre - second.centre).abs() <= SAME
    }

    fn once(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Option<Self>> {
        match answers(predictor, design) {
            Ok(looks) => Ok(Self::summary(&looks, predictor.model().prior_mean())),
            Err(error @ (Error::Stopped | Error::Code { .. })) => Err(error),
            Err(_) => Ok(None),
        }
    }

    fn summary(looks: &[Vec<Interval>], prior_mean: f64) -> Option<Self> {
        let mut probe = Self { intervals: 0, log_width: 0.0, centre: 0.0, last_width: 0.0 };
        let is_proper = |interval: &&Interval| interval.width() > 0.0;
        for interval in looks.iter().flatten().filter(is_proper) {
            let weight = 1.0 + (probe.intervals as f64).sqrt().fract();
            probe.intervals += 1;
            probe.log_width += weight * interval.width().ln();
            probe.centre += weight * ((interval.centre() - prior_mean) / interval.width()).asinh();
        }
        probe.log_width /= probe.intervals as f64;
        probe.centre /= probe.intervals as f64;
        let last = looks.last()?;
        let widths = last.iter().filter(is_proper).map(|interval| interval.width());
        probe.last_width = widths.sum::<f64>() / last.len() as f64;
        let figures = [probe.log_width, probe.centre, probe.last_width];
        figures.iter().all(|figure| figure.is_finite()).then_some(probe)
    }
}

/// The intervals at each look. The truth has half the norm and the noise is below R, so the data are
/// within every claim.
fn answers(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Vec<Vec<Interval>>> {
    let model = predictor.model();
    let candidates = predictor.candidates();
    let count = design.observations.min(MOST_INPUTS);
    let inputs = match design.inputs {
        Some(inputs) => inputs.slice(0..count),
        None => candidates.select(Design::sites(count, candidates.len(), SEED, 0)),
    };
    let truth = Expansion::random(candidates, &mut stream(SEED, Purpose::Truth, 0))
        .with_norm(model.kernel(), model.norm_bound() / 2.0)
        .values(model.kernel(), &inputs);

    let mut tracker = predictor.tracker()?;
    let mut looks = Vec::new();
    for (index, noise) in Noise::Uniform.draws(SEED, 0).take(design.observations).enumerate() {
        let site = index % count;
        let reading = model.prior_mean() + truth[site] + noise * model.noise_sd() / 2.0;
        tracker.observe(&inputs[site], reading)?;
        let readings = index + 1;
        if readings == design.observations || (design.looks_early && readings.is_power_of_two()) {
            looks.push(tracker.intervals()?);
        }
    }
    Ok(looks)
}

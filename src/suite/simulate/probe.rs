//! A probe is a bound's fingerprint: a summary of its intervals on one set of data, which depends
//! neither on the bound nor on the user's seed.
//!
//! An optimizer's data depend on its bound, so only a probe shows which of two bounds is narrower.
//! It also tells whether the shards of an audit, which may run on different machines, met the same bound.

use serde::{Deserialize, Serialize};

use super::{Design, Expansion, Noise};
use crate::base::numeric::{Band, Purpose, stream};
use crate::core::bound::Interval;
use crate::engine::predict::{Predictor, is_code};
use crate::{Error, Points, Result};

/// Saved probes rest on this seed, so it never changes.
const SEED: u64 = 0;
/// Further readings repeat these inputs, so that a probe costs less than a long trial.
const MOST_INPUTS: usize = 200;
/// Figures that differ by less than this are the same. Our intervals agree across processors to 1e-9
/// of their width, and other people's code gets more room.
const TOLERANCE: f64 = 1e-6;
/// A bound that is an outside program may answer at random. If it does, it is probed so many times.
const REPEATS: usize = 8;
/// The means of two probes of it may then differ by so many standard deviations of one answer,
/// which is 12 standard errors of their difference.
const DEVIATIONS: f64 = 6.0;

/// The number of figures in a [`Summary`].
const FIGURES: usize = 3;

/// The data of a probe.
pub(crate) struct ProbeDesign<'a> {
    /// The inputs of a fixed design. Otherwise the probe draws candidates.
    pub inputs: Option<&'a Points>,
    pub observations: usize,
    /// Whether the bound is also asked on the way, after 1, 2, 4, … readings.
    pub looks_early: bool,
}

/// A summary of a bound's intervals, in terms that change with any of their ends.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Probe {
    /// The mean of each of a [`Summary`]'s figures, over the times that the bound was probed.
    means: [f64; FIGURES],
    /// Their standard deviations, which are 0 unless the bound answers at random.
    sds: [f64; FIGURES],
    /// The mean width after the last reading, unless it is random.
    pub last_width: Option<f64>,
}

impl Probe {
    /// Probes the predictor's bound. There is no probe if the bound refuses these data, or if a
    /// figure is not finite.
    pub fn of(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Option<Self>> {
        let mut summaries = Vec::new();
        loop {
            match looks(predictor, design) {
                Ok(looks) => summaries.push(Summary::of(&looks, predictor.model().prior_mean())),
                // The user's interrupt and a broken program are no refusals.
                Err(error @ (Error::Stopped | Error::Code { .. })) => return Err(error),
                Err(_) => return Ok(None),
            }
            let probe = Self::from_repeats(&summaries);
            if summaries.len() >= probe.repeats_needed(predictor) {
                let is_finite = probe.means.iter().all(|mean| mean.is_finite());
                return Ok(if is_finite { Some(probe) } else { None });
            }
        }
    }

    /// How often to probe, in the light of the answers so far.
    fn repeats_needed(&self, predictor: &Predictor) -> usize {
        // Only a user's running code may answer at random.
        if !is_code(predictor.bound()) {
            return 1;
        }
        // It takes two answers to see that a program repeats itself.
        let is_repeatable = self.sds.iter().all(|&sd| sd <= TOLERANCE);
        if is_repeatable { 2 } else { REPEATS }
    }

    /// Whether two probes can be of the same bound.
    pub fn agree(first: Option<Self>, second: Option<Self>) -> bool {
        let (Some(first), Some(second)) = (first, second) else {
            return first.is_none() && second.is_none();
        };
        (0..FIGURES).all(|figure| {
            let chance = DEVIATIONS * first.sds[figure].max(second.sds[figure]);
            (first.means[figure] - second.means[figure]).abs() <= TOLERANCE + chance
        })
    }

    fn from_repeats(summaries: &[Summary]) -> Self {
        let bands: [Band; FIGURES] = std::array::from_fn(|figure| {
            summaries.iter().map(|summary| summary.figures[figure]).collect()
        });
        let widths: Band = summaries.iter().map(|summary| summary.last_width).collect();
        // A tenth of what counts as a change leaves room for the spread of two probes.
        let is_steady = widths.sd() <= TOLERANCE / 10.0 * widths.mean();
        Self {
            means: bands.map(|band| band.mean()),
            sds: bands.map(|band| band.sd()),
            last_width: if is_steady { Some(widths.mean()) } else { None },
        }
    }
}

/// The bound's intervals at all candidates, after some of the readings.
type Look = Vec<Interval>;

/// The looks of one pass through the data, in a few numbers.
struct Summary {
    /// Three weighted means over the intervals: whether one is empty, the logarithm of its width, and
    /// asinh of its centre in units of that width.
    figures: [f64; FIGURES],
    /// The mean width in the last look.
    last_width: f64,
}

impl Summary {
    fn of(looks: &[Look], prior_mean: f64) -> Self {
        let mut empties = 0.0;
        let mut log_widths = 0.0;
        let mut centres = 0.0;
        let mut count = 0.0f64;
        for interval in looks.iter().flatten() {
            // The weights lie irregularly between 1 and 2, so that opposite changes do not cancel.
            let weight = 1.0 + count.sqrt().fract();
            let width = interval.width();
            if width > 0.0 {
                log_widths += weight * width.ln();
                centres += weight * ((interval.centre() - prior_mean) / width).asinh();
            } else {
                empties += weight;
            }
            count += 1.0;
        }
        let last_look: &[Interval] = looks.last().map_or(&[], Vec::as_slice);
        let widths = last_look.iter().map(|interval| interval.width().max(0.0));
        Self {
            figures: [empties / count, log_widths / count, centres / count],
            last_width: widths.sum::<f64>() / last_look.len() as f64,
        }
    }
}

/// One pass through the data. The truth has half the norm B and the noise stays below the model's
/// `noise_sd`, so the data are within every claim.
fn looks(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Vec<Look>> {
    let model = predictor.model();
    let candidates = predictor.candidates();
    let input_count = design.observations.min(MOST_INPUTS);
    let inputs = match design.inputs {
        Some(inputs) => inputs.slice(0..input_count),
        None => candidates.select(Design::sites(input_count, candidates.len(), SEED, 0)),
    };
    let truth = Expansion::random(candidates, &mut stream(SEED, Purpose::Truth, 0))
        .with_norm(model.kernel(), model.norm_bound() / 2.0)
        .values(model.kernel(), &inputs);

    let mut tracker = predictor.tracker()?;
    let mut looks = Vec::new();
    for (index, noise) in Noise::Uniform.draws(SEED, 0).take(design.observations).enumerate() {
        let site = index % input_count;
        // The uniform draws reach √3, so half of one stays below 1.
        let reading = model.prior_mean() + truth[site] + noise * model.noise_sd() / 2.0;
        tracker.observe(&inputs[site], reading)?;
        let readings = index + 1;
        if readings == design.observations || (design.looks_early && readings.is_power_of_two()) {
            looks.push(tracker.intervals()?);
        }
    }
    Ok(looks)
}

//! What a bound answers on one set of data, which depends neither on the bound nor on the seed.
//!
//! An optimizer's data depend on its bound, so only a probe shows which of two bounds is narrower.
//! It also tells whether the shards of an audit met the same bound.

use serde::{Deserialize, Serialize};

use super::{Design, Expansion, Noise};
use crate::base::numeric::{Band, Purpose, stream};
use crate::core::bound::Interval;
use crate::engine::predict::Predictor;
use crate::engine::predict::is_code;
use crate::{Error, Points, Result};

/// Saved probes rest on this seed, so it never changes.
const SEED: u64 = 0;
/// Further readings repeat these inputs, so that a probe costs less than a long trial.
const MOST_INPUTS: usize = 200;
/// Intervals agree across processors to 1e-9 of their width. Other people's code gets more room.
const SAME: f64 = 1e-6;
/// Code that answers at random is probed so many times.
const REPEATS: usize = 8;
/// Its means may then differ by so many standard deviations of one answer, which is 12 standard errors.
const DEVIATIONS: f64 = 6.0;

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
    /// The mean of each of a [`Summary`]'s `figures` over the repeats.
    means: [f64; 3],
    /// Their standard deviations, which are 0 unless the bound answers at random.
    sds: [f64; 3],
    /// The mean width after the last reading, unless it is random.
    pub last_width: Option<f64>,
}

impl Probe {
    /// There is none if the bound refuses these data.
    pub fn of(predictor: &Predictor, design: &ProbeDesign<'_>) -> Result<Option<Self>> {
        let mut summaries = Vec::new();
        loop {
            match answers(predictor, design) {
                Ok(looks) => summaries.push(Summary::of(&looks, predictor.model().prior_mean())),
                Err(error @ (Error::Stopped | Error::Code { .. })) => return Err(error),
                Err(_) => return Ok(None),
            }
            let probe = Self::from_repeats(&summaries);
            let is_repeatable = probe.sds.iter().all(|&sd| sd <= SAME);
            let repeats = match (is_code(predictor.bound()), is_repeatable) {
                (false, _) => 1,
                (true, true) => 2,
                (true, false) => REPEATS,
            };
            if summaries.len() >= repeats {
                return Ok(probe.means.iter().all(|mean| mean.is_finite()).then_some(probe));
            }
        }
    }

    /// Whether two probes can be of the same bound.
    pub fn agree(first: Option<Self>, second: Option<Self>) -> bool {
        let (Some(first), Some(second)) = (first, second) else {
            return first.is_none() && second.is_none();
        };
        (0..first.means.len()).all(|figure| {
            let chance = DEVIATIONS * first.sds[figure].max(second.sds[figure]);
            (first.means[figure] - second.means[figure]).abs() <= SAME + chance
        })
    }

    fn from_repeats(summaries: &[Summary]) -> Self {
        let bands: [Band; 3] =
            std::array::from_fn(|figure| summaries.iter().map(|own| own.figures[figure]).collect());
        let widths: Band = summaries.iter().map(|own| own.last_width).collect();
        // A tenth of what counts as a change leaves room for the spread of two probes.
        let is_steady = widths.sd() <= SAME / 10.0 * widths.mean();
        Self {
            means: bands.map(|band| band.mean()),
            sds: bands.map(|band| band.sd()),
            last_width: is_steady.then_some(widths.mean()),
        }
    }
}

/// Of the answers to one run through the data.
struct Summary {
    /// Three means over the intervals: whether one is empty, the logarithm of its width, and its centre
    /// in units of that width. Their weights are unequal, so that opposite changes do not cancel.
    figures: [f64; 3],
    last_width: f64,
}

impl Summary {
    fn of(looks: &[Vec<Interval>], prior_mean: f64) -> Self {
        let mut sums = [0.0; 3];
        let mut count = 0.0f64;
        for interval in looks.iter().flatten() {
            let width = interval.width();
            let centre = (interval.centre() - prior_mean) / width;
            let terms =
                if width > 0.0 { [0.0, width.ln(), centre.asinh()] } else { [1.0, 0.0, 0.0] };
            let weight = 1.0 + count.sqrt().fract();
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
            count += 1.0;
        }
        let last = looks.last().map_or(&[][..], Vec::as_slice);
        let widths = last.iter().map(|interval| interval.width().max(0.0));
        let last_width = widths.sum::<f64>() / last.len() as f64;
        Self { figures: sums.map(|sum| sum / count), last_width }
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

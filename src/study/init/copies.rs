//! Leaves out readings that are not independent, since they would make the fitted noise too small.
//!
//! There are two kinds. A *copy* equals another reading: a row was pasted, or an analyser held its value.
//! A *rereading* is one specimen that was read again, and so shows only the instrument's noise.
//!
//! Other commands find these by the study's `noise_sd`. Here there is none yet, so the yardstick is a
//! *baseline* fit to one reading from each operating point (alike inputs; see `sample.rs`).
//!
//! A reading is *held* if it equals the one before it. A fit has two values for the noise: its
//! `likeliest_noise_sd`, and its `noise_sd`, which is the largest that the data allow.

use super::sample::Sample;
use crate::Points;
use crate::kernel::Shape;
use crate::lab::evidence::Repeats;
use crate::lab::fitting::Fitted;
use crate::study::data::Data;
use crate::study::failure::Result;
use crate::study::words::rounded;

/// The chance of a false alarm in the search for copies. It is the `delta` of the study that is written.
const FALSE_ALARM: f64 = 0.05;
/// Replicates are no measure of the noise if neighbouring inputs need this many times their scatter.
const FAR_NOISIER: f64 = 4.0;
/// What that larger noise must gain in the log likelihood. It is little, and a kink in the function can
/// gain it too. But too little noise is the worse mistake.
const LEAST_GAIN: f64 = 0.1;

/// Takes copies and rereadings out of the `sample`, and says so in its `doubts`, the warnings for
/// the user. `shape` is the kind of kernel.
pub fn leave_out(sample: &mut Sample, data: &Data, shape: Shape) -> Result<()> {
    let operating_points = sample.provisional_operating_points();
    let has_replicates = operating_points.len() < sample.len();
    let has_held_readings = (0..sample.len()).any(|reading| is_held(sample, reading));
    if !has_replicates && !has_held_readings {
        return Ok(());
    }
    let baseline = Baseline::fit(sample, &operating_points, shape)?;
    let mut repeats = Repeats::new(&sample.y, operating_points, baseline.noise_sd, FALSE_ALARM);

    // Drops readings that are equal at one operating point, or stay equal from row to row.
    repeats.drop_equal();
    let copies = dropped_readings(&repeats);
    if !copies.is_empty() {
        sample.doubts.push(format!(
            "{}: equal to another reading at the same input, or to the one before. Such copies are no measure of \
             the noise, so the fit leaves them out; delete them",
            rows_in_words(&copies, sample, data)
        ));
    }

    // The replicates that are left are rereadings if they scatter far less than the baseline's noise.
    if let Some(replicates) = repeats.pooled_sd(&repeats.operating_points)
        && baseline.needs_far_more_noise_than(replicates.sd, replicates.freedom)?
    {
        repeats.keep_one_of_each(repeats.operating_points.clone());
        // The list of dropped readings starts with the copies.
        let rereadings = dropped_readings(&repeats).split_off(copies.len());
        sample.doubts.push(format!(
            "{}: replicates agree to {}, but neighbouring inputs only to about {}, as if one sample was read \
             several times. The fit keeps one reading of each; do the same in the data, or keep their mean",
            rows_in_words(&rereadings, sample, data),
            rounded(replicates.sd, 2),
            rounded(baseline.fitted.likeliest_noise_sd, 2)
        ));
    }

    let dropped = dropped_readings(&repeats);
    sample.leave_out(&dropped);
    Ok(())
}

/// Whether a reading equals the one before it.
fn is_held(sample: &Sample, reading: usize) -> bool {
    reading > 0 && sample.y[reading] == sample.y[reading - 1]
}

/// In the order in which they were dropped.
fn dropped_readings(repeats: &Repeats<'_>) -> Vec<usize> {
    repeats.copies.iter().map(|&(dropped, _kept)| dropped).collect()
}

/// Such as "rows 5, 8".
fn rows_in_words(readings: &[usize], sample: &Sample, data: &Data) -> String {
    let mut rows = sample.rows_of(readings);
    rows.sort_unstable();
    data.rows(&rows)
}

/// A fit to one reading from each operating point. It learns the noise from neighbouring inputs
/// alone, so replicates cannot fool it.
struct Baseline {
    shape: Shape,
    x: Points,
    y: Vec<f64>,
    fitted: Fitted,
    /// The noise that copies are judged by.
    noise_sd: f64,
}

impl Baseline {
    fn fit(sample: &Sample, operating_points: &[Vec<usize>], shape: Shape) -> Result<Self> {
        // A held reading would pass for one without noise.
        let first_fresh = |readings: &Vec<usize>| {
            readings.iter().copied().find(|&reading| !is_held(sample, reading))
        };
        let chosen = Vec::from_iter(operating_points.iter().filter_map(first_fresh));
        let x = sample.x.select(chosen.iter().copied());
        let y = sample.values_of(&chosen);
        let fitted = Fitted::new(shape, &x, &y)?;
        // A fit to few inputs may allow more noise than the standard deviation of all its readings.
        let spread = sample.band(&chosen).sd();
        let noise_sd = if spread > 0.0 { fitted.noise_sd.min(spread) } else { fitted.noise_sd };
        Ok(Self { shape, x, y, fitted, noise_sd })
    }

    /// Whether the baseline fits worse once its noise is capped near the scatter of the replicates,
    /// which have ν degrees of `freedom`.
    fn needs_far_more_noise_than(&self, replicate_sd: f64, freedom: f64) -> Result<bool> {
        // Few replicates can agree by luck, so the cap is raised by the factor 1 + 3/ν².
        let allowance_for_luck = 1.0 + 3.0 / (freedom * freedom);
        let noise_cap = FAR_NOISIER * replicate_sd * allowance_for_luck;
        let exceeds_cap = replicate_sd > 0.0 && self.fitted.likeliest_noise_sd > noise_cap;
        if !exceeds_cap {
            return Ok(false);
        }
        let capped = Fitted::with_noise_up_to(noise_cap, self.shape, &self.x, &self.y)?;
        Ok(self.fitted.log_likelihood - capped.log_likelihood > LEAST_GAIN)
    }
}

//! Finds an input whose replicates scatter far more than the rest.
//!
//! If one gross fault is the cause, such as a slipped decimal point, that reading is left out.
//! Otherwise the noise is really larger there, and `noise_sd` must rise to it.
//! A *group* is the readings at one input, by their indices in the [`Sample`].
//! The sample holds one output's readings, and its *doubts* are warnings for the user. Its `band`
//! gives the mean and the standard deviation of some of them.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::sample::Sample;
use crate::study::data::Data;
use crate::study::words::rounded;

/// A group stands out if its standard deviation is so many times that of the rest.
const NOTABLE: f64 = 2.0;
/// A standard deviation so many times that of the rest is a gross fault. A `noise_sd` that was
/// raised so far would make honest replicates agree too well, and so pass for copied rows.
const GROSS: f64 = 8.0;
/// The level of the F test, for all groups together.
const LEVEL: f64 = 0.01;
/// Up to one group in so many may have a fault.
const GROUPS_PER_FAULT: usize = 5;
/// The rest's sum of squares counts as at least this share of a group's variance, so that the
/// F ratio is finite.
const LEAST_SHARE: f64 = 1e-12;

/// Leaves gross faults out of the `sample`, and adds to its doubts.
/// It returns the `noise_sd` that the noisiest input still needs, or 0 if none stands out.
pub fn review(sample: &mut Sample, data: &Data, input_names: &[&str]) -> f64 {
    while let Some(group) = NoisyGroup::find(sample) {
        let finding = format!(
            "the replicates at {} have a standard deviation of {}, and the others of {}",
            data.place(input_names, &sample.rows_of(&group.readings)),
            rounded(group.sd, 3),
            rounded(group.sd_of_rest, 3)
        );
        let Some(faults) = group.gross_faults(sample) else {
            sample.doubts.push(format!(
                "{finding}. `noise_sd` must hold where the noise is largest, so it is at least the first; look for a fault there"
            ));
            return group.sd;
        };
        let faulty = data.rows(&sample.rows_of(&faults));
        sample.doubts.push(format!(
            "{faulty}: {finding}. That looks like a fault, so the fit leaves out {faulty}; mend the table, or raise `noise_sd`"
        ));
        sample.leave_out(&faults);
    }
    0.0
}

/// The group that scatters most.
struct NoisyGroup {
    readings: Vec<usize>,
    sd: f64,
    /// Pooled over the quiet groups.
    sd_of_rest: f64,
}

impl NoisyGroup {
    /// There is none unless it stands out beyond chance.
    fn find(sample: &Sample) -> Option<Self> {
        let mut groups = sample.by_input();
        groups.retain(|group| group.len() > 1);
        groups.sort_by(|a, b| variance(sample, b).total_cmp(&variance(sample, a)));
        // Further faults would inflate the variance of the rest, and hide the first. So each of the
        // `most_faults` noisiest groups is held against all quieter ones, the least noisy first.
        let most_faults = groups.len().div_ceil(GROUPS_PER_FAULT);
        let variance_of_rest =
            (0..most_faults).rev().find_map(|rank| variance_far_below(sample, &groups, rank))?;
        let readings = groups.swap_remove(0);
        let sd = variance(sample, &readings).sqrt();
        Some(Self { readings, sd, sd_of_rest: variance_of_rest.sqrt() })
    }

    /// The readings to leave out, if the scatter is gross and they alone cause it.
    fn gross_faults(&self, sample: &Sample) -> Option<Vec<usize>> {
        // Coarse readings differ by a step now and then, even if most replicates are equal. So the
        // usual scatter counts as at least a quarter of that step.
        let usual_sd = self.sd_of_rest.max(smallest_step(&sample.y) / 4.0);
        let gross_sd = GROSS * usual_sd;
        if self.sd < gross_sd {
            return None;
        }
        let mean = sample.band(&self.readings).mean();
        let distance = |reading: usize| (sample.y[reading] - mean).abs();
        let mut farthest_first = self.readings.clone();
        farthest_first.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        // Of a pair, either may be the fault, so both are left out.
        if farthest_first.len() == 2 {
            return Some(farthest_first);
        }
        let (farthest, remaining) = farthest_first.split_at(1);
        let still_scatters = sample.band(remaining).sd() > gross_sd / 2.0;
        if still_scatters { None } else { Some(farthest.to_vec()) }
    }
}

/// The pooled variance of the `groups` after the one at `rank`, if that one stands out from them.
/// The noisiest group has rank 0.
fn variance_far_below(sample: &Sample, groups: &[Vec<usize>], rank: usize) -> Option<f64> {
    let group = &groups[rank];
    let group_variance = variance(sample, group);
    let group_freedom = (group.len() - 1) as f64;
    if group_variance == 0.0 {
        return None;
    }
    let rest = &groups[rank + 1..];
    let rest_freedom = rest.iter().map(|group| group.len() - 1).sum::<usize>() as f64;
    let rest_squares: f64 = rest.iter().map(|group| sample.sum_of_squares(group)).sum();
    let rest_variance = rest_squares.max(LEAST_SHARE * group_variance) / rest_freedom;

    // The F test. There is no F law if no groups are left to compare with.
    let law_of_ratio = FisherSnedecor::new(group_freedom, rest_freedom).ok()?;
    let p_value = law_of_ratio.sf(group_variance / rest_variance);
    // Any of the groups might have stood out, hence Bonferroni's factor.
    let is_significant = p_value * (groups.len() as f64) < LEVEL;
    // Only a gross fault justifies setting a further group apart from the rest.
    let factor = if rank == 0 { NOTABLE } else { GROSS };
    let is_large = group_variance > factor * factor * rest_variance;
    if is_large && is_significant { Some(rest_variance) } else { None }
}

fn variance(sample: &Sample, group: &[usize]) -> f64 {
    sample.band(group).sd().powi(2)
}

/// The smallest difference between two unequal readings.
fn smallest_step(y: &[f64]) -> f64 {
    let mut sorted = y.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    sorted.array_windows().map(|[low, high]| high - low).fold(f64::INFINITY, f64::min)
}

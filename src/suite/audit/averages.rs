//! The mean width and the mean regret of an audit, with their standard errors.

use std::ops::Range;

use super::Audit;
use super::engine::{Case, Counts, Means};
use crate::base::numeric::{Band, dot};
use crate::suite::simulate::Truth;

/// A mean over truths and trials.
pub(super) struct Average {
    pub mean: f64,
    /// The standard error for the truths that were tried.
    pub noise_error: f64,
    pub standard_error: f64,
    /// A width that is the same in every trial has none. Nor have shards of earlier releases.
    pub parts: Option<Means>,
    /// Whether the error includes that the truths are a random sample.
    pub covers_truths: bool,
}

impl Average {
    /// `widths` has the mean at each candidate.
    pub fn width(
        audit: &Audit,
        case: &Case,
        counts: &Counts,
        trials: &Range<u64>,
        widths: &[f64],
    ) -> Self {
        let trial_count = (trials.end - trials.start) as f64;
        let candidates = widths.len() as f64;
        // A trial's mean width varies no more than its single widths do on average. The sums of a
        // linear bound are 0, and so is its error.
        let terms = trial_count * (counts.any.len() as f64 * candidates);
        let mean_square = counts.squared_width_sum(case.width_unit) / terms;
        let variance = mean_square - dot(widths, widths) / candidates;
        let noise_error = (variance.max(0.0) / trial_count).sqrt();
        let unit = case.width_unit / candidates;
        let parts = counts.width_parts.as_ref().map(|sums| sums.means(trials, unit));
        Self::new(audit, widths.iter().sum::<f64>() / candidates, noise_error, parts)
    }

    /// There is none unless a strategy chooses the inputs.
    pub fn regret(
        audit: &Audit,
        case: &Case,
        counts: &Counts,
        trials: &Range<u64>,
    ) -> Option<Self> {
        let unit = case.regret_unit?;
        let (mean, noise_error) = counts.regret((trials.end - trials.start) as f64, unit)?;
        let parts = counts.regret_parts.as_ref().map(|sums| sums.means(trials, unit));
        Some(Self::new(audit, mean, noise_error, parts))
    }

    /// The truths and the noise are drawn independently, so their variances add. Both estimates hold
    /// the variance of their interaction, which makes the sum slightly too large.
    fn new(audit: &Audit, mean: f64, noise_error: f64, parts: Option<Means>) -> Self {
        let is_sample = matches!(audit.truth, Truth::Random(2..));
        let truths = parts.as_ref().filter(|_| is_sample).map(|parts| &parts.by_truth);
        let truth_error =
            truths.map(|means| means.iter().copied().collect::<Band>().standard_error());
        Self {
            mean,
            noise_error,
            standard_error: truth_error.map_or(noise_error, |error| error.hypot(noise_error)),
            parts,
            covers_truths: truth_error.is_some(),
        }
    }
}

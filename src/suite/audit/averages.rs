//! The mean width and the mean regret of one bound in an audit, with their standard errors.
//!
//! Both are means over the **truths** (true functions) and the **trials** (draws of the noise). So their
//! error has two sources: the noise, and the draw of the truths if those are random.
//!
//! The trials sum widths and regrets as whole numbers, in a **unit** of a typical size. It is
//! multiplied back in here.
//!
//! A trial's **regret** is the gap between the best safe value and the chosen one, summed over an
//! optimizer's steps. A `Counted` has the sums (`counts`), and the bound with its units (`case`).

use super::Audit;
use super::counted::Counted;
use super::engine::Means;
use crate::base::numeric::{Band, dot};
use crate::suite::simulate::Truth;

/// A mean over truths and trials.
pub(super) struct Average {
    pub mean: f64,
    /// The standard error that is due to the noise, for the truths that were tried.
    pub noise_error: f64,
    /// The standard error from both sources if `covers_truths`, and otherwise `noise_error`.
    pub standard_error: f64,
    /// The mean under each truth, and in each batch of trials (`engine/breakdown.rs`). It is `None`
    /// for a width that is the same in every trial, and for counts that an earlier release saved.
    pub parts: Option<Means>,
    /// Whether `standard_error` includes that the truths are a random sample.
    pub covers_truths: bool,
}

impl Average {
    /// The width of the last intervals, averaged over the candidates too. `widths` has the mean at
    /// each candidate.
    pub fn width(audit: &Audit, counted: &Counted<'_>, widths: &[f64]) -> Self {
        let candidates = widths.len() as f64;
        let mean = widths.iter().sum::<f64>() / candidates;
        // The parts hold sums over the candidates, which this unit turns into means.
        let unit = counted.case.width_unit / candidates;
        let sums = counted.counts.width_parts.as_ref();
        let parts = sums.map(|sums| sums.means(&counted.trials, unit));
        Self::new(audit, mean, noise_error_of_width(counted, widths), parts)
    }

    /// There is no regret unless a strategy chooses the inputs.
    pub fn regret(audit: &Audit, counted: &Counted<'_>) -> Option<Self> {
        let unit = counted.case.regret_unit?;
        let (mean, noise_error) = counted.counts.regret(counted.trial_count() as f64, unit)?;
        let sums = counted.counts.regret_parts.as_ref();
        let parts = sums.map(|sums| sums.means(&counted.trials, unit));
        Some(Self::new(audit, mean, noise_error, parts))
    }

    fn new(audit: &Audit, mean: f64, noise_error: f64, parts: Option<Means>) -> Self {
        let truth_error = parts.as_ref().and_then(|parts| truth_error(audit, &parts.by_truth));
        // The truths and the noise are drawn independently, so their variances add. Both estimates
        // hold the variance of their interaction, which makes the sum slightly too large.
        let standard_error = match truth_error {
            Some(truth_error) => truth_error.hypot(noise_error),
            None => noise_error,
        };
        Self { mean, noise_error, standard_error, parts, covers_truths: truth_error.is_some() }
    }
}

/// An upper estimate of the standard error that the noise gives the mean width. The variance of a
/// trial's mean width is at most the average variance of its single widths w(x), which is the mean
/// over the candidates x of E[w(x)²] − E[w(x)]².
fn noise_error_of_width(counted: &Counted<'_>, widths: &[f64]) -> f64 {
    let trials = counted.trial_count() as f64;
    let candidates = widths.len() as f64;
    let terms = trials * (counted.truth_count() as f64 * candidates);
    let mean_square = counted.counts.squared_width_sum(counted.case.width_unit) / terms;
    let variance = mean_square - dot(widths, widths) / candidates;
    // Widths that are the same in every trial are not summed. The difference is then negative, and
    // their error is rightly 0.
    (variance.max(0.0) / trials).sqrt()
}

/// The standard error that is due to the draw of the truths. It takes two or more random ones.
fn truth_error(audit: &Audit, mean_by_truth: &[f64]) -> Option<f64> {
    if !matches!(audit.truth, Truth::Random(2..)) {
        return None;
    }
    // A `Band` keeps the mean and the spread of a sample.
    let sample: Band = mean_by_truth.iter().copied().collect();
    Some(sample.standard_error())
}

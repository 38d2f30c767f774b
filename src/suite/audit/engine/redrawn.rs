//! Trials that each have a random design of their own.
//!
//! A trial draws the noise and its *sites*, the candidates that it reads. Every *truth* (true
//! function) of the audit meets the same draw. The regression on the sites is factored once, into a
//! [`Stage`], which turns any readings into the bound's intervals. A [`Judge`] holds the bound at
//! one δ and says what counts as a miss. Truths and readings are all less the prior mean.
//!
//! [`Redrawn::run`] is the plain way: it calls the bound for one truth. [`Redrawn::count`] finds the
//! same misses for all truths and several δ. It saves most calls if the bound is *linear*, that is,
//! if its centres are linear in the readings and its widths do not depend on them.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use super::Counts;
use super::linear::{LinearForm, TOLERANCE};
use super::stage::Stage;
use super::trial::{Judge, Observer, Trial, report_widths};
use super::truths::Values;
use crate::Result;
use crate::base::numeric::all;
use crate::core::bound::Interval;
use crate::core::regression::Estimates;
use crate::suite::audit::{Audit, Scope};

/// Up to so many candidates their covariances are kept, in 72 MB at most.
const MOST_REMEMBERED: usize = 3000;
/// If the truth is within this share of a half-width from an interval's end, the bound itself is
/// called. Its linearity was measured to `TOLERANCE` on another design, so this is far larger.
const MARGIN: f64 = 100.0 * TOLERANCE;

/// What all trials of one bound share.
pub(in crate::suite::audit) struct Redrawn {
    truths: Arc<[Values]>,
    /// k(·, x) at the candidates, for each candidate x that has been read. Empty if there are too
    /// many candidates.
    covariances: Vec<OnceLock<Vec<f64>>>,
    /// Whether to take the shortcut for linear bounds, as measured on the first trial's design.
    pub is_linear: bool,
}

impl Redrawn {
    pub fn new(audit: &Audit, judge: &Judge, truths: Arc<[Values]>) -> Result<Self> {
        let candidates = audit.candidates.len();
        let remembered = if candidates <= MOST_REMEMBERED { candidates } else { 0 };
        let covariances = vec![OnceLock::new(); remembered];
        let mut redrawn = Self { truths, covariances, is_linear: false };

        let first_trial = Trial::new(audit, 0, audit.design.size()?);
        let stage = redrawn.stage(judge, &first_trial)?;
        let readings = redrawn.readings(&first_trial);
        // This calls the bound to find its weights. It gives `None` unless the bound is linear.
        let form = LinearForm::measure(&stage, readings.iter().map(Vec::as_slice))?;
        // The shortcut finds intervals that miss. A safety audit asks what is chosen instead.
        redrawn.is_linear = form.is_some() && judge.scope != Scope::Safety;
        Ok(redrawn)
    }

    /// One trial against the truth with this index, by calling the bound.
    pub fn run(
        &self,
        judge: &Judge,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let stage = self.stage(judge, trial)?;
        let readings = &self.readings(trial)[truth];
        for (x, reading) in stage.points.iter().zip(readings) {
            observer.reading(x, judge.prior_mean() + reading);
        }
        judge.last(stage.size(), &self.truths[truth], stage.intervals(readings)?, observer);
        Ok(())
    }

    /// One trial against all truths, for `judges` that differ in δ alone and so share the regression.
    /// `counts` has one entry for each judge, and sums widths in `width_unit`.
    pub fn count(
        &self,
        judges: &[&Judge],
        trial: &Trial,
        width_unit: f64,
        counts: &mut [Counts],
    ) -> Result<()> {
        let mut stage = self.stage(judges[0], trial)?;
        let readings = self.readings(trial);
        let rough_means = self.is_linear.then(|| RoughMeans::new(&stage, &readings));
        // The first truth's regression at each ridge that the bound uses, the model's ridge first.
        let regressions = stage.regressions(&readings[0]);
        // For each truth, whether it was well within the intervals of the previous δ.
        let mut is_covered = vec![false; self.truths.len()];
        let mut previous_half_widths = Vec::new();

        for (judge, counts) in judges.iter().zip(counts) {
            // The stage keeps its factored regression, and takes the bound at this judge's δ.
            stage.predictor = judge.predictor().clone();
            let shared = self.intervals_with_shared_widths(&stage, &regressions, &readings[0])?;
            // The counter of truth 0 enters shared widths for all truths at once. Each truth's own
            // counter below then enters its widths 0 times, and otherwise once (`width_copies`).
            report_widths(
                shared.as_deref(),
                &mut counts
                    .counter_for(0, trial.index, width_unit)
                    .with_widths_for(self.truths.len()),
            );
            let width_copies = if shared.is_some() { 0 } else { 1 };

            // A covered truth stays covered if the centres are the same and no interval is narrower.
            let half_widths =
                Vec::from_iter(shared.iter().flatten().map(|interval| interval.width() / 2.0));
            if shared.is_none() || !none_is_narrower(&half_widths, &previous_half_widths) {
                is_covered.fill(false);
            }

            for (index, truth) in self.truths.iter().enumerate() {
                if is_covered[index] {
                    continue;
                }
                // The candidates that surely miss, or `None` if only the bound itself can tell.
                let clear_misses = match &rough_means {
                    Some(means) if shared.is_some() => means.misses(index, truth, &half_widths),
                    _ => None,
                };
                let mut counter = counts
                    .counter_for(index, trial.index, width_unit)
                    .with_widths_for(width_copies);
                if let Some(misses) = clear_misses {
                    is_covered[index] = misses.is_empty();
                    for candidate in misses {
                        counter.mark(candidate);
                    }
                } else {
                    // `last` tells the counter of the misses and widths of these final intervals.
                    let intervals = stage.intervals(&readings[index])?;
                    judge.last(stage.size(), truth, intervals, &mut counter);
                }
            }
            previous_half_widths = half_widths;
        }
        Ok(())
    }

    /// The intervals for one truth's `readings`, if the bound is linear and centred on the mean μ.
    /// Then every other truth has the same widths around its μ.
    fn intervals_with_shared_widths(
        &self,
        stage: &Stage,
        regressions: &[Estimates],
        readings: &[f64],
    ) -> Result<Option<Vec<Interval>>> {
        if !self.is_linear {
            return Ok(None);
        }
        let intervals = stage.intervals_from(regressions, readings)?;
        let at_model_ridge = &regressions[0];
        Ok(intervals.filter(|intervals| are_centred_on_mean(intervals, at_model_ridge)))
    }

    /// The factored regression on the trial's sites.
    fn stage(&self, judge: &Judge, trial: &Trial) -> Result<Stage> {
        let design = judge.problem.candidates().select(trial.sites.iter().copied());
        Stage::with(judge.predictor(), &design, |fit| {
            // The rows L⁻¹k(x), where LLᵀ = K + λI.
            Ok(fit.factor.forward_rows(self.covariances_with(judge, &trial.sites)))
        })
    }

    /// The kernel's values, with a row for each candidate and a column for each of the `sites`.
    fn covariances_with(&self, judge: &Judge, sites: &[usize]) -> DMatrix<f64> {
        let model = judge.predictor().model();
        let candidates = judge.problem.candidates();
        let mut columns = Vec::with_capacity(candidates.len() * sites.len());
        for &site in sites {
            let compute = || model.covariances(&candidates[site], candidates);
            match self.covariances.get(site) {
                Some(remembered) => columns.extend_from_slice(remembered.get_or_init(compute)),
                None => columns.extend(compute()),
            }
        }
        DMatrix::from_vec(candidates.len(), sites.len(), columns)
    }

    /// For each truth, its value plus the noise at each site.
    fn readings(&self, trial: &Trial) -> Vec<Vec<f64>> {
        let readings_of = |truth: &Values| {
            let draws = trial.sites.iter().zip(&trial.noise);
            draws.map(|(&site, noise)| truth.at_candidates[site] + noise).collect()
        };
        self.truths.iter().map(readings_of).collect()
    }
}

fn are_centred_on_mean(intervals: &[Interval], regression: &Estimates) -> bool {
    all(intervals.iter().zip(regression.iter()), |(interval, estimate)| {
        (interval.centre() - estimate.mean()).abs() <= TOLERANCE * interval.width()
    })
}

fn none_is_narrower(half_widths: &[f64], previous: &[f64]) -> bool {
    all(half_widths.iter().zip(previous), |(now, before)| now >= before)
}

/// The means μ under all truths, from one matrix product in single precision.
struct RoughMeans {
    /// A row for each candidate and a column for each truth.
    means: DMatrix<f32>,
    /// The most that any of them is off.
    rounding: f64,
}

/// Where the truth lies relative to one interval.
struct Position {
    /// |μ − f| − half-width, which is positive for a miss.
    excess: f64,
    /// An excess no larger than this in size may have the wrong sign.
    doubt: f64,
}

impl RoughMeans {
    fn new(stage: &Stage, readings: &[Vec<f64>]) -> Self {
        let (means, rounding) = stage.rough_means(readings);
        Self { means, rounding }
    }

    /// The candidates at which the `truth` with this `index` is outside μ ± half-width.
    /// `None` if it is anywhere too near an end to tell.
    fn misses(&self, index: usize, truth: &Values, half_widths: &[f64]) -> Option<Vec<usize>> {
        let means = &self.means.as_slice()[index * half_widths.len()..];
        let rounding = self.rounding;
        let positions = means.iter().zip(&truth.at_candidates).zip(half_widths).map(
            move |((&mean, value), half_width)| Position {
                excess: (f64::from(mean) - value).abs() - half_width,
                doubt: MARGIN * half_width + rounding,
            },
        );
        // Most trials miss nowhere, and one pass shows it.
        if all(positions.clone(), |at| at.excess < -at.doubt) {
            return Some(Vec::new());
        }
        // A mean that overflowed single precision tells nothing. `&` keeps the loop free of branches.
        let is_clear = |at: Position| (at.excess.abs() > at.doubt) & (at.excess < f64::MAX);
        if !all(positions.clone(), is_clear) {
            return None;
        }
        let outside = positions.enumerate().filter(|(_, at)| at.excess > 0.0);
        Some(outside.map(|(candidate, _)| candidate).collect())
    }
}

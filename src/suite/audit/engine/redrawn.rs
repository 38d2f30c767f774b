//! Trials that each have a random design of their own.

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
/// Within this share of a half-width from an end, the bound itself decides. Its linearity was
/// measured on another design, so this is far above the tolerance of that.
const MARGIN: f64 = 100.0 * TOLERANCE;

pub(in crate::suite::audit) struct Redrawn {
    truths: Arc<[Values]>,
    /// k(·, x) at the candidates, for each candidate x that has been read.
    covariances: Vec<OnceLock<Vec<f64>>>,
    /// Whether the bound was linear on the design of the first trial.
    pub is_linear: bool,
}

impl Redrawn {
    pub fn new(audit: &Audit, judge: &Judge, truths: Arc<[Values]>) -> Result<Self> {
        let (count, trial) = (audit.candidates.len(), Trial::new(audit, 0, audit.design.size()?));
        let covariances = vec![OnceLock::new(); if count <= MOST_REMEMBERED { count } else { 0 }];
        let redrawn = Self { truths, covariances, is_linear: false };
        let (stage, readings) = (redrawn.stage(judge, &trial)?, redrawn.readings(&trial));
        let form = LinearForm::measure(&stage, readings.iter().map(Vec::as_slice))?;
        Ok(Self { is_linear: form.is_some() && judge.scope != Scope::Safety, ..redrawn })
    }

    fn stage(&self, judge: &Judge, trial: &Trial) -> Result<Stage> {
        let (predictor, candidates) = (judge.predictor(), judge.problem.candidates());
        Stage::with(predictor, &candidates.select(trial.sites.iter().copied()), |fit| {
            let mut columns = Vec::with_capacity(candidates.len() * trial.sites.len());
            for &site in &trial.sites {
                let compute = || predictor.model().covariances(&candidates[site], candidates);
                match self.covariances.get(site) {
                    Some(known) => columns.extend_from_slice(known.get_or_init(compute)),
                    None => columns.extend(compute()),
                }
            }
            let matrix = DMatrix::from_vec(candidates.len(), trial.sites.len(), columns);
            Ok(fit.factor.forward_rows(matrix))
        })
    }

    /// Under each truth, less the prior mean.
    fn readings(&self, trial: &Trial) -> Vec<Vec<f64>> {
        let each = || trial.sites.iter().zip(&trial.noise);
        let of =
            |truth: &Values| each().map(|(&x, noise)| truth.at_candidates[x] + noise).collect();
        self.truths.iter().map(of).collect()
    }

    /// One trial by calling the bound.
    pub fn run(
        &self,
        judge: &Judge,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let (stage, readings) = (self.stage(judge, trial)?, &self.readings(trial)[truth]);
        stage
            .points
            .iter()
            .zip(readings)
            .for_each(|(x, y)| observer.reading(x, judge.prior_mean() + y));
        judge.last(stage.size(), &self.truths[truth], stage.intervals(readings)?, observer);
        Ok(())
    }

    /// One trial for `judges` that differ in δ alone. They share the regression, and for a linear
    /// bound around μ, one product gives the errors under all truths.
    pub fn count(
        &self,
        judges: &[&Judge],
        trial: &Trial,
        width_unit: f64,
        counts: &mut [Counts],
    ) -> Result<()> {
        let (mut stage, readings) = (self.stage(judges[0], trial)?, self.readings(trial));
        let means = self.is_linear.then(|| stage.rough_means(&readings));
        let regressions = stage.regressions(&readings[0]);
        // The last δ's half-widths, and whether each truth was well within them.
        let (mut last, mut is_covered) = (Vec::new(), vec![false; readings.len()]);
        for (judge, counts) in judges.iter().zip(counts) {
            stage.predictor = judge.predictor().clone();
            let first = self.is_linear.then(|| stage.intervals_from(&regressions, &readings[0]));
            let shared =
                first.transpose()?.flatten().filter(|own| is_centred(own, &regressions[0]));
            report_widths(
                shared.as_deref(),
                &mut counts.of(0, trial.index, width_unit).with_widths_for(readings.len()),
            );
            let reaches = Vec::from_iter(shared.iter().flatten().map(|own| own.width() / 2.0));
            if shared.is_none() || !all(reaches.iter().zip(&last), |(own, last)| own >= last) {
                is_covered.fill(false);
            }
            for (index, truth) in self.truths.iter().enumerate() {
                if is_covered[index] {
                    continue;
                }
                let misses = shared.as_ref().and(means.as_ref()).and_then(|(means, rounding)| {
                    let means = &means.as_slice()[index * reaches.len()..];
                    clear_misses(means, *rounding, truth, &reaches)
                });
                is_covered[index] = misses.as_ref().is_some_and(Vec::is_empty);
                let counter = counts.of(index, trial.index, width_unit);
                let mut counter = counter.with_widths_for(usize::from(shared.is_none()));
                if let Some(misses) = misses {
                    misses.into_iter().for_each(|x| counter.mark(x));
                } else {
                    let intervals = stage.intervals(&readings[index])?;
                    judge.last(stage.size(), truth, intervals, &mut counter);
                }
            }
            last = reaches;
        }
        Ok(())
    }
}

fn is_centred(intervals: &[Interval], regression: &Estimates) -> bool {
    let pairs = intervals.iter().zip(regression.iter());
    all(pairs, |(own, x)| (own.centre() - x.mean()).abs() <= TOLERANCE * own.width())
}

/// The candidates at which the truth is outside, unless any is too near an end to tell.
fn clear_misses(
    means: &[f32],
    rounding: f64,
    truth: &Values,
    half_widths: &[f64],
) -> Option<Vec<usize>> {
    let excess = move |((&mean, value), half_width): ((&f32, &f64), &f64)| {
        ((f64::from(mean) - value).abs() - half_width, MARGIN * half_width + rounding)
    };
    let pairs = means.iter().zip(&truth.at_candidates).zip(half_widths).map(excess);
    if all(pairs.clone(), |(excess, margin)| excess < -margin) {
        return Some(Vec::new());
    }
    all(pairs.clone(), |(excess, margin)| (excess.abs() > margin) & (excess < f64::MAX))
        .then(|| pairs.enumerate().filter(|(_, own)| own.0 > 0.0).map(|own| own.0).collect())
}

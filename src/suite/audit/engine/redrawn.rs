//! Trials that each have a random design of their own.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use super::Counts;
use super::linear::{LinearForm, TOLERANCE};
use super::stage::Stage;
use super::trial::{Judge, Observer, Trial};
use super::truths::Values;
use crate::Result;
use crate::base::numeric::all;
use crate::core::bound::Interval;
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
        let means = self.is_linear.then(|| stage.means(&readings));
        let means = Vec::from_iter(means.iter().flat_map(|all| all.as_slice().chunks(all.nrows())));
        let regressions = stage.regressions(&readings[0]);
        // The last δ's half-widths, and whether each truth was well within them.
        let (mut last, mut is_covered) = (Vec::new(), vec![false; readings.len()]);
        for (judge, counts) in judges.iter().zip(counts) {
            stage.predictor = judge.predictor().clone();
            let first = stage.intervals_from(&regressions, &readings[0])?;
            let reaches = first
                .as_ref()
                .zip(means.first())
                .and_then(|(own, means)| half_widths(judge, own, means));
            let copies = if reaches.is_some() { readings.len() } else { 1 };
            judge.last(
                stage.size(),
                &self.truths[0],
                first,
                &mut counts.of(0, trial.index, width_unit).with_widths_for(copies),
            );
            if !reaches
                .as_ref()
                .is_some_and(|own| all(own.iter().zip(&last), |(own, last)| own >= last))
            {
                is_covered.fill(false);
            }
            for (index, truth) in self.truths.iter().enumerate().skip(1) {
                if is_covered[index] {
                    continue;
                }
                let misses =
                    reaches.as_ref().and_then(|own| clear_misses(means[index], truth, own));
                is_covered[index] = misses.as_ref().is_some_and(Vec::is_empty);
                let mut counter = counts
                    .of(index, trial.index, width_unit)
                    .with_widths_for(usize::from(reaches.is_none()));
                match misses {
                    Some(misses) => misses.into_iter().for_each(|x| counter.mark(x)),
                    None => judge.last(
                        stage.size(),
                        truth,
                        stage.intervals(&readings[index])?,
                        &mut counter,
                    ),
                }
            }
            last = reaches.unwrap_or_default();
        }
        Ok(())
    }
}

/// Those of intervals that are centred on the `means`.
fn half_widths(judge: &Judge, intervals: &[Interval], means: &[f64]) -> Option<Vec<f64>> {
    let prior_mean = judge.prior_mean();
    let is_centred = move |(own, mean): (&Interval, &f64)| {
        (own.centre() - prior_mean - mean).abs() <= TOLERANCE * own.width()
    };
    all(intervals.iter().zip(means), is_centred)
        .then(|| intervals.iter().map(|own| own.width() / 2.0).collect())
}

/// The candidates at which the truth is outside, unless any is too near an end to tell.
fn clear_misses(means: &[f64], truth: &Values, half_widths: &[f64]) -> Option<Vec<usize>> {
    let errors = means.iter().zip(&truth.at_candidates).map(|(mean, value)| (mean - value).abs());
    let pairs = errors.zip(half_widths);
    if all(pairs.clone(), |(error, half_width)| error < (1.0 - MARGIN) * half_width) {
        return Some(Vec::new());
    }
    all(pairs.clone(), |(error, half_width)| (error - half_width).abs() > MARGIN * half_width).then(
        || pairs.enumerate().filter(|(_, (error, own))| error > own).map(|pair| pair.0).collect(),
    )
}

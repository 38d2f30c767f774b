//! A fixed design, factored once, that turns any readings into the bound's own intervals.

use nalgebra::DMatrix;

use crate::base::numeric::{add_product, dot, mapped};
use crate::base::replicates::Replicates;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit};
use crate::engine::predict::{Observed, Predictor};
use crate::suite::simulate::unless_empty;
use crate::{Points, Result, limits};

/// Products of numbers below this may underflow in single precision.
const TINY: f64 = 1e-15;

pub(crate) struct Stage {
    pub predictor: Predictor,
    pub points: Points,
    ridges: Vec<AtRidge>,
}

struct AtRidge {
    fit: Fit,
    /// L⁻¹k(x), one row for each candidate.
    whitened: DMatrix<f64>,
    /// The regression on readings that all equal the prior mean.
    blank: Estimates,
}

impl Stage {
    pub fn new(predictor: &Predictor, points: &Points) -> Result<Self> {
        Self::with(predictor, points, |fit| fit.whitened_covariances(predictor.candidates()))
    }

    /// The same for a caller that has a quicker way to the rows L⁻¹k(x) of a fit.
    pub fn with(
        predictor: &Predictor,
        points: &Points,
        whitened: impl Fn(&Fit) -> Result<DMatrix<f64>>,
    ) -> Result<Self> {
        let candidates = predictor.candidates();
        // An audit keeps a few matrices of this size beside those of the ridges.
        let stored = [points.len(), points.len() + candidates.len(), predictor.ridges() + 4];
        limits::STORED.check(&stored)?;
        limits::ask_for_memory(&stored)?;
        let ridges = predictor.at_each_ridge(|model| {
            let fit = Fit::merged(model, Replicates::blank(points))?;
            let whitened = whitened(&fit)?;
            let blank =
                fit.estimates_from(candidates, whitened.clone(), predictor.needs_weights())?;
            Ok(AtRidge { fit, whitened, blank })
        })?;
        Ok(Self { predictor: predictor.clone(), points: points.clone(), ridges })
    }

    pub fn size(&self) -> usize {
        self.points.len()
    }

    /// Whether a stage for each number of observations up to this one fits in about 400 MB.
    pub fn prefixes_are_affordable(&self) -> bool {
        let per_prefix = self.size() * (self.predictor.candidates().len() + self.size());
        self.size() <= 200 && self.size() * per_prefix * (self.ridges.len() + 2) <= 100_000_000
    }

    /// The weights q(x) at the model's ridge, one column for each candidate.
    pub fn weights(&self) -> DMatrix<f64> {
        self.ridges[0].fit.factor.backward_rows(self.ridges[0].whitened.clone()).transpose()
    }

    /// L⁻¹`readings` at each ridge. Readings are always less the prior mean.
    pub fn whiten(&self, readings: &[f64]) -> Vec<Vec<f64>> {
        let whiten = |ridge: &AtRidge| {
            let mut whitened = readings[..self.size()].to_vec();
            ridge.fit.factor.forward(&mut whitened);
            whitened
        };
        self.ridges.iter().map(whiten).collect()
    }

    /// μ − prior_mean at the candidates, with a column for each list of readings, and the most that
    /// any is off. Single precision is twice as fast.
    pub fn rough_means(&self, readings: &[Vec<f64>]) -> (DMatrix<f32>, f64) {
        let AtRidge { fit, whitened, .. } = &self.ridges[0];
        let rows = DMatrix::from_row_slice(readings.len(), self.size(), &readings.concat());
        let rows = fit.factor.forward_rows(rows);
        // By Cauchy–Schwarz, since ‖L⁻¹k(x)‖² ≤ k(x,x).
        let longest = rows.row_iter().map(|row| row.norm()).fold(TINY, f64::max);
        let magnitude = longest * self.predictor.largest_prior_variance().sqrt().max(TINY);
        let single = |own: &DMatrix<f64>| {
            DMatrix::from_vec(
                own.nrows(),
                own.ncols(),
                mapped(own.as_slice().iter(), 0.0, |&x| x as f32),
            )
        };
        let error = (self.size() + 2) as f64 * f64::from(f32::EPSILON) * magnitude;
        (single(whitened) * single(&rows).transpose(), error)
    }

    /// The interval at each candidate, or `None` if they are empty.
    pub fn intervals(&self, readings: &[f64]) -> Result<Option<Vec<Interval>>> {
        self.intervals_from(&self.regressions(readings), readings)
    }

    /// At each ridge.
    pub fn regressions(&self, readings: &[f64]) -> Vec<Estimates> {
        let regression = |(ridge, whitened): (&AtRidge, Vec<f64>)| {
            let mut estimates = ridge.blank.clone();
            let offsets = estimates.set_readings(dot(&whitened, &whitened));
            add_product(offsets, &ridge.whitened, &whitened);
            estimates
        };
        self.ridges.iter().zip(self.whiten(readings)).map(regression).collect()
    }

    pub fn intervals_from(
        &self,
        regressions: &[Estimates],
        readings: &[f64],
    ) -> Result<Option<Vec<Interval>>> {
        let observed = || self.observed(readings, self.predictor.candidates().clone());
        unless_empty(self.predictor.intervals(&Vec::from_iter(regressions), &observed))
    }

    fn observed(&self, readings: &[f64], at: Points) -> Observed {
        let y = readings[..self.size()].iter().map(|y| y + self.predictor.model().prior_mean());
        Observed { x: self.points.clone(), y: y.collect(), at }
    }

    /// The interval at one candidate, for `readings` that are the sum of two whitened `parts`.
    pub fn interval_at(
        &self,
        candidate: usize,
        readings: impl Iterator<Item = f64> + Clone,
        parts: [&[Vec<f64>]; 2],
    ) -> Result<Option<Interval>> {
        let regression = |(index, ridge): (usize, &AtRidge)| {
            let whitened = parts[0][index].iter().zip(&parts[1][index]).map(|(a, b)| a + b);
            let covariances =
                ridge.whitened.as_slice()[candidate..].iter().step_by(ridge.whitened.nrows());
            let (fit, offset) = whitened
                .zip(covariances)
                .fold((0.0, 0.0), |(fit, offset), (z, v)| (fit + z * z, offset + z * v));
            let mut estimates = ridge.blank.select(&[candidate]);
            estimates.set_readings(fit)[0] = offset;
            estimates
        };
        let regressions: Vec<Estimates> = self.ridges.iter().enumerate().map(regression).collect();
        let at = || self.predictor.candidates().select([candidate]);
        let observed = || self.observed(&Vec::from_iter(readings.clone()), at());
        Ok(unless_empty(self.predictor.intervals(&Vec::from_iter(&regressions), &observed))?
            .map(|intervals| intervals[0]))
    }
}

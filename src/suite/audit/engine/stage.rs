//! A fixed design, factored once, that turns any readings into the bound's own intervals.
//!
//! It is called a *stage* because an audit that judges the intervals after every observation has
//! one for the first point of its design, one for the first two, and so on.
//!
//! The *ridge* is what the regression adds to the diagonal of the Gram matrix K. A bound may need
//! regressions at several ridges, of which the model's is the first. With LLᵀ = K + ridge·I, to
//! *whiten* a vector is to multiply it by L⁻¹. For readings y, and at each *candidate* x (a point
//! at which an interval is wanted),
//!
//! ```text
//! μ(x) − prior_mean = (L⁻¹k(x))ᵀ·L⁻¹y,        data fit = ‖L⁻¹y‖².
//! ```
//!
//! Nothing else in a regression depends on y, so the rest is computed once. Readings are always
//! less the prior mean. A list of them may be longer than the stage, which takes the first ones.

use nalgebra::DMatrix;

use crate::base::numeric::{add_product, dot, mapped};
use crate::base::replicates::Replicates;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit};
use crate::engine::predict::{Observed, Predictor};
use crate::suite::simulate::unless_empty;
use crate::{Points, Result, limits};

/// Products of numbers below this may underflow in single precision. So the error bound of
/// `rough_means` takes each of its two factors as at least this.
const TINY: f64 = 1e-15;
/// An audit keeps about this many large matrices beside those of the ridges.
const MATRICES_OF_AN_AUDIT: usize = 4;
/// The longest design that gets a stage for each prefix. Each costs a factorisation.
const MOST_PREFIXES: usize = 200;
/// The most numbers in those stages, counting each at full size. On average they have at most half
/// of that, which makes about 400 MB.
const MOST_NUMBERS_IN_PREFIXES: usize = 100_000_000;

/// L⁻¹y at each ridge, for one list of readings y.
pub(super) type Whitened = Vec<Vec<f64>>;

pub(crate) struct Stage {
    /// The model, the bound and the candidates.
    pub predictor: Predictor,
    /// The design.
    pub points: Points,
    ridges: Vec<AtRidge>,
}

/// What the regression at one ridge knows before there are readings.
struct AtRidge {
    /// It holds the factor L.
    fit: Fit,
    /// L⁻¹k(x), one row for each candidate.
    whitened_covariances: DMatrix<f64>,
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
        whitened_covariances_of: impl Fn(&Fit) -> Result<DMatrix<f64>>,
    ) -> Result<Self> {
        let candidates = predictor.candidates();
        // The product of these is how many numbers will be stored.
        let matrices = predictor.ridges() + MATRICES_OF_AN_AUDIT;
        let stored = [points.len(), points.len() + candidates.len(), matrices];
        limits::STORED.check(&stored)?;
        limits::ask_for_memory(&stored)?;

        let ridges = predictor.at_each_ridge(|model| {
            // This factors K + ridge·I, with a reading of the prior mean at each point. In spite of
            // the name, repeated points stay apart, so each reading keeps its own row.
            let fit = Fit::merged(model, Replicates::blank(points))?;
            let whitened_covariances = whitened_covariances_of(&fit)?;
            // The weights of the readings are needed for σ_WK, the worst bias, or an allowance.
            let needs_weights = predictor.needs_weights();
            let blank =
                fit.estimates_from(candidates, whitened_covariances.clone(), needs_weights)?;
            Ok(AtRidge { fit, whitened_covariances, blank })
        })?;
        Ok(Self { predictor: predictor.clone(), points: points.clone(), ridges })
    }

    /// The number of observations.
    pub fn size(&self) -> usize {
        self.points.len()
    }

    /// Whether there is room for a stage for each prefix of the design.
    pub fn prefixes_are_affordable(&self) -> bool {
        let prefixes = self.size();
        let matrices = self.ridges.len() + 2;
        let numbers_in_matrix = self.size() * (self.predictor.candidates().len() + self.size());
        prefixes <= MOST_PREFIXES
            && prefixes * numbers_in_matrix * matrices <= MOST_NUMBERS_IN_PREFIXES
    }

    fn at_model_ridge(&self) -> &AtRidge {
        &self.ridges[0]
    }

    /// The weights q(x) = L⁻ᵀL⁻¹k(x) of the readings in μ(x), one column for each candidate.
    pub fn weights(&self) -> DMatrix<f64> {
        let ridge = self.at_model_ridge();
        ridge.fit.factor.backward_rows(ridge.whitened_covariances.clone()).transpose()
    }

    /// L⁻¹·`readings` at each ridge.
    pub fn whiten(&self, readings: &[f64]) -> Whitened {
        let whiten_at = |ridge: &AtRidge| {
            let mut whitened = readings[..self.size()].to_vec();
            ridge.fit.factor.forward(&mut whitened);
            whitened
        };
        self.ridges.iter().map(whiten_at).collect()
    }

    /// μ − prior_mean at the candidates, with a column for each list of readings, and the most that
    /// any is off. They are rough because they use single precision, which is twice as fast.
    pub fn rough_means(&self, readings: &[Vec<f64>]) -> (DMatrix<f32>, f64) {
        let ridge = self.at_model_ridge();
        let rows = DMatrix::from_row_slice(readings.len(), self.size(), &readings.concat());
        let whitened_rows = ridge.fit.factor.forward_rows(rows);
        let means = in_single_precision(&ridge.whitened_covariances)
            * in_single_precision(&whitened_rows).transpose();

        // A dot product of n rounded pairs is off by at most (n + 2)·ε·Σ|aᵢbᵢ|. By Cauchy–Schwarz
        // that sum is at most ‖L⁻¹y‖·‖L⁻¹k(x)‖, and ‖L⁻¹k(x)‖² ≤ k(x,x).
        let longest_row = whitened_rows.row_iter().map(|row| row.norm()).fold(TINY, f64::max);
        let largest_prior_sd = self.predictor.largest_prior_variance().sqrt().max(TINY);
        let magnitude = longest_row * largest_prior_sd;
        let largest_error = (self.size() + 2) as f64 * f64::from(f32::EPSILON) * magnitude;
        (means, largest_error)
    }

    /// The interval at each candidate, or `None` if they are empty: the bound finds that the
    /// readings contradict its assumptions.
    pub fn intervals(&self, readings: &[f64]) -> Result<Option<Vec<Interval>>> {
        self.intervals_from(&self.regressions(readings), readings)
    }

    /// The regression on `readings` at each ridge.
    pub fn regressions(&self, readings: &[f64]) -> Vec<Estimates> {
        let ridges = self.ridges.iter().zip(self.whiten(readings));
        ridges.map(|(ridge, whitened)| ridge.regression(&whitened)).collect()
    }

    /// The [`intervals`](Self::intervals), for a caller that already has the `regressions`.
    pub fn intervals_from(
        &self,
        regressions: &[Estimates],
        readings: &[f64],
    ) -> Result<Option<Vec<Interval>>> {
        // `unless_empty` turns the bound's error for contradictory readings into `None`.
        let observed = || self.observed(readings, self.predictor.candidates().clone());
        unless_empty(self.predictor.intervals(&Vec::from_iter(regressions), &observed))
    }

    /// The interval at one candidate, for `readings` that are the sum of a `signal` and `noise`.
    /// The two come whitened, so that many calls can share that work.
    pub fn interval_at(
        &self,
        candidate: usize,
        readings: impl Iterator<Item = f64> + Clone,
        signal: &Whitened,
        noise: &Whitened,
    ) -> Result<Option<Interval>> {
        let regression = |(index, ridge): (usize, &AtRidge)| {
            let whitened = signal[index].iter().zip(&noise[index]).map(|(a, b)| a + b);
            ridge.regression_at(candidate, whitened)
        };
        let regressions: Vec<Estimates> = self.ridges.iter().enumerate().map(regression).collect();
        let observed = || {
            let readings = Vec::from_iter(readings.clone());
            self.observed(&readings, self.predictor.candidates().select([candidate]))
        };
        let intervals = self.predictor.intervals(&Vec::from_iter(&regressions), &observed);
        Ok(unless_empty(intervals)?.map(|intervals| intervals[0]))
    }

    /// The raw data, with the prior mean put back. They are built only if the bound asks for them.
    fn observed(&self, readings: &[f64], at: Points) -> Observed {
        let y = readings[..self.size()].iter().map(|y| y + self.predictor.model().prior_mean());
        Observed { x: self.points.clone(), y: y.collect(), at }
    }
}

impl AtRidge {
    /// The regression at all candidates, from the `whitened` readings L⁻¹y.
    fn regression(&self, whitened: &[f64]) -> Estimates {
        let mut estimates = self.blank.clone();
        let data_fit = dot(whitened, whitened);
        // The offsets are μ − prior_mean. They start at zero.
        let offsets = estimates.set_readings(data_fit);
        add_product(offsets, &self.whitened_covariances, whitened);
        estimates
    }

    /// The same at one candidate.
    fn regression_at(&self, candidate: usize, whitened: impl Iterator<Item = f64>) -> Estimates {
        // The matrix is stored by columns, so the entries of a row lie one column apart.
        let matrix = &self.whitened_covariances;
        let row = matrix.as_slice()[candidate..].iter().step_by(matrix.nrows());
        let mut data_fit = 0.0;
        let mut offset = 0.0;
        for (reading, covariance) in whitened.zip(row) {
            data_fit += reading * reading;
            offset += reading * covariance;
        }
        let mut estimates = self.blank.select(&[candidate]);
        let offsets = estimates.set_readings(data_fit);
        offsets[0] = offset;
        estimates
    }
}

fn in_single_precision(matrix: &DMatrix<f64>) -> DMatrix<f32> {
    let entries = mapped(matrix.as_slice().iter(), 0.0, |&entry| entry as f32);
    DMatrix::from_vec(matrix.nrows(), matrix.ncols(), entries)
}

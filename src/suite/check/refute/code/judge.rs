//! Whether the answer of a user's running code leaves the truth out by more than rounding could.
//!
//! Correct code works in double precision too, and may solve less carefully than we do. So each end
//! of its interval is moved outwards by all that rounding could explain, before it is judged.

use super::call::Call;
use crate::Result;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit};

/// The roundings that a careless solve may pile up, in units of the machine epsilon times the
/// condition number.
const ROUNDINGS: f64 = 16.0;
/// Beside that, an end may be off by this share of the sizes involved.
const TOLERANCE: f64 = 1e-6;
/// A point is not judged where rounding may be more than this share of σ_GP².
const UNRESOLVED: f64 = 0.1;
/// A limit on the multiplier β on σ_WK, at every δ that a search asks for.
const LARGEST_MULTIPLIER: f64 = 30.0;
/// A divisor is raised to this, so that it is never 0.
pub(super) const LEAST_DIVISOR: f64 = 1e-300;

/// An end of an interval.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Lower,
    Upper,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    fn of(self, interval: Interval) -> f64 {
        match self {
            Self::Lower => interval.lower,
            Self::Upper => interval.upper,
        }
    }

    /// The sign of a move that widens the interval.
    pub fn outwards(self) -> f64 {
        match self {
            Self::Lower => -1.0,
            Self::Upper => 1.0,
        }
    }
}

/// One end of the interval at one point of a call.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointEnd {
    pub point: usize,
    pub end: End,
}

/// A call, with this project's own regression on its inputs.
pub(crate) struct Judge {
    /// Only its inputs, its points and its model matter. In a search its readings are 0.
    pub blank: Call,
    /// For each point that is asked for, the weight qᵢ of each reading in μ = Σ qᵢ·yᵢ.
    pub weights: Vec<Vec<f64>>,
    /// σ_GP² and k(x,x) at each point that is asked for.
    pub estimates: Estimates,
    /// The relative error that double precision may leave in kᵀ(K + λI)⁻¹k.
    precision: f64,
}

/// The code's interval at one point, beside μ there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BesideMean {
    pub interval: Interval,
    pub mean: f64,
    /// How far rounding may move the code's μ.
    pub mean_error: f64,
}

/// One call with fresh noise, and what came of it.
pub(crate) struct Trial {
    pub call: Call,
    /// The true value at each point that is asked for.
    pub truths: Vec<f64>,
    /// The judged point at which the code does worst, and its interval there.
    pub point: usize,
    pub interval: Interval,
    /// How far the truth is outside there, divided by the distance from μ to that end. A miss is
    /// positive.
    pub excess: f64,
    /// The density of its noise under the true law, over that under the law it was drawn from.
    pub weight: f64,
}

impl Judge {
    pub fn new(blank: Call) -> Result<Self> {
        let model = blank.model.to_model()?;
        let fit = Fit::new(&model, &blank.x, &blank.y)?;
        // With K + λI = L·Lᵀ, these are L⁻¹k(X,x). `backward_rows` then applies L⁻ᵀ, which gives q.
        let whitened = fit.whitened_covariances(&blank.at)?;
        let with_weights = true;
        let estimates = fit.estimates_from(&blank.at, whitened.clone(), with_weights)?;

        // The fit merges the readings of one input. They share its weight equally.
        let merged_weights = fit.factor.backward_rows(whitened);
        let weights_at = |point: usize| {
            let share = |&input: &usize| {
                merged_weights[(point, input)] / fit.data.groups[input].count as f64
            };
            fit.data.membership.iter().map(share).collect()
        };
        let weights = (0..blank.at.len()).map(weights_at).collect();

        // The condition number of K + λI is at most 1 + trace(K)/λ.
        let trace: f64 = model.prior_variances(&blank.x)?.iter().sum();
        let condition_number = 1.0 + trace / model.ridge();
        let precision = ROUNDINGS * f64::EPSILON * condition_number;
        Ok(Self { blank, weights, estimates, precision })
    }

    /// μ at a point, from the readings `y`.
    pub fn mean(&self, point: usize, y: &[f64]) -> f64 {
        self.weights[point].iter().zip(y).map(|(weight, y)| weight * y).sum()
    }

    pub fn beside_mean(&self, point: usize, interval: Interval, y: &[f64]) -> BesideMean {
        BesideMean { interval, mean: self.mean(point, y), mean_error: self.mean_error(point, y) }
    }

    /// How far rounding may move μ: precision·max|yᵢ|·(1 + √(k(x,x)/λ)).
    fn mean_error(&self, point: usize, y: &[f64]) -> f64 {
        let estimate = self.estimates.get(point);
        let prior_variance = estimate.map_or(0.0, |estimate| estimate.prior_variance());
        let largest_reading = y.iter().map(|y| y.abs()).fold(0.0, f64::max);
        self.precision * largest_reading * (1.0 + (prior_variance / self.blank.model.ridge).sqrt())
    }

    /// How far the truth is inside one end of the interval, once that is widened for rounding.
    /// A miss is negative. Where rounding swamps σ_GP², nothing counts as a miss.
    pub(super) fn margin(
        &self,
        judged: PointEnd,
        interval: Interval,
        truth: f64,
        y: &[f64],
    ) -> f64 {
        let PointEnd { point, end } = judged;
        let Some(estimate) = self.estimates.get(point) else { return f64::INFINITY };
        let variance = estimate.raw_variance_gp();
        let variance_error = self.precision * estimate.prior_variance();
        if variance_error > UNRESOLVED * variance {
            return f64::INFINITY;
        }
        let value = end.of(interval);
        // An infinite end never misses on its own side, and always on the wrong one.
        if value.is_infinite() {
            return end.outwards() * value;
        }
        // The half-width on this side may share the relative error of σ_GP².
        let reach = (value - self.mean(point, y)).abs();
        let width_error = reach * (TOLERANCE + variance_error / variance.max(f64::MIN_POSITIVE));
        end.outwards() * (value - truth)
            + TOLERANCE * truth.abs()
            + self.error_of_roots(point, variance, variance_error)
            + width_error
            + self.mean_error(point, y)
    }

    /// The error of a half-width B·√(σ_GP² − λ‖q‖²) + β·(R/√λ)·√(λ‖q‖²), with the largest multiplier β.
    /// Code may get either square as a difference, so each may be off by `variance_error`.
    fn error_of_roots(&self, point: usize, variance: f64, variance_error: f64) -> f64 {
        let model = &self.blank.model;
        let squared_weights: f64 = self.weights[point].iter().map(|weight| weight * weight).sum();
        let noise_part = model.ridge * squared_weights;
        // An error e in s moves √s by at most √e, and by at most e/√s.
        let error_of_root =
            |square: f64| variance_error.sqrt().min(variance_error / square.max(0.0).sqrt());
        let noise_scale = LARGEST_MULTIPLIER * model.noise_sd / model.ridge.sqrt();
        model.norm_bound * error_of_root(variance - noise_part)
            + noise_scale * error_of_root(noise_part)
    }

    /// See [`Trial::excess`].
    fn excess(&self, judged: PointEnd, interval: Interval, truth: f64, y: &[f64]) -> f64 {
        let margin = self.margin(judged, interval, truth, y);
        let reach = (judged.end.of(interval) - self.mean(judged.point, y)).abs();
        if margin.is_finite() { -margin / reach.max(LEAST_DIVISOR) } else { -margin }
    }

    /// The trial in which `call` got `answer`, by the worst of the `judged` ends. Its weight is 1.
    pub(super) fn trial(
        &self,
        call: Call,
        truths: Vec<f64>,
        answer: &[Interval],
        judged: &[PointEnd],
    ) -> Trial {
        let excesses = judged.iter().map(|&judged| {
            let point = judged.point;
            (point, self.excess(judged, answer[point], truths[point], &call.y))
        });
        let no_miss = (0, -1.0);
        let (point, excess) = excesses.max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or(no_miss);
        Trial { interval: answer[point], call, truths, point, excess, weight: 1.0 }
    }
}

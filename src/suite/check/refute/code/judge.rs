//! Whether an answer leaves the truth out by more than rounding could.

use super::call::Call;
use crate::Result;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit};

/// The roundings that a careless solve may pile up, in units of ε times its condition number.
const ROUNDINGS: f64 = 16.0;
/// Beside that, an end may be off by this share of the sizes involved.
const TOLERANCE: f64 = 1e-6;
/// A point is not judged where rounding may be more than this share of σ_GP².
const UNRESOLVED: f64 = 0.1;
/// No multiplier on σ_WK is larger for a δ that a search asks for.
const LARGEST_MULTIPLIER: f64 = 30.0;

/// The lower end and the upper, as the direction in which each lies from the truth.
pub(crate) const OUTWARDS: [f64; 2] = [-1.0, 1.0];

/// A call, with this project's own regression on its inputs.
pub(crate) struct Judge {
    /// Its readings are 0.
    pub blank: Call,
    /// For each point that is asked for, the weight of each reading.
    pub weights: Vec<Vec<f64>>,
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
    /// At each point that is asked for.
    pub truths: Vec<f64>,
    pub point: usize,
    pub interval: Interval,
    /// How far the truth is outside at that point, over the distance from μ to that end. A miss is positive.
    pub excess: f64,
    /// How much likelier the noise is under the claim's law than it was drawn.
    pub weight: f64,
}

impl Judge {
    pub fn new(blank: Call) -> Result<Self> {
        let model = blank.model.to_model()?;
        let fit = Fit::new(&model, &blank.x, &blank.y)?;
        let whitened = fit.whitened_covariances(&blank.at)?;
        let estimates = fit.estimates_from(&blank.at, whitened.clone(), true)?;
        let (merged, data) = (fit.factor.backward_rows(whitened), &fit.data);
        let weights_at = |point: usize| {
            let share = |&input: &usize| merged[(point, input)] / data.groups[input].count as f64;
            data.membership.iter().map(share).collect()
        };
        let condition = 1.0 + model.prior_variances(&blank.x)?.iter().sum::<f64>() / model.ridge();
        let weights = (0..blank.at.len()).map(weights_at).collect();
        Ok(Self { blank, weights, estimates, precision: ROUNDINGS * f64::EPSILON * condition })
    }

    pub fn mean(&self, point: usize, y: &[f64]) -> f64 {
        self.weights[point].iter().zip(y).map(|(weight, y)| weight * y).sum()
    }

    pub fn beside_mean(&self, point: usize, interval: Interval, y: &[f64]) -> BesideMean {
        BesideMean { interval, mean: self.mean(point, y), mean_error: self.mean_error(point, y) }
    }

    fn mean_error(&self, point: usize, y: &[f64]) -> f64 {
        let prior_variance = self.estimates.get(point).map_or(0.0, |x| x.prior_variance());
        let largest = y.iter().fold(0.0, |most, y| y.abs().max(most));
        self.precision * largest * (1.0 + (prior_variance / self.blank.model.ridge).sqrt())
    }

    /// How far the truth is inside one `end` of the interval, once that is widened for rounding.
    pub fn margin(
        &self,
        point: usize,
        end: usize,
        interval: Interval,
        truth: f64,
        y: &[f64],
    ) -> f64 {
        let (value, model) = ([interval.lower, interval.upper][end], &self.blank.model);
        let Some(x) = self.estimates.get(point) else { return f64::INFINITY };
        let (error, variance) = (self.precision * x.prior_variance(), x.raw_variance_gp());
        if error > UNRESOLVED * variance {
            return f64::INFINITY;
        }
        if value.is_infinite() {
            return OUTWARDS[end] * value;
        }
        // Code may get b and √λ·‖q‖ as roots of differences, which each have that error.
        let noisy =
            model.ridge * self.weights[point].iter().map(|weight| weight * weight).sum::<f64>();
        let of_root = |square: f64| error.sqrt().min(error / square.max(0.0).sqrt());
        let noise_scale = LARGEST_MULTIPLIER * model.noise_sd / model.ridge.sqrt();
        let of_roots = model.norm_bound * of_root(variance - noisy) + noise_scale * of_root(noisy);
        let reach = (value - self.mean(point, y)).abs();
        let of_width = reach * (TOLERANCE + error / variance.max(f64::MIN_POSITIVE));
        let of_mean = self.mean_error(point, y);
        OUTWARDS[end] * (value - truth) + TOLERANCE * truth.abs() + of_roots + of_width + of_mean
    }

    /// The trial that is judged at these points and ends, by the one that does worst.
    pub fn trial(
        &self,
        call: Call,
        truths: Vec<f64>,
        answer: &[Interval],
        judged: impl Iterator<Item = (usize, usize)>,
    ) -> Trial {
        let excess = |(point, end): (usize, usize)| {
            let margin = self.margin(point, end, answer[point], truths[point], &call.y);
            let reach =
                ([answer[point].lower, answer[point].upper][end] - self.mean(point, &call.y)).abs();
            (point, if margin.is_finite() { -margin / reach.max(1e-300) } else { -margin })
        };
        let (point, excess) =
            judged.map(excess).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, -1.0));
        Trial { interval: answer[point], call, truths, point, excess, weight: 1.0 }
    }
}

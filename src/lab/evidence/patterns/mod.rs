//! Whether the readings follow a pattern in time or in space that the model cannot explain.
//!
//! This is Theorem 1 with other weights. For any a that ignore the noise, |aᵀ(y − prior_mean)| is at
//! most B·√(aᵀKa) + R·‖a‖·√(2 ln(2/p)), but for the probability p. To look for a pattern c, the weights
//! are (K + λI)⁻¹c, which leaves out what a smooth function could explain.
//!
//! The proof needs a fixed design, and a campaign has none. So a pattern refutes no model.

use std::fmt;

use nalgebra::DMatrix;

use super::{gaps, tails};
use crate::base::numeric::dot;
use crate::core::regression::{Fit, Model};

/// The patterns in space are each input with its nearest neighbours, so many in all.
const SIZES: [usize; 7] = [1, 2, 4, 8, 16, 32, 64];
/// Each pattern costs a solve, so only those around the inputs with the largest residuals are tried:
/// so many, or one in so many, which costs less than the fit.
const CENTRES: usize = 32;
const INPUTS_PER_CENTRE: usize = 64;
/// Even a pattern of all the rows gets about so many fresh chances in a campaign.
const LOOKS: f64 = 4.0;
/// In sorted rows, a pattern in space also shows in time. If it is this much clearer, it is the cause.
const CLEARER: f64 = 1.5;

/// Noise would have turned the direction of the readings at one of so many steps that are within it.
/// A step of just R is common, so "within" reaches a little further.
const CLOSE_STEPS: usize = 5;
const CLOSE: f64 = 1.05;
/// A drift that outruns the noise takes even steps. In sorted noise, about one step in five is below
/// this share of the mean step, so that there are at least so many.
const SHORT: f64 = 0.25;
const SHORT_STEPS: usize = 2;

/// Whether the rows were sorted by these readings, and so have no order in time.
fn is_sorted(readings: impl IntoIterator<Item = f64>, noise_sd: f64) -> bool {
    let readings = Vec::from_iter(readings);
    let steps = Vec::from_iter(readings.windows(2).map(|two| two[1] - two[0]));
    let never_turn = steps.iter().all(|&step| step >= 0.0) || steps.iter().all(|&step| step <= 0.0);
    let mean_step = steps.iter().sum::<f64>().abs() / steps.len() as f64;
    let close = steps.iter().filter(|step| **step != 0.0 && step.abs() <= CLOSE * noise_sd);
    let short = steps.iter().filter(|step| step.abs() <= SHORT * mean_step);
    never_turn && close.count() >= CLOSE_STEPS && short.count() >= SHORT_STEPS
}

/// The same for any output of a table.
pub(crate) fn is_sorted_by_a_result(models: &[&Model], readings: &[Vec<Option<f64>>]) -> bool {
    let mut outputs = models.iter().zip(readings);
    outputs.any(|(model, own)| is_sorted(own.iter().flatten().copied(), model.noise_sd()))
}

/// Readings that differ from the others by more than the model explains.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// They follow the order of the rows, as after a drift or a sudden shift.
    InTime,
    /// Those near one input stand out.
    #[non_exhaustive]
    InSpace {
        /// A row at that input, from 0.
        row: usize,
        /// How many readings they are.
        count: usize,
    },
}

/// The patterns of one output's readings.
#[derive(Default)]
pub(crate) struct Patterns {
    /// The clearest of each kind.
    pub found: Vec<Pattern>,
    /// For each one in space, its distinct input, and the gap from there to the furthest of the others.
    pub balls: Vec<(usize, f64)>,
}

/// A pattern c, as its mean at each distinct input and what is left of it within the inputs.
struct Contrast {
    means: Vec<f64>,
    /// The squared length of what is left, and its product with the readings.
    within: [f64; 2],
    /// Its share of δ.
    share: f64,
}

/// For the readings `y` in their order. Time and space each get half of δ.
pub(super) fn patterns(fit: &Fit, model: &Model, delta: f64, y: &[f64]) -> Patterns {
    let (data, balls) = (&fit.data, suspect_balls(fit, model));
    let in_time = excesses(fit, model, &contrasts_in_time(fit, model, y), delta / 2.0);
    let share = ((SIZES.len() * data.groups.len()) as f64).recip();
    let contrast = |ball: &Vec<(usize, f64)>| {
        let mut means = vec![0.0; data.groups.len()];
        ball.iter().for_each(|&(input, _)| means[input] = 1.0);
        Contrast { means, within: [0.0; 2], share }
    };
    let in_space = excesses(fit, model, &Vec::from_iter(balls.iter().map(contrast)), delta / 2.0);
    let mut balls = Vec::from_iter(balls.into_iter().zip(in_space).filter(|own| own.1 > 1.0));
    balls.sort_by(|a, b| b.1.total_cmp(&a.1));

    let least = balls.first().map_or(1.0, |clearest| f64::max(1.0, clearest.1 / CLEARER));
    let follows_rows = in_time.iter().any(|&excess| excess > least);
    let is_drift = follows_rows && !is_sorted(y.iter().copied(), model.noise_sd());
    let drift = is_drift.then_some(Pattern::InTime);
    let dip = balls.first().map(|(ball, _)| Pattern::InSpace {
        row: data.membership.iter().position(|&input| input == ball[0].0).unwrap_or(0),
        count: ball.iter().map(|&(input, _)| data.groups[input].count).sum(),
    });
    let mut balls = Vec::from_iter(balls.iter().map(|(own, _)| (own[0].0, own[own.len() - 1].1)));
    // The sort is stable, so each centre keeps its clearest size.
    balls.sort_by_key(|ball| ball.0);
    balls.dedup_by_key(|ball| ball.0);
    Patterns { found: drift.into_iter().chain(dip).collect(), balls }
}

/// A ramp, and steps at 4, 8, 16 … rows from each end.
fn contrasts_in_time(fit: &Fit, model: &Model, y: &[f64]) -> Vec<Contrast> {
    let (groups, inputs, count) = (&fit.data.groups, &fit.data.membership, y.len());
    let lengths = (2..count.max(1).ilog2()).map(|power| 1 << power);
    // A campaign is tested after every reading, which renews a pattern once in its `length`. So
    // the shares go by length, and all lengths sum to less than three times the count.
    let contrast = |length: usize, pattern: &dyn Fn(usize) -> f64| {
        let (mut means, mut within) = (vec![0.0; groups.len()], [0.0; 2]);
        for (row, &input) in inputs.iter().enumerate() {
            means[input] += pattern(row) / groups[input].count as f64;
        }
        for (row, &input) in inputs.iter().enumerate() {
            let left = pattern(row) - means[input];
            within[0] += left * left;
            within[1] += left * (y[row] - model.prior_mean() - groups[input].mean);
        }
        Contrast { means, within, share: length as f64 / (LOOKS * 3.0 * count as f64) }
    };
    let steps = lengths.flat_map(|length| [0..length, count - length..count]);
    let steps = steps.map(|rows| contrast(rows.len(), &|row| f64::from(rows.contains(&row))));
    steps.chain([contrast(count, &|row| row as f64 - (count as f64 - 1.0) / 2.0)]).collect()
}

/// Each is a distinct input and then its nearest neighbours, with their gaps from it.
fn suspect_balls(fit: &Fit, model: &Model) -> Vec<Vec<(usize, f64)>> {
    let (points, alpha) = (&fit.data.points, fit.coefficients());
    let variances = Vec::from_iter(points.iter().map(|x| model.kernel().covariance(x, x)));
    let sizes = || SIZES.into_iter().filter(|&size| size <= points.len());
    // The αᵢ of an input is the sum of its residuals, over λ.
    let residual = |ball: &[(usize, f64)]| {
        let count: usize = ball.iter().map(|own| fit.data.groups[own.0].count).sum();
        ball.iter().map(|own| alpha[own.0]).sum::<f64>().abs() / (count as f64).sqrt()
    };
    let around = |centre: usize| {
        let mut near = Vec::from_iter(
            gaps(model, &points[centre], points, &variances).into_iter().enumerate(),
        );
        near[centre].1 = -f64::MIN_POSITIVE;
        let by_gap = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let most = sizes().max().unwrap_or(1);
        near.select_nth_unstable_by(most - 1, by_gap);
        let mut near = near[..most].to_vec();
        near.sort_by(by_gap);
        (sizes().map(|size| residual(&near[..size])).fold(0.0, f64::max), near)
    };
    let mut ranked = Vec::from_iter((0..points.len()).map(around));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let chosen = ranked.iter().take(CENTRES.max(points.len() / INPUTS_PER_CENTRE));
    chosen.flat_map(|(_, near)| sizes().map(|size| near[..size].to_vec())).collect()
}

/// How far the readings follow each contrast, as a multiple of what the model allows at this δ.
fn excesses(fit: &Fit, model: &Model, contrasts: &[Contrast], delta: f64) -> Vec<f64> {
    let (groups, ridge) = (&fit.data.groups, model.ridge());
    let means = DMatrix::from_fn(contrasts.len(), groups.len(), |i, j| contrasts[i].means[j]);
    // The sum of the weights a at each distinct input. Within one, they are what is left of c, over λ.
    let sums = fit.factor.backward_rows(fit.factor.forward_rows(means)).transpose();
    let readings = Vec::from_iter(groups.iter().map(|group| group.mean));
    let excess = |(sums, contrast): (&[f64], &Contrast)| {
        let shares = sums.iter().zip(groups).map(|(sum, own)| sum * sum / own.count as f64);
        let (between, [left, product]) = (shares.sum::<f64>(), contrast.within);
        // aᵀKa = aᵀc − λ‖a‖², rounded up.
        let whole = (1.0 + 2.0 * fit.summary.rounding.relative) * dot(sums, &contrast.means);
        let bias = model.norm_bound() * (whole - ridge * between).abs().sqrt()
            + model.allowance() * sums.iter().map(|sum| sum.abs()).sum::<f64>();
        let length = between.sqrt().hypot(left.sqrt() / ridge);
        let noise = model.noise_sd() * length * tails::of_one(delta * contrast.share);
        (dot(sums, &readings) + product / ridge).abs() / (bias + noise)
    };
    sums.as_slice().chunks_exact(groups.len().max(1)).zip(contrasts).map(excess).collect()
}

impl Pattern {
    /// The same for a longer table, in which these data are the `rows`.
    pub(crate) fn among(self, rows: &[usize]) -> Self {
        if let Self::InSpace { row, count } = self {
            Self::InSpace { row: rows[row], count }
        } else {
            self
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, cause) = match self {
            Self::InTime => (
                "the readings follow the order of the rows".to_owned(),
                "a drift or a sudden shift",
            ),
            Self::InSpace { count, .. } => (
                format!(
                    "the readings nearest to this input, {count} in all, differ from those around them"
                ),
                "a fault, or a change that is too sharp for the `lengthscale`",
            ),
        };
        write!(
            formatter,
            "{what} by more than the model explains, so the intervals may be too narrow; look for {cause}"
        )
    }
}

//! The functions that attain the bias bound: f ∝ k(·,x) − Σ wᵢ·k(·,xᵢ), for a bound's weights w at x.

use nalgebra::DMatrix;

use super::linear::LinearForm;
use super::stage::Stage;
use super::trial::Judge;
use crate::base::numeric::{Purpose, dot, stream};
use crate::core::bound::Interval;
use crate::core::kernel::Kernel;
use crate::core::regression::covariances;
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Expansion, Noise, scale_to_norm};
use crate::{Points, Result};

/// Candidates whose function is tried as the one truth of an audit.
const ANCHORS: usize = 64;
const PILOT_TRIALS: usize = 200;

/// Each candidate's own worst-case function.
pub(in crate::suite::audit) struct OwnTruths {
    /// Its values at the design, one column for each candidate.
    at_design: DMatrix<f64>,
    /// Its value at its own candidate.
    pub at_home: Vec<f64>,
    scales: Vec<f64>,
}

impl OwnTruths {
    pub fn new(audit: &Audit, design: &Points, form: &LinearForm) -> Self {
        let kernel: &dyn Kernel = audit.kernel_of_truth();
        let (gram, cross) =
            (covariances(kernel, design, design), covariances(kernel, design, &audit.candidates));
        let mut at_design = &cross - &gram * &form.weights;
        let sds = gram.diagonal().map(f64::sqrt);
        let (mut at_home, mut scales) = (Vec::new(), Vec::new());
        for (index, x) in audit.candidates.iter().enumerate() {
            let (weights, variance) = (form.weights.column(index), kernel.covariance(x, x));
            let home = variance - weights.dot(&cross.column(index));
            let squared = home - weights.dot(&at_design.column(index));
            let magnitude = variance.sqrt() + weights.abs().dot(&sds);
            let scale =
                scale_to_norm(kernel.rounding_error(), audit.norm_of_truth(), squared, magnitude);
            at_design.column_mut(index).scale_mut(scale);
            // The worst error is against each weight in the readings, and with the bias at home.
            let error = audit.allowance_of_truth();
            at_design.column_mut(index).axpy(-error, &weights.map(f64::signum), 1.0);
            at_home.push(scale * home + error);
            scales.push(scale);
        }
        Self { at_design, at_home, scales }
    }

    pub fn at_design(&self, candidate: usize) -> &[f64] {
        let size = self.at_design.nrows();
        &self.at_design.as_slice()[candidate * size..][..size]
    }
}

/// Among the own functions of some candidates and their negatives, the one that is expected to make
/// the bound fail at the most candidates, or in a safety audit to draw the most unsafe choices.
pub(super) fn most_damaging(audit: &Audit, judge: &Judge, stage: &Stage) -> Result<Expansion> {
    let form = LinearForm::measure(stage, std::iter::empty())?
        .map_or_else(|| LinearForm::around_mean(stage), Ok)?;
    let (own, count) = (OwnTruths::new(audit, &stage.points, &form), audit.candidates.len());
    let loadings = (0..count).map(|x| audit.true_noise().loadings(form.weights_at(x)));
    let sds = Vec::from_iter(loadings.map(|own| dot(&own, &own).sqrt()));

    // The standard deviations of noise that it takes to fail at x, where the truth is `value`.
    let distance = |x: usize, value: f64, at_design: &[f64]| {
        let (centre, half_width) = (form.centre(x, at_design), form.half_widths[x]);
        let (allowed, prior_mean) = (judge.allowed(), judge.prior_mean());
        let gap = match audit.scope {
            Scope::Safety if allowed.contains(prior_mean + value) => f64::INFINITY,
            Scope::Safety => {
                half_width
                    + (allowed.lower - prior_mean - centre).max(prior_mean + centre - allowed.upper)
            }
            _ => half_width - (centre - value).abs(),
        };
        gap.max(0.0) / sds[x].max(f64::MIN_POSITIVE)
    };
    let function = |anchor: usize, sign: f64| {
        let mut centres = stage.points.clone();
        centres.push(&audit.candidates[anchor]);
        let coefficients = form.weights_at(anchor).iter().map(|weight| -weight).chain([1.0]);
        Expansion {
            centres,
            coefficients: coefficients.map(|c| c * sign * own.scales[anchor]).collect(),
        }
    };
    // The logarithm of Σ exp(−distance²/2). Single precision keeps rounding from breaking ties.
    let damage = |function: &Expansion| {
        let kernel = audit.kernel_of_truth();
        let (values, at_design) =
            (function.values(kernel, &audit.candidates), function.values(kernel, &stage.points));
        let exponents: Vec<f64> = (0..count)
            .map(|x| (-0.5 * distance(x, values[x], &at_design).powi(2)).max(-1e30))
            .collect();
        let top = exponents.iter().copied().fold(f64::MIN, f64::max);
        (top + exponents.iter().map(|exponent| (exponent - top).exp()).sum::<f64>().ln()) as f32
    };

    let at_home = |x: usize| distance(x, own.at_home[x], own.at_design(x)) as f32;
    let weakest = (0..count).min_by(|&a, &b| at_home(a).total_cmp(&at_home(b))).unwrap_or(0);
    let signs: &[f64] = if audit.scope == Scope::Safety { &[1.0, -1.0] } else { &[1.0] };
    let anchors = [weakest].into_iter().chain((0..count).step_by(count.div_ceil(ANCHORS)));
    let mut tried: Vec<Expansion> =
        anchors.flat_map(|anchor| signs.iter().map(move |&sign| function(anchor, sign))).collect();
    let damages: Vec<f32> = tried.iter().map(damage).collect();
    let mut worst = (0..tried.len())
        .fold(0, |worst, own| if damages[own] > damages[worst] { own } else { worst });
    if audit.scope == Scope::Safety {
        let counts = unsafe_choices(audit, judge, stage, &form, &tried);
        let most = (0..tried.len()).rev().max_by_key(|&own| counts[own]).unwrap_or(worst);
        // Chance alone is no reason to prefer another.
        if counts[most] as f64 > counts[worst] as f64 + 3.0 * (counts[worst] as f64 + 1.0).sqrt() {
            worst = most;
        }
    }
    Ok(tried.swap_remove(worst))
}

/// For each function, how many pilot trials end in an unsafe choice. A certified candidate does harm
/// only if the goal also picks it. Half the trials have three times the noise, to see rare choices.
fn unsafe_choices(
    audit: &Audit,
    judge: &Judge,
    stage: &Stage,
    form: &LinearForm,
    functions: &[Expansion],
) -> Vec<usize> {
    let (kernel, count, prior_mean) =
        (audit.kernel_of_truth(), audit.candidates.len(), judge.prior_mean());
    let mut noise = DMatrix::zeros(stage.size(), PILOT_TRIALS);
    Noise::Gaussian.fill(&mut stream(audit.seed, Purpose::Probe, u64::MAX), noise.as_mut_slice());
    noise.columns_mut(0, PILOT_TRIALS / 2).scale_mut(3.0);
    noise.as_mut_slice().chunks_exact_mut(stage.size()).for_each(|z| audit.true_noise().scale(z));
    let errors = form.weights.transpose() * noise;
    let of = |function: &Expansion| {
        let (values, at_design) =
            (function.values(kernel, &audit.candidates), function.values(kernel, &stage.points));
        let centres: Vec<f64> =
            (0..count).map(|x| prior_mean + form.centre(x, &at_design)).collect();
        let is_harmful = |errors: &&[f64]| {
            let parts = centres.iter().zip(*errors).zip(&form.half_widths);
            let intervals = [parts
                .map(|((centre, error), &half)| Interval::around(centre + error, half))
                .collect()];
            let chosen = judge.chosen(&intervals);
            chosen.is_some_and(|x| !judge.allowed().contains(prior_mean + values[x]))
        };
        errors.as_slice().chunks_exact(count).filter(is_harmful).count()
    };
    functions.iter().map(of).collect()
}

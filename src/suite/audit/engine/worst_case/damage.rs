//! Picking the one true function that is expected to do a bound the most damage on a fixed design.
//!
//! Each candidate has its *own* function, which makes the bias largest there (see `mod.rs`). Those
//! of a few candidates, the *anchors*, are compared. Under a function, the bound's *distance* from
//! failing at x is the noise that it takes, in standard deviations. The function's *damage* is
//! log Σₓ exp(−distance²/2), roughly the logarithm of the expected number of failures.
//!
//! To fail is to miss the truth, or in a safety audit to certify an unsafe candidate.
//! The values of functions and the centres of intervals are all less the prior mean.
//! A `LinearForm` has the bound's weights w and half-width at each candidate. An `Expansion` is a
//! function Σ cᵢ·k(·,xᵢ), whose `centres` are the points xᵢ, and not the centres of intervals.

use super::OwnTruths;
use super::pilot::Pilot;
use crate::base::numeric::dot;
use crate::suite::audit::engine::linear::LinearForm;
use crate::suite::audit::engine::stage::Stage;
use crate::suite::audit::engine::trial::Judge;
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::Expansion;
use crate::{Points, Result};

/// The most anchors that are spread evenly. Each costs a pass over all candidates.
const SPREAD_ANCHORS: usize = 64;
/// Stands in for an exponent of −∞, whose difference from another would be NaN.
const LOWEST_EXPONENT: f64 = -1e30;
/// Pilot trials overrule the damage only with a lead of so many standard deviations, since chance
/// alone is no reason to prefer another function.
const CLEAR_LEAD: f64 = 3.0;

/// The function that is expected to make the bound fail at the most candidates, or in a safety audit
/// to draw the most unsafe choices. `judge` holds the bound and the limits, and `stage` the design.
pub(in crate::suite::audit::engine) fn most_damaging(
    audit: &Audit,
    judge: &Judge,
    stage: &Stage,
) -> Result<Expansion> {
    // There is no truth yet, so the list of truths to test the form on is empty.
    let form = match LinearForm::measure(stage, std::iter::empty())? {
        Some(form) => form,
        // A bound that is not linear has no weights. Those of the mean μ are the nearest thing.
        None => LinearForm::around_mean(stage)?,
    };
    let target = Target::new(audit, judge, &stage.points, &form);
    let mut functions = target.functions_to_try();
    let damages: Vec<f32> = functions.iter().map(|function| target.damage(function)).collect();
    let mut worst = first_largest(&damages);

    if audit.scope == Scope::Safety {
        // Certifying an unsafe candidate does harm only if it is also chosen, which trials can show.
        // Pilot trials are cheap ones that use the form, and never call the bound (`pilot.rs`).
        let pilot = Pilot::new(audit, judge, &stage.points, &form);
        let unsafe_choices: Vec<usize> =
            functions.iter().map(|function| pilot.unsafe_choices(function)).collect();
        let rival = first_largest(&unsafe_choices);
        if is_clearly_more(unsafe_choices[rival], unsafe_choices[worst]) {
            worst = rival;
        }
    }
    Ok(functions.swap_remove(worst))
}

/// The bound under attack, on its design.
struct Target<'a> {
    audit: &'a Audit,
    judge: &'a Judge,
    design: &'a Points,
    /// The bound's weights w and half-width at each candidate.
    form: &'a LinearForm,
    own_truths: OwnTruths,
    /// At each candidate, the standard deviation of the noise in the centre, wᵀ·noise.
    centre_sds: Vec<f64>,
}

impl<'a> Target<'a> {
    fn new(audit: &'a Audit, judge: &'a Judge, design: &'a Points, form: &'a LinearForm) -> Self {
        let own_truths = OwnTruths::new(audit, design, form);
        let centre_sd = |x: usize| {
            // wᵀ·noise = loadingsᵀz, where z is independent noise of unit variance.
            let loadings = audit.true_noise().loadings(form.weights_at(x));
            dot(&loadings, &loadings).sqrt()
        };
        let centre_sds = (0..audit.candidates.len()).map(centre_sd).collect();
        Self { audit, judge, design, form, own_truths, centre_sds }
    }

    /// The own functions of the weakest candidate and of evenly spread ones.
    fn functions_to_try(&self) -> Vec<Expansion> {
        let count = self.audit.candidates.len();
        let spread = (0..count).step_by(count.div_ceil(SPREAD_ANCHORS));
        let mut functions = Vec::new();
        for anchor in std::iter::once(self.weakest_candidate()).chain(spread) {
            functions.push(self.own_function(anchor, 1.0));
            // An interval can miss on either side, but a limit tells up from down.
            if self.audit.scope == Scope::Safety {
                functions.push(self.own_function(anchor, -1.0));
            }
        }
        functions
    }

    /// The first candidate at which the bound is nearest to failing under that candidate's own
    /// function. Single precision keeps rounding from breaking ties.
    fn weakest_candidate(&self) -> usize {
        let truths = &self.own_truths;
        let distance = |x: usize| self.distance(x, truths.at_home[x], truths.at_design(x)) as f32;
        let candidates = 0..self.audit.candidates.len();
        candidates.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// sign·(k(·,x) − Σ wᵢ·k(·,xᵢ)) at the truth's norm, where x is the `anchor`.
    fn own_function(&self, anchor: usize, sign: f64) -> Expansion {
        let mut centres = self.design.clone();
        centres.push(&self.audit.candidates[anchor]);
        let unscaled = self.form.weights_at(anchor).iter().map(|weight| -weight).chain([1.0]);
        let scale = self.own_truths.scales[anchor];
        let coefficients = unscaled.map(|coefficient| coefficient * sign * scale).collect();
        Expansion { centres, coefficients }
    }

    /// log Σₓ exp(−distance²/2). Single precision keeps rounding from breaking ties.
    fn damage(&self, function: &Expansion) -> f32 {
        let kernel = self.audit.kernel_of_truth();
        let at_candidates = function.values(kernel, &self.audit.candidates);
        let at_design = function.values(kernel, self.design);
        let mut exponents = Vec::with_capacity(at_candidates.len());
        for (x, &value) in at_candidates.iter().enumerate() {
            let distance = self.distance(x, value, &at_design);
            exponents.push((-0.5 * distance.powi(2)).max(LOWEST_EXPONENT));
        }
        log_sum_exp(&exponents) as f32
    }

    /// The standard deviations of noise that it takes to fail at the candidate `x`, for a truth with
    /// this `value` there and these values `at_design`.
    fn distance(&self, x: usize, value: f64, at_design: &[f64]) -> f64 {
        let centre = self.form.centre(x, at_design);
        let half_width = self.form.half_widths[x];
        let allowed = self.judge.allowed();
        let prior_mean = self.judge.prior_mean();
        let gap = match self.audit.scope {
            // To certify a safe candidate is no failure.
            Scope::Safety if allowed.contains(prior_mean + value) => f64::INFINITY,
            // The noise must bring the centre within the limits, and then a half-width further.
            Scope::Safety => {
                let below_lower_limit = allowed.lower - prior_mean - centre;
                let above_upper_limit = prior_mean + centre - allowed.upper;
                half_width + below_lower_limit.max(above_upper_limit)
            }
            // The noise must use up what the bias leaves of the half-width.
            _ => half_width - (centre - value).abs(),
        };
        // Far from the design the weights can be 0, and 0/0 would be NaN.
        gap.max(0.0) / self.centre_sds[x].max(f64::MIN_POSITIVE)
    }
}

/// log Σ exp(exponent). The largest term is factored out, so that the sum cannot underflow.
fn log_sum_exp(exponents: &[f64]) -> f64 {
    let largest = exponents.iter().copied().fold(f64::MIN, f64::max);
    largest + exponents.iter().map(|exponent| (exponent - largest).exp()).sum::<f64>().ln()
}

/// The index of the largest value, and the first of them in a tie.
fn first_largest<T: PartialOrd>(values: &[T]) -> usize {
    let mut largest = 0;
    for (index, value) in values.iter().enumerate() {
        if *value > values[largest] {
            largest = index;
        }
    }
    largest
}

/// Whether `count` is further above `baseline` than chance explains.
fn is_clearly_more(count: usize, baseline: usize) -> bool {
    // A count of n rare events varies by about √n. The 1 leaves some doubt about a count of 0.
    let sd = (baseline as f64 + 1.0).sqrt();
    count as f64 > baseline as f64 + CLEAR_LEAD * sd
}

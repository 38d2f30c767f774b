//! The checks that any bound should pass, in one call.

mod finite;

use std::fmt;
use std::sync::Arc;

use self::finite::{finite, is_open};
use super::{Check, Counterexample, Outcome};
use crate::core::bound::{Bound, Guarantee, Interval};
use crate::core::regression::Model;
use crate::engine::predict::{Predictor, suited_to};
use crate::suite::audit::suite::{self, Prior, Scenario};
use crate::suite::audit::{Finding, LinearForm, Stage};
use crate::suite::simulate::Noise;
use crate::{Error, Points, Result};

/// For the invariants, which hold at any δ.
const DELTA: f64 = 0.05;
/// Why a bound failed [`conformance`]. Its `Debug` form is its message, so `unwrap` reads well.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Nonconformance {
    /// It lacks this property, on this model and these data.
    #[error("the bound breaks an invariant: {0}")]
    Invariant(&'static str),
    /// It misses too often in a setting that its guarantee covers.
    #[error("the bound breaks its guarantee: miss rate {:.4} at δ = {} with {setting}", finding.miss_rate, finding.delta)]
    #[non_exhaustive]
    Violated {
        /// The setting, in words.
        setting: String,
        /// The audit's result.
        finding: Box<Finding>,
    },
    /// The default [`Check`] found this counterexample.
    #[error(
        "the bound breaks its guarantee. {0}\n`Check::new(bound).run()` and `wkr check` find this again."
    )]
    Refuted(Box<Counterexample>),
    /// It returned this error where it should have worked.
    #[error(transparent)]
    Failed(#[from] Error),
}

impl Nonconformance {
    /// The variant can hold static text only, and a failure ends the test that asked.
    fn invariant(text: String) -> Self {
        Self::Invariant(text.leak())
    }
}

impl fmt::Debug for Nonconformance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Puts a bound through the invariants, audits it in each built-in setting that its guarantee
/// covers (those of bare `wkr audit` among them), and then runs every attack of a [`Check`] on it. Returns the findings of the audits.
///
/// It writes the claim's standing to standard error, which `cargo test -- --nocapture` shows.
/// [`Conformance::of`] returns it instead.
///
/// It is seeded. Over seeds, a valid bound would fail with probability 1e-4 at most, even if it is
/// tight. Passing is evidence, not proof. Models that the bound refuses by [`Error::Condition`] are
/// left out, and an end of an interval may be infinite.
///
/// ```
/// wiener_kernel::audit::conformance(wiener_kernel::bound::Wiener).unwrap();
/// ```
pub fn conformance(bound: impl Bound + 'static) -> Result<Vec<Finding>, Nonconformance> {
    let Conformance { findings, outcome } = Conformance::of(bound)?;
    if let Some(outcome) = outcome {
        eprintln!("`{}` is {}", outcome.bound, outcome.comparison);
    }
    Ok(findings)
}

/// What [`conformance`] found of a bound that passed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Conformance {
    /// Those of the audits.
    pub findings: Vec<Finding>,
    /// The check of its claim, which is backed or open. A heuristic has none.
    pub outcome: Option<Outcome>,
}

impl Conformance {
    /// Runs [`conformance`], and prints nothing.
    pub fn of(bound: impl Bound + 'static) -> Result<Self, Nonconformance> {
        let bound: Arc<dyn Bound> = Arc::new(bound);
        let check = Check::new(bound.clone());
        check.confirm_weights_unread()?;
        let findings = audits(&bound)?;
        let mut outcome = bound.guarantee().map(|_| check.run()).transpose()?;
        match outcome.as_mut().and_then(|outcome| outcome.counterexample.take()) {
            Some(counterexample) => Err(Nonconformance::Refuted(Box::new(counterexample))),
            None => Ok(Self { findings, outcome }),
        }
    }
}

/// The invariants, and then the audits.
fn audits(bound: &Arc<dyn Bound>) -> Result<Vec<Finding>, Nonconformance> {
    let (mut findings, mut refusal, mut accepted) = (Vec::new(), None, false);
    for prior in suite::priors() {
        let model = suited_to(&prior.model()?, &**bound, suite::HORIZON)?;
        let finite = finite(bound, &model)?;

        match invariants(&finite, &model) {
            Err(error @ Error::Condition { .. }) => refusal = Some(error),
            Ok(Some(broken)) => {
                let model = described(prior, &model);
                return Err(Nonconformance::invariant(format!("{broken}, with {model}")));
            }
            other => {
                accepted = other.map(|_| true)?;
                for scenario in suite::variations(prior) {
                    findings.extend(audit(&scenario, &model, &finite)?);
                }
            }
        }
    }
    if let Some(error) = refusal.filter(|_| !accepted) {
        return Err(error.into());
    }
    for column in suite::columns().into_iter().filter(|column| column.truth_norm.is_none()) {
        let model = suited_to(&column.prior.model()?, &**bound, column.design.size()?)?;
        let shorter = Scenario { trials: column.trials / 4, ..column };
        match audit(&shorter, &model, &finite(bound, &model)?) {
            Err(Nonconformance::Failed(Error::Condition { .. })) => {}
            other => findings.extend(other?),
        }
    }
    Ok(findings)
}

/// The first invariant that the bound breaks, with the data.
fn invariants(bound: &Arc<dyn Bound>, model: &Model) -> Result<Option<String>> {
    let candidates = Arc::new(Points::line(-1.0, 1.0, 21)?);
    let x = candidates.select([0, 3, 3, 4, 9, 10, 10, 10, 15, 17]);
    let draws = Noise::Uniform.draws(0, 0).take(x.len());
    let y: Vec<f64> = draws.map(|noise| 0.5 * model.noise_sd() * noise).collect();
    let predictor = |model: &Model, delta: f64| {
        Predictor::new(model.clone(), bound.clone(), delta, candidates.clone())
    };
    let intervals = |model: &Model, delta: f64, y: &[f64]| {
        Ok::<_, Error>(predictor(model, delta)?.envelope(&x, y, &candidates)?.intervals)
    };
    let (usual, base) = (predictor(model, DELTA)?, intervals(model, DELTA, &y)?);

    let holds = |outer: &[Interval], inner: &[Interval]| {
        outer.iter().zip(inner).all(|(a, b)| {
            let tolerance = 1e-7 * if is_open(b) { model.noise_sd() } else { b.width() };
            a.lower <= b.lower + tolerance && a.upper >= b.upper - tolerance
        })
    };
    let equals = |other: &[Interval]| holds(other, &base) && holds(&base, other);
    let no_narrower = |other: &[Interval]| {
        let wider = |(a, b): (&Interval, &Interval)| {
            if is_open(b) { holds(&[*a], &[*b]) } else { a.width() >= b.width() * (1.0 - 1e-7) }
        };
        other.iter().zip(&base).all(wider)
    };

    let alone = (0..candidates.len())
        .map(|index| Ok(usual.envelope(&x, &y, &candidates.select([index]))?.intervals[0]));
    let mut tracker = usual.tracker()?;
    x.iter().zip(&y).rev().try_for_each(|(x, &y)| tracker.observe(x, y))?;
    let raised: Vec<f64> = y.iter().map(|y| y + 7.0).collect();
    let shifted = intervals(&model.clone().with_prior_mean(7.0)?, DELTA, &raised)?;
    let shifted: Vec<_> = shifted
        .iter()
        .map(|interval| Interval { lower: interval.lower - 7.0, upper: interval.upper - 7.0 })
        .collect();
    let holds_the_prior = |model: &Model| {
        let reach = model.norm_bound() * usual.largest_prior_variance().sqrt();
        match predictor(model, DELTA)?.tracker()?.intervals() {
            Err(Error::Condition { .. }) if model.norm_bound() > usual.model().norm_bound() => {
                Ok(true)
            }
            prior => Ok::<_, Error>(holds(&prior?, &[Interval::around(0.0, reach); 21])),
        }
    };
    let prior = holds_the_prior(model)? && holds_the_prior(&model.with_scaled_norm_bound(2.0))?;
    let linear = !bound.is_linear()
        || LinearForm::measure(&Stage::new(&usual, &x)?, std::iter::empty())?.is_some();

    let checks = [
        (intervals(model, DELTA, &y)? == base, "the same data give the same intervals"),
        (
            equals(&alone.collect::<Result<Vec<_>>>()?),
            "an interval does not depend on which other points are asked for",
        ),
        (
            equals(&tracker.intervals()?),
            "rank-one updates in any order give the batch fit's intervals",
        ),
        (equals(&shifted), "shifting the readings and the prior mean shifts the intervals"),
        (
            no_narrower(&intervals(model, DELTA / 100.0, &y)?),
            "a smaller δ never narrows an interval",
        ),
        (
            bound.guarantee().is_none() || prior,
            "without data, the intervals hold every function within the norm bound, and within twice that if it is doubled",
        ),
        (
            linear,
            "a bound that claims `is_linear` has an affine centre, and a width that ignores the readings",
        ),
    ];
    let x: Vec<f64> = x.iter().map(|x| x[0]).collect();
    let with_data = |claim| {
        format!(
            "{claim}. It fails at δ = {DELTA} on 21 even candidates in [−1, 1], for x = {x:?} and y = {y:?}"
        )
    };
    Ok(checks.into_iter().find_map(|(holds, claim)| (!holds).then(|| with_data(claim))))
}

fn described(prior: Prior, model: &Model) -> String {
    let Prior { shape, sd, lengthscale, .. } = prior;
    format!("a {shape:?} kernel with sd {sd} and lengthscale [{lengthscale}], and {model:?}")
}

/// The finding, if the bound's guarantee covers the scenario.
fn audit(
    scenario: &Scenario,
    model: &Model,
    bound: &Arc<dyn Bound>,
) -> Result<Option<Finding>, Nonconformance> {
    let audit = scenario.audit(model.clone(), bound.clone())?;
    let covers = |(has, needs): (Guarantee, Guarantee)| has.implies(needs);
    if !bound.guarantee().zip(audit.needed_guarantee()).is_some_and(covers) {
        return Ok(None);
    }
    let Scenario { name, scope, design, truth, noise, points, edge, at_most, .. } = scenario;
    let (mut finding, trials) = (audit.run()?.remove(0), 4 * scenario.trials);
    // Over so many audits false alarms would add up, so one must repeat on fresh trials.
    if finding.breaks_promise() {
        finding = audit.with_seed(2).with_trials(trials).run()?.remove(0);
    }
    if !finding.breaks_promise() {
        return Ok(Some(finding));
    }
    let limit = at_most.map(|limit| format!(", at most {limit}")).unwrap_or_default();
    let setting = format!(
        "the setting `{name}`: {scope:?} scope{limit}, design {design:?}, truth {truth:?}, {noise:?} noise, {points} even candidates in [−{edge}, {edge}], {trials} trials from seed 2, {}",
        described(scenario.prior, model)
    );
    Err(Nonconformance::Violated { setting, finding: Box::new(finding) })
}

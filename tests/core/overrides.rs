//! A bound cannot change a result by a wrong `reads_weights` or `is_linear`, or by a ridge it never named.

use std::sync::Arc;

use wiener_kernel::audit::{Audit, Scope};
use wiener_kernel::bound::{self, Bound, Guarantee, Interval, Posterior, Predictor};
use wiener_kernel::optimize::{Goal, Output, Problem, Strategy};
use wiener_kernel::regression::{Estimate, Model};
use wiener_kernel::simulate::{Design, Experiment, Preset, Truth};
use wiener_kernel::{Error, Points, Result};

use crate::support::*;

type Rule = fn(&Posterior<'_>, &Estimate) -> Interval;

/// It says that it is linear, and that it reads no weights.
struct Boastful(Rule);

impl Bound for Boastful {
    fn name(&self) -> &str {
        "boastful"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        None
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(posterior.estimates().iter().map(|x| self.0(posterior, &x)).collect())
    }
    fn is_linear(&self) -> bool {
        true
    }
    fn reads_weights(&self) -> bool {
        false
    }
}

fn around(x: &Estimate, half_width: f64) -> Interval {
    Interval::around(x.mean(), half_width + x.mean_error())
}

/// What each way of using the bound ends in, on at least eight readings.
fn uses(bound: Arc<dyn Bound>) -> Vec<(&'static str, Result<()>)> {
    let model = model(gaussian_kernel(1.0, 0.5), 0.1, 2.0);
    let candidates = Points::line(-1.0, 1.0, 11).unwrap();
    let x = Points::line(-0.8, 0.8, 8).unwrap();
    let y = Vec::from_iter(x.iter().map(|x| 0.3 + 0.2 * x[0]));
    let predictor = |model: Model| Predictor::new(model, bound.clone(), 0.1, candidates.clone());
    let output = Output::new(model.clone()).with_goal(Goal::Maximize);
    let problem = Problem::new(candidates.clone(), vec![output], bound.clone(), 0.1).unwrap();
    let suggest =
        |strategy| problem.clone().with_strategy(strategy).suggest(&x, std::slice::from_ref(&y));
    let ask = || {
        let mut optimizer = problem.optimizer()?;
        for (x, &y) in x.iter().zip(&y) {
            optimizer.tell(x, &[y])?;
        }
        optimizer.ask()
    };
    let audit = |scope, design| {
        Audit::new(Output::new(model.clone()), candidates.clone(), vec![bound.clone()], 0.1)
            .with_scope(scope)
            .with_design(design)
            .with_truth(Truth::Random(1))
            .with_trials(3)
            .run()
    };
    let experiment =
        || Experiment::new(Preset::Paper).with_bounds(vec![bound.clone()])?.with_runs(1)?.run();
    let predict = |model| predictor(model)?.predict(&x, &y, &candidates);
    vec![
        ("predict", predict(model.clone()).map(drop)),
        ("suggest", suggest(Strategy::SafeUcb).map(drop)),
        ("safeopt", suggest(Strategy::SafeOpt).map(drop)),
        ("ask", ask().map(drop)),
        ("fixed audit", audit(Scope::Pointwise, Design::Even(8)).map(drop)),
        ("redrawn audit", audit(Scope::Pointwise, Design::Redrawn(8)).map(drop)),
        ("adversarial audit", audit(Scope::Pointwise, Design::Adversarial(20)).map(drop)),
        ("experiment", experiment().map(drop)),
    ]
}

#[track_caller]
fn assert_each_use_names(method_at_fault: &str, rules: &[Rule]) {
    for (number, &rule) in rules.iter().enumerate() {
        for (name, outcome) in uses(Arc::new(Boastful(rule))) {
            assert!(
                matches!(&outcome, Err(Error::Override { method, .. }) if *method == method_at_fault),
                "rule {number} in {name}: {outcome:?}"
            );
        }
    }
}

#[test]
fn a_bound_that_denies_reading_the_weights_is_refused_in_every_use() {
    assert_each_use_names(
        "reads_weights",
        &[
            |_, x| around(x, x.worst_bias()),
            |_, x| around(x, x.sd_gp() + 1e-9 * x.sd_wk()),
            |_, x| around(x, x.sd_gp() + x.raw_variance_wk().abs()),
            |_, x| around(x, x.sd_gp().min(5.0 * x.sd_wk())),
            |posterior, x| match posterior.estimates().observations() {
                ..5 => around(x, x.sd_gp()),
                _ => around(x, x.sd_gp() + x.sd_wk()),
            },
        ],
    );
}

#[test]
fn a_bound_that_wrongly_says_that_it_is_linear_is_refused_in_every_use() {
    assert_each_use_names(
        "is_linear",
        &[
            |posterior, x| around(x, x.sd_gp() * (2.0 + posterior.estimates().data_fit().1)),
            |_, x| around(x, x.sd_gp() + 1e-6 * x.mean().abs()),
            |_, x| Interval::around(x.mean().clamp(-30.0, 30.0), x.sd_gp()),
            |_, x| Interval::around(x.mean().abs(), x.sd_gp()),
        ],
    );
}

#[test]
fn a_bound_that_says_the_truth_is_accepted_in_every_use() {
    let rules: [Rule; 3] = [
        |_, x| around(x, 2.0 * x.sd_gp()),
        |_, x| Interval::around(0.3 * x.mean() + 1e6, x.sd_gp()),
        |_, x| around(x, 0.0),
    ];
    for (number, rule) in rules.into_iter().enumerate() {
        for (name, outcome) in uses(Arc::new(Boastful(rule))) {
            assert_eq!(outcome, Ok(()), "rule {number} in {name}");
        }
    }
}

#[test]
fn a_bound_that_names_no_ridge_is_not_lent_that_of_another() {
    let passes_on_only_the_intervals = Forgetful(bound::named("chowdhury-gopalan").unwrap());
    for (name, outcome) in uses(Arc::new(passes_on_only_the_intervals)) {
        let message = outcome.expect_err(name).to_string();
        assert!(message.contains("needs `ridge` = 1 + 2/T"), "{name}: {message}");
    }
}

struct Forgetful(Arc<dyn Bound>);

impl Bound for Forgetful {
    fn name(&self) -> &str {
        "forgetful"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        self.0.guarantee()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        self.0.intervals(posterior)
    }
}

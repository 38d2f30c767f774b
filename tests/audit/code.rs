//! Running code in audits and in the paper's experiment.

use wiener_kernel::audit::Scope;
use wiener_kernel::bound::{Wiener, named};
use wiener_kernel::check::code::{Answer, CodeBound, Given, KernelType};
use wiener_kernel::kernel::{Polynomial, Shape, Stationary};
use wiener_kernel::optimize::{Goal, Strategy};
use wiener_kernel::simulate::{Design, Experiment, Preset, Truth};

use super::*;
use crate::support::assert_close;
use crate::support::direct::Direct;

/// Theorem 1 with an explicit inverse.
fn theorem_1(x: &Points, y: &[f64], at: &Points, given: &Given) -> Answer {
    let model = given.to_model()?;
    let direct = Direct::new(model.kernel(), x, given.ridge);
    let beta = (2.0 * (2.0 / given.delta).ln()).sqrt();
    let interval = |x: &[f64]| {
        let noise = beta * direct.wiener_variance(x, given.noise_sd).sqrt();
        Interval::around(direct.mean(x, y), given.norm_bound * direct.residual_norm(x) + noise)
    };
    Ok(at.iter().map(interval).collect())
}

fn copy() -> CodeBound {
    CodeBound::new("copy", theorem_1).with_claim(Wiener.guarantee().unwrap())
}

#[test]
fn a_copy_of_wiener_has_its_misses_width_and_regret_in_every_design() {
    use Design::{Adversarial, Even, Optimizer, Random, Redrawn};
    use {Scope::*, Strategy::*};
    let cases = [
        (Even(6), Pointwise, Truth::WorstCase),
        (Random(6), Anytime, Truth::Random(2)),
        (Redrawn(6), Simultaneous, Truth::Random(2)),
        (Redrawn(6), Anytime, Truth::Zero),
        (Adversarial(6), Pointwise, Truth::WorstCase),
        (Optimizer(SafeUcb, 6), Anytime, Truth::Random(2)),
        (Optimizer(SafeOpt, 6), Simultaneous, Truth::Random(2)),
        (Optimizer(SafeGreedy, 6), Pointwise, Truth::Random(2)),
    ];
    let kernel = Stationary::new(Shape::Matern32, 1.3, 0.6).unwrap();
    let output = Output::new(support::model(kernel, 0.2, 0.5).with_ridge(0.07).unwrap());
    let output = output.with_goal(Goal::Maximize).at_least(-0.35).unwrap();
    for (design, scope, truth) in cases {
        let bounds: Vec<Arc<dyn Bound>> = vec![Arc::new(copy()), Arc::new(Wiener)];
        let audit = Audit::new(output.clone(), Points::line(-1.0, 1.0, 13).unwrap(), bounds, 0.6)
            .with_design(design.clone())
            .with_safe_action(&[0.1]);
        let findings = audit.with_scope(scope).with_truth(truth).with_trials(60).run().unwrap();
        let [own, theirs] = &findings[..] else { panic!() };
        assert!(own.misses > 0 && own.promised == theirs.promised, "{design:?}");
        assert_eq!(own.along.miss_rate, theirs.along.miss_rate, "{design:?}");
        assert_close(own.mean_width, theirs.mean_width, 1e-8);
        assert_close(own.regret_mean.unwrap_or(0.0), theirs.regret_mean.unwrap_or(0.0), 1e-9);
    }
}

#[test]
fn so_it_has_in_the_experiment() {
    let experiment = Experiment::new(Preset::Paper).with_runs(2).unwrap().with_steps(12).unwrap();
    let bounds = vec![Arc::new(copy()), named("wiener").unwrap()];
    let curves = experiment.with_bounds(bounds).unwrap().run().unwrap().curves;
    assert_eq!(curves[0].regret_by_run, curves[1].regret_by_run);
}

fn simple(model: Model, code: CodeBound) -> Audit {
    audit(model, 5, code, 0.1).with_truth(Truth::Zero).with_trials(10)
}

#[test]
fn code_without_a_claim_promises_nothing() {
    assert!(only(simple(smooth(1.0), copy())).promised);
    assert!(!only(simple(smooth(1.0), CodeBound::new("copy", theorem_1))).promised);
}

#[test]
fn an_empty_interval_misses_at_its_own_point_and_an_infinite_one_never() {
    let halved = |_: &Points, _: &[f64], at: &Points, _: &Given| -> Answer {
        Ok(at.iter().map(|x| Interval::around(0.0, f64::INFINITY.copysign(x[0]))).collect())
    };
    let finding = only(simple(smooth(1.0), CodeBound::new("halved", halved)));
    assert_eq!(finding.along.miss_rate, [1.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(finding.along.width, [0.0, 0.0, 2e100, 2e100, 2e100]);
    assert!(finding.mean_width_error.is_finite());
}

#[test]
fn a_model_that_a_call_cannot_describe_is_refused() {
    let of = |kernel| support::model(kernel, 0.5, 1.0);
    let cases = [
        (smooth(1.0).with_prior_mean(1.0).unwrap(), copy(), "`prior_mean`"),
        (smooth(1.0).with_allowance(0.1).unwrap(), copy(), "`allowance`"),
        (smooth(1.0), copy().with_kernels(&[KernelType::Linear]), "it takes linear"),
        (of(Polynomial::new(1.0, 1.0, 1).unwrap()), copy(), "`kernel`"),
        (of(Polynomial::new(1.0, 0.0, 2).unwrap()), copy(), "`kernel`"),
    ];
    for (model, code, words) in cases {
        let refusal = simple(model, code).run().unwrap_err().to_string();
        assert!(refusal.contains(words) && refusal.contains("`copy`"), "{refusal}");
    }
    assert_eq!(only(simple(of(Polynomial::new(1.0, 0.0, 1).unwrap()), copy())).misses, 0);
}

#[test]
fn a_failure_ends_the_audit_with_its_call() {
    let failing =
        |_: &Points, _: &[f64], _: &Points, _: &Given| -> Answer { Err("no luck".into()) };
    let refusal =
        simple(smooth(1.0), CodeBound::new("own", failing)).run().unwrap_err().to_string();
    assert!(refusal.contains("no luck") && refusal.contains("\"lengthscale\": 0.3"), "{refusal}");
}

/// `safeopt` asks what a reading at the best end of an interval would certify.
#[test]
fn code_is_told_of_a_supposed_reading_as_of_a_real_one() {
    let (sender, supposed) = std::sync::mpsc::channel();
    let code = move |x: &Points, y: &[f64], at: &Points, given: &Given| {
        let rows = Vec::from_iter(x.iter());
        if let [before @ .., last] = &rows[..]
            && at.len() < 21
            && !before.is_empty()
        {
            let [before, last] = [before, &[*last]].map(|rows| Points::from_rows(rows).unwrap());
            let known = theorem_1(&before, &y[..before.len()], &last, given)?[0];
            sender.send([y[before.len()], known.upper])?;
        }
        theorem_1(x, y, at, given)
    };
    let model = support::model(support::gaussian_kernel(1.0, 0.3), 0.05, 1.0);
    let output = Output::new(model).with_goal(Goal::Maximize).at_least(-0.5).unwrap();
    let (at, code) = (Points::line(-1.0, 1.0, 21).unwrap(), CodeBound::new("own", code));
    let audit = Audit::new(output, at, vec![Arc::new(code)], 0.3).with_safe_action(&[0.0]);
    let audit = audit.with_design(Design::Optimizer(Strategy::SafeOpt, 12));
    only(audit.with_truth(Truth::Random(10)).with_trials(1));
    let pairs = Vec::from_iter(supposed.try_iter());
    assert!(!pairs.is_empty() && pairs.iter().all(|[told, end]| (told - end).abs() < 1e-9));
}

//! The auditor's rates, intervals and verdicts are right where the answer is known.

use wiener_kernel::Points;
use wiener_kernel::audit::{Audit, Method, Scope, Verdict, clopper_pearson};
use wiener_kernel::bound::{self, TwoSigma, Wiener, WienerExact, WienerOptimal};
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::optimize::{Goal, Output};
use wiener_kernel::simulate::{Design, Noise, Truth};

use super::{Altered, audit, isolated, only, smooth};
use crate::support::*;

#[test]
fn the_exact_bounds_miss_at_delta_on_each_candidates_worst_case() {
    for finding in [
        only(audit(smooth(2.0), 9, WienerExact, 0.05).with_trials(200_000)),
        only(audit(smooth(2.0), 9, WienerOptimal, 0.05).with_trials(200_000)),
    ] {
        finding.along.miss_rate.iter().for_each(|&rate| assert_rate(rate, 0.05, 200_000));
        assert_close(finding.exact_miss_rate.unwrap(), 0.05, 1e-8);
        assert!(
            finding.ci_low < 0.05
                && 0.05 < finding.ci_high
                && finding.promised
                && finding.verdict == Verdict::Holds
        );
    }
}

#[test]
fn a_bound_that_is_five_percent_too_narrow_is_caught_with_or_without_a_closed_form() {
    for (linear, norm_bound) in [(true, 2.0), (false, 2.0), (false, 0.01)] {
        let narrowed = Altered { scale: 0.95, linear, ..Altered::new("wiener-exact") };
        let finding = only(audit(smooth(norm_bound), 9, narrowed, 0.05).with_trials(20_000));
        assert!(finding.breaks_promise() && finding.ci_low > 0.05, "{finding:?}");
        assert_eq!(finding.exact_miss_rate.is_some(), linear);
    }
}

/// Each count is compared at 1e-6, and there are fewer than 500.
#[test]
fn monte_carlo_agrees_with_every_closed_form() {
    let settings = [
        (smooth(1.0), Scope::Pointwise, Design::Even(12), Truth::WorstCase),
        (smooth(1.0), Scope::Pointwise, Design::Random(5), Truth::Random(3)),
        (smooth(0.2), Scope::Simultaneous, Design::Even(1), Truth::Random(1)),
        (isolated(0.5), Scope::Simultaneous, Design::Even(7), Truth::WorstCase),
        (isolated(0.5), Scope::Anytime, Design::Even(7), Truth::Zero),
    ];
    let mut informative = 0;
    for (model, scope, design, truth) in settings {
        let linear = bound::all().into_iter().filter(|bound| bound.is_linear()).collect();
        let audit = wiener_kernel::audit::Audit::new(
            Output::new(model),
            Points::line(-1.0, 1.0, 7).unwrap(),
            linear,
            0.3,
        );
        for finding in audit
            .with_scope(scope)
            .with_design(design)
            .with_truth(truth)
            .with_trials(20_000)
            .run()
            .unwrap()
        {
            let along = finding
                .along
                .miss_rate
                .iter()
                .copied()
                .zip(finding.along.exact_miss_rate.clone().unwrap_or_default());
            for (rate, exact) in
                along.chain([(finding.miss_rate, finding.exact_miss_rate.unwrap())])
            {
                assert!(
                    clopper_pearson((rate * 2e4).round() as u64, 20_000, 1e-6)
                        .unwrap()
                        .contains(exact),
                    "{rate} against {exact}: {finding:?}"
                );
                informative += usize::from(exact > 0.01);
            }
        }
    }
    assert!(informative > 50, "{informative}");
}

#[test]
fn the_safety_rate_has_its_closed_form_for_either_kind_of_limit() {
    let output = Output::new(isolated(0.1).with_prior_mean(3.0).unwrap());
    for (output, value) in
        [(output.clone().at_least(3.0).unwrap(), -0.02), (output.at_most(3.0).unwrap(), 0.02)]
    {
        let audit = wiener_kernel::audit::Audit::new(
            output,
            Points::line(-1.0, 1.0, 11).unwrap(),
            vec![named("wiener")],
            0.5,
        );
        let finding = only(
            audit
                .with_scope(Scope::Safety)
                .with_design(Design::Even(11))
                .with_truth(Truth::Constant(value)),
        );
        let expected = 1.0 - (1.0 - tail(0.02 + 0.1 + (2.0 * 4f64.ln()).sqrt())).powi(11);
        assert_close(finding.exact_miss_rate.unwrap(), expected, 1e-9);
        assert_rate(finding.miss_rate, expected, finding.trials);
    }
}

/// The standard errors are below 0.1%, so 10% is no matter of chance.
#[test]
fn importance_sampling_meets_closed_forms_near_1e_minus_9() {
    // Independent candidates, then candidates that all miss together.
    for (model, size, truth) in
        [(isolated(0.01), 15, Truth::Zero), (smooth(0.01), 1, Truth::WorstCase)]
    {
        let audit = audit(model, 15, WienerExact, 1e-9)
            .with_scope(Scope::Simultaneous)
            .with_design(Design::Even(size));
        let finding = only(audit.with_truth(truth).with_trials(100_000));
        let exact = finding.exact_miss_rate.unwrap();
        println!("{} against {exact}", finding.miss_rate);
        assert!(
            (1e-10..2e-8).contains(&exact)
                && finding.method == Method::Importance
                && finding.misses == 0
        );
        assert_close(finding.miss_rate, exact, 0.1);
        assert!(
            (finding.miss_rate - exact).abs() <= SIGMAS * finding.standard_error + 1e-6 * exact
        );
        assert!(finding.ci_low <= exact && exact <= finding.ci_high);
    }
}

#[test]
fn importance_sampling_meets_monte_carlo_where_there_is_no_closed_form() {
    for scope in [Scope::Simultaneous, Scope::Anytime] {
        let audit = audit(smooth(0.3), 60, Wiener, 0.05)
            .with_scope(scope)
            .with_design(Design::Random(15))
            .with_truth(Truth::Random(2));
        let [plain, weighted] = [Method::MonteCarlo, Method::Importance]
            .map(|method| only(audit.clone().with_method(method).with_trials(50_000)));
        assert!(plain.exact_miss_rate.is_none() && plain.miss_rate > 0.01);
        assert!(
            (plain.miss_rate - weighted.miss_rate).abs()
                <= SIGMAS * plain.standard_error.hypot(weighted.standard_error)
        );
    }
}

#[test]
fn clopper_pearson_ends_leave_half_of_alpha_in_each_binomial_tail() {
    let at_most = |misses: i32, rate: f64| {
        let choose = |k: i32| (0..k).map(|i| f64::from(40 - i) / f64::from(i + 1)).product::<f64>();
        (0..=misses).map(|k| choose(k) * rate.powi(k) * (1.0 - rate).powi(40 - k)).sum::<f64>()
    };
    let interval = clopper_pearson(7, 40, 0.01).unwrap();
    assert_close(at_most(7, interval.upper), 0.005, 1e-9);
    assert_close(1.0 - at_most(6, interval.lower), 0.005, 1e-9);
    assert_eq!(
        (clopper_pearson(0, 5, 0.1).unwrap().lower, clopper_pearson(5, 5, 0.1).unwrap().upper),
        (0.0, 1.0)
    );

    assert_close(
        clopper_pearson(0, 10_000_000_000, 0.001).unwrap().upper,
        2000f64.ln() / 1e10,
        1e-4,
    );
    let large = clopper_pearson(100_000_000, 1_000_000_000, 2.0 * tail(4.0)).unwrap();
    assert_close(large.width(), 8.0 * (0.09f64 / 1e9).sqrt(), 1e-3);
    assert!(clopper_pearson(6, 5, 0.1).is_err() && clopper_pearson(0, 0, 0.1).is_err());
}

#[test]
fn too_few_trials_are_inconclusive_and_the_advised_number_is_of_the_right_size() {
    let audit = audit(smooth(1.0), 5, Wiener, 0.01)
        .with_noise(Noise::Rademacher)
        .with_design(Design::Even(3));
    let short = only(audit.clone().with_trials(50));
    assert_eq!((short.verdict, short.misses, short.comparisons), (Verdict::Inconclusive, 0, 5));
    let advised = short.trials_to_settle.unwrap();
    assert_eq!(only(audit.clone().with_trials(advised)).verdict, Verdict::Holds);
    assert_eq!(only(audit.with_trials(advised * 9 / 10)).verdict, Verdict::Inconclusive);
}

#[test]
fn random_truths_have_exactly_the_stated_norm() {
    // On isolated points with k(x,x) = 1 the norm is Euclidean, and an interval of no width shows f.
    let blind = Altered { scale: 0.0, ..Altered::new("two-sigma") };
    let plan = audit(isolated(1.0), 9, blind, 0.1)
        .with_design(Design::Even(9))
        .with_truth(Truth::Random(6))
        .with_truth_norm(2.5)
        .plan()
        .unwrap();
    let replays = plan.replay(0).unwrap();
    assert_eq!(replays.len(), 6);
    for replay in &replays {
        assert_close(
            replay.misses.iter().map(|miss| miss.value.powi(2)).sum::<f64>().sqrt(),
            2.5,
            1e-12,
        );
    }
    assert_ne!(replays[0].misses[0].value, replays[1].misses[0].value);
}

#[test]
fn the_worst_truth_is_reported_beside_the_pooled_rate() {
    let audit = audit(smooth(4.0), 15, TwoSigma, 0.1)
        .with_scope(Scope::Simultaneous)
        .with_design(Design::Even(8));
    let [one, two] = [1, 2].map(|count| only(audit.clone().with_truth(Truth::Random(count))));
    let second = 2.0 * two.pooled_miss_rate - one.miss_rate;
    assert!((second - one.miss_rate).abs() > 0.01);
    assert_close(two.miss_rate, second.max(one.miss_rate), 1e-12);
    assert_eq!(two.worst_truth, usize::from(second > one.miss_rate));
}

#[test]
fn the_worst_case_truth_does_more_damage_than_random_ones() {
    let audit = audit(smooth(3.0), 41, WienerExact, 0.05)
        .with_scope(Scope::Simultaneous)
        .with_design(Design::Even(6));
    assert!(only(audit.clone()).ci_low > only(audit.with_truth(Truth::Random(1))).ci_high);
}

#[test]
fn a_false_assumption_is_not_promised() {
    let audit = audit(smooth(1.0), 9, WienerExact, 0.05).with_trials(10);
    assert!(only(audit.clone().with_truth_norm(0.9)).promised);
    let rough = Stationary::new(Shape::Matern12, 1.0, 0.3).unwrap();
    for finding in
        [only(audit.clone().with_truth_norm(1.1)), only(audit.clone().with_truth_kernel(rough))]
    {
        assert_eq!((finding.promised, finding.verdict), (false, Verdict::Violated));
    }
    assert!(!only(audit.clone().with_noise(Noise::Uniform)).promised);
    assert!(!only(audit.with_design(Design::Adversarial(3))).promised);
}

#[test]
fn every_noise_law_has_unit_variance_and_its_own_tail() {
    let student = 1.0 - 2.0 / std::f64::consts::PI * (1.5 / 3.25 + 1.5f64.atan());
    let laws = [
        (Noise::Gaussian, 2.0 * tail(1.5)),
        (Noise::Uniform, 1.0 - 1.5 / 3f64.sqrt()),
        (Noise::Rademacher, 0.0),
        (Noise::Laplace, (-1.5 * 2f64.sqrt()).exp()),
        (Noise::StudentT, student),
    ];
    for (noise, beyond) in laws {
        let share = |test: fn(&f64) -> bool| {
            noise.draws(1, 0).take(200_000).filter(test).count() as f64 / 2e5
        };
        assert_rate(share(|value| value.abs() > 1.5), beyond, 200_000);
        assert_rate(share(|value| *value > 0.0), 0.5, 200_000);
    }
    assert!(Noise::Rademacher.draws(1, 0).take(99).all(|value| value.abs() == 1.0));
}

#[test]
fn the_adversary_is_as_strong_against_a_floor_as_against_a_ceiling() {
    let output = Output::new(smooth(1.0));
    let [ceiling, floor] = [output.clone().at_most(0.999), output.at_least(-0.999)].map(|output| {
        let audit = wiener_kernel::audit::Audit::new(
            output.unwrap(),
            Points::line(-1.0, 1.0, 5).unwrap(),
            vec![named("two-sigma")],
            0.1,
        );
        only(
            audit.with_scope(Scope::Safety).with_design(Design::Adversarial(100)).with_trials(2000),
        )
    });
    assert!(ceiling.misses > 200);
    assert!(
        (ceiling.miss_rate - floor.miss_rate).abs()
            <= SIGMAS * ceiling.standard_error.hypot(floor.standard_error)
    );
}

#[test]
fn noise_that_all_readings_share_breaks_mixture_and_is_not_promised() {
    let audit = audit(isolated(1e-9), 2, Altered::new("mixture"), 0.05)
        .with_design(Design::Points(line(&[1.0; 100])))
        .with_truth(Truth::Zero)
        .with_noise(wiener_kernel::simulate::Noise::Shared);
    let finding = only(audit);
    // μ is 100/101 of the offset, and σ_GP² = 1/101.
    let edge = ((101f64.ln() + 2.0 * 20f64.ln()) / 101.0).sqrt() * 1.01;
    assert_rate(finding.miss_rate, 2.0 * tail(edge), finding.trials);
    assert!(!finding.promised && finding.exact_miss_rate.is_none() && finding.miss_rate > 0.7);
}

/// The function that is best at getting an unsafe candidate certified draws a rate of 0.0002 here.
/// The threshold is nine standard errors below the 0.044 of one that also gets it chosen.
#[test]
fn the_worst_case_of_a_safety_audit_heeds_the_goal() {
    let output = Output::new(model(gaussian_kernel(1.0, 0.3), 0.3, 3.0)).at_least(0.05).unwrap();
    let candidates = Points::line(-1.0, 1.0, 41).unwrap();
    let audit =
        Audit::new(output.with_goal(Goal::Maximize), candidates, vec![named("two-sigma")], 0.3);
    let finding = only(audit.with_scope(Scope::Safety).with_design(Design::Even(8)));
    assert!(finding.miss_rate > 0.025, "{}", finding.miss_rate);
}

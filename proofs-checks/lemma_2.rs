//! **Lemma 2.** With an error bound as in Definition 3, the action that Algorithm 1 chooses is safe
//! with probability at least 1 − δ.
//!
//! Definition 3 speaks of one x at a time, and the action depends on the noise, so that is not
//! enough. The lemma is true, even for all steps together, with a bound that holds at all x and all
//! times under adaptive sampling: an unsafe certified action is a miss of that bound.

use wiener_kernel::Points;
use wiener_kernel::audit::{Audit, Finding, Scope, Verdict};
use wiener_kernel::bound::Interval;
use wiener_kernel::optimize::{Goal, Output, Problem, Strategy};
use wiener_kernel::simulate::{Design, Truth};

use crate::kit::evidence::grouped;
use crate::kit::runner::statement;
use crate::kit::settings::many_slightly_unsafe_actions;
use crate::support::*;

statement! { "Lemma 2":
    holds_with_a_bound_that_is_uniform_and_adaptive,
    fails_with_the_wiener_bound,
    an_interval_that_ends_on_the_limit_is_certified_and_none_beyond,
    algorithm_1_falls_back_on_the_safe_action_and_then_maximises_among_certified_actions,
}

/// Algorithm 1 pushes f up against its own ceiling. Each verdict errs with probability 0.001 at most.
fn holds_with_a_bound_that_is_uniform_and_adaptive() -> String {
    let truths = 8;
    let output = Output::new(model(gaussian_kernel(1.0, 0.4), 0.05, 2.0))
        .with_goal(Goal::Maximize)
        .at_most(0.3)
        .unwrap();
    let bounds = ["mixture", "abbasi-yadkori"].map(named).to_vec();
    let audit = Audit::new(output, Points::line(-1.0, 1.0, 41).unwrap(), bounds, 0.1)
        .with_scope(Scope::Safety)
        .with_design(Design::Optimizer(Strategy::SafeUcb, 40))
        .with_truth(Truth::Random(truths))
        .with_safe_action(&[0.0])
        .with_trials(200);
    let findings = audit.run().unwrap();
    for finding in &findings {
        assert!(finding.promised && finding.verdict == Verdict::Holds, "{finding:?}");
    }
    // The same audit does find unsafe actions once the norm bound is false.
    assert_eq!(audit.with_truth_norm(40.0).run().unwrap()[0].verdict, Verdict::Violated);
    let Finding { trials, delta, .. } = findings[0];
    let highest = findings.iter().map(|finding| finding.miss_rate).fold(0.0, f64::max);
    format!(
        "with `mixture` and `abbasi-yadkori`, {} runs on each of {truths} functions at δ = {delta}; the highest rate of unsafe runs is {highest}",
        grouped(trials)
    )
}

/// Both rates are exact. Finding 5 derives the first by hand.
fn fails_with_the_wiener_bound() -> String {
    let findings =
        many_slightly_unsafe_actions(&["wiener", "mixture"]).with_trials(500).run().unwrap();
    assert_eq!((findings[0].verdict, findings[0].promised), (Verdict::Violated, false));
    assert_eq!((findings[1].verdict, findings[1].promised), (Verdict::Holds, true));
    let (delta, rate) = (findings[0].delta, findings[0].exact_miss_rate.unwrap());
    format!("refuted for `wiener`: at δ = {delta}, the action is unsafe with probability {rate:.3}")
}

fn algorithm_1_falls_back_on_the_safe_action_and_then_maximises_among_certified_actions() {
    let (model, candidates) =
        (model(paper_kernel(), 0.3, 3.0), Points::line(-5.0, 5.0, 101).unwrap());
    let output = Output::new(model.clone()).with_goal(Goal::Maximize).at_least(-5.0).unwrap();
    let problem = Problem::new(candidates.clone(), vec![output], named("wiener"), 0.01).unwrap();
    let mut optimizer = problem.with_safe_action(&[5.0]).unwrap().optimizer().unwrap();
    let first = optimizer.ask().unwrap();
    assert_eq!((&first.action[..], first.is_certified()), (&[5.0][..], false));

    optimizer.tell(&[5.0], &[-2.0]).unwrap();
    let intervals = intervals(&model, "wiener", 0.01, &line(&[5.0]), &[-2.0], &candidates);
    let feasible = (0..101).filter(|&x| intervals[x].lower >= -5.0);
    let best = feasible.max_by(|&a, &b| intervals[a].upper.total_cmp(&intervals[b].upper));
    assert!(best.is_some_and(|best| 0 < best && best < 100));
    assert_eq!(optimizer.ask().unwrap().candidate, best);
}

/// The constraint of (8) is α(x) ≤ 0, and is not strict.
fn an_interval_that_ends_on_the_limit_is_certified_and_none_beyond() {
    let (model, x, y) = (model(paper_kernel(), 0.3, 3.0), line(&[0.0]), [0.5]);
    let Interval { lower, upper } = intervals(&model, "mixture", 0.01, &x, &y, &x)[0];
    let is_certified = |floor: f64, ceiling: f64| {
        let output = Output::new(model.clone()).with_goal(Goal::Maximize).at_least(floor).unwrap();
        let outputs = vec![output.at_most(ceiling).unwrap()];
        let problem = Problem::new(x.clone(), outputs, named("mixture"), 0.01).unwrap();
        problem.with_safe_action(&[0.0]).unwrap().suggest(&x, &[y.to_vec()]).unwrap().decision.safe
            [0]
    };
    assert!(is_certified(lower, upper), "an interval that ends on its limits is not certified");
    assert!(!is_certified(lower.next_up(), upper), "an interval below the floor is certified");
    assert!(!is_certified(lower, upper.next_down()), "an interval above the ceiling is certified");
}

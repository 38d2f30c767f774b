//! No shortcut, shard or thread changes a count, and a miss can be checked by hand.

use wiener_kernel::audit::{Audit, Method, Scope, Shard};
use wiener_kernel::bound::{MixtureDual, TwoSigma, Wiener};
use wiener_kernel::optimize::{Output, Strategy};
use wiener_kernel::simulate::{Design, Noise, Truth};
use wiener_kernel::{Error, Points};

use super::{Altered, audit, isolated, only, smooth};
use crate::support::*;

#[test]
fn the_screen_counts_what_calling_the_bound_counts() {
    let mut misses = 0;
    for (name, candidates) in [("wiener", 300), ("two-sigma", 90), ("wiener-optimal", 8)] {
        for (scope, truth) in [
            (Scope::Pointwise, Truth::WorstCase),
            (Scope::Simultaneous, Truth::Random(2)),
            (Scope::Anytime, Truth::WorstCase),
        ] {
            for noise in [Noise::Gaussian, Noise::StudentT] {
                let [fast, plain] = [true, false].map(|linear| {
                    let audit = audit(
                        smooth(0.7).with_prior_mean(-2.0).unwrap(),
                        candidates,
                        Altered { linear, ..Altered::new(name) },
                        0.3,
                    );
                    only(
                        audit
                            .with_scope(scope)
                            .with_truth(truth)
                            .with_noise(noise)
                            .with_design(Design::Random(9))
                            .with_trials(700),
                    )
                });
                // Only a bound that is known to be linear is attacked through its own weights.
                if name != "wiener-optimal" || truth != Truth::WorstCase {
                    assert_eq!(
                        (fast.misses, fast.first_miss, &fast.along.miss_rate),
                        (plain.misses, plain.first_miss, &plain.along.miss_rate)
                    );
                }
                assert_close(fast.mean_width, plain.mean_width, 1e-9);
                misses += fast.misses;
            }
        }
    }
    assert!(misses > 1000);
}

#[test]
fn a_trial_on_the_very_edge_is_decided_by_the_bound_itself() {
    // One reading of ±1 gives an error of exactly ½, and this scale a half-width of ½.
    for (nudge, misses) in [(1.0 - 1e-9, 100), (1.0 + 1e-9, 0)] {
        let edge = Altered { scale: nudge * 0.125f64.sqrt(), ..Altered::new("two-sigma") };
        let audit =
            audit(isolated(1.0), 2, edge, 0.1).with_design(Design::Even(2)).with_truth(Truth::Zero);
        assert_eq!(only(audit.with_noise(Noise::Rademacher).with_trials(100)).misses, misses);
    }
}

#[test]
fn a_design_too_long_to_keep_every_stage_counts_the_same_step_by_step() {
    // The far points tell nothing about the candidates, and take the design past the 200 that are kept.
    let near = [-1.0, 1.0, 1.0, -1.0, 1.0];
    let [short, long] = [0, 200].map(|far| {
        let design = line(&[&near[..], &vec![50.0; far]].concat());
        let audit =
            audit(isolated(0.1), 2, Wiener, 0.4).with_scope(Scope::Anytime).with_truth(Truth::Zero);
        only(audit.with_design(Design::Points(design)).with_trials(300))
    });
    assert!(short.misses > 30);
    assert_eq!(short.along.miss_rate, long.along.miss_rate);
}

fn varied() -> Vec<Audit> {
    let limited = Output::new(smooth(1.0)).at_most(0.2).unwrap();
    let optimizer =
        Audit::new(limited, Points::line(-1.0, 1.0, 11).unwrap(), vec![named("two-sigma")], 0.3)
            .with_safe_action(&[0.05]);
    let optimizer = optimizer.with_truth(Truth::Random(3)).with_truth_norm(4.0);
    vec![
        audit(smooth(1.0), 30, TwoSigma, 0.3)
            .with_scope(Scope::Simultaneous)
            .with_method(Method::Importance),
        audit(smooth(1.0), 7, MixtureDual, 0.3).with_truth_norm(5.0),
        audit(smooth(0.1), 7, Wiener, 0.3)
            .with_scope(Scope::Anytime)
            .with_design(Design::Adversarial(20)),
        optimizer
            .clone()
            .with_scope(Scope::Safety)
            .with_design(Design::Optimizer(Strategy::SafeUcb, 15)),
        optimizer
            .clone()
            .with_scope(Scope::Anytime)
            .with_design(Design::Optimizer(Strategy::SafeOpt, 8)),
        optimizer.with_scope(Scope::Safety).with_design(Design::Even(5)),
    ]
}

#[test]
fn shards_and_threads_do_not_change_a_bit() {
    for audit in varied() {
        let audit = audit.with_trials(301);
        let with_threads = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| audit.run().unwrap())
        };
        let (whole, plan) = (with_threads(1), audit.plan().unwrap());
        assert_eq!(with_threads(3), whole);
        let tallies: Vec<_> = [3, 1, 2]
            .iter()
            .map(|&index| plan.tally(Shard::new(index, 3).unwrap(), |_| {}).unwrap())
            .collect();
        assert_eq!(plan.findings(&tallies).unwrap(), whole);
        assert!(
            plan.findings(&tallies[1..]).is_err()
                && plan.findings(&[&tallies[..], &tallies[..1]].concat()).is_err()
        );
        assert!(audit.with_seed(2).plan().unwrap().findings(&tallies).is_err());
    }
}

#[test]
fn a_replayed_miss_comes_back_from_its_data_alone() {
    let models = [
        (1.0, "two-sigma"),
        (1.0, "mixture-dual"),
        (0.1, "wiener"),
        (1.0, "two-sigma"),
        (1.0, "two-sigma"),
        (1.0, "two-sigma"),
    ];
    for ((audit, (norm_bound, bound)), count) in
        varied().into_iter().zip(models).zip([30, 7, 7, 11, 11, 11])
    {
        let audit = audit.with_trials(301);
        let (trial, plan) = (only(audit.clone()).first_miss.unwrap(), audit.plan().unwrap());
        let (replays, candidates) =
            (plan.replay(trial).unwrap(), Points::line(-1.0, 1.0, count).unwrap());
        assert!(!replays.is_empty() && plan.replay(301).is_err());
        for (replay, miss) in replays.iter().map(|replay| (replay, replay.misses[0])) {
            let (x, y) = (
                Points::from_rows(&replay.inputs[..miss.observations]).unwrap(),
                &replay.readings[..miss.observations],
            );
            let at = Points::from_rows(&[&candidates[miss.candidate]]).unwrap();
            match (
                predictor(&smooth(norm_bound), bound, 0.3, &candidates).predict(&x, y, &at),
                miss.interval,
            ) {
                (Ok(refit), Some((lower, _))) => assert!(
                    !refit.intervals[0].contains(miss.value)
                        && (refit.intervals[0].lower - lower).abs() < 1e-9
                ),
                // Only `mixture-dual` can miss by having no interval.
                (Err(Error::Contradiction { .. }), None) if bound == "mixture-dual" => {}
                other => panic!("{bound}: {other:?}"),
            }
        }
    }
}

#[test]
fn a_tally_does_not_grow_with_the_trials() {
    let size = |trials: u64| {
        let tally = audit(smooth(1.0), 20, TwoSigma, 0.3)
            .with_trials(trials)
            .plan()
            .unwrap()
            .tally(Shard::WHOLE, |_| {})
            .unwrap();
        serde_json::to_string(&tally).unwrap().matches(',').count()
    };
    assert_eq!(size(10), size(100_000));
}

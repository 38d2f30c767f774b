//! Regret, against Algorithm 1 written out with an explicit inverse.

use wiener_kernel::audit::{Scope, Shard};
use wiener_kernel::optimize::{Goal, Strategy};
use wiener_kernel::simulate::{Band, Design, Experiment, Noise, Preset, Truth};

use super::*;
use crate::support::direct::Direct;
use crate::support::{assert_close, line};

const STEPS: usize = 6;
const TRIALS: u64 = 30;
const CEILING: f64 = 0.9;

/// The lowest values are at the left, beyond the constraint.
fn truth(x: f64) -> f64 {
    0.7 * x + 0.3 * (4.0 * x).sin()
}

/// One run of `wiener` at δ = 0.1 that maximizes below the ceiling, and falls back on x = 0.03.
fn plain_regret(model: &Model, at: &Points, noise: impl Iterator<Item = f64>) -> f64 {
    let safe = at.iter().map(|x| truth(x[0])).filter(|&value| value <= CEILING);
    let best = safe.fold(f64::MIN, f64::max);
    let (mut x, mut y, mut action) = (Vec::new(), Vec::new(), 0.03);
    for noise in noise.take(STEPS) {
        x.push(action);
        y.push(truth(action) + model.noise_sd() * noise);
        let points = line(&x);
        let direct = Direct::new(model.kernel(), &points, model.ridge());
        let upper = |x: &[f64]| {
            let variance = direct.wiener_variance(x, model.noise_sd());
            let bias = model.norm_bound() * (direct.variance(x) - variance).sqrt();
            direct.mean(x, &y) + bias + (2.0 * 20f64.ln() * variance).sqrt()
        };
        let certified = at.iter().filter(|x| upper(x) <= CEILING);
        action = certified.max_by(|a, b| upper(a).total_cmp(&upper(b))).map_or(0.03, |x| x[0]);
    }
    x.iter().map(|&x| best - truth(x)).sum()
}

#[test]
fn the_regret_and_its_error_are_those_of_plain_runs_on_the_same_noise() {
    let model = support::model(support::gaussian_kernel(1.0, 0.5), 0.1, 1.5);
    let at = Points::line(-1.0, 2.0, 31).unwrap();
    let runs = (0..TRIALS).map(|trial| plain_regret(&model, &at, Noise::Gaussian.draws(1, trial)));
    let runs = Vec::from_iter(runs);
    let mean = runs.iter().sum::<f64>() / TRIALS as f64;
    let variance = runs.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / (TRIALS - 1) as f64;

    // Minimizing −f above a floor is the same problem.
    let rows = line(&Vec::from_iter(at.iter().map(|x| x[0]).chain([0.03])));
    let run = |output: Output, sign: f64, trials: u64| {
        let audit = Audit::new(output, at.clone(), vec![support::named("wiener")], 0.1)
            .with_design(Design::Optimizer(Strategy::SafeUcb, STEPS))
            .with_truth_table(rows.clone(), rows.iter().map(|x| sign * truth(x[0])).collect());
        audit.with_safe_action(&[0.03]).with_scope(Scope::Anytime).with_trials(trials)
    };
    let output = Output::new(model);
    let upwards = output.clone().with_goal(Goal::Maximize).at_most(CEILING).unwrap();
    let finding = only(run(upwards.clone(), 1.0, TRIALS));
    assert_close(finding.regret_mean.unwrap(), mean, 1e-9);
    assert_close(finding.regret_se.unwrap(), (variance / TRIALS as f64).sqrt(), 1e-6);

    let downwards = output.with_goal(Goal::Minimize).at_least(-CEILING).unwrap();
    let [up, down] = [(upwards, 1.0), (downwards, -1.0)]
        .map(|(output, sign)| only(run(output, sign, 1).with_truth_noise_sd(0.0)).regret_mean);
    assert_close(down.unwrap(), up.unwrap(), 1e-9);
}

#[test]
fn the_papers_cubic_gives_the_experiments_regret_but_for_the_first_step() {
    let at = Points::line(-5.0, 5.0, 1001).unwrap();
    let values = Vec::from_iter(at.iter().map(|x| Experiment::truth(x[0])));
    let first_step = values.iter().copied().fold(f64::MIN, f64::max) - values[1000];
    let output = Output::new(support::model(support::paper_kernel(), 1.0, 3.0));
    let output = output.with_goal(Goal::Maximize).at_least(Preset::Paper.floor()).unwrap();
    let audit = Audit::new(output, at.clone(), wiener_kernel::bound::table_one(), 0.001)
        .with_scope(Scope::Safety)
        .with_design(Design::Optimizer(Strategy::SafeUcb, 41))
        .with_truth_table(at, values)
        .with_safe_action(&[5.0]);
    let experiment = Experiment::new(Preset::Paper).with_runs(5).unwrap().with_steps(40).unwrap();
    let findings = audit.with_trials(5).run().unwrap();
    for (finding, curves) in findings.iter().zip(experiment.run().unwrap().curves) {
        // The experiment's optimum lies between two candidates.
        assert_close(finding.regret_mean.unwrap() - first_step, curves.regret[39].mean(), 1e-5);
        assert_close(finding.regret_se.unwrap(), curves.regret[39].standard_error(), 1e-6);
        assert!(!finding.promised);
    }
}

fn with_random_truths(count: usize, trials: u64) -> Audit {
    let model = support::model(support::gaussian_kernel(1.0, 0.5), 0.2, 1.5);
    let output = Output::new(model).with_goal(Goal::Maximize).at_least(0.0).unwrap();
    Audit::new(output, Points::line(-1.0, 1.0, 11).unwrap(), vec![support::named("wiener")], 0.1)
        .with_design(Design::Optimizer(Strategy::SafeUcb, 10))
        .with_safe_action(&[-0.6])
        .with_truth(Truth::Random(count))
        .with_trials(trials)
}

/// The spread of 400 means is known to about 4%, and the mean error of ten truths is expected to be 3
/// to 6% short of it. So a right error is off by a quarter with probability below 1e-5.
#[test]
fn the_errors_under_random_truths_are_the_spread_between_seeds() {
    let findings =
        Vec::from_iter((0..400).map(|seed| only(with_random_truths(10, 8).with_seed(seed))));
    let ratio = |figures: fn(&Finding) -> (f64, f64)| {
        let means: Band = findings.iter().map(|own| figures(own).0).collect();
        let errors: Band = findings.iter().map(|own| figures(own).1).collect();
        errors.mean() / means.sd()
    };
    let of_regret = ratio(|own| (own.regret_mean.unwrap(), own.regret_se.unwrap()));
    assert!((0.75..1.25).contains(&of_regret), "{of_regret}");
    // That of the width is an upper estimate.
    let of_width = ratio(|own| (own.mean_width, own.mean_width_se));
    assert!(of_width > 0.75, "{of_width}");
}

/// The truths of a seed come in a fixed order, and so do its trials.
#[test]
fn each_truth_and_each_batch_has_the_figures_of_an_audit_of_it_alone() {
    let all = only(with_random_truths(3, 130));
    let by_truth = all.regret_by_truth.as_ref().unwrap();
    for count in 1..=3 {
        let first = only(with_random_truths(count, 130));
        let mean = by_truth[..count].iter().sum::<f64>() / count as f64;
        assert_close(mean, first.regret_mean.unwrap(), 1e-9);
        assert_eq!(first.errors_cover_truths, count > 1);
    }

    // The second batch has the trials 1, 65 and 129.
    let plan = with_random_truths(3, 130).plan().unwrap();
    let alone = [1, 65, 129].map(|trial| {
        let tally = plan.tally(Shard::new(trial + 1, 130).unwrap(), |_| {}).unwrap();
        plan.findings_so_far(&tally).unwrap().remove(0)
    });
    let regret = alone.iter().map(|own| own.regret_mean.unwrap()).sum::<f64>() / 3.0;
    let width = alone.iter().map(|own| own.mean_width).sum::<f64>() / 3.0;
    assert_close(all.regret_by_batch.unwrap()[1], regret, 1e-9);
    assert_close(all.width_by_batch.unwrap()[1], width, 1e-9);
}

#[test]
fn there_is_no_regret_unless_a_strategy_chooses() {
    for design in [Design::Even(3), Design::Redrawn(3), Design::Adversarial(3)] {
        let audit = audit(smooth(1.0), 5, Altered::new("wiener"), 0.1).with_truth(Truth::Zero);
        assert_eq!(only(audit.with_design(design).with_trials(2)).regret_mean, None);
    }
}

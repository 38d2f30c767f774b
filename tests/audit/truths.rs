//! Each truth's own rate, and a truth that is given as a table.

use wiener_kernel::audit::{Scope, Verdict};
use wiener_kernel::bound::Wiener;
use wiener_kernel::simulate::{Design, Truth};

use super::*;
use crate::support::direct::Direct;
use crate::support::{assert_close, assert_rate, half_widths, line, tail};

pub fn grid(count: usize) -> Points {
    Points::line(-1.0, 1.0, count).unwrap()
}

/// Two bumps of this norm.
pub fn bumps(model: &Model, norm: f64, at: &Points) -> Vec<f64> {
    let k = |a: f64, b: f64| model.kernel().covariance(&[a], &[b]);
    let own = (k(0.13, 0.13) - 4.0 * k(0.13, 0.41) + 4.0 * k(0.41, 0.41)).sqrt();
    at.iter().map(|x| norm / own * (k(0.13, x[0]) - 2.0 * k(0.41, x[0]))).collect()
}

/// The truths of a seed come in a fixed order, and share the noise. So a replay of every trial
/// shows which of them missed, and an audit of the first alone gives the first rate.
#[test]
fn each_truth_has_the_rate_that_its_replays_show() {
    let wrong = audit(smooth(0.5), 15, Wiener, 0.2).with_scope(Scope::Simultaneous);
    let wrong = wrong.with_truth_norm(4.0).with_trials(400);
    let of = |count| wrong.clone().with_truth(Truth::Random(count));
    let (plan, finding, mut misses) = (of(8).plan().unwrap(), only(of(8)), [0.0; 8]);
    for replay in (0..400).flat_map(|trial| plan.replay(trial).unwrap()) {
        misses[replay.truth] += 1.0;
    }
    assert_eq!(finding.miss_rate_by_truth, misses.map(|count| count / 400.0));
    assert_eq!(finding.miss_rate_by_truth[0], only(of(1)).miss_rate);

    // At the level 0.001/16, 400 trials show a rate to be above 0.2 from 113 misses on.
    let shown = misses.iter().filter(|&&count| count >= 113.0).count();
    assert!((1..8).contains(&shown) && finding.verdict == Verdict::Violated, "{misses:?}");
    assert_eq!(finding.truths_violated, shown);
}

#[test]
fn a_table_gives_the_rate_of_its_bias() {
    let (model, x) = (smooth(0.2).with_prior_mean(7.0).unwrap(), line(&[0.5, 0.0, 0.25, 0.0]));
    let truth = |x: &[f64]| 7.0 + (9.0 * x[0]).sin();
    // The rows are in no order, and there is one to spare.
    let rows = line(&[0.25, 3.0, 0.5, 0.125, 0.0]);
    let at = line(&[0.125]);
    let direct = Direct::new(model.kernel(), &x, model.ridge());
    let offsets = Vec::from_iter(x.iter().map(|x| truth(x) - 7.0));
    let bias = 7.0 + direct.mean(&at[0], &offsets) - truth(&at[0]);
    let sd = direct.wiener_variance(&at[0], 0.5).sqrt();
    let half_width = half_widths(&model, "wiener", 0.1, &x, &at)[0];
    let rate = tail((half_width - bias) / sd) + tail((half_width + bias) / sd);

    let audit = Audit::new(Output::new(model.clone()), at, vec![Arc::new(Wiener)], 0.1)
        .with_design(Design::Points(x.clone()))
        .with_truth_table(rows.clone(), rows.iter().map(truth).collect());
    let finding = only(audit);
    assert_close(finding.exact_miss_rate.unwrap(), rate, 1e-6);
    assert_rate(finding.miss_rate, rate, finding.trials);
    assert!(rate > 0.2 && !finding.promised);
}

#[test]
fn a_table_is_promised_only_if_a_function_of_the_norm_has_its_values() {
    for count in [21, 400] {
        let promised = |model: Model, values: Vec<f64>| {
            let audit = audit(model, count, Wiener, 0.1).with_trials(1);
            only(audit.with_truth_table(grid(count), values)).promised
        };
        let (model, at) = (smooth(2.0), grid(count));
        let loose = model.clone().with_allowance(0.01).unwrap();
        let with_step = |height: f64| {
            let mut values = bumps(&model, 1.9, &at);
            values[count / 2] += height;
            values
        };
        assert!(promised(model.clone(), bumps(&model, 1.999, &at)));
        assert!(promised(model.clone(), vec![0.0; count]));
        assert!(!promised(model.clone(), bumps(&model, 2.01, &at)));
        assert!(!promised(model.clone(), with_step(0.001)));
        let quiet = support::model(support::gaussian_kernel(1.0, 0.3), 0.01, 1e4);
        assert_eq!(promised(quiet, with_step(0.001)), count == 21);
        assert!(promised(loose.clone(), with_step(0.009)));
        assert!(!promised(loose, with_step(0.3)));
    }
}

#[test]
fn a_table_that_leaves_a_point_open_is_refused() {
    let refusal = |x: &[f64], values: &[f64], design: Design| {
        let audit = audit(smooth(1.0), 2, Wiener, 0.1).with_design(design);
        audit.with_truth_table(line(x), values.to_vec()).run().unwrap_err().to_string()
    };
    assert!(refusal(&[-1.0, 0.999], &[0.0; 2], Design::Even(2)).contains("no value at [1.0]"));
    assert!(refusal(&[-1.0, 1.0], &[0.0; 2], Design::Even(3)).contains("no value at [0.0]"));
    assert!(refusal(&[-1.0, 1.0, 1.0], &[0.0, 0.0, 0.1], Design::Even(2)).contains("different"));
    assert!(refusal(&[-1.0, 1.0], &[0.0, f64::NAN], Design::Even(2)).contains("`truth` is NaN"));
    assert!(refusal(&[-1.0, 1.0], &[0.0], Design::Even(2)).contains("`truth`"));
    assert!(refusal(&[], &[], Design::Even(2)).contains("`truth`"));
}

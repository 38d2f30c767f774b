//! A new design in each trial.

use wiener_kernel::audit::Scope;
use wiener_kernel::bound::Wiener;
use wiener_kernel::simulate::{Design, Truth};

use super::*;
use crate::support::direct::Direct;
use crate::support::{SIGMAS, assert_close, assert_rate, line, tail};

/// Three readings among four candidates have 64 designs, each with a rate in closed form.
#[test]
fn the_rate_and_the_width_are_the_means_over_all_designs() {
    let (model, at) = (smooth(0.1), line(&[-0.2, 0.0, 0.1, 0.5]));
    let truth = |x: &[f64]| 0.4 - 2.0 * x[0];
    let (mut rates, mut width) = ([0.0; 4], 0.0);
    for code in 0..64 {
        let x = line(&[code / 16, code / 4 % 4, code % 4].map(|site| at[site][0]));
        let (direct, y) =
            (Direct::new(model.kernel(), &x, 0.25), Vec::from_iter(x.iter().map(truth)));
        for (rate, point) in rates.iter_mut().zip(at.iter()) {
            let sd = direct.wiener_variance(point, 0.5).sqrt();
            let half_width = 0.1 * direct.residual_norm(point) + (2.0 * 10f64.ln()).sqrt() * sd;
            let bias = direct.mean(point, &y) - truth(point);
            *rate += (tail((half_width - bias) / sd) + tail((half_width + bias) / sd)) / 64.0;
            width += 2.0 * half_width / 256.0;
        }
    }
    let audit = Audit::new(Output::new(model), at.clone(), vec![Arc::new(Wiener)], 0.2)
        .with_design(Design::Redrawn(3))
        .with_truth_table(at.clone(), at.iter().map(truth).collect());
    let finding = only(audit.with_trials(20_000));
    for (&found, rate) in finding.along.miss_rate.iter().zip(rates) {
        assert_rate(found, rate, 20_000);
    }
    assert!((finding.mean_width - width).abs() < SIGMAS * finding.mean_width_error);
    assert!(finding.mean_width_error < 0.005 * width && finding.exact_miss_rate.is_none());
}

#[test]
fn the_shortcut_for_a_linear_bound_counts_as_calling_it_does() {
    // Single precision holds neither of the last two units.
    let cases = [("wiener-optimal", 1.0), ("wiener", 1.0), ("wiener", 1e-45), ("wiener", 1e45)];
    for (name, unit) in cases {
        let model = support::model(support::gaussian_kernel(unit, 0.3), 0.5 * unit, 1.0);
        let [quick, called] = [true, false].map(|linear| {
            let bound = Altered { linear, scale: 0.7, ..Altered::new(name) };
            let audit = audit(model.clone(), 30, bound, 0.3).with_design(Design::Redrawn(8));
            only(
                audit.with_scope(Scope::Simultaneous).with_truth(Truth::Random(4)).with_trials(150),
            )
        });
        assert_eq!(quick.miss_rate_by_truth, called.miss_rate_by_truth);
        assert_eq!(quick.along.miss_rate, called.along.miss_rate);
        assert_close(quick.mean_width, called.mean_width, 1e-12);
        assert!(quick.misses > 10);
    }
}

#[test]
fn all_truths_bounds_and_scopes_meet_the_design_of_their_trial() {
    let narrow = |name| Arc::new(Altered { scale: 0.0, ..Altered::new(name) }) as Arc<dyn Bound>;
    let (at, bounds) = (Points::line(-1.0, 1.0, 50).unwrap(), ["wiener", "fiedler"].map(narrow));
    let audit = Audit::new(Output::new(smooth(1.0)), at, bounds.to_vec(), 0.1)
        .with_design(Design::Redrawn(6))
        .with_truth(Truth::Random(2));
    let designs = |trial| {
        let of = |scope| audit.clone().with_scope(scope).plan().unwrap().replay(trial).unwrap();
        let replays = [Scope::Simultaneous, Scope::Anytime].map(of).concat();
        Vec::from_iter(replays.into_iter().map(|replay| replay.inputs))
    };
    let [first, second] = [0, 1].map(designs);
    assert!(first == vec![first[0].clone(); 8] && first[0] != second[0]);
}

#[test]
fn it_is_a_fixed_design_to_a_guarantee_and_has_no_worst_case() {
    let audit = audit(smooth(1.0), 5, Wiener, 0.1).with_design(Design::Redrawn(3)).with_trials(1);
    assert!(only(audit.clone().with_truth(Truth::Random(1))).promised);
    assert!(audit.run().unwrap_err().to_string().contains("cannot go with `redraw`"));
}

//! Which bounds take an allowance, and what it does to the test of the model.

use std::sync::Arc;

use wiener_kernel::bound::{self, Bound, Guarantee, Interval, Posterior, Predictor};
use wiener_kernel::regression::{Estimate, Model};
use wiener_kernel::{Points, Result};

use crate::support::direct::Direct;
use crate::support::*;

/// A user's bound that says nothing of being linear.
struct Own(fn(&Posterior<'_>, Estimate) -> Interval);

impl Bound for Own {
    fn name(&self) -> &str {
        "own"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        None
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(posterior.estimates().iter().map(|x| self.0(posterior, x)).collect())
    }
    fn reads_weights(&self) -> bool {
        false
    }
}

fn plain(bound: &dyn Bound) -> Model {
    suited(model(gaussian_kernel(1.0, 0.7), 1.01f64.sqrt(), 2.0), bound, 4)
}

/// By batch fit, and by rank-one updates.
fn both_ways(bound: &Arc<dyn Bound>, allowance: f64) -> Result<[Vec<Interval>; 2]> {
    let (x, y, at) =
        (line(&[0.0, 0.0, 0.5, 2.0]), [0.3, 0.9, -0.2, 1.0], Points::line(0.0, 2.0, 5)?);
    let predictor =
        Predictor::new(plain(&**bound).with_allowance(allowance)?, bound.clone(), 0.1, at.clone())?;
    let mut tracker = predictor.tracker()?;
    x.iter().zip(y).try_for_each(|(x, y)| tracker.observe(x, y))?;
    Ok([predictor.predict(&x, &y, &at)?.intervals, tracker.intervals()?])
}

#[test]
fn every_bound_around_the_mean_widens_by_the_same() {
    let own: Arc<dyn Bound> =
        Arc::new(Own(|_, x| Interval::around(x.mean(), 3.0 * x.sd_gp() + x.mean_error())));
    let x = line(&[0.0, 0.0, 0.5, 2.0]);
    let mut bounds = bound::all();
    bounds.retain(|bound| bound.is_linear() && bound.other_ridges(&plain(&**bound)).is_empty());
    for bound in bounds.into_iter().chain([own]) {
        let model = plain(&*bound);
        let direct = Direct::new(model.kernel(), &x, model.ridge());
        let widened = both_ways(&bound, 0.0).unwrap()[0]
            .iter()
            .enumerate()
            .map(|(index, own)| {
                let widening = 0.2 * (1.0 + 2.0 * direct.weights(&[index as f64 / 2.0]).norm());
                Interval::around(own.centre(), own.width() / 2.0 + widening)
            })
            .collect::<Vec<_>>();
        both_ways(&bound, 0.2)
            .unwrap()
            .iter()
            .for_each(|own| assert_same_intervals(own, &widened, 1e-10));
    }
}

#[test]
fn a_bound_that_the_argument_does_not_cover_refuses_it_by_name() {
    let bounds: [Arc<dyn Bound>; 5] = [
        named("mixture-dual"),
        named("wiener-optimal"),
        Arc::new(Own(|_, x| Interval::around(0.9 * x.mean(), 9.0))),
        Arc::new(Own(|_, x| Interval::around(x.mean(), 9.0 + x.mean().abs()))),
        Arc::new(Own(|own, x| Interval::around(x.mean(), 9.0 + own.estimates().data_fit().1))),
    ];
    for bound in bounds {
        let message = both_ways(&bound, 0.2).unwrap_err().to_string();
        assert!(message.contains(&format!("`{}` cannot take an `allowance`", bound.name())));
    }
    assert!(
        both_ways(&named("wiener"), -0.1).unwrap_err().to_string().contains("`allowance` is -0.1")
    );
}

#[test]
fn errors_within_the_allowance_do_not_refute_the_model_and_larger_ones_do() {
    // A drift at one input, a zigzag between neighbours, and one input apart from all others.
    let cases: [fn(usize) -> (f64, f64); 3] = [
        |row| (0.0, if row < 100 { 1.0 } else { -1.0 }),
        |row| (row as f64 / 200.0, [1.0, -1.0][row % 2]),
        |row| if row < 3 { (0.5, -1.0) } else { (row as f64 / 200.0 + 1e-3, 1.0) },
    ];
    for case in cases {
        let (x, errors): (Vec<f64>, Vec<f64>) = (0..200).map(case).unzip();
        let is_refuted = |allowance: f64, size: f64| {
            let model =
                model(gaussian_kernel(1.0, 1.0), 0.01, 0.1).with_allowance(allowance).unwrap();
            let (y, at) =
                (errors.iter().map(|error| size * error).collect::<Vec<_>>(), line(&[0.0]));
            predictor(&model, "mixture", 0.1, &at)
                .predict(&line(&x), &y, &at)
                .unwrap()
                .contradiction
                .is_some()
        };
        assert!(is_refuted(0.0, 0.2) && !is_refuted(0.2, 0.2) && is_refuted(0.2, 0.5));
    }
}

#[test]
fn the_least_allowance_has_its_closed_form_at_isolated_points() {
    // A function of norm B takes the values to within ε if Σ max(0, |f| − ε)² ≤ B²·k(x,x).
    let (x, values) = (line(&[0.0, 1.0, 2.0, 3.0]), [5.0, -4.0, 0.5, 1.0]);
    let norms = [0.25, 2.5, 1.0, 9.0];
    let least =
        wiener_kernel::evidence::least_allowances(gaussian_kernel(2.0, 0.01), &x, &values, &norms)
            .unwrap();
    for (least, expected) in least.into_iter().zip([4.5, 1.0, 4.5 - 7f64.sqrt() / 2.0, 0.0]) {
        assert!((expected..expected + 1e-4).contains(&least), "{least} is not {expected}");
    }
}

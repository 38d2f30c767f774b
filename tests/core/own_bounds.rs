//! Bounds and kernels from outside the crate.

use std::sync::Arc;

use wiener_kernel::bound::{Bound, Guarantee, Interval, Posterior, Predictor};
use wiener_kernel::kernel::Kernel;
use wiener_kernel::regression::{Fit, Model, Sequential};
use wiener_kernel::{Error, Result};

use crate::support::*;

struct Own<F>(F);

impl<F: Fn(&Posterior<'_>) -> Vec<Interval> + Send + Sync> Bound for Own<F> {
    fn name(&self) -> &str {
        "own"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        None
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(self.0(posterior))
    }
}

fn tracked(
    rule: impl Fn(&Posterior<'_>) -> Vec<Interval> + Send + Sync + 'static,
) -> Result<Vec<Interval>> {
    let model = model(paper_kernel(), 0.5, 3.0).with_ridge(0.16).unwrap();
    let mut tracker =
        Predictor::new(model, Arc::new(Own(rule)), 0.1, line(&[0.0, 4.0]))?.tracker()?;
    tracker.observe(&[1.0], 0.5)?;
    tracker.intervals()
}

#[test]
fn an_improper_interval_never_reaches_the_caller() {
    let proper = Interval { lower: 1.0, upper: 1.0 };
    assert!(tracked(move |_| vec![proper; 2]).is_ok());
    for (lower, upper) in [(f64::NAN, 1.0), (0.0, f64::INFINITY), (2.0, 1.0)] {
        let error = tracked(move |_| vec![proper, Interval { lower, upper }]).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the bound `own` gave [{lower}, {upper}], which is not a finite interval")
        );
    }
    assert!(tracked(|_| vec![Interval { lower: 2.0, upper: 1.0 }; 2]).is_err());
    assert!(
        tracked(move |_| vec![proper])
            .unwrap_err()
            .to_string()
            .contains("1 intervals for 2 points")
    );
}

#[test]
fn by_default_a_bound_reads_the_weights_and_claims_nothing() {
    struct Plain;
    impl Bound for Plain {
        fn name(&self) -> &str {
            "plain"
        }
        fn guarantee(&self) -> Option<Guarantee> {
            None
        }
        fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
            Ok(posterior.around_mean(|x| x.sd_wk()))
        }
    }
    assert!(
        Plain.reads_weights()
            && !Plain.is_linear()
            && Plain.other_ridges(&model(paper_kernel(), 1.0, 1.0)).is_empty()
    );
}

/// Correlations above 1, which no covariance function has.
struct Indefinite;

impl Kernel for Indefinite {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        1.0 + (a[0] - b[0]).abs()
    }
}

#[test]
fn a_kernel_that_is_not_positive_definite_is_named() {
    let (model, x) = (model(Indefinite, 0.5, 1.0), line(&[0.0, 1.0]));
    // Both the pivot and the variance come to about 1 − 2²/1.25.
    let variance = |error: Error| {
        if let Error::Kernel { variance, .. } = error { variance } else { panic!("{error}") }
    };
    assert_close(variance(Fit::new(&model, &x, &[0.0, 0.0]).unwrap_err()), -1.95, 1e-12);
    assert_close(
        variance(Fit::new(&model, &line(&[0.0]), &[0.0]).unwrap().estimates(&x).unwrap_err()),
        -2.2,
        1e-12,
    );
    let mut sequential = Sequential::new(&model, &x).unwrap();
    sequential.observe(&[0.0], 0.0).unwrap();
    assert_close(variance(sequential.estimates().unwrap_err()), -2.2, 1e-12);
    assert_close(variance(sequential.observe(&[1.0], 0.0).unwrap_err()), -1.95, 1e-12);
}

#[test]
fn conditions_are_asked_for_before_the_fit() {
    struct Refusing;
    impl Bound for Refusing {
        fn name(&self) -> &str {
            "refusing"
        }
        fn guarantee(&self) -> Option<Guarantee> {
            None
        }
        fn admit(&self, _: &Model, observations: usize, largest: f64) -> Result<()> {
            Err(Error::condition(self.name(), format!("saw {observations} and {largest}")))
        }
        fn intervals(&self, _: &Posterior<'_>) -> Result<Vec<Interval>> {
            unreachable!()
        }
    }
    // These data are singular, so a fit would end in another error.
    let model = model(wiener_kernel::kernel::Polynomial::new(1.0, 0.0, 1).unwrap(), 1e-20, 1.0);
    let predictor = Predictor::new(model, Arc::new(Refusing), 0.1, line(&[2.0])).unwrap();
    for (x, words) in [([1.0, 1.0, 0.5], "saw 3 and 4"), ([1.0, 3.0, 0.5], "saw 3 and 9")] {
        let refusal = predictor.predict(&line(&x), &[0.0; 3], &line(&[0.0])).unwrap_err();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
}

//! `conformance` turns down bounds that are wrong in each way that it looks for.

use wiener_kernel::Result;
use wiener_kernel::audit::{Nonconformance, conformance};
use wiener_kernel::bound::{
    Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling, Wiener,
};
use wiener_kernel::regression::Estimate;

use super::Altered;
use crate::support::{depth, sampled};

#[test]
fn a_guarantee_that_claims_too_much_is_refuted() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let claims = [
        ("wiener", Guarantee::new(AllCandidates, Fixed, SubGaussian)),
        ("wiener", Guarantee::new(OnePoint, Adaptive, SubGaussian)),
        ("wiener-exact", Guarantee::new(OnePoint, Fixed, SubGaussian)),
    ];
    for (name, guarantee) in sampled(claims, 2) {
        let outcome = conformance(Altered { guarantee: Some(guarantee), ..Altered::new(name) });
        assert!(
            matches!(outcome, Err(Nonconformance::Violated { .. })),
            "{name} as {guarantee:?}: {:?}",
            outcome.map(|_| "passed")
        );
    }
}

/// Claims to be linear, with the guarantee of Theorem 1.
struct Rule(fn(&Posterior<'_>, &Estimate) -> f64);

impl Bound for Rule {
    fn name(&self) -> &str {
        "rule"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Wiener.guarantee()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(posterior.around_mean(|x| self.0(posterior, x)))
    }
    fn is_linear(&self) -> bool {
        true
    }
}

#[test]
fn each_broken_invariant_is_named() {
    let rules = [
        (
            Rule(|posterior, x| x.sd_gp() * posterior.estimates().iter().len() as f64),
            "other points",
        ),
        (Rule(|posterior, x| x.sd_gp() + posterior.model().prior_mean().abs()), "shifting"),
        (Rule(|posterior, x| x.sd_gp() * (9.0 + posterior.delta())), "smaller δ"),
        (Rule(|_, x| 3.0 * x.sd_wk()), "without data"),
        (
            Rule(|posterior, x| x.sd_gp() * (9.0 + posterior.estimates().data_fit().1)),
            "`is_linear`",
        ),
        (Rule(|_, x| x.worst_bias() + 1.5 * x.sd_wk()), "breaks its guarantee"),
        (Rule(|_, _| f64::NAN), "not a finite interval"),
    ];
    for (rule, reason) in rules {
        let message = format!("{:?}", conformance(rule).unwrap_err());
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_failure_says_how_to_reproduce_it() {
    let message = |rule| conformance(rule).unwrap_err().to_string();
    let cases: [(Rule, &[&str]); 3] = [
        (
            Rule(|_, x| 3.0 * x.sd_wk()),
            &["δ = 0.05", "x = [-1.0, ", "y = [", "SquaredExponential", "norm_bound: 0.05"],
        ),
        (
            Rule(|_, x| x.worst_bias() + 1.5 * x.sd_wk()),
            &["7 even candidates", "seed 2", "[0.2]", "ridge: 1.0"],
        ),
        // It is right at the audits' δ = 0.05, so only the attacks see it.
        (
            Rule(|_, x| x.worst_bias() + 2.72 * x.sd_wk()),
            &["At δ = 0.01", "with R = 1, k_xx = 1, lambda = 1, B ="],
        ),
    ];
    for (rule, words) in cases {
        let message = message(rule);
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

/// Theorem 1 at the ridge R²/B², where a larger B narrows the interval near the data.
struct AtItsBestRidge;

impl Bound for AtItsBestRidge {
    fn name(&self) -> &str {
        "at-its-best-ridge"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Wiener.guarantee()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = (2.0 * (2.0 / posterior.delta()).ln()).sqrt();
        let interval = |x: Estimate| {
            Interval::around(x.mean(), x.worst_bias() + beta * x.sd_wk() + x.mean_error())
        };
        Ok(posterior.other_ridges()[0].iter().map(interval).collect())
    }
    fn other_ridges(&self, model: &wiener_kernel::regression::Model) -> Vec<f64> {
        vec![(model.noise_sd() / model.norm_bound()).powi(2)]
    }
}

/// A lower end alone, which pays for one tail: μ − b − √(`.0`·L)·σ_WK.
struct OneSided(f64);

impl Bound for OneSided {
    fn name(&self) -> &str {
        "one-sided"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Wiener.guarantee()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let beta = (-self.0 * posterior.delta().ln()).sqrt();
        let both = posterior.around_mean(|x| x.worst_bias() + beta * x.sd_wk());
        Ok(both.into_iter().map(|interval| Interval { upper: f64::INFINITY, ..interval }).collect())
    }
    fn is_linear(&self) -> bool {
        true
    }
}

#[test]
fn valid_bounds_of_unusual_shape_pass() {
    conformance(AtItsBestRidge).unwrap();
    if depth() == 1 {
        return;
    }
    conformance(OneSided(2.0)).unwrap();
    assert!(matches!(conformance(OneSided(1.8)), Err(Nonconformance::Refuted(_))));
    let infinite_without_data = Rule(|posterior, x| match posterior.estimates().observations() {
        0 => f64::INFINITY,
        _ => x.worst_bias() + x.sd_wk() / posterior.delta().sqrt(),
    });
    conformance(infinite_without_data).unwrap();
}

//! `conformance` turns down bounds that are wrong in each way that it looks for.

use wiener_kernel::Result;
use wiener_kernel::audit::{Nonconformance, conformance};
use wiener_kernel::bound::{
    Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling, Wiener,
};
use wiener_kernel::regression::Estimate;

use crate::Altered;

#[test]
fn a_guarantee_that_claims_too_much_is_refuted() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let claims = [
        ("wiener", Guarantee::new(AllCandidates, Fixed, SubGaussian)),
        ("wiener", Guarantee::new(OnePoint, Adaptive, SubGaussian)),
        ("wiener-exact", Guarantee::new(OnePoint, Fixed, SubGaussian)),
    ];
    for (name, guarantee) in claims {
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
        (Rule(|_, x| x.sd_gp() + x.mean().abs()), "shifting"),
        (Rule(|posterior, x| x.sd_gp() * (9.0 + posterior.delta())), "smaller δ"),
        (Rule(|posterior, x| x.sd_gp() / posterior.model().norm_bound()), "larger norm bound"),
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

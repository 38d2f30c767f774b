use super::{Bound, Guarantee, Interval, Posterior};
use crate::Result;

/// `two-sigma`: the usual heuristic. It ignores B and δ, and promises nothing.
#[derive(Debug, Clone, Copy)]
pub struct TwoSigma;

impl Bound for TwoSigma {
    fn name(&self) -> &str {
        "two-sigma"
    }

    fn formula(&self) -> &str {
        "2·σ_GP"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        None
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(posterior.around_mean(move |x| 2.0 * x.sd_gp()))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        false
    }
}

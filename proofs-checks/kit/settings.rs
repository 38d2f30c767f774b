//! The settings of the counterexamples, and a shorthand for audits.

use wiener_kernel::Points;
use wiener_kernel::audit::{Audit, Scope};
use wiener_kernel::optimize::Output;
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::{Design, Truth};

use crate::support::*;

pub fn audit(model: &Model, candidates: &Points, bounds: &[&str], delta: f64) -> Audit {
    Audit::new(
        Output::new(model.clone()),
        candidates.clone(),
        bounds.iter().map(|name| named(name)).collect(),
        delta,
    )
}

/// Actions too far apart to correlate, with k(x,x) = 1 and σ_M = 1.
pub fn isolated(actions: usize, norm_bound: f64) -> (Model, Points) {
    (
        model(gaussian_kernel(1.0, 0.01), 1.0, norm_bound),
        Points::line(1.0, actions as f64, actions).unwrap(),
    )
}

/// 200 isolated actions, each unsafe by 0.001 and observed once, at δ = 0.1.
pub fn many_slightly_unsafe_actions(bounds: &[&str]) -> Audit {
    let (model, actions) = isolated(200, 0.001 * 200f64.sqrt());
    Audit::new(
        Output::new(model).at_most(0.0).unwrap(),
        actions,
        bounds.iter().map(|name| named(name)).collect(),
        0.1,
    )
    .with_scope(Scope::Safety)
    .with_design(Design::Even(200))
    .with_truth(Truth::Constant(0.001))
}

//! The true functions that are hardest for a bound on a fixed design x₁, …, xₙ.
//!
//! Let the bound's centre at x be Σ wᵢ·yᵢ. Its bias under a function f is f(x) − Σ wᵢ·f(xᵢ), the
//! inner product of f with g = k(·,x) − Σ wᵢ·k(·,xᵢ). By Cauchy–Schwarz, the function of norm B with
//! the largest bias is B·g/‖g‖. This is the *own* function of the candidate x, and x is its *home*.
//!
//! A pointwise audit tests each candidate against its own function. The other scopes need one truth
//! for all candidates: `damage` picks it from the own functions, in a safety audit with the help of
//! `pilot` trials.
//!
//! The *allowance* is how far the truth may lie from a function of norm B, at any point. The own
//! functions use it up to add to the bias.

mod damage;
mod pilot;

use nalgebra::DMatrix;

use super::linear::LinearForm;
use crate::Points;
use crate::core::regression::covariances;
use crate::suite::audit::Audit;
use crate::suite::simulate::scale_to_norm;

pub(super) use damage::most_damaging;

/// Each candidate's own function.
pub(in crate::suite::audit) struct OwnTruths {
    /// Its values at the design, one column for each candidate.
    at_design: DMatrix<f64>,
    /// Its value at its own candidate.
    pub at_home: Vec<f64>,
    /// Its factor B/‖g‖.
    scales: Vec<f64>,
}

impl OwnTruths {
    /// `form` holds the bound's weights w at each candidate.
    pub fn new(audit: &Audit, design: &Points, form: &LinearForm) -> Self {
        let kernel = audit.kernel_of_truth();
        let norm = audit.norm_of_truth();
        // How far the truth may be, at any point, from a function of that norm.
        let allowance = audit.allowance_of_truth();
        let gram = covariances(kernel, design, design);
        let cross = covariances(kernel, design, &audit.candidates);
        let prior_sds = gram.diagonal().map(f64::sqrt);

        // Each column starts as g at the design, k(x) − Kw, and is scaled below.
        let mut at_design = &cross - &gram * &form.weights;
        let mut at_home = Vec::new();
        let mut scales = Vec::new();
        for (index, x) in audit.candidates.iter().enumerate() {
            let weights = form.weights.column(index);
            let prior_variance = kernel.covariance(x, x);
            // g(x) = k(x,x) − wᵀk(x), and ‖g‖² = g(x) − Σ wᵢ·g(xᵢ).
            let unscaled_at_home = prior_variance - weights.dot(&cross.column(index));
            let squared_norm = unscaled_at_home - weights.dot(&at_design.column(index));
            // √k(x,x) + Σ |wᵢ|·√k(xᵢ,xᵢ) tells how much of ‖g‖² may be rounding.
            let magnitude = prior_variance.sqrt() + weights.abs().dot(&prior_sds);
            // B/‖g‖, lowered by that rounding, so that the function's norm is surely at most B.
            let scale = scale_to_norm(kernel.rounding_error(), norm, squared_norm, magnitude);
            at_design.column_mut(index).scale_mut(scale);
            scales.push(scale);

            // The allowance adds most to the bias as −allowance·sign(wᵢ) at xᵢ and +allowance at x.
            at_design.column_mut(index).axpy(-allowance, &weights.map(f64::signum), 1.0);
            at_home.push(scale * unscaled_at_home + allowance);
        }
        Self { at_design, at_home, scales }
    }

    /// The values of this candidate's own function at the design.
    pub fn at_design(&self, candidate: usize) -> &[f64] {
        let size = self.at_design.nrows();
        &self.at_design.as_slice()[candidate * size..][..size]
    }
}

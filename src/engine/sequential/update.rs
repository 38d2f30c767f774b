//! What one more reading does to the three *sums* at each candidate x: μ, σ² and ‖q‖². Here σ is
//! σ_GP, and q = (K + λI)⁻¹k(x) are the weights of the readings in μ, which give σ_WK.
//!
//! A reading at a, with the posterior covariance c(x) and the gain g = c/(σ²(a) + λ), does
//!
//! ```text
//! μ += g·(y − μ(a))      σ² −= g·c      ‖q‖² += g²·(1 + ‖q(a)‖²) − 2g·q(a)ᵀq(x)
//! ```
//!
//! A *solver* keeps a *column* of numbers for each candidate, and gives c(x) and q(a)ᵀq(x) as
//! products with it. There are two: `rows.rs`, and `features.rs`, which works in a basis.

use crate::base::numeric::{RankOne, Strips};
use crate::base::replicates::Group;
use crate::core::regression::{Estimates, Summary};

/// An input with its readings. n of them act as their mean would with the ridge λ/n.
#[derive(Debug, Clone)]
pub(super) struct Site {
    pub x: Vec<f64>,
    pub candidate: Option<usize>,
    pub prior_variance: f64,
    pub readings: Group,
}

/// What a solver knows of the input a.
pub(super) struct Solved {
    /// μ(a) − prior_mean.
    pub offset: f64,
    /// σ²(a).
    pub variance: f64,
    /// ‖q(a)‖².
    pub weights_squared: f64,
    /// The input in the solver's own coordinates: L⁻¹k(a) in `rows.rs`, and Sᵀφ(a) in `features.rs`.
    pub whitened: Vec<f64>,
    /// This vector times a candidate's column is taken off k(a,x) to give c(x). In a basis it is
    /// taken off 0.
    pub explained: Vec<f64>,
    /// This vector times the column is q(a)ᵀq(x). It is empty unless ‖q‖² is kept.
    pub overlap: Vec<f64>,
    /// The share of k that a basis has left out so far.
    pub left_out: f64,
}

/// An update that has passed every check, and can no longer fail.
pub(super) struct Update {
    pub site: Site,
    pub solved: Solved,
    /// σ²(a) + λ/n.
    pub pivot: f64,
    /// y − μ(a).
    pub residual: f64,
    /// tr(K + λI), once the update is applied.
    pub trace: f64,
    /// The regression's summary, likewise.
    pub summary: Summary,
}

impl Update {
    /// 1/n for the site's n readings. It replaces the 1 in the update of ‖q‖² above.
    pub fn share(&self) -> f64 {
        (self.site.readings.count as f64).recip()
    }

    /// Updates the `estimates` at the points of the `columns`. The solver in rows passes
    /// k(a,x) as `covariances`, and finds c(x) there afterwards.
    pub fn apply(
        &self,
        columns: &Strips,
        covariances: Option<&mut [f64]>,
        estimates: &mut Estimates,
    ) {
        let rank_one = RankOne {
            pivot: self.pivot,
            residual: self.residual,
            weights_of_reading: self.share() + self.solved.weights_squared,
            explained: &self.solved.explained,
            overlap: self.summary.has_weights.then_some(&self.solved.overlap),
        };
        rank_one.apply(columns, &mut estimates.sums, covariances);
        estimates.summary = self.summary;
    }
}

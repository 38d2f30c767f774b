//! From data to the mean μ and the two standard deviations σ_GP and σ_WK.
//!
//! R is the noise's scale, the paper's σ_M. The ridge λ is R² unless it is set, and B bounds the
//! norm. With the weights q(x) = (K + λI)⁻¹k(x):
//!
//! | quantity | formula |
//! |---|---|
//! | mean μ | prior_mean + qᵀ(y − prior_mean) |
//! | σ_GP² | k(x,x) − kᵀq, without measurement noise |
//! | σ_WK | R‖q‖ |
//! | worst bias b | B·√(σ_GP² − λ‖q‖²) |
//!
//! [`Fit`] takes all data at once. [`Sequential`] takes one observation at a time, over fixed
//! candidates. Both return [`Estimates`].

mod chaos;
mod estimate;
mod estimates;
mod fit;
mod gram;
mod model;

pub use chaos::Chaos;
pub use estimate::Estimate;
pub(crate) use estimate::Summary;
pub use estimates::Estimates;
pub use fit::Fit;
pub(crate) use gram::covariances;
pub use model::Model;

pub use crate::evidence::{FittedNorm, fitted_norm};
pub use crate::sequential::Sequential;

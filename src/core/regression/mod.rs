//! From data to the mean μ and the two standard deviations σ_GP and σ_WK.
//!
//! - `model`: the assumptions R, B and λ.
//! - `fit`: the solve, on the matrices of `gram`. Start here.
//! - `estimate`, `estimates`: its results at one point and at many, with a table of the symbols.
//! - `chaos`: the Wiener expansion of the prediction.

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

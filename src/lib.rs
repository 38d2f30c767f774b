//! Error bounds for kernel regression, audits of their coverage, and the safe Bayesian optimization
//! that rests on them, after Molodchyk, Teutsch and Faulwasser (arXiv 2411.02253).
//!
//! ```
//! use std::sync::Arc;
//! use wiener_kernel::Points;
//! use wiener_kernel::bound::{Mixture, Predictor, Wiener};
//! use wiener_kernel::kernel::{Shape, Stationary};
//! use wiener_kernel::optimize::{Goal, Output, Problem};
//! use wiener_kernel::regression::Model;
//! use wiener_kernel::simulate::Noise;
//!
//! // The unknown function has an RKHS norm of at most 2, and is read with noise of 0.05.
//! let unknown = |x: f64| (-2.0 * (x - 0.4).powi(2)).exp();
//! let model = Model::new(Stationary::new(Shape::SquaredExponential, 1.0, 0.5)?, 0.05, 2.0)?;
//! let candidates = Points::line(-1.0, 1.0, 101)?;
//!
//! // Intervals from three readings. Each holds by itself with probability 0.99.
//! let predictor = Predictor::new(model.clone(), Arc::new(Wiener), 0.01, candidates.clone())?;
//! let prediction = predictor.predict(&Points::line(-0.2, 0.2, 3)?, &[0.51, 0.70, 0.95], &candidates)?;
//! assert!(prediction.intervals[50].contains(unknown(0.0)));
//!
//! // Maximise it without ever going below 0.3. That takes a bound for adaptive use.
//! let output = Output::new(model).with_goal(Goal::Maximize).at_least(0.3)?;
//! let problem = Problem::new(candidates, vec![output], Arc::new(Mixture), 0.01)?.with_safe_action(&[0.0])?;
//! let mut optimizer = problem.optimizer()?;
//! for noise in Noise::Gaussian.draws(1, 0).take(30) {
//!     let decision = optimizer.ask()?;
//!     assert!(!decision.must_stop(), "stop: {:?}", decision.warnings);
//!     let action = decision.action;
//!     assert!(unknown(action[0]) >= 0.3);
//!     optimizer.tell(&action, &[unknown(action[0]) + 0.05 * noise])?;
//! }
//! let best = problem.best(&optimizer.ask()?).expect("something is certified by now");
//! assert!((problem.candidates()[best][0] - 0.4).abs() < 0.15);
//! # Ok::<(), wiener_kernel::Error>(())
//! ```
//!
//! The [`bound`] module says what each interval promises, and [`check`] and [`audit`] test such
//! promises, yours included. All of them assume that the norm bound and the noise scale are true.
//!
//! # The source
//!
//! Start in `src/core`, which is the paper. Each folder imports only those before it: `base` (errors
//! and arithmetic), `core`, `engine` (the core at work on data), `suite` (what tests a bound), `lab`
//! (real data and campaigns), `study` (files in, results out) and `bin` (the command). `suite` and
//! `lab` do not import each other. This file puts the public modules together.
//!
//! # Errors
//!
//! Any fallible function may refuse an argument with [`Error::Parameter`], which names it and its
//! value, or a size with [`Error::TooLarge`] or [`Error::Memory`]. A function that fits data lists
//! its other errors in its own documentation.
#![deny(missing_docs)]
#![warn(missing_debug_implementations)]

mod base;
mod core;
mod engine;
mod lab;
mod suite;
#[cfg(test)]
mod tests;

#[cfg(feature = "study")]
pub mod study;

pub use crate::base::error::{Error, Result};
pub use crate::base::limits;
pub use crate::base::points::{Axis, Points};
pub use crate::core::kernel;
pub use crate::suite::{check, formula, simulate};

/// From data to the mean μ and the two standard deviations σ_GP and σ_WK.
///
/// [`Fit`](regression::Fit) takes all data at once, and [`Sequential`](regression::Sequential) one
/// observation at a time. [`Estimate`](regression::Estimate) gives the formulas.
pub mod regression {
    pub use crate::core::regression::*;
    pub use crate::engine::norm::{FittedNorm, fitted_norm};
    pub use crate::engine::sequential::Sequential;
}

/// From a posterior to intervals. A [`Predictor`](bound::Predictor) applies a bound to data.
///
/// The formulas use the symbols of [`Estimate`](regression::Estimate), and also D observations,
/// L = ln(1/δ) and Λ = ln det(I + K/λ).
pub mod bound {
    pub use crate::core::bound::*;
    pub use crate::engine::predict::{Envelope, Predictor, Tracker};
    pub use crate::lab::evidence::Contradiction;
    pub use crate::lab::prediction::Prediction;
}

/// From intervals to the next safe action: Algorithm 1 of the paper, a greedier form, and SafeOpt.
///
/// A [`Problem`](optimize::Problem) says what is sought. Its `suggest` answers once from a table of
/// readings. An [`Optimizer`](optimize::Optimizer) alternates `ask` and `tell`. On the same readings
/// they choose the same action.
pub mod optimize {
    pub use crate::core::optimize::*;
    pub use crate::engine::strategy::{Problem, Strategy};
    pub use crate::lab::campaign::{Decision, Optimizer, Suggestion, Warning};
}

/// From data to fitted parameters, to how well they fit, and to whether they refute a model.
///
/// Values that were fitted to data void every guarantee on those data. They are a starting point.
pub mod evidence {
    pub use crate::engine::norm::{FittedNorm, fitted_norm, least_allowances};
    pub use crate::lab::evidence::{Contradiction, Pattern};
    pub use crate::lab::fitting::{AtLimit, Fitted, Quality};
}

/// Does a bound really cover with probability 1 − δ? [`Audit`](audit::Audit) has an example.
pub mod audit {
    pub use crate::suite::audit::*;
    pub use crate::suite::check::conformance::{Conformance, Nonconformance, conformance};
}

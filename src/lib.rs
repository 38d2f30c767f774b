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
//!     assert!(!decision.is_model_refuted(), "stop: {:?}", decision.warnings);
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
//! # Errors
//!
//! Any fallible function may refuse an argument with [`Error::Parameter`], which names it and its
//! value, or a size with [`Error::TooLarge`] or [`Error::Memory`]. Those that fit data list the rest.
#![deny(missing_docs)]

pub mod audit;
mod base;
pub mod bound;
mod campaign;
pub mod check;
pub mod evidence;
pub mod formula;
pub mod kernel;
pub mod optimize;
mod predict;
pub mod regression;
mod sequential;
pub mod simulate;
#[cfg(feature = "study")]
pub mod study;

pub use base::error::{Error, Result};
pub use base::limits;
pub use base::points::{Axis, Points};

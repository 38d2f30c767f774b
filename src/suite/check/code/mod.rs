//! Checks of running code, as a black box.
//!
//! *Running code* is a user's closure or program that turns readings into intervals. A check calls
//! it on many small problems, in search of one in which it misses more often than its claim allows.
//!
//! ```
//! use wiener_kernel::Points;
//! use wiener_kernel::bound::{Coverage, Guarantee, Interval, NoiseClass, Sampling};
//! use wiener_kernel::check::code::{Answer, CodeCheck, Given};
//! use wiener_kernel::regression::Fit;
//!
//! let mut two_sigma = |x: &Points, y: &[f64], at: &Points, model: &Given| -> Answer {
//!     let estimates = Fit::new(&model.to_model()?, x, y)?.estimates(at)?;
//!     Ok(estimates.iter().map(|x| Interval::around(x.mean(), 2.0 * x.sd_gp())).collect())
//! };
//! let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian);
//! let found = CodeCheck::new(claim).run(&mut two_sigma)?.counterexample.expect("it ignores B");
//! assert!(found.truth < found.lower || found.upper < found.truth);
//! # Ok::<(), wiener_kernel::Error>(())
//! ```

// The map. A *plan* is one experiment on the code. `refute/code` defines it, with all else that a
// refutation rests on. This folder only looks for plans, so a mistake here can only overlook a miss.
//
// - `run`: the phases of a check, in order. `outcome` and `counterexample` are its result.
// - `climb` and `surrounding`: the two ways to come by plans.
// - `search`: what both share. It guesses a plan's miss rate. A plan whose guess is above δ is a
//   *suspect*, which fresh trials must confirm. `simpler` then helps to shrink it.
// - `space`: the plans that the side conditions allow. `draw` and `layouts` draw and nudge them.
// - `centre`: notices code that is not centred on μ.
// - `adapter`: takes code into audits.
mod adapter;
mod centre;
mod climb;
mod counterexample;
mod draw;
mod layouts;
mod outcome;
mod run;
mod search;
mod simpler;
mod space;
mod surrounding;

#[cfg(feature = "study")]
pub(crate) use super::refute::code::call::Ended;
pub use super::refute::code::call::{Answer, Call, Given, Implementation, KernelType};
pub use super::refute::code::request::CodeCheck;
pub use adapter::CodeBound;
pub use centre::OtherCentre;
pub use counterexample::CodeCounterexample;
pub use outcome::{ClosestCall, CodeOutcome};

//! Checks of running code, as a black box.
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

// `search` has the steps. `space`, `layouts` and `simpler` draw, nudge and shrink its plans.
// `surrounding` lists those in many dimensions, and `centre` notices code that is not centred on μ.
// What a refutation rests on is in `refute/code`. The `adapter` takes code into audits.
mod adapter;
mod centre;
mod layouts;
mod outcome;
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
pub use outcome::{ClosestCall, CodeCounterexample, CodeOutcome};

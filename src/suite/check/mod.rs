//! From a claim to its standing: refuted by a counterexample, backed by a theorem, or open.
//!
//! ```
//! use std::sync::Arc;
//! use wiener_kernel::bound::{Coverage, Guarantee, NoiseClass, Sampling};
//! use wiener_kernel::check::{Check, Standing};
//! use wiener_kernel::formula::Formula;
//!
//! let bound = Arc::new(Formula::new("mine", "b + 2*sd_wk")?);
//! let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian);
//! let outcome = Check::new(bound).with_claim(claim).run()?;
//! let counterexample = outcome.counterexample.expect("it ignores δ");
//! assert!(counterexample.ci_low > counterexample.delta);
//!
//! let bound = Arc::new(Formula::new("mine", "b + sqrt(2*ln(2/delta))*sd_wk")?);
//! assert_eq!(Check::new(bound).with_claim(claim).run()?.standing, Standing::Backed);
//! # Ok::<(), wiener_kernel::Error>(())
//! ```

// The map. `request` is what a user asks, and `run` has the steps in order.
//
// - `starts`: runs the search for each attack. `suspects`: turns its finds into a counterexample.
// - `summary`: the figures beside the verdict. `streams`: the random streams of all these steps.
// - `refute/`: all that must be right for a refutation to be true. Its `mod.rs` lists that.
// - `control`: withdraws a refutation if its setting would refute a theorem too.
// - `search/`: looks for a setting to refute with. A mistake there can only overlook one.
// - `compare/`: looks for a theorem that backs the claim.
// - `proof/`: proves a typed formula from such a theorem. Only its `checker/` must be right.
// - `code/`: the steps and the search for running code.
// - `report/`: the results. `conformance/`: invariants, audits and a check in one call.
//
// An *attack* is a family of problems, and a *setting* gives each of its parameters a value.
// A *suspect* is a setting in which the search expects more misses than δ.
// A *trial* draws the noise of a setting once. A *scene* is the data of that trial, in summary.

pub mod code;
pub(crate) mod compare;
pub(crate) mod conformance;
mod control;
pub(crate) mod proof;
mod refute;
mod report;
mod request;
mod run;
mod search;
mod starts;
mod streams;
mod summary;
mod suspects;

pub use proof::derivation::Proof;
pub use refute::attack::{Attack, Rate, Trials};
pub use refute::evidence::{FALSE_ALARM_RATE, Method};
pub use refute::noise::Draw;
pub use refute::parameter::Parameter;
pub use refute::scene::{Axes, Scene};
pub use refute::setting::Setting;
#[cfg(feature = "study")]
pub(crate) use refute::setting::claims;
pub use refute::target::Target;
pub use report::example::Example;
pub use report::outcome::{Attempt, Call, Counterexample, Outcome, Verdict};
pub use report::parameters::Parameters;
pub use report::standing::{Comparison, Nearest, Profile, Standing};
pub use request::Check;

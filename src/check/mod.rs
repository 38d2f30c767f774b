//! From a claim to a counterexample, or to its survival.
//!
//! ```
//! use std::sync::Arc;
//! use wiener_kernel::bound::{Coverage, Guarantee, NoiseClass, Sampling};
//! use wiener_kernel::check::Check;
//! use wiener_kernel::formula::Formula;
//!
//! let bound = Arc::new(Formula::new("mine", "b + 2*sd_wk")?);
//! let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian);
//! let outcome = Check::new(bound).with_claim(claim).run()?;
//! let counterexample = outcome.counterexample.expect("it ignores δ");
//! assert!(counterexample.ci_low > counterexample.delta);
//! # Ok::<(), wiener_kernel::Error>(())
//! ```

mod attack;
mod attacks;
mod closed_form;
mod confirm;
mod conformance;
mod example;
mod finite;
mod noise;
mod outcome;
mod parameters;
mod request;
mod run;
mod scene;
mod search;
mod setting;
mod shrink;
mod target;

pub use attack::{Attack, Rate, Trials};
pub use confirm::FALSE_ALARM_RATE;
pub use conformance::{Nonconformance, conformance};
pub use example::Example;
pub use noise::Draw;
pub use outcome::{Attempt, Call, Counterexample, Method, Outcome, Verdict};
pub use parameters::Parameters;
pub use request::Check;
pub use scene::{Axes, Scene};
pub use setting::{Parameter, Setting};
pub use target::Target;

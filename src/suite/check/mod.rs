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

mod aim;
mod attack;
mod attacks;
mod closed_form;
pub mod code;
mod compare;
mod confirm;
mod conformance;
mod example;
mod finite;
mod nearest;
mod noise;
mod outcome;
mod parameters;
mod place;
mod request;
mod run;
mod scene;
mod search;
mod setting;
mod shift;
mod shrink;
mod standing;
mod summary;
mod target;
mod theorems;
mod unusual;
mod width;
mod within;

pub use attack::{Attack, Rate, Trials};
pub use confirm::FALSE_ALARM_RATE;
pub use conformance::{Conformance, Nonconformance, conformance};
pub use example::Example;
pub use noise::Draw;
pub use outcome::{Attempt, Call, Counterexample, Method, Outcome, Verdict};
pub use parameters::Parameters;
pub use request::Check;
pub use scene::{Axes, Scene};
#[cfg(feature = "study")]
pub(crate) use setting::claims;
pub use setting::{Parameter, Setting};
pub use standing::{Comparison, Nearest, Profile, Standing};
pub use target::Target;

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

pub mod code;
mod compare;
mod conformance;
mod refute;
mod report;
mod request;
mod run;
mod search;
mod streams;
mod summary;

pub use conformance::{Conformance, Nonconformance, conformance};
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

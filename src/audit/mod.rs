//! Does a bound really cover with probability 1 − δ? From trials to miss counts to a verdict.
//!
//! ```
//! use std::sync::Arc;
//! use wiener_kernel::audit::{Audit, Scope, Verdict};
//! use wiener_kernel::bound::Wiener;
//! use wiener_kernel::kernel::{Shape, Stationary};
//! use wiener_kernel::optimize::Output;
//! use wiener_kernel::regression::Model;
//! use wiener_kernel::simulate::{Design, Truth};
//! use wiener_kernel::Points;
//!
//! let model = Model::new(Stationary::new(Shape::SquaredExponential, 1.0, 0.2)?, 0.5, 0.5)?;
//! let audit = Audit::new(Output::new(model), Points::line(-1.0, 1.0, 200)?, vec![Arc::new(Wiener)], 0.1)
//!     .with_scope(Scope::Simultaneous)
//!     .with_design(Design::Even(50))
//!     .with_truth(Truth::Zero);
//! let finding = &audit.run()?[0];
//! assert_eq!((finding.verdict, finding.promised), (Verdict::Violated, false));
//! # Ok::<(), wiener_kernel::Error>(())
//! ```

mod engine;
mod finding;
mod plan;
mod replay;
mod request;
pub(crate) mod suite;
mod tally;
mod verdict;

pub(crate) use engine::{LinearForm, Stage};
pub use finding::{AlongCandidates, Finding};
pub use plan::Plan;
pub use replay::{Miss, Replay};
pub use request::{Audit, Method, Scope};
pub use tally::{Shard, Tally};
pub use verdict::{FALSE_ALARM_RATE, Verdict, clopper_pearson};

// Their path in the first release.
pub use crate::check::{Conformance, Nonconformance, conformance};

//! True functions, noise laws, designs, and the paper's experiment.
//!
//! - `truth`, `noise`, `true_noise`, `design`: what simulated data are made of.
//! - `example`, `contender`, `experiment`: the problem of Section V, each bound's version of it, and one run.
//! - `reproduction`, `curves`, `progress`: all runs, their summary, and a view into one.
//! - `probe`: a bound's answers on data that never change.
//! - `empty`: what becomes of an empty interval.
//!
//! Each run or trial draws from its own random stream, keyed by the seed and its index, so results
//! do not depend on threads or shards.

mod contender;
mod curves;
mod design;
mod empty;
mod example;
mod experiment;
mod noise;
mod probe;
mod progress;
mod reproduction;
mod true_noise;
mod truth;

pub use crate::base::numeric::Band;
pub use curves::Curves;
pub use design::Design;
pub(crate) use empty::unless_empty;
#[cfg(feature = "study")]
pub(crate) use example::DELTA as EXPERIMENT_DELTA;
pub use example::Preset;
pub use experiment::Experiment;
pub use noise::Noise;
pub(crate) use probe::{Probe, ProbeDesign};
pub use progress::Progress;
pub use reproduction::Reproduction;
pub(crate) use true_noise::TrueNoise;
pub use truth::Truth;
pub(crate) use truth::{Expansion, scale_to_norm};

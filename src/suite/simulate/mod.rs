//! True functions, noise laws, designs, and the paper's experiment.
//!
//! Each run or trial draws from its own random stream, keyed by the seed and its index, so results
//! do not depend on threads or shards.

mod design;
mod experiment;
mod noise;
mod probe;
mod reproduction;
mod true_noise;
mod truth;

pub use crate::base::numeric::Band;
pub use design::Design;
#[cfg(feature = "study")]
pub(crate) use experiment::DELTA as EXPERIMENT_DELTA;
pub use experiment::{Experiment, Preset, Progress};
pub use noise::Noise;
pub(crate) use probe::{Probe, ProbeDesign};
pub use reproduction::{Curves, Reproduction};
pub(crate) use true_noise::TrueNoise;
pub use truth::Truth;
pub(crate) use truth::{Expansion, scale_to_norm};

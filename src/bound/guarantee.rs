//! What a bound promises, as data.

use std::fmt;

use serde::Serialize;

/// Where the intervals hold together with probability 1 − δ. Each includes the ones before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Coverage {
    /// At one x, named before the noise is drawn.
    OnePoint,
    /// At all candidates, for one number of observations.
    AllCandidates,
    /// At all x, for one number of observations.
    AllPoints,
    /// At all x, after every observation.
    AllTimes,
}

/// How the inputs may be chosen. The second includes the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sampling {
    /// Independently of the noise.
    Fixed,
    /// From the readings so far, as any optimizer does.
    Adaptive,
}

/// A family of noise laws with mean 0, at the model's scale R.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoiseClass {
    /// Gaussian with standard deviation R.
    Gaussian,
    /// Never larger than R.
    Bounded,
    /// E exp(t·noise) ≤ exp(t²R²/2) for all t. This includes the other two.
    SubGaussian,
}

/// The setting in which a bound's intervals hold with probability at least 1 − δ, for every f
/// with ‖f − prior_mean‖ ≤ B.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// Where they hold together.
    pub coverage: Coverage,
    /// How the inputs may be chosen.
    pub sampling: Sampling,
    /// Which noise is allowed.
    pub noise: NoiseClass,
}

impl Guarantee {
    /// The guarantee of the martingale bounds: all x and all times, under adaptive sampling.
    pub(super) const ANYTIME: Self =
        Self::new(Coverage::AllTimes, Sampling::Adaptive, NoiseClass::SubGaussian);

    /// A guarantee from its three parts.
    pub const fn new(coverage: Coverage, sampling: Sampling, noise: NoiseClass) -> Self {
        Self { coverage, sampling, noise }
    }

    /// Whether this guarantee implies `needed`.
    pub fn implies(self, needed: Self) -> bool {
        self.coverage >= needed.coverage
            && self.sampling >= needed.sampling
            && (self.noise == needed.noise || self.noise == NoiseClass::SubGaussian)
    }

    /// Whether it holds along a whole run of an optimizer, which Lemma 2 needs.
    pub fn covers_optimization(self) -> bool {
        self.implies(Self { noise: self.noise, ..Self::ANYTIME })
    }
}

/// Reads on from "the bound holds".
impl fmt::Display for Guarantee {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let coverage = match self.coverage {
            Coverage::OnePoint => "at one point at a time",
            Coverage::AllCandidates => "at all candidates at once",
            Coverage::AllPoints => "at all points at once",
            Coverage::AllTimes => "at all points and all times",
        };
        let sampling = match self.sampling {
            Sampling::Fixed => "inputs chosen before the noise",
            Sampling::Adaptive => "inputs chosen in any way",
        };
        let noise = match self.noise {
            NoiseClass::Gaussian => "Gaussian",
            NoiseClass::Bounded => "bounded",
            NoiseClass::SubGaussian => "sub-Gaussian",
        };
        write!(formatter, "{coverage}, for {sampling} and {noise} noise")
    }
}

//! What a bound promises, as data.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

/// Where the intervals hold together with probability 1 − δ.
///
/// Each sorts after those that it includes. `AllPoints` and `AllCandidatesAllTimes` do not include
/// each other, so compare claims with [`Guarantee::implies`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Coverage {
    /// At one x, named before the noise is drawn.
    #[serde(alias = "pointwise")]
    OnePoint,
    /// At all candidates, for one number of observations.
    AllCandidates,
    /// At all x, for one number of observations.
    AllPoints,
    /// At all x, after every observation.
    AllTimes,
    /// At all candidates, after every observation.
    AllCandidatesAllTimes,
}

impl Coverage {
    /// How far it reaches: over one point, the candidates or all points, and over all times or not.
    fn reach(self) -> (u8, bool) {
        match self {
            Self::OnePoint => (0, false),
            Self::AllCandidates => (1, false),
            Self::AllCandidatesAllTimes => (1, true),
            Self::AllPoints => (2, false),
            Self::AllTimes => (2, true),
        }
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self.reach().0 >= other.reach().0 && self.reach().1 >= other.reach().1
    }
}

impl Ord for Coverage {
    fn cmp(&self, other: &Self) -> Ordering {
        self.reach().cmp(&other.reach())
    }
}

impl PartialOrd for Coverage {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How the inputs may be chosen. The second includes the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sampling {
    /// Independently of the noise.
    Fixed,
    /// From the readings so far, as any optimizer does.
    Adaptive,
}

/// A family of noise laws at the model's scale R. Each reading's noise must have mean 0 and such a
/// law given all that came before it, as independent noise does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoiseClass {
    /// Gaussian with standard deviation R.
    Gaussian,
    /// Never larger than R.
    Bounded,
    /// E exp(t·noise) ≤ exp(t²R²/2) for all t. This includes the two above.
    SubGaussian,
    /// A variance of at most R². This includes the other three.
    FiniteVariance,
}

impl NoiseClass {
    pub(crate) fn includes(self, other: Self) -> bool {
        match self {
            Self::Gaussian | Self::Bounded => self == other,
            Self::SubGaussian => other != Self::FiniteVariance,
            Self::FiniteVariance => true,
        }
    }
}

/// The setting in which a bound's intervals hold with probability at least 1 − δ, for every f
/// with ‖f − prior_mean‖ ≤ B.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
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
        self.coverage.includes(needed.coverage)
            && self.sampling >= needed.sampling
            && self.noise.includes(needed.noise)
    }

    /// Whether it holds along a whole run of an optimizer, which Lemma 2 needs.
    pub fn covers_optimization(self) -> bool {
        self.implies(Self::new(Coverage::AllCandidatesAllTimes, Sampling::Adaptive, self.noise))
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
            Coverage::AllCandidatesAllTimes => "at all candidates and all times",
        };
        let sampling = match self.sampling {
            Sampling::Fixed => "inputs chosen before the noise",
            Sampling::Adaptive => "inputs chosen in any way",
        };
        let noise = match self.noise {
            NoiseClass::Gaussian => "Gaussian",
            NoiseClass::Bounded => "bounded",
            NoiseClass::SubGaussian => "sub-Gaussian",
            NoiseClass::FiniteVariance => "finite-variance",
        };
        write!(formatter, "{coverage}, for {sampling} and {noise} noise")
    }
}

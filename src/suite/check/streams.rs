//! The random streams of a check. No two uses share one, and saved seeds rest on these numbers.
//!
//! A stream is picked by the seed, a `Purpose` and an index. `mod.rs` has the terms of a check.

use crate::base::numeric::{Purpose, Stream, stream};

/// What a stream is for. Each number counts the uses of its kind.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    /// One start of the first search for a counterexample.
    Climb(usize),
    /// One start of the search near a shortfall.
    AimedClimb(usize),
    /// Making a suspect simpler.
    Shrinking,
    /// Finding the customary assumptions that exclude a counterexample.
    CustomaryRanges,
    /// One batch of the places at which a width is compared with the theorems.
    Batch(usize),
    /// One descent to where a width falls furthest below a theorem's.
    Descent(usize),
    /// Finding out whether the side conditions can be met at all.
    MeetingConditions,
    /// Finding out whether a bound reads the weights of the readings.
    TryingWeights,
    /// The numbers that guide the search for a proof.
    GuidingProof,
    /// One trial of a test.
    Trial(TestOf, usize),
}

/// What a test by trials is for. Each number counts the tests of its kind.
#[derive(Clone, Copy)]
pub(crate) enum TestOf {
    /// Confirming a suspect of the first search.
    Suspect(usize),
    /// Confirming one of the search near a shortfall.
    AimedSuspect(usize),
    /// Putting a theorem to the setting of a counterexample.
    Control(usize),
    /// The slack that a result reports.
    Slack(usize),
    /// An attack's highest miss rate in one band of δ.
    ClosestCall(usize),
}

impl Use {
    pub fn stream(self, seed: u64) -> Stream {
        let (purpose, index) = match self {
            Self::Climb(number) => (Purpose::Search, pair(0, number)),
            Self::AimedClimb(number) => (Purpose::Search, pair(1, number)),
            Self::Shrinking => (Purpose::Search, u64::MAX),
            Self::CustomaryRanges => (Purpose::Search, u64::MAX - 1),
            Self::Batch(number) => (Purpose::Comparison, pair(0, number)),
            Self::Descent(number) => (Purpose::Comparison, pair(1, number)),
            Self::MeetingConditions => (Purpose::Comparison, u64::MAX),
            Self::TryingWeights => (Purpose::Comparison, u64::MAX - 1),
            Self::GuidingProof => (Purpose::Comparison, u64::MAX - 2),
            Self::Trial(test, trial) => (Purpose::Confirmation, pair(test.index(), trial)),
        };
        stream(seed, purpose, index)
    }
}

impl TestOf {
    /// Each kind has its own part of the 32-bit numbers.
    fn index(self) -> usize {
        match self {
            Self::Suspect(number) => number,
            Self::AimedSuspect(number) => 0x2000_0000 + number,
            Self::Control(number) => 0x4000_0000 + number,
            Self::Slack(number) => 0x8000_0000 + number,
            Self::ClosestCall(number) => 0xC000_0000 + number,
        }
    }
}

/// Two 32-bit numbers as one index.
fn pair(high: usize, low: usize) -> u64 {
    (high as u64) << 32 | low as u64
}

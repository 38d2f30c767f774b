//! The random streams of a check. No two uses share one, and saved seeds rest on these numbers.

use crate::base::numeric::{Purpose, Stream, stream};

/// Each number counts the uses of its kind.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Climb(usize),
    AimedClimb(usize),
    Shrinking,
    CustomaryRanges,
    Batch(usize),
    Descent(usize),
    MeetingConditions,
    TryingWeights,
    GuidingProof,
    Trial(TestOf, usize),
}

/// What a test by trials is for.
#[derive(Clone, Copy)]
pub(crate) enum TestOf {
    Suspect(usize),
    AimedSuspect(usize),
    Control(usize),
    Slack(usize),
    ClosestCall(usize),
}

impl Use {
    pub fn stream(self, seed: u64) -> Stream {
        let pair = |high: usize, low: usize| (high as u64) << 32 | low as u64;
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
            Self::Trial(test, trial) => {
                let test = match test {
                    TestOf::Suspect(number) => number,
                    TestOf::AimedSuspect(number) => 0x2000_0000 + number,
                    TestOf::Control(number) => 0x4000_0000 + number,
                    TestOf::Slack(number) => 0x8000_0000 + number,
                    TestOf::ClosestCall(number) => 0xC000_0000 + number,
                };
                (Purpose::Confirmation, pair(test, trial))
            }
        };
        stream(seed, purpose, index)
    }
}

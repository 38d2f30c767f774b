//! Seeded random streams.
//!
//! Each seed, purpose and index has a stream of its own, so one use never shifts another's draws.

use rand::SeedableRng;

pub(crate) type Stream = rand_chacha::ChaCha8Rng;

/// What a stream is for. Saved seeds rest on these numbers, so they never change.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Noise = 0,
    Design = 1,
    Truth = 2,
    /// An audit's importance sampling.
    Importance = 3,
    /// Side draws that try something out, such as whether a bound is linear.
    Probe = 4,
    /// The moves and starting points of a search.
    Search = 5,
    /// The trials by which a check measures a miss rate.
    Confirmation = 6,
    /// The trial that is shown for a counterexample.
    Example = 7,
    /// A check's comparison of a bound with the theorems.
    Comparison = 8,
}

/// The stream of run, trial or truth number `index`.
pub(crate) fn stream(seed: u64, purpose: Purpose, index: u64) -> Stream {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    key[8] = purpose as u8;
    let mut stream = Stream::from_seed(key);
    stream.set_stream(index);
    stream
}

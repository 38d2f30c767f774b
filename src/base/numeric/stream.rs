//! Seeded random streams.

use rand::SeedableRng;

pub(crate) type Stream = rand_chacha::ChaCha8Rng;

/// What a stream is for. Saved seeds rest on these numbers, so they never change.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Noise = 0,
    Design = 1,
    Truth = 2,
    Importance = 3,
    Probe = 4,
    Search = 5,
    Confirmation = 6,
    Example = 7,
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

//! The largest problems that are accepted. Each is checked before the memory for it is taken.

use crate::{Error, Result};

/// Eight bytes for an `f64`, and a quarter more for the work around it.
const BYTES_PER_NUMBER: usize = 10;
/// So few bytes are not worth asking for.
const ALWAYS_GRANTED: usize = 50_000_000;

/// A limit on a size.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    what: &'static str,
    most: u128,
    advice: &'static str,
}

impl Limit {
    /// The largest size that is accepted.
    pub fn most(self) -> u128 {
        self.most
    }

    /// Refuses the size that is the product of `factors`, if it is past the limit.
    pub fn check(self, factors: &[usize]) -> Result<()> {
        if product(factors) <= self.most { Ok(()) } else { Err(self.refusal(factors)) }
    }

    pub(crate) fn refusal(self, factors: &[usize]) -> Error {
        let Self { what, most: limit, advice } = self;
        Error::TooLarge { what, count: product(factors), limit, advice }
    }
}

fn product(factors: &[usize]) -> u128 {
    factors.iter().fold(1, |count: u128, &n| count.saturating_mul(n as u128))
}

/// Refuses if the system would not grant the memory for as many numbers as the product of
/// `factors`. Rust aborts when an allocation fails, so this asks first.
pub(crate) fn ask_for_memory(factors: &[usize]) -> Result<()> {
    let bytes =
        factors.iter().fold(BYTES_PER_NUMBER, |bytes, &factor| bytes.saturating_mul(factor));
    // The memory is reserved and given back at once. Without `black_box`, the compiler may drop an
    // allocation that nobody uses.
    let mut probe = Vec::<u8>::new();
    if bytes < ALWAYS_GRANTED || std::hint::black_box(&mut probe).try_reserve_exact(bytes).is_ok() {
        std::hint::black_box(probe);
        return Ok(());
    }
    Err(Error::Memory { megabytes: bytes.div_ceil(1_000_000) })
}

const fn limit(what: &'static str, most: u128, advice: &'static str) -> Limit {
    Limit { what, most, advice }
}

/// Observations at distinct inputs. Replicates count once.
pub const OBSERVATIONS: Limit =
    limit("observations at distinct inputs", 20_000, "use a subset of the data");

/// Candidates, or points to predict at.
pub const CANDIDATES: Limit = limit(
    "candidates",
    4_000_000,
    "lower `points`, or list the candidates that matter in a file named by `candidates`",
);

/// Candidates times inputs.
pub const COORDINATES: Limit =
    limit("coordinates (candidates × inputs)", 100_000_000, "use fewer `candidates`");

/// Observations at distinct inputs, times the points to predict at.
pub const PAIRS: Limit =
    limit("pairs of an observation and a candidate", 20_000_000_000, "use fewer of either");

/// The numbers that one computation keeps in its matrices (4 GB).
pub const STORED: Limit = limit(
    "stored numbers (observations × candidates or observations, for each ridge of the bound)",
    500_000_000,
    "use fewer observations, steps or candidates",
);

/// Steps of one simulated run.
pub const STEPS: Limit = limit("steps", 100_000, "lower `steps`");

/// Points of an audit's fixed design.
pub const DESIGN: Limit = limit("points of a design", 10_000, "lower `size`");

/// Runs of the paper's experiment.
pub const RUNS: Limit = limit("runs", 1_000_000, "lower `runs`");

/// Trials of one audit, over all its shards.
pub const TRIALS: Limit =
    limit("trials", 10_000_000_000, "lower `trials`; importance sampling reaches small `delta`");

/// Combinations of the values of a sweep.
pub const SWEEP_CELLS: Limit = limit("cells of a sweep", 1000, "sweep fewer keys or values");

/// True functions times candidates in one audit.
pub const AUDIT_CELLS: Limit =
    limit("pairs of a truth and a candidate", 4_000_000, "lower `count` or `points`");

/// Points times the squared rank of the kernel on them, in a search for the least allowance.
/// The allowance is how far the truth may be from a function of norm B.
pub const APPROXIMATION: Limit =
    limit("steps (points × the kernel's rank on them, squared)", 1_000_000_000, "use fewer points");

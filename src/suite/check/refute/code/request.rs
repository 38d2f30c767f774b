//! What is claimed of some running code, and how hard to test it. `check/code/run.rs` runs the check.

use super::call::KernelType;
use crate::Result;
use crate::base::require::{at_least, require};
use crate::core::bound::Guarantee;
use crate::suite::formula::{Conditions, Sides};

/// A search for a counterexample to one claim about running code. It can refute, and never back.
#[derive(Debug, Clone)]
pub struct CodeCheck {
    pub(crate) claim: Guarantee,
    pub(crate) kernels: Vec<KernelType>,
    pub(crate) conditions: Conditions,
    pub(crate) seed: u64,
    /// The factor on the work of the search and of each confirmation.
    pub(crate) effort: u64,
    /// The most calls of the code.
    pub(crate) calls: u64,
}

impl CodeCheck {
    /// With every kernel and no side condition, from seed 1.
    pub fn new(claim: Guarantee) -> Self {
        Self {
            claim,
            kernels: KernelType::ALL.to_vec(),
            conditions: Conditions::default(),
            seed: 1,
            effort: 1,
            calls: u64::MAX,
        }
    }

    /// Gives the code these kernels only.
    pub fn with_kernels(self, kernels: &[KernelType]) -> Result<Self> {
        at_least("kernels.len()", kernels.len(), 1)?;
        Ok(Self { kernels: kernels.to_vec(), ..self })
    }

    /// Tests the claim only where this holds; see [`Conditions::with_assumption`]. It may also read
    /// `sd`, `lengthscale`, `dimension` and `x_max`, the largest size of a coordinate.
    pub fn with_assumption(self, assumption: &str) -> Result<Self> {
        Ok(Self { conditions: self.conditions.with_assumption_on_code(assumption)?, ..self })
    }

    /// Says whether δ limits the misses at each end of the interval by itself, or at both together.
    pub fn with_sides(self, sides: Sides) -> Self {
        Self { conditions: self.conditions.with_sides(sides), ..self }
    }

    /// Sets the assumptions and the sides at once.
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls the code so many times at most. A claim that has not fallen by then is open.
    pub fn with_calls(self, calls: u64) -> Result<Self> {
        require("calls", calls as f64, calls >= 1, "at least 1")?;
        Ok(Self { calls, ..self })
    }

    /// Multiplies the work of the search, and so the number of calls, by this factor.
    pub fn with_effort(self, effort: u64) -> Result<Self> {
        require("effort", effort as f64, (1..=1000).contains(&effort), "from 1 to 1000")?;
        Ok(Self { effort, ..self })
    }
}

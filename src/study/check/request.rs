//! The options of `check`, which the command line and Python both fill in.

use serde::Deserialize;

use crate::bound::{Coverage, NoiseClass, Sampling};
use crate::check::code::KernelType;
use crate::formula::Sides;
use crate::study::given::GivenBound;

/// What to check. Start from `default()`, which is every built-in bound's own claim.
///
/// A claim has three parts: `coverage`, `sampling` and `noise`. A part that neither this nor the
/// bound states takes each of its values in turn.
///
/// All but the `bound` can also be deserialised, from a map with any of the fields as its keys.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Checks {
    /// `None` stands for all built-in bounds.
    #[serde(skip)]
    pub bound: Option<GivenBound>,
    /// Where the intervals are claimed to hold together.
    pub coverage: Option<Coverage>,
    /// How the inputs may be chosen.
    pub sampling: Option<Sampling>,
    /// Which noise is allowed.
    pub noise: Option<NoiseClass>,
    /// The only ridge at which the claim is made, a formula of `B` and `R`.
    pub ridge: Option<String>,
    /// Side conditions that narrow the claim, such as `delta <= 0.1`, beside the bound's own.
    pub assume: Vec<String>,
    /// Whether an interval's two ends are claimed to hold together, or each by itself. It overrides
    /// the bound's file.
    pub sides: Option<Sides>,
    /// For [`run_code`](Self::run_code), which checks a user's program in place of a bound: the
    /// kernels that the program takes. `None` stands for all.
    pub kernels: Option<Vec<KernelType>>,
    /// For [`run_code`](Self::run_code), the most calls that it may make.
    pub calls: Option<u64>,
    /// How far the truth may be from a function of norm B.
    pub allowance: f64,
    /// The seed of the search.
    pub seed: u64,
    /// How many times as long to search.
    pub effort: u64,
    /// Whether an open claim fails too.
    pub strict: bool,
    /// Whether a claim must be proved to pass.
    pub prove: bool,
}

impl Default for Checks {
    fn default() -> Self {
        Self {
            bound: None,
            coverage: None,
            sampling: None,
            noise: None,
            ridge: None,
            assume: Vec::new(),
            sides: None,
            kernels: None,
            calls: None,
            allowance: 0.0,
            seed: 1,
            effort: 1,
            strict: false,
            prove: false,
        }
    }
}

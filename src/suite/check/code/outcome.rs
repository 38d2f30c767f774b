//! What a check of running code found.
//!
//! *Running code* is a user's closure or program. A *call* gives it one set of data, and gets its
//! intervals. A *closest call* is meant in the other sense: the nearest that it came to refutation.

use serde::Serialize;

use super::centre::OtherCentre;
use super::counterexample::CodeCounterexample;
use crate::core::bound::Guarantee;
use crate::suite::check::refute::code::call::{Call, KernelType};
use crate::suite::check::{Standing, Verdict};

/// The result of a [`CodeCheck`](super::CodeCheck).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CodeOutcome {
    /// The claim.
    pub claim: Guarantee,
    /// The kernels that the code was given.
    pub kernels: Vec<KernelType>,
    /// Refuted or open, and never backed.
    pub standing: Standing,
    /// Whether it is refuted.
    pub verdict: Verdict,
    /// The simplest counterexample that was confirmed, if the claim is refuted.
    pub counterexample: Option<CodeCounterexample>,
    /// How often the code was called.
    pub calls: u64,
    /// The number of settings in which its miss rate was estimated.
    pub settings: u64,
    /// The miss rate that was highest relative to its δ, if the claim is open.
    pub closest_call: Option<ClosestCall>,
    /// If the claim is open and the code's intervals are not centred on μ, where that showed most.
    pub other_centre: Option<OtherCentre>,
    /// If the budget of calls ran out, the share of a whole search that was made.
    pub share_searched: Option<f64>,
    /// The calls that got no proper answer, and were not judged.
    pub failed_calls: u64,
    /// The failed call with the fewest readings.
    #[serde(skip)]
    pub failed_call: Option<Call>,
    /// What could not be checked.
    pub warnings: Vec<String>,
}

/// The miss rate in the setting that came nearest to refuting the claim. It is an estimate, from
/// the code's measured weights on the readings, or from trials that were too few to refute it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClosestCall {
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The estimate.
    pub miss_rate: f64,
    /// `miss_rate / delta`.
    pub ratio: f64,
}

//! What `suggest` answers. It serialises to the JSON of `docs/reference/commands.md`.
//!
//! An action is *certified* if its intervals lie within the limits of all outputs. The advice is
//! *guaranteed* if, besides, there is no known reason to distrust those intervals.

use serde::Serialize;

use crate::bound::Interval;
use crate::optimize::{Decision, Strategy};
use crate::study::file::BoundFile;
use crate::study::log::Warning;
use crate::study::result::{Header, Named};

/// The result of [`Study::suggest`](crate::study::Study::suggest).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Advice {
    #[serde(flatten)]
    pub(super) header: Header,
    /// What to try next. `None` if the data leave nothing that can be trusted.
    pub action: Option<Named<f64>>,
    /// Whether the intervals show it to be safe. If not, it is the `safe_action`.
    pub certified: bool,
    /// Whether a backed claim covers adaptive use, and nothing that is known speaks against its assumptions.
    pub guaranteed: bool,
    /// All that speaks against the guarantee. It is empty if the advice is `guaranteed`.
    pub not_guaranteed_because: Vec<String>,
    /// Whether the data refute an output's model.
    pub model_refuted: bool,
    /// See the method of this name.
    pub(super) must_stop: bool,
    /// Why the action is not certified.
    pub reason: Option<String>,
    /// Each output's interval at the action.
    pub intervals: Option<Named<Interval>>,
    /// How many candidates are certified.
    pub safe_size: usize,
    /// How many candidates there are in all.
    pub candidates: usize,
    /// The certified candidate to use if the search stopped now.
    pub best: Option<Choice>,
    /// The bound's name.
    pub bound: String,
    /// Its file, if it has one.
    pub formula: Option<BoundFile>,
    /// How the action was chosen.
    pub strategy: Strategy,
    /// The probability with which the intervals of the outputs with limits may fail.
    pub delta: f64,
    /// How many rows the study's `where` left out.
    pub rows_left_out: usize,
    /// All warnings, whether or not they void the guarantee.
    pub warnings: Vec<Warning>,
    /// The safe set and the intervals at every candidate.
    #[serde(skip)]
    pub decision: Decision,
}

/// An action with each output's interval there.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The value of each input.
    pub action: Named<f64>,
    /// The interval of each output.
    pub intervals: Named<Interval>,
}

impl Advice {
    /// Whether a loop of experiments must stop: the model is refuted, the readings of an output with
    /// limits drift in time, or no action is left.
    pub fn must_stop(&self) -> bool {
        self.must_stop
    }
}

//! What stands against certifying, whatever the intervals say.
//!
//! `review.rs` gathers the objections, and `decision.rs` applies them. They only ever remove
//! candidates from the safe set.

use super::Warning;
use crate::engine::strategy::SafeSet;
use crate::lab::evidence::Contradiction;

#[derive(Default)]
pub(super) struct Objections {
    /// What the caller is told.
    pub warnings: Vec<Warning>,
    /// The candidates whose own readings are past a limit.
    pub past_limit: Vec<usize>,
    /// The candidates that keep failing, or lie in a region whose readings stand out from the model.
    pub passed_over: Vec<usize>,
    /// For each output, the rows that agree with others too well to be independent readings. The
    /// intervals leave them out.
    pub copies: Vec<Vec<usize>>,
    /// Whether an output with limits drifts or shifts with the order of the readings.
    pub drifts: bool,
}

impl Objections {
    /// Adds a warning, unless it repeats an earlier one.
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.iter().any(|earlier| is_repeat_of(&warning, earlier)) {
            self.warnings.push(warning);
        }
    }

    /// Records that an output's bound found its interval empty, which refutes the model.
    pub fn warn_of_empty_interval(&mut self, output: usize) {
        self.warn(Warning::Contradiction { output, evidence: Contradiction::Empty });
    }

    pub fn has_copies(&self) -> bool {
        self.copies.iter().any(|rows| !rows.is_empty())
    }

    /// Whether no interval can be trusted.
    pub fn forbid_certifying(&self) -> bool {
        self.drifts || self.warnings.iter().any(Warning::refutes_the_model)
    }

    /// Whether the intervals call a candidate `safe` whose own readings say that it is not.
    pub fn overrule(&self, safe: &[bool]) -> bool {
        self.past_limit.iter().any(|&candidate| safe[candidate])
    }

    /// Takes every candidate that is objected to out of the safe set.
    pub fn strike_from(&self, safe_set: &mut SafeSet) {
        if self.forbid_certifying() {
            safe_set.safe.fill(false);
        }
        for &candidate in self.past_limit.iter().chain(&self.passed_over) {
            safe_set.strike(candidate);
        }
    }
}

/// One refutation of an output's model is enough, whatever the evidence of a second one.
fn is_repeat_of(warning: &Warning, earlier: &Warning) -> bool {
    match (warning, earlier) {
        (Warning::Contradiction { output, .. }, Warning::Contradiction { output: refuted, .. }) => {
            output == refuted
        }
        _ => warning == earlier,
    }
}

//! The warnings that go with a decision, and which of them void its guarantee.
//!
//! Advice is `guaranteed` only if nothing that is known speaks against its assumptions.
//! `docs/own-data/lab-data.md` lists the reasons that do. Every warning goes to the log, and one that
//! is such a reason also *voids* the guarantee. [`Evidence`] words the warnings about the data.

use super::slips::warn_of_lesser_slips;
use crate::optimize::{Decision, Problem, Warning};
use crate::study::evidence::Evidence;
use crate::study::log::{Concern, Log};

/// A decision is *overruled* if the intervals call a candidate safe, but the readings at that very
/// candidate are past a limit.
const OVERRULED: &str = "the intervals call a candidate safe whose own readings are past a limit. \
     It is not certified, but the model may be wrong elsewhere too";
const ADAPTIVE: &str = "Choosing experiments from readings is adaptive use, so safety is not \
     guaranteed; the bound `mixture` does guarantee it";
const ESTIMATED: &str = "the study has `estimated = true`: its values were fitted to data, so \
     nothing is guaranteed. Delete that line once you vouch for them";

/// Logs all the warnings about a `decision`, and returns those that void its guarantee.
///
/// `unbacked_claim` says why a check does not back what the bound claims, if it does not.
pub(super) fn log_doubts(
    evidence: &Evidence<'_>,
    problem: &Problem,
    decision: &Decision,
    unbacked_claim: Option<String>,
    log: &mut Log,
) -> Vec<String> {
    let mut doubts = Doubts { evidence, problem, decision, log, voiding: Vec::new() };
    doubts.add_warnings_of_the_decision();
    doubts.add_copies();
    doubts.add_results_due();
    // Likely slips in the study file, such as having no limits. They void nothing.
    warn_of_lesser_slips(evidence.study, doubts.log);
    doubts.add_runs_off_the_scale();
    if let Some(text) = unbacked_claim {
        doubts.void_guarantee(Concern::Guarantee, text);
    }
    doubts.add_unmet_assumptions();
    doubts.voiding
}

/// Gathers the warnings about one decision.
struct Doubts<'a> {
    evidence: &'a Evidence<'a>,
    problem: &'a Problem,
    decision: &'a Decision,
    log: &'a mut Log,
    /// The warnings so far that void the guarantee.
    voiding: Vec<String>,
}

impl Doubts<'_> {
    fn void_guarantee(&mut self, concern: Concern, text: String) {
        self.log.warn(concern, &text);
        self.voiding.push(text);
    }

    fn has_action(&self) -> bool {
        !self.decision.action.is_empty()
    }

    /// The decision warns of a refuted model, a pattern in the readings, an unsafe `safe_action`, and
    /// actions that keep failing.
    fn add_warnings_of_the_decision(&mut self) {
        for warning in &self.decision.warnings {
            let text = self.evidence.describe(self.problem, warning);
            // An action that keeps failing says nothing against the safety of another.
            if matches!(warning, Warning::Failing { .. }) && self.has_action() {
                self.log.warn(Concern::Evidence, text);
            } else {
                self.void_guarantee(Concern::Evidence, text);
            }
        }
    }

    /// Warns of copies: readings that agree too well to be independent, and so were left out.
    /// Safety rests only on the outputs with limits, so copies in any other leave the guarantee alone.
    fn add_copies(&mut self) {
        for (output, copies) in self.decision.copies.iter().enumerate() {
            if copies.is_empty() {
                continue;
            }
            let text = self.evidence.describe_copies(output, copies);
            if self.evidence.study.outputs[output].is_constraint() {
                self.void_guarantee(Concern::Evidence, text);
            } else {
                self.log.warn(Concern::Evidence, text);
            }
        }
    }

    /// Warns if the suggested action already has several runs whose result is still *due*: the cell is
    /// empty, or says `pending` or the like. They may be failures that were left blank, and then the
    /// action would be suggested for ever. That is no danger to safety, so the guarantee stands.
    fn add_results_due(&mut self) {
        if self.has_action()
            && let Some(text) =
                self.evidence.describe_results_due(self.problem, &self.decision.action)
        {
            self.log.warn(Concern::Table, text);
        }
    }

    /// A run is *off the scale* if its cell is no number but, say, `>20`. If that is near a limit or past
    /// it, the guarantee is void: the regression skips the cell, so the intervals do not know of it.
    fn add_runs_off_the_scale(&mut self) {
        for output in 0..self.evidence.study.outputs.len() {
            if let Some(text) = self.evidence.describe_off_scale(output) {
                self.void_guarantee(Concern::Evidence, text);
            }
        }
    }

    /// The guarantee needs a true model that was not fitted to these data, and a bound for adaptive use.
    fn add_unmet_assumptions(&mut self) {
        let study = self.evidence.study;
        // A refuted model has its own warning, which says more.
        if self.decision.is_overruled && !self.decision.is_model_refuted() {
            self.void_guarantee(Concern::Evidence, OVERRULED.to_owned());
        }
        // This asks only whether the bound's guarantee covers adaptive designs.
        if !self.problem.is_guaranteed() {
            let promise = study.bound.promise();
            self.void_guarantee(Concern::Guarantee, format!("{promise}. {ADAPTIVE}"));
        }
        if study.file.estimated {
            self.void_guarantee(Concern::Guarantee, ESTIMATED.to_owned());
        }
    }
}

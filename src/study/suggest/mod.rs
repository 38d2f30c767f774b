//! The next experiment for a study's data: the command `suggest`.
//!
//! `lab/campaign` makes the decision. This file poses the problem to it, and turns the answer into
//! `advice` in the study's own names. `slips` looks over the study first, and `doubts` says what
//! speaks against the guarantee.

mod advice;
mod doubts;
mod slips;

use std::sync::Arc;

pub use advice::{Advice, Choice};

use super::data::Data;
use super::evidence::Evidence;
use super::failure::{Failure, Result, Within, refuse};
use super::loaded::Study;
use super::log::Log;
use super::progress::Meter;
use super::result::{Kind, Named};
use super::words::resolved;
use crate::Error;
use crate::bound::{Bound, Interval};
use crate::lab::campaign::suggest_after;
use crate::optimize::{Decision, Problem, Strategy, Suggestion};

impl Study {
    /// The next action after the experiments in `data`.
    pub fn suggest(&self, data: &Data, log: &mut Log) -> Result<Advice> {
        // Refuses data whose columns do not fit this study.
        self.admit(data)?;
        slips::refuse_grave_slips(self).within(&self.place)?;
        let meter = Meter::new(log, (self.candidates.len() * self.outputs.len()) as u64);
        // `watch` gives the same bound, which now reports progress and can be stopped.
        let problem = pose_problem(self, meter.watch(self.bound.bound())).within(&self.place)?;
        // `Evidence` hands the data to the campaign, and puts the campaign's warnings into words.
        let evidence = Evidence { study: self, data };
        let Suggestion { decision, at_action, .. } =
            suggest_after(&problem, &evidence.experiments())
                .map_err(|error| explain_error(self, data, error))?;

        let unbacked_claim = unbacked_claim(self)?;
        let not_guaranteed_because =
            doubts::log_doubts(&evidence, &problem, &decision, unbacked_claim, log);

        let inputs = self.input_names();
        // The action is empty if the data leave none, not even the safe action.
        let has_action = !decision.action.is_empty();
        Ok(Advice {
            header: Kind::Suggestion.header(),
            action: has_action.then(|| Named::new(&inputs, decision.action.iter().copied())),
            certified: decision.is_certified(),
            guaranteed: not_guaranteed_because.is_empty(),
            not_guaranteed_because,
            model_refuted: decision.is_model_refuted(),
            must_stop: decision.must_stop(),
            reason: why_not_certified(&evidence, &problem, &decision),
            intervals: has_action.then(|| Named::new(&self.output_names(), at_action)),
            safe_size: decision.safe_size(),
            candidates: self.candidates.len(),
            best: best_choice(self, &problem, &decision),
            bound: self.bound.bound.name().to_owned(),
            formula: self.bound.formula.clone(),
            strategy: self.file.strategy,
            delta: self.delta(),
            rows_left_out: data.left_out,
            warnings: log.warnings().to_vec(),
            decision,
        })
    }
}

fn pose_problem(study: &Study, bound: Arc<dyn Bound>) -> crate::Result<Problem> {
    let problem =
        Problem::new(study.candidates.clone(), study.outputs.clone(), bound, study.delta())?
            .with_strategy(study.file.strategy)
            .with_input_names(&study.input_names())?;
    match &study.safe_action {
        Some(safe_action) => problem.with_safe_action(safe_action),
        None => Ok(problem),
    }
}

/// Says which output an `error` is of, and names the strategy if that may be the cause.
fn explain_error(study: &Study, data: &Data, error: Error) -> Failure {
    let befalls_any_strategy = matches!(
        error,
        Error::Combination { .. } | Error::UnequalRepeats { .. } | Error::Kernel { .. }
    );
    // `blame` adds the output's name, and any rows of the data that are at fault.
    let failure = match error.output() {
        Some(output) => study.blame(data, output, error),
        None => error.into(),
    };
    // SafeOpt's rank-one updates need a larger ridge than a fit does, and more memory.
    if study.file.strategy == Strategy::SafeOpt && !befalls_any_strategy {
        failure.within("strategy `safeopt`")
    } else {
        failure
    }
}

/// Why `wkr check` leaves the bound's claim open, if it does. If the check refutes the claim, or
/// ends with an error, the bound is refused.
fn unbacked_claim(study: &Study) -> Result<Option<String>> {
    let backing = study.backing()?;
    let Some(doubt) = backing.doubt(study.bound.bound.name()) else { return Ok(None) };
    if backing.is_against() {
        refuse!("{doubt}. So it certifies nothing; mend it, or use another bound");
    }
    Ok(Some(doubt))
}

fn best_choice(study: &Study, problem: &Problem, decision: &Decision) -> Option<Choice> {
    let best = problem.best(decision)?;
    let intervals = decision.intervals.iter().map(|of_output| of_output[best]);
    Some(Choice {
        action: Named::new(&study.input_names(), study.candidates[best].iter().copied()),
        intervals: Named::new(&study.output_names(), intervals),
    })
}

fn why_not_certified(
    evidence: &Evidence<'_>,
    problem: &Problem,
    decision: &Decision,
) -> Option<String> {
    if decision.is_certified() {
        return None;
    }
    if decision.must_stop() {
        let warnings = decision.warnings.iter().map(|warning| evidence.describe(problem, warning));
        return Some(Vec::from_iter(warnings).join("; "));
    }
    Some(why_no_candidate_is_safe(evidence.study, &decision.intervals))
}

/// Names the first output that by itself rules out every candidate, if there is one.
fn why_no_candidate_is_safe(study: &Study, intervals: &[Vec<Interval>]) -> String {
    for (output, intervals) in study.file.output.iter().zip(intervals) {
        let overshoot = |interval: &Interval| {
            let below = output.at_least.map_or(0.0, |limit| limit - interval.lower);
            let above = output.at_most.map_or(0.0, |limit| interval.upper - limit);
            below.max(above).max(0.0)
        };
        let least = intervals.iter().map(overshoot).fold(f64::INFINITY, f64::min);
        if least > 0.0 {
            return format!(
                "every candidate's interval for `{}` passes its limit, by {} at least",
                output.name,
                // The number as text, with enough digits for differences of its own size.
                resolved(least, least)
            );
        }
    }
    "no candidate has all its intervals within the limits, and no reading or failure of its own \
     against it"
        .to_owned()
}

//! What the data say against a study, in the user's words.
//!
//! The library names outputs, candidates and rows by their positions. Here they get the names that
//! the study gives them, and the lines that they have in the data file.
//!
//! A *run* is one experiment, and a `Blank` says why its cell has no reading. An output's *limits*
//! are the ends of its safe range. An *operating point* is a group of inputs that count as the same.

use std::collections::BTreeSet;

use super::data::{Data, named};
use super::loaded::Study;
use super::table::{Blank, rows};
use crate::bound::Contradiction;
use crate::lab::campaign::{Experiments, MOST_TRIES, Runs, Unread, Warning};
use crate::lab::evidence::{Measured, Pattern, rows_by_operating_point};
use crate::optimize::Problem;

/// In units of `noise_sd`. If a sensor's scale ends this near to a limit, a reading off that scale
/// counts as past the limit.
const NEAR_LIMIT: f64 = 3.0;

/// A study beside its data. An `output` is a position among the study's outputs, and a `row` counts
/// all the rows of the data.
pub(super) struct Evidence<'a> {
    pub study: &'a Study,
    pub data: &'a Data,
}

impl Evidence<'_> {
    /// The data as a campaign needs them, with the runs that failed or went off the scale.
    pub fn experiments(&self) -> Experiments<'_> {
        let unread_of = |output: usize| {
            // `unread` gives the inputs and lines of the runs that lack a reading for this reason.
            let (failed, _) = self.data.unread(output, |why| why == Blank::Failed);
            let (past_limit, _) = self.data.unread(output, |why| self.is_past_limit(output, why));
            Unread { failed, past_limit }
        };
        let unread = (0..self.study.outputs.len()).map(unread_of).collect();
        Experiments { x: &self.data.x, readings: &self.data.readings, unread }
    }

    pub fn describe(&self, problem: &Problem, warning: &Warning) -> String {
        match *warning {
            Warning::Contradiction { output, evidence } => {
                self.describe_refutation(output, evidence)
            }
            Warning::UnsafeSafeAction { output } => format!(
                "THE SAFE ACTION IS NOT SAFE: at `safe_action`, `{}` breaks its limit by more than \
                 noise explains; do not run it before you know why",
                self.name_of(output)
            ),
            Warning::Pattern { output, pattern } => self.describe_pattern(output, pattern),
            Warning::Failing { candidate } => self.describe_failures(problem, candidate),
        }
    }

    pub fn describe_refutation(&self, output: usize, evidence: Contradiction) -> String {
        let place = match evidence {
            Contradiction::Readings { row, count: 1, .. } => {
                format!(", row {}, at {}", self.data.lines[row], self.place_of(output, row, 1))
            }
            Contradiction::Readings { row, count, .. } => {
                format!(", at {}", self.place_of(output, row, count))
            }
            // It takes two readings to scatter.
            Contradiction::Replicates { row: Some(row), .. } => {
                format!(", at {}", self.place_of(output, row, 2))
            }
            Contradiction::Replicates { row: None, .. }
            | Contradiction::Norm { .. }
            | Contradiction::Empty => String::new(),
        };
        format!("THE MODEL IS REFUTED for `{}`{place}: {evidence}", self.name_of(output))
    }

    pub fn describe_pattern(&self, output: usize, pattern: Pattern) -> String {
        let place = match pattern {
            Pattern::InSpace { row, .. } => format!(", at {}", self.place_of(output, row, 1)),
            Pattern::InTime => String::new(),
        };
        format!("`{}`{place}: {pattern}", self.name_of(output))
    }

    /// `copies` are the rows whose readings are not independent.
    pub fn describe_copies(&self, output: usize, copies: &[usize]) -> String {
        format!(
            "{}: `{}` agrees with another reading at the same input, or with the one before, far \
             better than `noise_sd` allows, as a copy, a held value or one sample read again would. \
             Such readings can count against a candidate, but never for one; delete them, or lower \
             `noise_sd` if they are independent",
            self.data.rows(copies),
            self.name_of(output)
        )
    }

    /// A warning of cells such as `>20` that are past a limit, if the output has any.
    pub fn describe_off_scale(&self, output: usize) -> Option<String> {
        let (_, lines) = self.data.unread(output, |why| self.is_past_limit(output, why));
        if lines.is_empty() {
            return None;
        }
        Some(format!(
            "{}: `{}` is off the scale, at or past its limit, so that action is never certified. \
             The intervals do not know of it",
            rows(&lines),
            self.name_of(output)
        ))
    }

    /// A warning if the suggested `action` has several runs whose results are still due. They may be
    /// failures that were left blank, which would bring the action back for ever.
    pub fn describe_results_due(&self, problem: &Problem, action: &[f64]) -> Option<String> {
        // A cell that is off the scale counts as due too.
        let lines = self.lines_without_a_reading(problem, action, |why| why != Blank::Failed);
        // With fewer runs, marking them as failed would not get the action passed over.
        if lines.len() < MOST_TRIES {
            return None;
        }
        Some(format!(
            "this action is suggested again, although it has no result in {}. If those runs failed, \
             write `failed` in place of their results",
            rows(&lines)
        ))
    }

    /// Of a `candidate`, or of the safe action if there is none.
    fn describe_failures(&self, problem: &Problem, candidate: Option<usize>) -> String {
        let action = match candidate {
            Some(candidate) => &self.study.candidates[candidate],
            None => self.study.safe_action.as_deref().unwrap_or_default(),
        };
        let subject = if candidate.is_some() { "the action" } else { "`safe_action`," };
        let lines = self.lines_without_a_reading(problem, action, |why| why == Blank::Failed);
        format!(
            "{subject} {} keeps failing ({}), so it is passed over; delete those rows to try it again",
            named(&self.study.input_names(), action),
            rows(&lines)
        )
    }

    fn name_of(&self, output: usize) -> &str {
        &self.study.file.output[output].name
    }

    /// The input of a `row` and the lines that share it, for evidence that rests on so many `readings`.
    /// If fewer have exactly that input, the evidence was about its whole operating point.
    fn place_of(&self, output: usize, row: usize, readings: usize) -> String {
        let mut rows = self.data.rows_at(&self.data.x[row], output);
        if rows.len() < readings
            && let Some(operating_point) = self.operating_point_of(output, row)
        {
            rows = operating_point;
        }
        self.data.place(&self.study.input_names(), &rows)
    }

    /// The rows whose inputs count as the same as that of this `row`.
    fn operating_point_of(&self, output: usize, row: usize) -> Option<Vec<usize>> {
        // The rows that have a reading of this output. The empty list leaves none out as a copy.
        let measured = Measured::of(&self.data.x, &self.data.readings[output], &[]);
        let model = self.study.outputs[output].model();
        let groups = rows_by_operating_point(model, &measured.x).ok()?;
        groups
            .iter()
            .map(|group| Vec::from_iter(group.iter().map(|&reading| measured.rows[reading])))
            .find(|rows| rows.contains(&row))
    }

    /// Whether a cell without a reading shows the output to be past one of its limits.
    fn is_past_limit(&self, output: usize, cell: Blank) -> bool {
        let output = &self.study.outputs[output];
        let margin = NEAR_LIMIT * output.model().noise_sd();
        match cell {
            Blank::Above(end_of_scale) => end_of_scale + margin >= output.allowed.upper,
            Blank::Below(end_of_scale) => end_of_scale - margin <= output.allowed.lower,
            Blank::Due | Blank::Failed => false,
        }
    }

    /// The lines of the runs at an `action` in which any output lacks a reading for such a `reason`.
    fn lines_without_a_reading(
        &self,
        problem: &Problem,
        action: &[f64],
        reason: fn(Blank) -> bool,
    ) -> Vec<usize> {
        let mut found = BTreeSet::new();
        for (output, predictor) in problem.predictors.iter().enumerate() {
            let (x, lines) = self.data.unread(output, reason);
            // `at` also takes runs whose logged inputs are near enough to count as this action.
            for run in Runs::new(predictor, &x).at(action) {
                found.insert(lines[run]);
            }
        }
        Vec::from_iter(found)
    }
}

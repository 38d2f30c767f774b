//! What speaks against a study, in its own names and with the rows of its data.

use std::collections::BTreeSet;

use super::data::{Data, named};
use super::loaded::Study;
use super::table::{Blank, rows};
use crate::Points;
use crate::bound::Contradiction;
use crate::lab::campaign::{MOST_TRIES, Runs, Unread, Warning};
use crate::lab::evidence::{Measured, Pattern, rows_by_setting};
use crate::optimize::Problem;

pub(super) const ESTIMATED: &str = "the study has `estimated = true`: its values were fitted to data, so nothing is \
     guaranteed. Delete that line once you vouch for them";

/// A scale that ends within so many R of a limit ends on it, as far as a reading can tell.
const NEAR_LIMIT: f64 = 3.0;

impl Study {
    pub(super) fn in_words(&self, problem: &Problem, data: &Data, warning: &Warning) -> String {
        match *warning {
            Warning::Contradiction { output, evidence } => self.refutation(data, output, evidence),
            Warning::UnsafeSafeAction { output } => format!(
                "THE SAFE ACTION IS NOT SAFE: at `safe_action`, `{}` breaks its limit by more than noise explains; do not run it before you know why",
                self.file.output[output].name
            ),
            Warning::Pattern { output, pattern } => self.of_pattern(data, output, pattern),
            Warning::Failing { candidate } => self.of_failures(problem, data, candidate),
        }
    }

    /// The `evidence` counts all the rows of the data.
    pub(super) fn refutation(&self, data: &Data, output: usize, evidence: Contradiction) -> String {
        let place = |row: usize| {
            let equal = data.rows_at(&data.x[row], output);
            let needed =
                if let Contradiction::Readings { count, .. } = evidence { count } else { 2 };
            let pooled =
                (equal.len() < needed).then(|| self.setting_of(data, output, row)).flatten();
            let input = data.place(&self.input_names(), &pooled.unwrap_or(equal));
            if needed == 1 {
                format!(", row {}, at {input}", data.lines[row])
            } else {
                format!(", at {input}")
            }
        };
        let name = &self.file.output[output].name;
        let place = evidence.row().map(place).unwrap_or_default();
        format!("THE MODEL IS REFUTED for `{name}`{place}: {evidence}")
    }

    pub(super) fn of_pattern(&self, data: &Data, output: usize, pattern: Pattern) -> String {
        let place = match pattern {
            Pattern::InSpace { row, .. } => {
                format!(
                    ", at {}",
                    data.place(&self.input_names(), &data.rows_at(&data.x[row], output))
                )
            }
            Pattern::InTime => String::new(),
        };
        format!("`{}`{place}: {pattern}", self.file.output[output].name)
    }

    fn setting_of(&self, data: &Data, output: usize, row: usize) -> Option<Vec<usize>> {
        let Measured { x, rows, .. } = Measured::of(&data.x, &data.readings[output], &[]);
        let settings = rows_by_setting(self.outputs[output].model(), &x).ok()?;
        let in_data = |places: &Vec<usize>| Vec::from_iter(places.iter().map(|&place| rows[place]));
        settings.iter().map(in_data).find(|rows| rows.contains(&row))
    }

    pub(super) fn of_copies(&self, data: &Data, output: usize, copies: &[usize]) -> String {
        format!(
            "{}: `{}` agrees with another reading at the same input, or with the one before, far better than `noise_sd` \
             allows, as a copy, a held value or one sample read again would. Such readings can count against a candidate, but never for one; delete them, or lower `noise_sd` if \
             they are independent",
            data.rows(copies),
            self.file.output[output].name
        )
    }

    fn of_failures(&self, problem: &Problem, data: &Data, candidate: Option<usize>) -> String {
        let x = candidate
            .map_or(self.safe_action.as_deref().unwrap_or_default(), |own| &self.candidates[own]);
        let lines = lines_at(problem, data, x, |why| why == Blank::Failed);
        format!(
            "{}{} keeps failing ({}), so it is passed over; delete those rows to try it again",
            if candidate.is_none() { "`safe_action`, " } else { "the action " },
            named(&self.input_names(), x),
            rows(&lines)
        )
    }

    /// For each output, its runs that failed, and those that were off the scale past a limit.
    pub(super) fn unread(&self, data: &Data) -> Vec<Unread> {
        let of_output = |output: usize| Unread {
            failed: data.unread(output, |why| why == Blank::Failed).0,
            past_limit: self.past_limit(data, output).0,
        };
        (0..self.outputs.len()).map(of_output).collect()
    }

    fn past_limit(&self, data: &Data, output: usize) -> (Points, Vec<usize>) {
        let (allowed, model) = (self.outputs[output].allowed, self.outputs[output].model());
        let margin = NEAR_LIMIT * model.noise_sd();
        data.unread(output, |why| match why {
            Blank::Above(end) => end + margin >= allowed.upper,
            Blank::Below(end) => end - margin <= allowed.lower,
            Blank::Due | Blank::Failed => false,
        })
    }

    pub(super) fn of_off_scale(&self, data: &Data, output: usize) -> Option<String> {
        let (lines, name) = (self.past_limit(data, output).1, &self.file.output[output].name);
        (!lines.is_empty()).then(|| format!(
            "{}: `{name}` is off the scale, at or past its limit, so that action is never certified. The intervals do not know of it",
            rows(&lines)
        ))
    }

    /// Empty cells may be failures, which would bring the `action` back for ever.
    pub(super) fn of_due(&self, problem: &Problem, data: &Data, action: &[f64]) -> Option<String> {
        let lines = lines_at(problem, data, action, |why| why != Blank::Failed);
        (lines.len() >= MOST_TRIES).then(|| format!(
            "this action is suggested again, although it has no result in {}. If those runs failed, write `failed` in place of their results",
            rows(&lines)
        ))
    }
}

/// Of the runs at an `action` that lack an output for such a reason.
fn lines_at(
    problem: &Problem,
    data: &Data,
    action: &[f64],
    reason: fn(Blank) -> bool,
) -> Vec<usize> {
    let of_output = |(output, predictor)| {
        let (x, lines) = data.unread(output, reason);
        Vec::from_iter(Runs::new(predictor, &x).at(action).into_iter().map(|run| lines[run]))
    };
    Vec::from_iter(BTreeSet::from_iter(problem.predictors.iter().enumerate().flat_map(of_output)))
}

//! What speaks against a study, in its own names and with the rows of its data.

use super::data::{Data, named};
use super::loaded::Study;
use super::table::rows;
use crate::Points;
use crate::bound::Contradiction;
use crate::check::Check;
use crate::engine::campaign::Warning;
use crate::evidence::{Measured, Pattern, alike_among, rows_by_setting};

pub(super) const ESTIMATED: &str = "the study has `estimated = true`: its values were fitted to data, so nothing is \
     guaranteed. Delete that line once you vouch for them";

impl Study {
    pub(super) fn in_words(&self, data: &Data, warning: &Warning) -> String {
        match *warning {
            Warning::Contradiction { output, evidence } => self.refutation(data, output, evidence),
            Warning::UnsafeSafeAction { output } => format!(
                "THE SAFE ACTION IS NOT SAFE: at `safe_action`, `{}` breaks its limit by more than noise explains; do not run it before you know why",
                self.file.output[output].name
            ),
            Warning::Pattern { output, pattern } => self.of_pattern(data, output, pattern),
            Warning::Failing { candidate } => self.of_failures(data, candidate),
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
            "{}: `{}` agrees with another reading at the same input far better than `noise_sd` allows, as a copy or \
             one sample read again would. Such readings can count against a candidate, but never for one; delete them, or lower `noise_sd` if \
             they are independent",
            data.rows(copies),
            self.file.output[output].name
        )
    }

    fn of_failures(&self, data: &Data, candidate: Option<usize>) -> String {
        let x = candidate
            .map_or(self.safe_action.as_deref().unwrap_or_default(), |own| &self.candidates[own]);
        let (failed, lines) = self.failed(data);
        let model = self.outputs[self.objective()].model();
        let lines = Vec::from_iter(alike_among(model, x, &failed).iter().map(|&run| lines[run]));
        format!(
            "{}{} keeps failing ({}) and never gave a result, so it is passed over; delete those rows to try it again",
            if candidate.is_none() { "`safe_action`, " } else { "the action " },
            named(&self.input_names(), x),
            rows(&lines)
        )
    }

    fn objective(&self) -> usize {
        self.outputs.iter().position(|output| output.goal.is_some()).unwrap_or(0)
    }

    /// The runs in which the objective failed, and their lines.
    pub(super) fn failed(&self, data: &Data) -> (Points, Vec<usize>) {
        let (mut x, mut lines) = (data.x.empty_like(), Vec::new());
        for failed in data.failures.iter().filter(|failed| failed.outputs[self.objective()]) {
            x.push(&failed.x);
            lines.push(failed.line);
        }
        (x, lines)
    }

    /// Whether the bound is a formula whose claim a check refutes.
    pub(super) fn is_claim_refuted(&self) -> bool {
        *self.is_claim_refuted.get_or_init(|| {
            let check =
                Check::new(self.bound.plain.clone()).with_conditions(self.bound.conditions.clone());
            self.bound.formula.is_some()
                && check.compare().is_ok_and(|comparison| comparison.backed_by.is_none())
                && check.run().is_ok_and(|outcome| outcome.counterexample.is_some())
        })
    }
}

//! Finds the *summaries* that spreadsheets put among the experiments: rows of totals, means and the like.
//!
//! To drop a real experiment is worse than to keep a total, and a centre point has the inputs of a
//! mean too. So the less a row's label shows (`label.rs`), the more closely its numbers must agree
//! with a block of other rows (`block.rs`). `docs/reference/files.md` has the rules as a table.
//!
//! A row's *label* is its first cell. A *centre point* is an experiment in the middle of a design.
//! Here a `Candidate` is a row that may be a summary.

mod block;
mod candidate;
mod label;
mod words;

use std::collections::HashMap;

use super::decimal::usual_mark;
use super::number::Mark;
use super::sheet::{FirstColumn, MOST_ROWS, Sheet};
use super::wording;
use crate::study::failure::{Result, refuse};
use block::Block;
use candidate::Candidate;
use label::Label;
use words::is_summary_word;

/// The lines of the summaries, in rising order. It refuses a row that the clues announce as a
/// summary, if its numbers do not agree.
///
/// The columns at `positions` are compared, and the last `output_count` of them hold results.
/// `decimal` is the decimal mark, if the user has stated it.
pub(super) fn lines(
    sheet: &Sheet<'_>,
    positions: &[usize],
    output_count: usize,
    decimal: Option<Mark>,
) -> Result<Vec<usize>> {
    // The file's own mark is decided later, without the summaries. Until then the likeliest one serves.
    let mark = decimal.or(usual_mark(sheet.header.delimiter)).unwrap_or(Mark::Point);
    let rows = sheet.data_rows(FirstColumn::among(positions)).take(MOST_ROWS);
    let rows = Vec::from_iter(rows.map(|row| Candidate::new(&row, positions, mark)));
    find_summaries(&rows, positions.len(), output_count)
}

/// A row may sum up all experiments above it, or those since the last summary. The first row may sum up
/// all below it.
fn find_summaries(rows: &[Candidate], width: usize, output_count: usize) -> Result<Vec<usize>> {
    let labels = label::labels(rows);
    let label_uses = summary_label_uses(rows);
    let mut all_above = Block::empty(width);
    let mut since_last_summary = Block::empty(width);
    let mut follows_summary = false;
    let mut summary_lines = Vec::new();

    for (index, row) in rows.iter().enumerate() {
        let clues = Clues {
            label: labels[index],
            has_lone_summary_label: label_uses.get(row.first_cell.as_str()) == Some(&1),
            follows_summary,
            is_last: index + 1 == rows.len(),
        };
        let sums_up = |block: &Block| clues.sums_up(row, block, output_count);
        let is_summary = if index == 0 {
            sums_up(&below_first_row(rows, &labels, width))
        } else {
            sums_up(&all_above) || sums_up(&since_last_summary)
        };

        if is_summary {
            summary_lines.push(row.line);
        } else if clues.announce_summary() {
            refuse!(
                "{} is labelled like a total or a mean, but its numbers do not agree; delete it, or \
                 if it is an experiment, give it a label such as `run 7`",
                wording::rows(&[row.line])
            );
        } else {
            // A new block starts only at the next experiment, since a block may have several summaries.
            if follows_summary {
                since_last_summary = Block::empty(width);
            }
            all_above.add(&row.numbers);
            since_last_summary.add(&row.numbers);
        }
        follows_summary = is_summary;
    }
    Ok(summary_lines)
}

/// How many rows have each label such as `total`.
fn summary_label_uses(rows: &[Candidate]) -> HashMap<&str, usize> {
    let mut uses = HashMap::new();
    for row in rows.iter().filter(|row| is_summary_word(&row.first_cell)) {
        *uses.entry(row.first_cell.as_str()).or_default() += 1;
    }
    uses
}

/// The block of all rows below the first, without those that are summaries by their label alone.
fn below_first_row(rows: &[Candidate], labels: &[Label], width: usize) -> Block {
    let mut block = Block::empty(width);
    for (row, &label) in rows.iter().zip(labels).skip(1) {
        if label != Label::Statistic {
            block.add(&row.numbers);
        }
    }
    block
}

/// What is known of a row before its numbers are looked at.
struct Clues {
    label: Label,
    /// Its label is a word such as `total`, and no other row's is the same. A word that recurs may be
    /// a setting, as in total reflux.
    has_lone_summary_label: bool,
    follows_summary: bool,
    is_last: bool,
}

impl Clues {
    /// Whether the `row` is a summary of this `block`, by a test that is as strict as the clues are weak.
    fn sums_up(&self, row: &Candidate, block: &Block, output_count: usize) -> bool {
        let numbers = &row.numbers;
        match self.label {
            // Such as `mean` or `max` among rows that are numbered or dated.
            Label::Statistic => true,
            // An odd label stands out from the others. With a lone `total`, numbers that are far
            // larger than the block's will do too, since the total may be out of date.
            Label::Odd if self.has_lone_summary_label => {
                self.follows_summary
                    || block.is_dwarfed_by(numbers)
                    || block.is_summed_up_by(numbers)
            }
            Label::Odd if row.has_summary_word => {
                block.has_several_rows() && block.is_summed_up_by(numbers)
            }
            Label::Odd => block.is_summed_up_by(numbers),
            // In a list of points, which has no results, any row may be a sum or a mean by design.
            Label::Plain if output_count == 0 => false,
            Label::Plain => {
                let may_be_mean = self.is_last || self.follows_summary;
                block.has_exact_sum(numbers)
                    || (may_be_mean && block.has_exact_mean(numbers, output_count))
            }
            // Such as `S4` or a date, which names an experiment.
            Label::Identifier => false,
        }
    }

    /// Whether the clues are so strong that the row must not pass for an experiment.
    fn announce_summary(&self) -> bool {
        self.label == Label::Odd && (self.has_lone_summary_label || self.follows_summary)
    }
}

//! What the words in a row say about whether it is a summary: a total, a mean or the like.
//!
//! A row's *label* is its first cell. It is judged beside the labels of the other rows: `Max` among
//! dates is a statistic, but among `Al` and `Bo` it is a person.
//!
//! A `Candidate` is here a row of the table, and not a point of the study.

use super::candidate::Candidate;
use super::words::is_statistic;
use crate::study::table::number::{self, Reading};

/// How much a row's label suggests a summary, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Label {
    /// It names an experiment, as `S4` or a date does.
    Identifier,
    /// It shows nothing either way.
    Plain,
    /// It stands out: a word among numbers, the only empty label, or a row with a word such as `total`.
    Odd,
    /// It is a statistic's name, where the other labels are numbers or dates.
    Statistic,
}

fn has_digits(cell: &str) -> bool {
    cell.contains(|sign: char| sign.is_ascii_digit())
}

/// The label of each row.
pub fn labels(rows: &[Candidate]) -> Vec<Label> {
    let column = LabelColumn::of(rows);
    rows.iter().map(|row| column.label_of(row)).collect()
}

/// What the labels of all rows are like.
struct LabelColumn {
    /// Whether ordinary rows are labelled with numbers or dates, or not at all.
    is_numbered: bool,
    empty_labels: usize,
}

impl LabelColumn {
    fn of(rows: &[Candidate]) -> Self {
        let count =
            |test: fn(&str) -> bool| rows.iter().filter(|row| test(&row.first_cell)).count();
        let with_digits = count(has_digits);
        let empty_labels = count(str::is_empty);
        // The names of statistics are words such as `total`, `mean` and `max`.
        let statistics = count(is_statistic);
        let other_words = rows.len().saturating_sub(with_digits + empty_labels + statistics);
        let is_unlabelled = empty_labels + statistics == rows.len();
        Self { is_numbered: with_digits > other_words || is_unlabelled, empty_labels }
    }

    fn label_of(&self, row: &Candidate) -> Label {
        match row.first_cell.as_str() {
            cell if is_statistic(cell) && self.is_numbered => Label::Statistic,
            // Some cell, not only the first, is a word such as `total` or `mean`. `max` is not one.
            _ if row.has_summary_word => Label::Odd,
            "" if self.empty_labels == 1 => Label::Odd,
            "" => Label::Plain,
            // It has digits, but is no number.
            cell if has_digits(cell) && number::read(cell) == Reading::Invalid => Label::Identifier,
            cell if !has_digits(cell) && self.is_numbered => Label::Odd,
            _ => Label::Plain,
        }
    }
}

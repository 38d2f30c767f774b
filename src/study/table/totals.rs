//! Rows of totals or means, which spreadsheets put among the experiments.
//!
//! To drop a real experiment is worse than to keep a total, and a centre point has the inputs of a
//! mean too. So the less a row's label shows, the more closely its numbers must agree.

use std::collections::HashMap;

use super::number::{self, Reading};

const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "suma",
    "totale",
];
const STATISTICS: [&str; 15] = [
    "mean",
    "average",
    "avg",
    "median",
    "sd",
    "std",
    "stdev",
    "std dev",
    "sem",
    "variance",
    "count",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "promedio",
];
/// These may be people or settings too.
const EXTREMES: [&str; 4] = ["min", "max", "minimum", "maximum"];

pub struct Row {
    /// Each value that is read, with half a unit of its last digit.
    pub cells: Vec<Option<(f64, f64)>>,
    /// The text of the first column, whether it is read or not.
    pub first: String,
    /// Whether any cell is the name of a total or of a mean.
    pub has_name: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Experiment,
    Total,
    /// It has the label of a total, and the numbers of an experiment.
    Doubtful,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Label {
    /// One such as S4, or a date.
    Identifier,
    Plain,
    /// A word or a gap among numbers, or a statistic's name among other words.
    Odd,
    /// A statistic's name among numbers.
    Statistic,
}

pub fn is_name(cell: &str) -> bool {
    is_among(cell, &TOTALS) || is_among(cell, &STATISTICS)
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.trim().trim_end_matches([':', '.']).eq_ignore_ascii_case(word))
}

/// What the first column shows of each row, beside the others.
fn labels(rows: &[Row]) -> Vec<Label> {
    let has_digits = |cell: &str| cell.contains(|sign: char| sign.is_ascii_digit());
    let count = |test: &dyn Fn(&str) -> bool| rows.iter().filter(|row| test(&row.first)).count();
    let is_statistic = |cell: &str| is_name(cell) || is_among(cell, &EXTREMES);
    let (numbered, blank, named) =
        (count(&has_digits), count(&str::is_empty), count(&is_statistic));
    let is_numbered = numbered > rows.len().saturating_sub(numbered + blank + named)
        || blank + named == rows.len();
    let label = |row: &Row| match row.first.as_str() {
        first if is_statistic(first) && is_numbered => Label::Statistic,
        _ if row.has_name => Label::Odd,
        "" if blank == 1 => Label::Odd,
        first if has_digits(first) && number::read(first) == Reading::Invalid => Label::Identifier,
        first if !first.is_empty() && !has_digits(first) && is_numbered => Label::Odd,
        _ => Label::Plain,
    };
    rows.iter().map(label).collect()
}

/// One column of some rows.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    nonzero: usize,
    sum: f64,
    /// The sum of the squared half units of their last digits.
    rounding: f64,
    range: Option<(f64, f64)>,
}

/// The rows that a total might be of.
#[derive(Clone)]
struct Block(Vec<Sums>);

impl Block {
    fn add(&mut self, row: &Row) {
        for (sums, cell) in self.0.iter_mut().zip(&row.cells) {
            let Some((value, half_unit)) = *cell else { continue };
            let (low, high) = sums.range.unwrap_or((value, value));
            sums.range = Some((low.min(value), high.max(value)));
            sums.count += 1.0;
            sums.nonzero += usize::from(value != 0.0);
            sums.sum += value;
            sums.rounding += if value.fract() == 0.0 { 0.0 } else { half_unit * half_unit };
        }
    }

    fn pairs<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (&'a Sums, (f64, f64))> {
        self.0.iter().zip(&row.cells).filter_map(|(sums, cell)| Some((sums, (*cell)?)))
    }

    /// Whether each cell is its column's sum or mean, to the digits that are shown.
    fn is_summed_up_by(&self, row: &Row) -> bool {
        let agrees = |(sums, (value, half_unit)): (&Sums, (f64, f64))| {
            let near = |own: f64, more: f64| {
                (value - own).abs() <= 1.001 * half_unit + more + 1e-9 * own.abs()
            };
            near(sums.sum, 2.0 * sums.rounding.sqrt()) || near(sums.sum / sums.count, 0.0)
        };
        self.pairs(row).any(|(sums, _)| sums.range.is_some_and(|(low, high)| low < high))
            && self.pairs(row).all(agrees)
    }

    /// Whether the row is the sum, or as the last one the mean, too closely for chance. The last
    /// `outputs` columns are readings.
    fn is_closely_summed_up_by(&self, row: &Row, outputs: usize, is_last: bool) -> bool {
        let near = |own: f64, (value, half_unit): (f64, f64)| {
            (value - own).abs() <= (1.001 * half_unit).min(1e-3 * own.abs()) + 1e-12 * own.abs()
        };
        let is_sum = self.pairs(row).all(|(sums, cell)| sums.nonzero >= 3 && near(sums.sum, cell));
        let has_many_digits = |(sums, cell): (&Sums, &Option<(f64, f64)>)| {
            cell.is_some_and(|(_, half_unit)| {
                sums.range.is_some_and(|(low, high)| half_unit < 1e-3 * (high - low))
            })
        };
        let is_mean = is_last
            && self
                .pairs(row)
                .all(|(sums, cell)| sums.count >= 3.0 && near(sums.sum / sums.count, cell))
            && self.0.iter().zip(&row.cells).rev().take(outputs).any(has_many_digits);
        outputs > 0 && self.pairs(row).count() >= 2 && (is_sum || is_mean)
    }

    /// As a total that is out of date is.
    fn is_dwarfed_by(&self, row: &Row) -> bool {
        let is_beyond = |(sums, (value, _)): (&Sums, (f64, f64))| {
            sums.range.is_some_and(|(low, high)| value.abs() > 1.5 * high.max(-low))
        };
        2 * self.pairs(row).filter(|&pair| is_beyond(pair)).count() > self.pairs(row).count()
    }
}

/// A row may sum up all those above, those since the last such row, or, as the first, all those
/// below. The last `outputs` columns are readings.
pub fn find(rows: &[Row], outputs: usize) -> Vec<Kind> {
    let Some(first) = rows.first() else { return Vec::new() };
    let (labels, blank) = (labels(rows), Block(vec![Sums::default(); first.cells.len()]));
    let (mut above, mut recent, mut below) = (blank.clone(), blank.clone(), blank.clone());
    rows.iter()
        .zip(&labels)
        .skip(1)
        .filter(|pair| *pair.1 != Label::Statistic)
        .for_each(|(row, _)| below.add(row));
    let mut uses = HashMap::<&str, usize>::new();
    rows.iter()
        .filter(|row| row.has_name)
        .for_each(|row| *uses.entry(&row.first).or_default() += 1);

    let mut kinds: Vec<Kind> = Vec::new();
    for (index, (row, label)) in rows.iter().zip(labels).enumerate() {
        let follows_one = kinds.last() == Some(&Kind::Total);
        // A name that comes again among words may be a setting, such as total reflux.
        let is_sole_name = is_name(&row.first) && uses.get(row.first.as_str()) == Some(&1);
        let sums_up = |block: &&Block| match label {
            Label::Statistic => true,
            Label::Odd if is_sole_name && (follows_one || block.is_dwarfed_by(row)) => true,
            Label::Odd if is_sole_name || !row.has_name => block.is_summed_up_by(row),
            Label::Odd => {
                block.0.iter().any(|sums| sums.count >= 3.0) && block.is_summed_up_by(row)
            }
            Label::Plain => {
                block.is_closely_summed_up_by(row, outputs, follows_one || index + 1 == rows.len())
            }
            Label::Identifier => false,
        };
        let blocks = if index == 0 { [&below, &below] } else { [&above, &recent] };
        if blocks.iter().any(sums_up) {
            kinds.push(Kind::Total);
            continue;
        }
        if follows_one {
            recent = blank.clone();
        }
        above.add(row);
        recent.add(row);
        let is_doubtful = label == Label::Odd && (is_sole_name || follows_one);
        kinds.push(if is_doubtful { Kind::Doubtful } else { Kind::Experiment });
    }
    kinds
}

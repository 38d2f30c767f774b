//! Which columns of a sheet are inputs, when the user has not said.
//!
//! Every column of numbers is one, unless it is an output, a row counter, a date, the error of a
//! reading, or has gaps (cells without a number). `names.rs` reads what a column's name suggests.
//!
//! A *sheet* is a table whose header has been found. A *position* counts its columns from 0, and a
//! *result* is a measured quantity, whether or not the user has named it as an output.

use super::names::Name;
use super::results;
use crate::study::data::{ColumnNames, Data, Source};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::Log;
use crate::study::message::{Message, OptionName};
use crate::study::table::{Census, Mark, Sheet, rows};

/// A shorter run of whole numbers may as well be a list of settings.
const FEWEST_COUNTED_ROWS: usize = 5;
/// A counter starts at 0 or 1, or a little later if the first rows were deleted.
const LATEST_START: f64 = 3.0;

/// The columns that are no outputs, sorted into inputs and the rest.
#[derive(Default)]
pub struct InputChoice {
    pub inputs: Vec<String>,
    pub left_out: Vec<LeftOut>,
}

/// A column that is not taken for an input.
pub struct LeftOut {
    pub name: String,
    /// Such as "a date". In a message it follows the words "left out, as".
    pub reason: String,
}

/// The inputs that are `given`, or else a guess. It refuses to guess if a column may be a second result.
pub fn choose_inputs(
    sheet: &Sheet<'_>,
    source: Source<'_>,
    given: ColumnNames<'_>,
    log: &Log,
) -> Result<InputChoice> {
    if !given.inputs.is_empty() {
        let inputs = given.inputs.iter().map(ToString::to_string).collect();
        return Ok(InputChoice { inputs, left_out: Vec::new() });
    }
    let choice = guess_inputs(sheet, given.outputs).within(source)?;
    let inputs = Vec::from_iter(choice.inputs.iter().map(String::as_str));
    let names = ColumnNames { inputs: &inputs, outputs: given.outputs };
    // What is wrong with the table is said when it is read for the fit.
    if let Ok(data) = Data::from_sheet(&mut log.silent(), &source, sheet, names)
        && !data.x.is_empty()
    {
        let leading_inputs = count_before_outputs(sheet, names)?;
        results::refuse_second_result(&data, names, leading_inputs).within(source)?;
    }
    Ok(choice)
}

/// How many inputs stand to the left of all outputs.
fn count_before_outputs(sheet: &Sheet<'_>, names: ColumnNames<'_>) -> Result<usize> {
    let outputs = sheet.header.positions(names.outputs)?;
    let inputs = sheet.header.positions(names.inputs)?;
    Ok(inputs.iter().filter(|&input| outputs.iter().all(|output| input < output)).count())
}

fn guess_inputs(sheet: &Sheet<'_>, outputs: &[&str]) -> Result<InputChoice> {
    let survey = Survey::new(sheet, outputs)?;
    let mut choice = InputChoice::default();
    let mut doubtful = Vec::new();
    for (position, name) in sheet.header.names.iter().cloned().enumerate() {
        if survey.output_positions.contains(&position) || name.is_empty() {
            continue;
        }
        match survey.role_of(position) {
            Role::Input => choice.inputs.push(name),
            Role::NoInput(reason) => {
                choice.left_out.push(LeftOut { name, reason: reason.to_owned() })
            }
            Role::Doubtful(reason) => doubtful.push(LeftOut { name, reason }),
        }
    }
    if choice.inputs.is_empty() {
        let Some(last_resort) = doubtful.pop() else {
            let text = "there is no other column of numbers to serve as an input; name one with ";
            return Err(Message::ending_with(text, OptionName::Input).into());
        };
        choice.inputs.push(last_resort.name);
    }
    choice.left_out.extend(doubtful);
    Ok(choice)
}

/// What a column is taken for, with the reason if it is left out.
enum Role {
    Input,
    NoInput(&'static str),
    /// It is an input only if no other column is. An input may be stepped through 1, 2, 3 too.
    Doubtful(String),
}

/// What is known of all columns. The lists of columns are in the order of the header.
struct Survey {
    names: Vec<Name>,
    /// The numbers, the words and the gaps in each column.
    census: Vec<Census>,
    output_positions: Vec<usize>,
    /// In rising order.
    lines_with_result: Vec<usize>,
    /// Whether the rows seem to have been sorted by some column, which shuffled the row counter.
    has_shuffled_counter: bool,
}

impl Survey {
    fn new(sheet: &Sheet<'_>, outputs: &[&str]) -> Result<Self> {
        let output_positions = sheet.header.positions(outputs)?;
        let census = sheet.census();
        if census.iter().all(Census::is_empty) {
            refuse!("there are no rows below the header");
        }
        // Two columns of 1, 2, 3, … in mixed order are inputs of a design, such as a Latin square.
        let counters = census.iter().filter(|column| counts_rows(column)).count();
        let has_shuffled_counter = counters == 1 && census.iter().any(is_sorted);
        Ok(Self {
            names: sheet.header.names.iter().map(|name| Name::new(name)).collect(),
            census,
            output_positions,
            lines_with_result: lines_with_result(sheet, outputs),
            has_shuffled_counter,
        })
    }

    fn role_of(&self, position: usize) -> Role {
        let name = &self.names[position];
        let column = &self.census[position];
        if column.is_empty() {
            return Role::NoInput("empty");
        }
        // A few words among numbers are typos, which reading the column will point out.
        if !column.is_numeric() {
            return Role::NoInput("text");
        }
        if self.is_error_of_reading(position) {
            return Role::NoInput("the error of a reading");
        }
        if name.is_of_counter() && are_whole(&column.numbers) {
            return Role::NoInput("a row counter");
        }
        if name.is_of_date() {
            return Role::NoInput("a date");
        }
        if counts_rows(column) && (column.numbers.is_sorted() || self.has_shuffled_counter) {
            return Role::Doubtful("a row counter".to_owned());
        }
        // A run without a result is skipped anyway, so its gaps do no harm.
        let mut gaps = column.gaps.clone();
        gaps.retain(|line| self.lines_with_result.binary_search(line).is_ok());
        if !gaps.is_empty() {
            return Role::Doubtful(format!("it has no number in {}", rows(&gaps)));
        }
        Role::Input
    }

    /// Whether the column's name, and perhaps its place after an output, mark it as an error bar.
    fn is_error_of_reading(&self, position: usize) -> bool {
        let name = &self.names[position];
        let follows_output = self.output_positions.iter().any(|&output| output < position);
        self.names.iter().any(|reading| name.is_error_of(reading))
            || (follows_output && name.may_be_error_among(&self.names))
    }
}

/// The lines on which some output has a value.
fn lines_with_result(sheet: &Sheet<'_>, outputs: &[&str]) -> Vec<usize> {
    // The count says that all these columns hold results. Their values do not matter, so either
    // decimal mark will do. What is wrong with them is said when they are read for the fit.
    let Ok(results) = sheet.columns(outputs, outputs.len(), Some(Mark::Point)) else {
        return Vec::new();
    };
    let has_result = |&row: &usize| results.values.iter().any(|output| output[row].is_some());
    (0..results.lines.len()).filter(has_result).map(|row| results.lines[row]).collect()
}

fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.fract() == 0.0)
}

/// Whether the numbers count the rows, in any order. Some rows may have been deleted.
fn counts_rows(column: &Census) -> bool {
    let mut numbers = column.numbers.clone();
    numbers.sort_by(f64::total_cmp);
    let are_distinct = numbers.is_sorted_by(|a, b| a < b);
    numbers.len() >= FEWEST_COUNTED_ROWS
        && are_whole(&numbers)
        && (0.0..=LATEST_START).contains(&numbers[0])
        && are_distinct
        && has_few_jumps(&numbers)
}

/// Deleted rows leave jumps in a counter, but a short list of settings such as 1, 2, 3, 4, 5, 7, 10 has
/// them too. So with n numbers, there must be fewer jumps than n/4, or than n/2 − 3 if that is more.
fn has_few_jumps(sorted: &[f64]) -> bool {
    let jumps = sorted.array_windows().filter(|&&[low, high]| high > low + 1.0).count();
    4 * jumps < sorted.len() || 2 * (jumps + 3) < sorted.len()
}

/// Whether the column varies, and only rises or only falls.
fn is_sorted(column: &Census) -> bool {
    rises_or_falls(&column.numbers) || rises_or_falls(&column.words)
}

fn rises_or_falls<T: PartialOrd>(cells: &[T]) -> bool {
    // Cells that are all equal are sorted both ways.
    cells.is_sorted() != cells.iter().rev().is_sorted()
}

//! Which columns of a sheet are inputs, when the user has not said.

use crate::study::failure::{Result, refuse};
use crate::study::table::{Census, Mark, Sheet, rows};

/// A name whose words are all among these counts the rows.
const COUNTING: [&str; 24] = [
    "id",
    "no",
    "nr",
    "num",
    "number",
    "index",
    "idx",
    "run",
    "row",
    "trial",
    "experiment",
    "exp",
    "sample",
    "std",
    "order",
    "replicate",
    "rep",
    "obs",
    "seq",
    "record",
    "serial",
    "unnamed",
    "test",
    "0",
];
const CLOCKS: [&str; 3] = ["date", "timestamp", "datetime"];
const ERRORS: [&str; 15] = [
    "sem",
    "se",
    "sd",
    "std",
    "stdev",
    "stddev",
    "stderr",
    "err",
    "error",
    "sigma",
    "unc",
    "uncertainty",
    "var",
    "variance",
    "ci",
];

/// Each column that is no output: as an input, or with the reason why it is none.
pub struct Sorted<'a> {
    pub inputs: Vec<&'a str>,
    pub left_out: Vec<(&'a str, String)>,
}

pub fn sort<'a>(sheet: &'a Sheet<'_>, outputs: &[&str]) -> Result<Sorted<'a>> {
    let (taken, census) = (sheet.positions(outputs)?, sheet.census());
    if census.iter().all(|column| column.numbers.is_empty() && column.words.is_empty()) {
        refuse!("there are no rows below the header");
    }
    // What is wrong with the outputs is said when they are read with the inputs.
    let results = sheet.columns(outputs, outputs.len(), Some(Mark::Point)).ok();
    let has_result = |line: &usize| {
        let row = results.as_ref().and_then(|own| Some((own, own.lines.binary_search(line).ok()?)));
        row.is_some_and(|(own, row)| own.values.iter().any(|column| column[row].is_some()))
    };
    // Sorting by another column shuffles a counter. Two shuffled ones are a design, such as a Latin square.
    let counters = Vec::from_iter((0..census.len()).filter(|&own| counts_rows(&census[own])));
    let is_shuffled = counters.len() == 1 && census.iter().any(is_sorted);
    let (mut inputs, mut left_out, mut doubtful) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (name, column)) in sheet.header.iter().zip(&census).enumerate() {
        let (words, gaps) =
            (words(name), Vec::from_iter(column.gaps.iter().copied().filter(has_result)));
        let is_all_of = |known: &[&str]| words.iter().all(|word| known.contains(&word.as_str()));
        let follows_output = taken.iter().any(|&output| output < index);
        let mut unless_alone = |reason: String| doubtful.push((name.as_str(), reason));
        let mut never = |reason: &str| left_out.push((name.as_str(), reason.to_owned()));
        match () {
            _ if taken.contains(&index) || name.is_empty() => {}
            _ if column.numbers.is_empty() && column.words.is_empty() => never("empty"),
            // A few words among numbers are typos, which reading the column will point out.
            _ if column.numbers.len() <= column.words.len() => never("text"),
            _ if is_error_of_another(&words, &sheet.header, follows_output) => {
                never("the error of a reading")
            }
            _ if is_all_of(&COUNTING) && are_whole(column) => never("a row counter"),
            _ if is_all_of(&CLOCKS) && !words.is_empty() => never("a date"),
            _ if counters.contains(&index) && (column.numbers.is_sorted() || is_shuffled) => {
                unless_alone("a row counter".to_owned())
            }
            _ if !gaps.is_empty() => unless_alone(format!("it has no number in {}", rows(&gaps))),
            _ => inputs.push(name.as_str()),
        }
    }
    // An input may be stepped through 1, 2, 3 too, and is one if nothing else is.
    if inputs.is_empty() {
        inputs.extend(doubtful.pop().map(|own| own.0));
    }
    if inputs.is_empty() {
        refuse!("there is no other column of numbers to serve as an input; name one with --input");
    }
    Ok(Sorted { inputs, left_out: [left_out, doubtful].concat() })
}

fn are_whole(column: &Census) -> bool {
    column.numbers.iter().all(|number| number.fract() == 0.0)
}

/// Whether the numbers count the rows from 3 at most, in any order. Some rows may have been deleted.
fn counts_rows(column: &Census) -> bool {
    let mut numbers = column.numbers.clone();
    numbers.sort_by(f64::total_cmp);
    let gaps = numbers.windows(2).filter(|two| two[1] > two[0] + 1.0).count();
    numbers.len() > 4
        && are_whole(column)
        && (0.0..=3.0).contains(&numbers[0])
        && numbers.is_sorted_by(|a, b| a < b)
        // A short list of settings, such as 1, 2, 3, 4, 5, 7, 10, has gaps too.
        && (4 * gaps).min(2 * gaps + 6) < numbers.len()
}

/// Whether it varies, and only rises or only falls.
fn is_sorted(Census { numbers, words, .. }: &Census) -> bool {
    numbers.is_sorted() != numbers.iter().rev().is_sorted()
        || words.is_sorted() != words.iter().rev().is_sorted()
}

/// "RunOrder" and "run_order (1)" both start with "run" and "order".
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, sign) in [' '].into_iter().chain(name.chars()).zip(name.chars()) {
        spaced.extend((before.is_lowercase() && sign.is_uppercase()).then_some(' '));
        match sign {
            '±' => spaced.push_str(" err "),
            _ => spaced.extend(sign.to_lowercase()),
        }
    }
    let parts = spaced.split(|sign: char| !sign.is_alphanumeric());
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Such as "y_sem", "yerr" or "dy" beside "y", or a bare "SD" that follows an output.
fn is_error_of_another(own: &[String], header: &[String], follows_output: bool) -> bool {
    let is_error = |word: &str| {
        ERRORS.contains(&word) || ["dev", "standard", "deviation", "of"].contains(&word)
    };
    let (errors, rest): (Vec<&String>, Vec<&String>) = own.iter().partition(|word| is_error(word));
    let belongs_to = |other: &String| {
        let other = words(other);
        let (joined, stem) = (own.concat(), other.concat());
        let affix = joined.strip_prefix(&stem).filter(|_| !stem.is_empty());
        other != own
            && (affix.is_some_and(|affix| ERRORS.contains(&affix) && affix.len() > 2)
                || (follows_output && joined == format!("d{stem}"))
                || (!errors.is_empty()
                    && !rest.is_empty()
                    && rest.iter().all(|word| other.contains(word))))
    };
    header.iter().any(belongs_to) || (follows_output && !errors.is_empty() && rest.is_empty())
}

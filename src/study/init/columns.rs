//! Which columns of a sheet are inputs, when the user has not said.

use crate::study::failure::{Result, refuse};
use crate::study::table::Sheet;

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
    pub left_out: Vec<(&'a str, &'static str)>,
}

pub fn sort<'a>(sheet: &'a Sheet<'_>, outputs: &[&str]) -> Result<Sorted<'a>> {
    let (taken, census) = (sheet.positions(outputs)?, sheet.census());
    if census.iter().all(|column| column.numbers + column.words == 0) {
        refuse!("there are no rows below the header");
    }
    let (mut sorted, mut rising) =
        (Sorted { inputs: Vec::new(), left_out: Vec::new() }, Vec::new());
    for (index, (name, column)) in sheet.header.iter().zip(census).enumerate() {
        let words = words(name);
        let is_all_of = |known: &[&str]| words.iter().all(|word| known.contains(&word.as_str()));
        let follows_output = taken.iter().any(|&output| output < index);
        let reason = match () {
            _ if taken.contains(&index) || name.is_empty() => continue,
            // A few words among numbers are typos, which reading the column will point out.
            _ if column.numbers <= column.words => "text",
            _ if is_error_of_another(&words, &sheet.header, follows_output) => {
                "the error of a reading"
            }
            _ if is_all_of(&COUNTING) && column.are_whole => "a row counter",
            _ if is_all_of(&CLOCKS) && !words.is_empty() => "a date",
            _ if column.counts_rows() && column.numbers > 4 => {
                rising.push(name.as_str());
                continue;
            }
            _ => {
                sorted.inputs.push(name);
                continue;
            }
        };
        sorted.left_out.push((name, reason));
    }
    // An input may be stepped through 1, 2, 3 too, and is one if nothing else is.
    if sorted.inputs.is_empty() {
        sorted.inputs.extend(rising.pop());
    }
    sorted.left_out.extend(rising.into_iter().map(|name| (name, "a row counter")));
    if sorted.inputs.is_empty() {
        refuse!("there is no other column of numbers to serve as an input; name one with --input");
    }
    Ok(sorted)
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

//! Numbers and text for people to read. It is for `wkr` alone, and may change.

use std::ops::Range;

use serde::Serialize;
use serde_json::Value;

use crate::bound::Interval;

/// Numbers with these powers of ten are written out. Others get an exponent.
const WRITTEN_OUT: Range<i32> = -4..15;
/// The fewest significant digits that `digits_to_resolve` gives a number.
const USUAL_DIGITS: usize = 4;
/// With so many beyond `USUAL_DIGITS`, a number has 16, which is about all that a float holds.
const MOST_EXTRA_DIGITS: f64 = 12.0;
/// The characters in a line of prose.
const LINE_WIDTH: usize = 100;

/// The shortest text that reads back as the same number.
pub fn exact(number: f64) -> String {
    crate::base::digits::shown(number)
}

/// A number with at least so many significant digits. Those before the point are never dropped.
pub fn rounded(number: f64, digits: usize) -> String {
    if number == 0.0 {
        return "0".to_owned();
    }
    let power = power_of_ten(number) as i32;
    if WRITTEN_OUT.contains(&power) {
        let decimals = (digits as i32 - 1 - power).max(0) as usize;
        format!("{number:.decimals$}")
    } else {
        let decimals = digits - 1;
        format!("{number:.decimals$e}")
    }
}

/// The power of ten of the leading digit: 2 for 345.6.
fn power_of_ten(number: f64) -> f64 {
    number.abs().log10().floor()
}

/// A number with enough digits to show differences of the size `scale`.
pub fn resolved(number: f64, scale: f64) -> String {
    rounded(number, digits_to_resolve(number, scale))
}

/// The usual digits, and one more for each power of ten by which the number exceeds the `scale`.
fn digits_to_resolve(number: f64, scale: f64) -> usize {
    let extra = (number.abs() / scale).log10().floor();
    USUAL_DIGITS + extra.clamp(0.0, MOST_EXTRA_DIGITS) as usize
}

/// The lower and the upper end, rounded outwards, with enough digits to show the interval's width.
pub fn ends(interval: Interval) -> [String; 2] {
    outwards(interval.lower, interval.upper, |end| digits_to_resolve(end, interval.width()))
}

/// The ends of an interval, rounded outwards, so that what is shown is never the narrower.
/// `digits` says how many an end gets.
pub fn outwards(lower: f64, upper: f64, digits: impl Fn(f64) -> usize) -> [String; 2] {
    [
        rounded_towards(Direction::Down, lower, digits(lower)),
        rounded_towards(Direction::Up, upper, digits(upper)),
    ]
}

#[derive(Clone, Copy)]
enum Direction {
    Down,
    Up,
}

/// Formatting rounds to the nearest. So the number is pushed in the `direction`, by up to one unit
/// of its last digit, until its text lies on that side of it.
fn rounded_towards(direction: Direction, number: f64, digits: usize) -> String {
    let sign = match direction {
        Direction::Down => -1.0,
        Direction::Up => 1.0,
    };
    let unit = unit_of_last_digit(number, digits);
    for push in [0.0, 0.5, 1.0] {
        let text = rounded(number + sign * push * unit, digits);
        if text.parse().is_ok_and(|shown: f64| sign * (shown - number) >= 0.0) {
            return text;
        }
    }
    exact(number)
}

fn unit_of_last_digit(number: f64, digits: usize) -> f64 {
    let unit = 10f64.powf(power_of_ten(number) + 1.0 - digits as f64);
    // A long number that is written out shows all its digits down to the ones.
    let is_written_out = number.abs() < 10_u64.pow(WRITTEN_OUT.end as u32) as f64;
    if is_written_out { unit.min(1.0) } else { unit }
}

/// Text without the characters that XML forbids, or that would break a table's lines.
pub fn printable(text: &str) -> String {
    text.replace(|sign: char| sign.is_control() || matches!(sign, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// Each line, broken between words at 100 characters. It loses its indentation.
pub fn wrapped(text: &str) -> String {
    // A first line is one shorter, as if a space stood before its first word too.
    let options = textwrap::Options::new(LINE_WIDTH)
        .initial_indent(" ")
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    let wrap = |line: &str| textwrap::fill(line, &options).trim_start().to_owned();
    Vec::from_iter(text.lines().map(wrap)).join("\n")
}

/// The name that a plain enum has in files.
pub fn name_of(value: impl Serialize) -> String {
    let name = serde_json::to_value(value).unwrap_or_default();
    name.as_str().unwrap_or_default().to_owned()
}

/// A value as a study file would have it, but without quotes: `{type = even, size = 10}`.
pub fn unquoted(value: &Value) -> String {
    value.to_string().replace('"', "").replace(':', " = ").replace(',', ", ")
}

/// Such as "delta = 0.1, noise = gaussian".
pub fn assignments<'a>(values: impl IntoIterator<Item = (&'a String, &'a Value)>) -> String {
    let assignment = |(key, value)| format!("{key} = {}", unquoted(value));
    let assignments: Vec<String> = values.into_iter().map(assignment).collect();
    assignments.join(", ")
}

//! Numbers and text for people to read. It is for `wkr` alone, and may change.

use serde::Serialize;
use serde_json::Value;

use crate::bound::Interval;

/// The shortest text that reads back as the same number.
pub fn exact(number: f64) -> String {
    crate::base::error::shown(number)
}

/// A number with at least so many significant digits.
pub fn rounded(number: f64, digits: usize) -> String {
    if number == 0.0 {
        return "0".to_owned();
    }
    let power = number.abs().log10().floor() as i32;
    if (-4..15).contains(&power) {
        format!("{number:.*}", (digits as i32 - 1 - power).max(0) as usize)
    } else {
        format!("{number:.*e}", digits - 1)
    }
}

/// The digits that a number takes to show differences of the size `scale`.
fn digits_for(number: f64, scale: f64) -> usize {
    4 + (number.abs() / scale).log10().floor().clamp(0.0, 12.0) as usize
}

/// A number with those digits.
pub fn resolved(number: f64, scale: f64) -> String {
    rounded(number, digits_for(number, scale))
}

/// The ends of an interval, rounded outwards, so that what is shown is never the narrower.
pub fn outwards(lower: f64, upper: f64, digits: impl Fn(f64) -> usize) -> [String; 2] {
    [(lower, -1.0), (upper, 1.0)].map(|(end, direction): (f64, f64)| {
        let digits = digits(end);
        let unit = 10f64.powf(end.abs().log10().floor() + 1.0 - digits as f64);
        // Long whole numbers show all their digits, and so have a smaller last unit.
        let unit = if end.abs() < 1e15 { unit.min(1.0) } else { unit };
        let tries = [0.0, 0.5, 1.0].map(|units| rounded(end + direction * units * unit, digits));
        let is_outside =
            |text: &String| text.parse().is_ok_and(|shown: f64| direction * (shown - end) >= 0.0);
        tries.into_iter().find(is_outside).unwrap_or_else(|| exact(end))
    })
}

/// The same, with the digits that show the interval's width.
pub fn ends(interval: Interval) -> [String; 2] {
    outwards(interval.lower, interval.upper, |end| digits_for(end, interval.width()))
}

/// Text without the characters that XML forbids, or that would break a table's lines.
pub fn printable(text: &str) -> String {
    text.replace(|sign: char| sign.is_control() || matches!(sign, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// Each line, broken between words at 100 characters.
pub fn wrapped(text: &str) -> String {
    let wrap = |line: &str| {
        let mut lines = vec![String::new()];
        for word in line.split(' ') {
            match lines.last_mut() {
                Some(last) if last.chars().count() + word.chars().count() < 100 => {
                    *last += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines.join("\n").trim_start().to_owned()
    };
    text.lines().map(wrap).collect::<Vec<_>>().join("\n")
}

/// The name that a plain enum has in files.
pub fn name_of(value: impl Serialize) -> String {
    let name = serde_json::to_value(value).unwrap_or_default();
    name.as_str().unwrap_or_default().to_owned()
}

/// A value of a file, without quotes.
pub fn unquoted(value: &Value) -> String {
    value.to_string().replace('"', "").replace(':', " = ").replace(',', ", ")
}

/// Such as "delta = 0.1, noise = gaussian".
pub fn assignments<'a>(values: impl IntoIterator<Item = (&'a String, &'a Value)>) -> String {
    let each = values.into_iter().map(|(key, value)| format!("{key} = {}", unquoted(value)));
    Vec::from_iter(each).join(", ")
}

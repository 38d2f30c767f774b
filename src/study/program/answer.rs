//! Reads a program's answer, a line such as `{"lower": [-2.6, 0], "upper": [2.6, 0]}`.
//!
//! It takes more than strict JSON. Python, MATLAB and C write `Infinity`, `Inf` or `NaN`, which JSON
//! lacks. They may also write a list of one as a number, and a column as a list of lists.

use serde_json::Value;

use crate::bound::Interval;

/// It stands for infinity while the line passes through the JSON parser.
const STAND_IN_FOR_INFINITY: &str = "1e308";
/// So a number of that size or more is read as infinite.
const LEAST_INFINITE: f64 = 1e308;
const BYTE_ORDER_MARK: char = '\u{feff}';
/// How much of a line a complaint quotes.
const QUOTED_CHARACTERS: usize = 200;

/// The intervals of the `line`, or else a complaint about it.
pub(super) fn parse(line: &str) -> Result<Vec<Interval>, String> {
    intervals_in(line).ok_or_else(|| complaint(line, "in place of an answer"))
}

/// Says that the program should not have printed this `line`, and `when` it did.
pub(super) fn complaint(line: &str, when: &str) -> String {
    format!(
        "the program printed `{:.QUOTED_CHARACTERS$}` {when}. \
         Its output must be one line {{\"lower\": […], \"upper\": […]}} for each call; \
         anything else belongs on standard error",
        line.trim()
    )
}

fn intervals_in(line: &str) -> Option<Vec<Interval>> {
    let answer: Value = serde_json::from_str(&as_strict_json(line)).ok()?;
    let lower = numbers_in(answer.get("lower")?)?;
    let upper = numbers_in(answer.get("upper")?)?;
    if lower.len() != upper.len() {
        return None;
    }
    Some(lower.into_iter().zip(upper).map(|(lower, upper)| Interval { lower, upper }).collect())
}

/// The `line` with a huge number for each infinity and `null` for each NaN, which `numbers_in`
/// turns back. Lower case makes the spellings of all languages alike.
fn as_strict_json(line: &str) -> String {
    line.trim_start_matches(BYTE_ORDER_MARK)
        .to_lowercase()
        .replace("infinity", "inf")
        .replace("inf", STAND_IN_FOR_INFINITY)
        .replace("-nan", "nan")
        .replace("nan", "null")
}

/// All numbers in the `value`, however deeply they are nested. `None` if it holds anything else.
fn numbers_in(value: &Value) -> Option<Vec<f64>> {
    match value {
        Value::Array(items) => {
            let mut numbers = Vec::new();
            for item in items {
                numbers.extend(numbers_in(item)?);
            }
            Some(numbers)
        }
        Value::Null => Some(vec![f64::NAN]),
        _ => {
            let number = value.as_f64()?;
            let is_infinite = number.abs() >= LEAST_INFINITE;
            Some(vec![if is_infinite { f64::INFINITY.copysign(number) } else { number }])
        }
    }
}

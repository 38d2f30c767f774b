//! Reads one cell as a number, with a decimal point or a decimal comma.
//!
//! A cell such as `1,234` is a number under both marks. It is kept as both, for `decimal.rs` to decide.

/// The sign between the whole part and the fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    /// As in 1.5.
    Point,
    /// As in 1,5.
    Comma,
}

impl Mark {
    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn sign(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// What a cell says by itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// Empty, or a word for "no value".
    Missing,
    /// Anything else that is no finite number.
    Invalid,
    /// Like 12: the same number under either mark.
    Plain(f64),
    /// Like 0,5: a number under this mark only. It is `grouped` if the other mark separates its
    /// thousands, as in 1.234,5.
    Marked { value: f64, mark: Mark, grouped: bool },
    /// Like 1,234: `value` if `mark` is the decimal mark, and `thousands` if not.
    Either { value: f64, mark: Mark, thousands: f64 },
}

impl Reading {
    /// The number, with any mark that it has as the decimal one.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Missing | Self::Invalid => None,
            Self::Plain(value) | Self::Marked { value, .. } | Self::Either { value, .. } => {
                Some(value)
            }
        }
    }
}

/// Words for "no value". The last two are what German and Dutch spreadsheets write for #N/A.
const MISSING: [&str; 11] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "#nv", "#n/b"];

/// What typesetting and word processors put for a minus: the true one, and hyphens and dashes.
const MINUS_SIGNS: [char; 6] =
    ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}'];

/// What separates thousands under either mark: three kinds of space, and two of apostrophe.
const THOUSANDS_SEPARATORS: [char; 5] = [' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];

pub fn read(cell: &str) -> Reading {
    let cell = cell.trim();
    if is_among(cell, &MISSING) {
        return Reading::Missing;
    }
    if cell.eq_ignore_ascii_case("false") {
        return Reading::Plain(0.0);
    }
    if cell.eq_ignore_ascii_case("true") {
        return Reading::Plain(1.0);
    }
    // `5%` is read as 5, and not as 0.05.
    let cell = cell.strip_suffix('%').map_or(cell, str::trim_end);
    let marked = |value: f64, mark: Mark| Reading::Marked {
        value,
        mark,
        grouped: cell.contains(mark.other().sign()),
    };
    // A cell that parses under both marks has at most one of them. With its own mark it is `value`,
    // and under the other the same sign separates `thousands`.
    match (parse_with(Mark::Point, cell), parse_with(Mark::Comma, cell)) {
        (None, None) => Reading::Invalid,
        (Some(value), None) => marked(value, Mark::Point),
        (None, Some(value)) => marked(value, Mark::Comma),
        (Some(value), Some(thousands)) if cell.contains('.') => {
            Reading::Either { value, mark: Mark::Point, thousands }
        }
        (Some(thousands), Some(value)) if cell.contains(',') => {
            Reading::Either { value, mark: Mark::Comma, thousands }
        }
        (Some(value), Some(_)) => Reading::Plain(value),
    }
}

/// The finite number that the cell is, if `mark` is the decimal mark.
fn parse_with(mark: Mark, cell: &str) -> Option<f64> {
    let cell = cell.replace(MINUS_SIGNS, "-");
    let (mantissa, exponent) = split_at_exponent(&cell);
    let sign_length = if mantissa.starts_with(['+', '-']) { 1 } else { 0 };
    let (sign, unsigned) = mantissa.split_at(sign_length);
    let (whole, fraction) = unsigned.split_once(mark.sign()).unwrap_or((unsigned, ""));

    let is_separator = |c: &char| *c == mark.other().sign() || THOUSANDS_SEPARATORS.contains(c);
    let whole = match whole.chars().find(is_separator) {
        None => whole.to_owned(),
        Some(separator) if exponent.is_empty() && is_in_thousands(whole, separator) => {
            whole.replace(separator, "")
        }
        Some(_) => return None,
    };

    let digits = || whole.bytes().chain(fraction.bytes());
    if !digits().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let value: f64 = [sign, &whole, ".", fraction, exponent].concat().parse().ok()?;
    // A number such as 1e-999 must not pass for 0.
    let underflows = value == 0.0 && digits().any(|digit| digit != b'0');
    if value.is_finite() && !underflows { Some(value) } else { None }
}

/// `1.5e-3` becomes `1.5` and `e-3`.
fn split_at_exponent(cell: &str) -> (&str, &str) {
    cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()))
}

/// Whether the `separator` cuts the whole part into groups of three, as in 12,345,678.
fn is_in_thousands(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
}

/// How far rounding may have moved a `value` that is written as `cell`: half a unit of its last digit.
pub fn half_unit(cell: &str, value: f64) -> f64 {
    let (mantissa, _) = split_at_exponent(cell);
    let digits = mantissa.bytes().filter(u8::is_ascii_digit);
    let significant_digits = digits.skip_while(|&digit| digit == b'0').count();
    // A zero has no leading digit to count from, and is taken to be exact.
    if significant_digits == 0 {
        return 0.0;
    }
    // With s digits of which the first counts 10^p, the last counts 10^(p + 1 − s).
    let leading_power = value.abs().log10().floor();
    0.5 * 10f64.powf(leading_power + 1.0 - significant_digits as f64)
}

pub fn is_number(cell: &str) -> bool {
    read(cell).value().is_some()
}

/// Whether a cell is plainly text, and not a number that was mistyped. Units such as `1/s` and `m2` are text.
pub fn is_word(cell: &str) -> bool {
    let is_prefix = |sign: char| "+-<>~".contains(sign) || MINUS_SIGNS.contains(&sign);
    let cell = cell.trim().trim_start_matches(is_prefix);
    let is_unit = cell.starts_with("1/") || cell.starts_with("10^");
    let is_infinity = cell.to_lowercase().starts_with("inf");
    read(cell) == Reading::Invalid && (is_unit || !is_mistyped_number(cell)) && !is_infinity
}

/// Such as `12 kg`, or `l.5` and `O.3` with a letter for the digit that it resembles.
fn is_mistyped_number(cell: &str) -> bool {
    let is_digit = |sign: char| sign.is_ascii_digit();
    let resembles_numeral = |sign: char| is_digit(sign) || ".,OolI".contains(sign);
    cell.starts_with(is_digit) || (cell.contains(is_digit) && cell.chars().all(resembles_numeral))
}

/// Such as `#DIV/0!`.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_uppercase))
        && cell == cell.to_uppercase()
}

/// Whether two cells are the same text, ignoring upper and lower case, or the same number.
pub fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
        || read(a).value().is_some_and(|value| read(b).value() == Some(value))
}

/// Whether a cell is one of these `words`, in any case.
pub fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

//! One cell as a number, with either decimal mark.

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
    pub(super) fn other(self) -> Self {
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
    /// Not a finite number.
    Invalid,
    /// The same number under either mark.
    Plain(f64),
    /// A number under this mark only. `grouped` if it also separates thousands.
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

/// The last two are what German and Dutch spreadsheets write for #N/A.
const MISSING: [&str; 11] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "#nv", "#n/b"];

/// What people write for a result that is still to come. A word such as "overload" is not among
/// them, since it says something about safety.
const DUE: [&str; 22] = [
    "pending",
    "tbd",
    "tba",
    "todo",
    "to do",
    "planned",
    "scheduled",
    "queued",
    "waiting",
    "running",
    "in progress",
    "open",
    "not run",
    "not measured",
    "missing",
    "n.a.",
    "n.d.",
    "?",
    "-",
    "–",
    "—",
    "...",
];

const FAILED: [&str; 11] = [
    "failed", "fail", "failure", "error", "err", "aborted", "abort", "crashed", "crash", "nan",
    "-nan",
];

/// What typesetting and word processors put for a minus: the true one, and hyphens and dashes.
const MINUS_SIGNS: [char; 6] =
    ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}'];

/// Why a cell has no proper result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Blank {
    Due,
    Failed,
    /// Off the scale, which ends at this value.
    Above(f64),
    Below(f64),
}

impl Blank {
    /// For a word or a cell such as `>20`, with what is left of it to read.
    pub fn of(cell: &str) -> Option<(Self, Reading)> {
        let (cell, is_among) = (cell.trim(), |words: &[&str]| {
            words.iter().any(|word| cell.trim().eq_ignore_ascii_case(word))
        });
        let end = |signs: [char; 2]| {
            Some(read(cell.strip_prefix(signs)?.trim_start_matches('=')))
                .filter(|end| end.value().is_some())
        };
        match (end(['>', '≥']), end(['<', '≤'])) {
            (Some(end), _) => Some((Self::Above(end.value()?), end)),
            (_, Some(end)) => Some((Self::Below(end.value()?), end)),
            _ if is_among(&FAILED) => Some((Self::Failed, Reading::Missing)),
            _ => is_among(&DUE).then_some((Self::Due, Reading::Missing)),
        }
    }
}

/// Whether a cell is plainly no number, and not one that was mistyped. Units such as `1/s` and `m2` are.
pub fn is_word(cell: &str) -> bool {
    let cell = cell
        .trim()
        .trim_start_matches(|sign| "+-<>~".contains(sign) || MINUS_SIGNS.contains(&sign));
    let is_numeral = |sign: char| sign.is_ascii_digit() || ".,OolI".contains(sign);
    let is_unit = cell.starts_with("1/") || cell.starts_with("10^");
    let is_mistyped = cell.starts_with(|sign: char| sign.is_ascii_digit())
        || cell.contains(|sign: char| sign.is_ascii_digit()) && cell.chars().all(is_numeral);
    read(cell) == Reading::Invalid
        && (is_unit || !is_mistyped)
        && !cell.to_lowercase().starts_with("inf")
}

/// Whether two cells say the same, in any case or as the same number.
pub fn is_same(a: &str, b: &str) -> bool {
    let value = |cell| read(cell).value().unwrap_or(f64::NAN);
    a.trim().to_lowercase() == b.trim().to_lowercase() || value(a) == value(b)
}

pub fn read(cell: &str) -> Reading {
    let cell = cell.trim();
    if MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) {
        return Reading::Missing;
    }
    if let Some(value) = ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)) {
        return Reading::Plain(value as f64);
    }
    // A percentage is the number that is shown.
    let cell = cell.strip_suffix('%').map_or(cell, str::trim_end);
    let marked = |value: f64, mark: Mark| Reading::Marked {
        value,
        mark,
        grouped: cell.contains(mark.other().sign()),
    };
    match (with_mark(cell, Mark::Point), with_mark(cell, Mark::Comma)) {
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

/// Half a unit of the last digit of a cell that is this number.
pub fn half_unit(cell: &str, value: f64) -> f64 {
    let digits =
        cell.split(['e', 'E']).next().unwrap_or_default().bytes().filter(u8::is_ascii_digit);
    let significant = digits.skip_while(|&digit| digit == b'0').count();
    if significant == 0 {
        0.0
    } else {
        0.5 * 10f64.powf(value.abs().log10().floor() + 1.0 - significant as f64)
    }
}

/// The number, if the cell is one with this decimal mark and with thousands in groups of three.
fn with_mark(cell: &str, mark: Mark) -> Option<f64> {
    let cell = cell.replace(MINUS_SIGNS, "-");
    let (mantissa, exponent) = cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()));
    let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with(['+', '-'])));
    let (whole, fraction) = digits.split_once(mark.sign()).unwrap_or((digits, ""));
    let separators = [mark.other().sign(), ' ', '\u{A0}', '\u{202F}', '\'', '\u{2019}'];
    let whole = match whole.chars().find(|sign| separators.contains(sign)) {
        None => whole.to_owned(),
        Some(separator) => {
            let mut groups = whole.split(separator);
            let leads = groups
                .next()
                .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
            (leads && exponent.is_empty() && groups.all(|group| group.len() == 3))
                .then(|| whole.replace(separator, ""))?
        }
    };
    let digits = || whole.bytes().chain(fraction.bytes());
    let value: f64 = [sign, &whole, ".", fraction, exponent].concat().parse().ok()?;
    let underflows = value == 0.0 && digits().any(|digit| digit != b'0');
    (digits().all(|digit| digit.is_ascii_digit()) && value.is_finite() && !underflows)
        .then_some(value)
}

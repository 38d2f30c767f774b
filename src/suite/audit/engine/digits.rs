//! How far saving has moved the numbers of one column, as their digits show.

/// Single precision is printed with this many digits at most, unless it is printed as a double.
const SINGLE_PRECISION_DIGITS: i32 = 9;

/// A column is saved with a fixed number of significant digits, or of decimals. Its longest numbers
/// show both limits, and the coarser of the two applies to each number.
pub(super) struct Digits {
    most_significant: i32,
    /// The power of ten of the finest digit.
    finest_place: i32,
    may_be_single_precision: bool,
}

impl Digits {
    pub fn of(column: &[f64]) -> Self {
        let mut most_significant = 1;
        let mut finest_place = f64::MAX_10_EXP;
        for written in column.iter().filter_map(|&number| Written::of(number)) {
            most_significant = most_significant.max(written.significant);
            finest_place = finest_place.min(written.exponent + 1 - written.significant);
        }
        let are_singles = column.iter().all(|&number| f64::from(number as f32) == number);
        let may_be_single_precision = are_singles || most_significant <= SINGLE_PRECISION_DIGITS;
        Self { most_significant, finest_place, may_be_single_precision }
    }

    /// The most that saving can have moved this `number` of the column.
    pub fn rounding(&self, number: f64) -> f64 {
        let mut place = self.finest_place;
        if let Some(written) = Written::of(number) {
            place = place.max(written.exponent + 1 - self.most_significant);
        }
        let printing = 0.5 * 10f64.powi(place);
        let storing = if self.may_be_single_precision { f64::from(f32::EPSILON) } else { 0.0 };
        printing + storing * number.abs()
    }
}

/// A number in its shortest decimal form: 0.0125 has three significant digits and the exponent −2.
struct Written {
    significant: i32,
    exponent: i32,
}

impl Written {
    /// Zero shows no digits.
    fn of(number: f64) -> Option<Self> {
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e').filter(|_| number != 0.0)?;
        let significant = mantissa.chars().filter(char::is_ascii_digit).count() as i32;
        Some(Self { significant, exponent: exponent.parse().ok()? })
    }
}

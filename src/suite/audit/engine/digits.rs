//! How far saving to a file may have moved the numbers of one column, as their digits show.
//!
//! A column is saved with a fixed number of significant digits, or of decimals. We are not told
//! which, and trailing zeros are lost. But the longest numbers show both limits, and the coarser of
//! the two is taken for each number.
//!
//! A digit's *place* is its power of ten. The column 0.125, 12.5 shows three significant digits, and
//! a finest place of −3. So 0.125 may be off by 0.0005, and 12.5 by 0.05.

/// Single precision is printed with this many digits at most, unless it is printed as a double.
const SINGLE_PRECISION_DIGITS: i32 = 9;

/// The precision of one column.
pub(super) struct Digits {
    /// The most significant digits that any number has.
    longest: i32,
    /// The lowest place at which any number has a digit.
    finest_place: i32,
    /// Whether the numbers may have been rounded to single precision before they were printed.
    may_be_single_precision: bool,
}

impl Digits {
    pub fn of(column: &[f64]) -> Self {
        let mut longest = 1;
        // No float has a digit at a higher place, so the minimum can start here.
        let mut finest_place = f64::MAX_10_EXP;
        for written in column.iter().filter_map(|&number| Written::of(number)) {
            longest = longest.max(written.significant);
            finest_place = finest_place.min(written.place_of_digit(written.significant));
        }
        // Single precision shows either in the values themselves, or in how short they are.
        let are_singles = column.iter().all(|&number| f64::from(number as f32) == number);
        let may_be_single_precision = are_singles || longest <= SINGLE_PRECISION_DIGITS;
        Self { longest, finest_place, may_be_single_precision }
    }

    /// The most that saving can have moved this `number` of the column.
    pub fn rounding(&self, number: f64) -> f64 {
        let last_place = match Written::of(number) {
            Some(written) => self.finest_place.max(written.place_of_digit(self.longest)),
            None => self.finest_place,
        };
        // Printing rounds by half a unit in the last place. Storing rounds by a share of the size.
        let printing = 0.5 * 10f64.powi(last_place);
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
    /// `None` for zero, which shows no digits, and for what is not finite.
    fn of(number: f64) -> Option<Self> {
        if number == 0.0 {
            return None;
        }
        // This writes 0.0125 as "1.25e-2".
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e')?;
        let significant = mantissa.chars().filter(char::is_ascii_digit).count() as i32;
        Some(Self { significant, exponent: exponent.parse().ok()? })
    }

    /// The place of the `nth` significant digit, counting from 1.
    fn place_of_digit(&self, nth: i32) -> i32 {
        self.exponent + 1 - nth
    }
}

//! Whether the numbers of one row are the sums or the means of a *block* of other rows.
//!
//! A spreadsheet shows rounded numbers, so a total agrees with its rows only to the digits shown.

/// A value that was rounded from exactly half a unit away must still agree.
const HALF_UNIT_MARGIN: f64 = 1.001;
/// The roundings of a sum's terms add up like independent errors. So a sum may be off by this many
/// times √(Σ hᵢ²), where hᵢ is half a unit of the last digit of term i.
const TERM_ROUNDINGS: f64 = 2.0;
/// Relative allowances for the arithmetic itself, in the loose tests and in the strict ones.
const LOOSE_ARITHMETIC: f64 = 1e-9;
const STRICT_ARITHMETIC: f64 = 1e-12;
/// The strict tests ask for three digits, however few are shown.
const THREE_DIGITS: f64 = 1e-3;
/// An experiment is too easily the sum or the mean of only two others.
const FEWEST_TERMS: usize = 3;
/// One column alone agrees too easily.
const FEWEST_COLUMNS: usize = 2;
/// A number that is so many times the largest of its column looks like a sum of it.
const FAR_LARGER: f64 = 1.5;

/// A number as a cell shows it.
#[derive(Clone, Copy)]
pub struct Shown {
    pub value: f64,
    /// Half a unit of its last digit.
    pub half_unit: f64,
}

/// The running sums of some rows. The `row` that a method takes has one cell for each column.
#[derive(Clone)]
pub struct Block {
    columns: Vec<Column>,
}

impl Block {
    pub fn empty(width: usize) -> Self {
        Self { columns: vec![Column::EMPTY; width] }
    }

    pub fn add(&mut self, row: &[Option<Shown>]) {
        for (column, cell) in self.columns.iter_mut().zip(row) {
            if let Some(cell) = cell {
                column.add(*cell);
            }
        }
    }

    pub fn has_several_rows(&self) -> bool {
        self.columns.iter().any(|column| column.count >= FEWEST_TERMS)
    }

    /// The loose test, for a row whose label (its first cell) stands out from the others: each number
    /// is its column's sum or mean.
    pub fn is_summed_up_by(&self, row: &[Option<Shown>]) -> bool {
        // Where nothing varies, one more replicate would be the mean.
        self.beside(row).any(|(column, _)| column.varies())
            && self.beside(row).all(|(column, cell)| column.has_sum_or_mean(cell))
    }

    /// A strict test, for a row with a plain label: it is the sum, too closely for chance.
    pub fn has_exact_sum(&self, row: &[Option<Shown>]) -> bool {
        self.beside(row).count() >= FEWEST_COLUMNS
            && self.beside(row).all(|(column, cell)| {
                // Zeros do not count as terms, since they add nothing to the sum.
                column.nonzero_count >= FEWEST_TERMS && cell.is_strictly(column.sum)
            })
    }

    /// The same for the mean. The last `output_count` columns hold results.
    ///
    /// A centre point, an experiment in the middle of a design, has the mean of the inputs on
    /// purpose. So a result must agree too, and have enough digits for that to mean something.
    pub fn has_exact_mean(&self, row: &[Option<Shown>], output_count: usize) -> bool {
        let mut results = self.columns.iter().zip(row).rev().take(output_count);
        self.beside(row).count() >= FEWEST_COLUMNS
            && self.beside(row).all(|(column, cell)| {
                column.count >= FEWEST_TERMS && cell.is_strictly(column.mean())
            })
            && results.any(|(column, cell)| cell.is_some_and(|cell| column.is_resolved_by(cell)))
    }

    /// Whether most numbers of the row are far larger than any above, as in a total that is out of date.
    pub fn is_dwarfed_by(&self, row: &[Option<Shown>]) -> bool {
        let far_larger = self.beside(row).filter(|(column, cell)| column.is_dwarfed_by(*cell));
        2 * far_larger.count() > self.beside(row).count()
    }

    /// Each number of the row, with the column that it would sum up.
    fn beside(&self, row: &[Option<Shown>]) -> impl Iterator<Item = (&Column, Shown)> {
        self.columns.iter().zip(row).filter_map(|(column, &cell)| Some((column, cell?)))
    }
}

impl Shown {
    /// Whether it is `exact` to the digits shown, with a further `allowance`.
    fn is_loosely(self, exact: f64, allowance: f64) -> bool {
        let tolerance = HALF_UNIT_MARGIN * self.half_unit + allowance;
        (self.value - exact).abs() <= tolerance + LOOSE_ARITHMETIC * exact.abs()
    }

    /// Whether it is `exact` to the digits shown, and to three at least.
    fn is_strictly(self, exact: f64) -> bool {
        let tolerance = (HALF_UNIT_MARGIN * self.half_unit).min(THREE_DIGITS * exact.abs());
        (self.value - exact).abs() <= tolerance + STRICT_ARITHMETIC * exact.abs()
    }
}

/// The numbers of one column of a block.
#[derive(Clone, Copy)]
struct Column {
    count: usize,
    nonzero_count: usize,
    sum: f64,
    /// The sum of their squared half units. Whole numbers are taken to be exact.
    squared_rounding: f64,
    lowest: f64,
    highest: f64,
}

impl Column {
    const EMPTY: Self = Self {
        count: 0,
        nonzero_count: 0,
        sum: 0.0,
        squared_rounding: 0.0,
        lowest: f64::INFINITY,
        highest: f64::NEG_INFINITY,
    };

    fn add(&mut self, Shown { value, half_unit }: Shown) {
        self.count += 1;
        if value != 0.0 {
            self.nonzero_count += 1;
        }
        self.sum += value;
        if value.fract() != 0.0 {
            self.squared_rounding += half_unit * half_unit;
        }
        self.lowest = self.lowest.min(value);
        self.highest = self.highest.max(value);
    }

    fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    fn varies(&self) -> bool {
        self.lowest < self.highest
    }

    fn has_sum_or_mean(&self, cell: Shown) -> bool {
        let rounding_of_terms = TERM_ROUNDINGS * self.squared_rounding.sqrt();
        cell.is_loosely(self.sum, rounding_of_terms) || cell.is_loosely(self.mean(), 0.0)
    }

    /// Whether the cell's rounding is below a thousandth of the column's range.
    fn is_resolved_by(&self, cell: Shown) -> bool {
        cell.half_unit < THREE_DIGITS * (self.highest - self.lowest)
    }

    fn is_dwarfed_by(&self, cell: Shown) -> bool {
        let largest_size = self.highest.max(-self.lowest);
        self.count > 0 && cell.value.abs() > FAR_LARGER * largest_size
    }
}

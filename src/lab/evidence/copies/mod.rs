//! Which readings are not independent.
//!
//! A *copy* agrees with another reading far better than the noise allows. It may be a pasted row, a
//! value that an analyser held, or one sample that was read again. `docs/own-data/lab-data.md` has
//! the rules.
//!
//! An *operating point* is a group of inputs so close that they count as the same. To *drop* a
//! reading is to record it as a copy.
//!
//! - `repeats`: the state of the search, which each rule takes its copies from.
//! - `ties`: readings that agree at one operating point.
//! - `held`: readings that agree from row to row, at any inputs.
//! - `resolution` and `differences`: how coarse the readings are. Coarse ones often agree by chance.

mod differences;
mod held;
mod repeats;
mod resolution;
mod ties;

use differences::EQUAL;
pub(crate) use repeats::Repeats;

use super::measured::Measured;
use super::operating_points::rows_by_operating_point;
use crate::base::error::each_output;
use crate::core::regression::Model;
use crate::{Points, Result};

/// Readings within this share of the noise scale R may be a copy with fewer digits. It is a little
/// more than R/1000, so that rounding does not decide whether readings just that far apart agree.
const FEWER_DIGITS: f64 = 0.00103;
/// Readings within this share may be one sample that was read again. It is a little more than R/20,
/// for the same reason.
const READ_AGAIN: f64 = 0.0513;

/// Two rows of the table.
struct Copied {
    copy: usize,
    /// The earlier row that it agrees with.
    original: usize,
}

/// For each output, the rows whose reading is a copy, in rising order. `readings` has one column for
/// each of the `models`, with `None` where there is no reading. The outputs share `delta`, the chance
/// of taking independent readings for copies.
pub(crate) fn copies(
    models: &[&Model],
    x: &Points,
    readings: &[Vec<Option<f64>>],
    delta: f64,
) -> Result<Vec<Vec<usize>>> {
    let delta = delta / models.len() as f64;
    let found = each_output(models.len(), |output| {
        copies_of_output(models[output], x, &readings[output], delta)
    })?;

    // A copy in one output that equals its original in all outputs is a pasted row. So it is a copy in
    // each, even where the readings are too coarse to tell.
    let mut pasted = Vec::new();
    for &Copied { copy, original } in found.iter().flatten() {
        if readings.iter().all(|column| column[copy] == column[original]) {
            pasted.push(copy);
        }
    }

    let mut by_output = Vec::new();
    for (copies, column) in found.iter().zip(readings) {
        let mut rows = Vec::from_iter(copies.iter().map(|copied| copied.copy));
        rows.extend(&pasted);
        rows.retain(|&row| column[row].is_some());
        rows.sort_unstable();
        rows.dedup();
        by_output.push(rows);
    }
    Ok(by_output)
}

/// Applies the rules in turn, from exact agreement to looser ones. Each skips the copies found so far.
fn copies_of_output(
    model: &Model,
    x: &Points,
    readings: &[Option<f64>],
    delta: f64,
) -> Result<Vec<Copied>> {
    // This keeps the rows that have a reading. The empty list says that no copies are known yet.
    let Measured { x, y, rows } = Measured::of(x, readings, &[]);
    // Without noise, readings should agree. A non-finite reading is left for the fit to refuse.
    if model.noise_sd() == 0.0 || y.iter().any(|y| !y.is_finite()) {
        return Ok(Vec::new());
    }
    let operating_points = rows_by_operating_point(model, &x)?;
    let mut repeats = Repeats::new(&y, operating_points, model.noise_sd(), delta);
    repeats.drop_equal();
    ties::drop_ties(&mut repeats, FEWER_DIGITS);
    ties::drop_ties(&mut repeats, READ_AGAIN);
    // Then replicates that scatter far less than the noise, and held values whose last digits vary.
    ties::drop_quiet_replicates(&mut repeats);
    held::drop_flickering(&mut repeats);

    // `repeats` numbers only the rows that have a reading, so its rows are mapped back to the table's.
    let in_table =
        |&(copy, original): &(usize, usize)| Copied { copy: rows[copy], original: rows[original] };
    Ok(repeats.copies.iter().map(in_table).collect())
}

impl Repeats<'_> {
    /// Drops equal readings at an operating point, and then those that stay equal from row to row.
    pub fn drop_equal(&mut self) {
        ties::drop_ties(self, EQUAL);
        held::drop_held(self);
    }
}

//! Whether a column that `init` would take for an input may be a second result.
//!
//! An experimenter sets each input freely, whereas a result follows the inputs. So a column whose
//! values do not look set is a *suspect*, and is tested for whether it follows an output or the other
//! columns. A strong effect on the output is no sign by itself, since an input may have one too.
//!
//! Values *look set* if they return to a few levels, or sweep through even steps. A suspect is taken
//! for a result in three cases:
//!
//! 1. It lies closer to a line with an output than an input could.
//! 2. The other columns predict it beyond chance, and either they nearly determine it, or it nearly
//!    determines an output.
//! 3. There are too few rows to try the second test, and it nearly determines an output.
//!
//! The thresholds are rules of thumb.
//!
//! A *result* is a quantity that was measured and not set. The *outputs* are the results that the
//! user has named. A column's *levels* are its distinct values.

use std::f64::consts::TAU;

use nalgebra::DVector;

use super::dependence::Dependences;
use super::inputs::{Input, count_varying, on_their_scales};
use crate::Points;
use crate::kernel::Shape;
use crate::lab::evidence::Measured;
use crate::lab::fitting::Fitted;
use crate::study::data::{ColumnNames, Data};
use crate::study::failure::Result;
use crate::study::message::{Message, OptionName};

/// To explain this share of a column's variance is to nearly determine it.
const NEARLY: f64 = 0.8;
/// A line that explains this share leaves only rounding: it is one reading in two units.
const EXACTLY: f64 = 0.9999;
/// Two unrelated inputs cannot both explain more than this share of an output.
const HALF: f64 = 0.5;
/// If a column leaves so many times less of an output's variance unexplained than another does, it
/// shares that output's noise or shape.
const FAR_CLOSER: f64 = 4.0;
/// In fewer rows, unrelated columns often lie near a line.
const FEWEST_ROWS: usize = 5;
/// With fewer rows for each column, a fit would seldom show that one follows the others.
const ROWS_PER_COLUMN: usize = 4;
/// Each column needs fits of its own, and so many rows are enough to show a close relation.
const MOST_ROWS: usize = 100;
/// Values within this share of their range are one setting that was logged as measured.
const ALIKE: f64 = 0.02;
/// A designed factor seldom has more levels, and a measurement seldom has fewer.
const MOST_LEVELS: usize = 12;
/// A fit is beyond chance if its log likelihood beats that of pure noise by this, plus 1 for each
/// lengthscale that it was free to choose.
const CHANCE_GAIN: f64 = 2.0;
/// A fixed kernel, so that the question does not depend on `--kernel`.
const SHAPE: Shape = Shape::Matern52;

/// Refuses if one of the inputs in `names` may be a result.
/// The first `leading_inputs` of them stand to the left of all outputs in the table.
pub fn refuse_second_result(
    data: &Data,
    names: ColumnNames<'_>,
    leading_inputs: usize,
) -> Result<()> {
    let inputs = Input::all(names.inputs, &data.x);
    if count_varying(&inputs) < 2 {
        return Ok(());
    }
    let scaled = on_their_scales(&inputs, &data.x)?;
    let unreplicated = scaled.select(unlike_rows(&scaled));
    // A column is `free` if the columns before it do not determine it exactly.
    let Dependences { free, in_mixtures, .. } = Dependences::find(&inputs, &data.x);

    let mut suspects = Vec::new();
    for (column, input) in inputs.iter().enumerate() {
        if !looks_set(input, scaled.column(column)) {
            suspects.push(Suspect::new(column, data, &scaled, names.outputs)?);
        }
    }
    // The parts of a mixture have a constant sum, so they follow each other by design.
    suspects.retain(|suspect| !in_mixtures.contains(&suspect.column));
    // Of two columns that follow each other, the message should name the likelier result. So those
    // left of all outputs come last, and within each group those that explain more come first.
    suspects.sort_by(|a, b| b.explained.total_cmp(&a.explained));
    suspects.sort_by_key(|suspect| suspect.column < leading_inputs);

    for suspect in suspects {
        if suspect.may_be_result(&unreplicated, &free)? {
            let text = format!(
                "the column `{}` {}, so it or another column may be a result, and no input. \
                 Of `{}`, name each that you set with ",
                names.inputs[suspect.column],
                suspect.symptom(),
                names.inputs.join("`, `")
            );
            return Err(Message::ending_with(text, OptionName::Input).into());
        }
    }
    Ok(())
}

/// Whether an input's `values` return to a few levels, or sweep through even steps.
fn looks_set(input: &Input<'_>, mut values: Vec<f64>) -> bool {
    let rows = values.len();
    values.sort_by(f64::total_cmp);
    // Merge the values into levels.
    let reach = ALIKE * (values[rows - 1] - values[0]);
    values.dedup_by(|value, level| *value - *level <= reach);
    // The levels must also recur: twice each, on average.
    let has_few_levels = values.len() <= MOST_LEVELS.min(rows / 2);
    // Coarse readings have even steps too, but seldom fill whole sweeps.
    let is_swept = input.has_even_steps() && rows.is_multiple_of(input.level_count());
    has_few_levels || is_swept
}

/// A column whose values do not look set, and the output of which it alone explains most.
struct Suspect<'a> {
    /// Its place among the inputs.
    column: usize,
    output: &'a str,
    /// The share of that output's variance, by a line or a curve.
    explained: f64,
    /// Whether it lies closer to a line with that output than a free input could.
    is_too_close: bool,
}

impl<'a> Suspect<'a> {
    /// `scaled` has the inputs of the `data` as the kernel sees them.
    fn new(column: usize, data: &Data, scaled: &Points, outputs: &[&'a str]) -> Result<Self> {
        let mut best = Self { column, output: outputs[0], explained: 0.0, is_too_close: false };
        for (&output, readings) in outputs.iter().zip(&data.readings) {
            // The rows in which this output has a reading. The empty list leaves none of them out.
            let measured = Measured::of(&data.x, readings, &[]);
            let y = &measured.y;
            // Too few readings, or equal ones, show no relation.
            if y.len() < FEWEST_ROWS || y.iter().all(|&reading| reading == y[0]) {
                continue;
            }
            let by_line = explained_by_line(column, &measured);
            let explained = by_line.max(explained_by_curve(column, &measured, scaled)?);
            if explained > best.explained {
                let is_too_close = is_closer_than_an_input(by_line, &measured);
                best = Self { column, output, explained, is_too_close };
            }
        }
        Ok(best)
    }

    fn nearly_determines_output(&self) -> bool {
        self.explained >= NEARLY
    }

    /// The three cases at the top of this file. `unreplicated` has rows of inputs of which no two are
    /// alike. `free` are the columns that those before them do not determine.
    fn may_be_result(&self, unreplicated: &Points, free: &[usize]) -> Result<bool> {
        if self.is_too_close {
            return Ok(true);
        }
        // An exact tie to other inputs, as of a factor in coded units, has a warning of its own.
        if free.len() < 2 || !free.contains(&self.column) {
            return Ok(false);
        }
        if unreplicated.len() < ROWS_PER_COLUMN * free.len() {
            return Ok(self.nearly_determines_output());
        }
        Ok(match predicted_by_the_others(unreplicated, self.column, free)? {
            Some(share) => share >= NEARLY || self.nearly_determines_output(),
            None => false,
        })
    }

    /// What the message says against it.
    fn symptom(&self) -> String {
        if self.nearly_determines_output() {
            format!("nearly determines `{}`", self.output)
        } else {
            "follows the other columns".to_owned()
        }
    }
}

/// The share of an output's variance that a line in one `column` explains: their squared correlation.
fn explained_by_line(column: usize, output: &Measured) -> f64 {
    // The correlation is the dot product of the two columns, once they are centred and of length 1.
    let direction = |values: &[f64]| {
        let values = DVector::from_column_slice(values);
        values.add_scalar(-values.mean()).normalize()
    };
    direction(&output.x.column(column)).dot(&direction(&output.y)).powi(2)
}

/// The same for a kernel regression on that column alone, by its leave-one-out predictions.
fn explained_by_curve(column: usize, output: &Measured, scaled: &Points) -> Result<f64> {
    let mut x = Vec::new();
    let mut y = Vec::new();
    for reading in spread_out(output.y.len()).into_iter().take(MOST_ROWS) {
        x.push(scaled[output.rows[reading]][column]);
        y.push(output.y[reading]);
    }
    let curve = Fitted::new(SHAPE, &Points::new(1, x)?, &y)?;
    Ok(curve.quality.variance_explained)
}

/// Whether the line that explains this `share` of the `output` is exact, or far outdoes the line of
/// a rival column that explains over half. Two unrelated inputs could not both explain so much.
fn is_closer_than_an_input(share: f64, output: &Measured) -> bool {
    let mut rival_shares = (0..output.x.inputs()).map(|column| explained_by_line(column, output));
    let far_outdoes = |rival: f64| FAR_CLOSER * (1.0 - share) < 1.0 - rival;
    share >= EXACTLY || rival_shares.any(|rival| rival > HALF && far_outdoes(rival))
}

/// The share of a `column`'s variance that the rest of the `free` ones predict, if it is beyond chance.
fn predicted_by_the_others(
    unreplicated: &Points,
    column: usize,
    free: &[usize],
) -> Result<Option<f64>> {
    let other_columns = Vec::from_iter(free.iter().copied().filter(|&input| input != column));
    let coordinates =
        unreplicated.iter().flat_map(|row| other_columns.iter().map(|&input| row[input]));
    let x = Points::new(other_columns.len(), coordinates.collect())?;
    let y = unreplicated.column(column);
    let fitted = Fitted::new(SHAPE, &x, &y)?;

    // The log likelihood of n independent Gaussian values is −n/2 · (ln(2πσ²) + 1) at its best.
    let variance = DVector::from_column_slice(&y).variance();
    let as_pure_noise = -0.5 * y.len() as f64 * ((TAU * variance).ln() + 1.0);
    let gain = fitted.log_likelihood - as_pure_noise;
    let is_beyond_chance = gain > CHANCE_GAIN + other_columns.len() as f64;
    Ok(if is_beyond_chance { Some(fitted.quality.variance_explained) } else { None })
}

/// Some rows of which no two are replicates, since those would predict each other's columns.
fn unlike_rows(x: &Points) -> Vec<usize> {
    let reaches = Vec::from_iter(x.ranges().into_iter().map(|(low, high)| ALIKE * (high - low)));
    let are_alike = |a: &[f64], b: &[f64]| {
        (0..reaches.len()).all(|input| (a[input] - b[input]).abs() <= reaches[input])
    };
    let mut kept: Vec<usize> = Vec::new();
    for row in spread_out(x.len()) {
        if kept.len() < MOST_ROWS && !kept.iter().any(|&earlier| are_alike(&x[row], &x[earlier])) {
            kept.push(row);
        }
    }
    kept
}

/// The rows in an order whose start covers the whole table, out of step with any grid.
/// They are sorted by the fractional part of row·φ, which spreads evenly for the golden ratio φ.
fn spread_out(rows: usize) -> Vec<usize> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let place = |row: usize| (row as f64 * GOLDEN_RATIO).fract();
    let mut order = Vec::from_iter(0..rows);
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    order
}

//! Whether a column that would become an input may be a second result.
//!
//! An experimenter sets each input freely, whereas a result follows the inputs. A strong effect
//! on the output is no sign by itself, since an input may have one too.

use std::f64::consts::TAU;

use nalgebra::DVector;

use super::inputs::{Dependences, Input, dependences, on_their_scales};
use crate::Points;
use crate::kernel::Shape;
use crate::lab::evidence::Measured;
use crate::lab::fitting::Fitted;
use crate::study::data::Data;
use crate::study::failure::{Result, refuse};

/// To explain this share of a column's variance is to nearly determine it.
const NEARLY: f64 = 0.8;
/// A line that explains this share leaves only rounding: it is one reading in two units.
const EXACTLY: f64 = 0.9999;
/// Two free inputs cannot both explain more than this share of an output.
const HALF: f64 = 0.5;
/// A column that leaves so many times less variance than another shares the output's noise or shape.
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
/// Beside 1 for each lengthscale, chance seldom gains more than this in the log likelihood.
const CHANCE_GAIN: f64 = 2.0;
/// A fixed kernel, so that the question does not depend on `--kernel`.
const SHAPE: Shape = Shape::Matern52;

/// A column whose values do not look set, and the output of which it alone explains most.
struct Suspect<'a> {
    column: usize,
    output: &'a str,
    /// The share of that output's variance, by a line or a curve.
    explained: f64,
    /// Whether it lies closer to a line with that output than a free input could.
    is_too_close: bool,
}

/// Refuses to guess the inputs if one of them may be a result. So many stand `before` the first output.
pub fn ask(data: &Data, inputs: &[Input<'_>], before: usize, outputs: &[&str]) -> Result<()> {
    let varying = inputs.iter().filter(|input| input.varies()).count();
    if varying < 2 {
        return Ok(());
    }
    let scaled = on_their_scales(inputs, &data.x)?;
    let settings = scaled.select(unlike_rows(&scaled));
    let Dependences { free, in_mixtures, .. } = dependences(inputs, &data.x);

    let mut suspects = suspects(data, inputs, &scaled, outputs)?;
    // The parts of a mixture follow each other by design.
    suspects.retain(|suspect| !in_mixtures.contains(&suspect.column));
    // Of two columns that follow each other, the result usually stands among the results.
    suspects.sort_by_key(|suspect| suspect.column < before);
    for suspect in suspects {
        let name = inputs[suspect.column].name;
        let determines = suspect.explained >= NEARLY;
        let may_be_result = if suspect.is_too_close {
            true
        } else if free.len() < 2 || !free.contains(&suspect.column) {
            // An exact tie, as of a coded twin, has a warning of its own.
            false
        } else if settings.len() < ROWS_PER_COLUMN * free.len() {
            determines
        } else {
            let predicted = predicted_by_the_others(&settings, suspect.column, &free)?;
            predicted.is_some_and(|share| determines || share >= NEARLY)
        };
        if !may_be_result {
            continue;
        }
        let sign = if determines {
            format!("nearly determines `{}`", suspect.output)
        } else {
            "follows the other columns".to_owned()
        };
        let names = Vec::from_iter(inputs.iter().map(|input| input.name)).join("`, `");
        refuse!(
            "the column `{name}` {sign}, so it or another column may be a result, and no input. \
             Of `{names}`, name each that you set with --input"
        );
    }
    Ok(())
}

/// The one that explains most of an output comes first.
fn suspects<'a>(
    data: &Data,
    inputs: &[Input<'_>],
    scaled: &Points,
    outputs: &[&'a str],
) -> Result<Vec<Suspect<'a>>> {
    let mut suspects = Vec::new();
    for (column, input) in inputs.iter().enumerate() {
        if looks_set(input, scaled.column(column)) {
            continue;
        }
        let mut best = Suspect { column, output: outputs[0], explained: 0.0, is_too_close: false };
        for (&output, readings) in outputs.iter().zip(&data.readings) {
            let Measured { x, y, rows } = Measured::of(&data.x, readings, &[]);
            if y.len() < FEWEST_ROWS || y.iter().all(|&reading| reading == y[0]) {
                continue;
            }
            let by_line = |input: usize| squared_correlation(&x.column(input), &y);
            let linearly = by_line(column);
            let outdoes = |rival: f64| rival > HALF && FAR_CLOSER * (1.0 - linearly) < 1.0 - rival;
            let is_too_close = linearly >= EXACTLY || (0..inputs.len()).map(by_line).any(outdoes);
            let sample = Vec::from_iter(spread_out(y.len()).into_iter().take(MOST_ROWS));
            let values = sample.iter().map(|&reading| scaled[rows[reading]][column]).collect();
            let sampled_y = Vec::from_iter(sample.iter().map(|&reading| y[reading]));
            let curve = Fitted::new(SHAPE, &Points::new(1, values)?, &sampled_y)?;
            let explained = linearly.max(curve.quality.variance_explained);
            if explained > best.explained {
                best = Suspect { column, output, explained, is_too_close };
            }
        }
        suspects.push(best);
    }
    suspects.sort_by(|a, b| b.explained.total_cmp(&a.explained));
    Ok(suspects)
}

/// Whether the `values` return to a few levels, or sweep through even steps.
fn looks_set(input: &Input<'_>, mut values: Vec<f64>) -> bool {
    let rows = values.len();
    values.sort_by(f64::total_cmp);
    let reach = ALIKE * (values[rows - 1] - values[0]);
    values.dedup_by(|value, level| *value - *level <= reach);
    let has_few_levels = values.len() <= MOST_LEVELS.min(rows / 2);
    // Coarse readings have even steps too, but seldom fill whole sweeps.
    let is_swept = input.has_even_steps() && rows.is_multiple_of(input.level_count());
    has_few_levels || is_swept
}

/// The share of a `column`'s variance that the rest of the `free` ones predict, if it is beyond chance.
fn predicted_by_the_others(
    settings: &Points,
    column: usize,
    free: &[usize],
) -> Result<Option<f64>> {
    let others = Vec::from_iter(free.iter().copied().filter(|&other| other != column));
    let cells = settings.iter().flat_map(|row| others.iter().map(|&other| row[other]));
    let values = settings.column(column);
    let fitted = Fitted::new(SHAPE, &Points::new(others.len(), cells.collect())?, &values)?;

    let variance = DVector::from_column_slice(&values).variance();
    let as_pure_noise = -0.5 * values.len() as f64 * ((TAU * variance).ln() + 1.0);
    let gain = fitted.log_likelihood - as_pure_noise;
    Ok((gain > CHANCE_GAIN + others.len() as f64).then_some(fitted.quality.variance_explained))
}

/// A sample of rows without replicates, which would predict each other's columns.
fn unlike_rows(x: &Points) -> Vec<usize> {
    let reaches = Vec::from_iter(x.ranges().into_iter().map(|(low, high)| ALIKE * (high - low)));
    let are_alike = |a: &[f64], b: &[f64]| {
        (0..reaches.len()).all(|input| (a[input] - b[input]).abs() <= reaches[input])
    };
    let mut kept: Vec<usize> = Vec::new();
    for row in spread_out(x.len()) {
        if kept.len() < MOST_ROWS && !kept.iter().any(|&other| are_alike(&x[row], &x[other])) {
            kept.push(row);
        }
    }
    kept
}

/// The rows in an order whose start covers the whole table, out of step with any grid.
fn spread_out(rows: usize) -> Vec<usize> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let place = |row: usize| (row as f64 * GOLDEN_RATIO).fract();
    let mut order = Vec::from_iter(0..rows);
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    order
}

fn squared_correlation(a: &[f64], b: &[f64]) -> f64 {
    let direction = |values: &[f64]| {
        let values = DVector::from_column_slice(values);
        values.add_scalar(-values.mean()).normalize()
    };
    direction(a).dot(&direction(b)).powi(2)
}

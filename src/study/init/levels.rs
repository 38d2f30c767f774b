//! Columns of text, such as a solvent, and whether the readings depend on them.
//!
//! The distinct cells of such a column are its *levels*. A kernel takes only numbers, so if the level
//! matters, the study keeps the rows of the commonest one.
//!
//! The study does so by its key `where`, as in `where = { solvent = "water" }`. A *sheet* is the
//! table with its header found, and a *doubt* is a warning for the user.

use std::collections::{BTreeMap, BTreeSet};

use super::fit::{Fitter, TableFit};
use super::output::FittedOutput;
use crate::Points;
use crate::kernel::Shape;
use crate::lab::fitting::Fitted;
use crate::study::failure::{Result, Within};
use crate::study::log::Log;
use crate::study::selection::Selection;
use crate::study::table::Sheet;
use crate::study::toml_text;

/// A column with more levels than this is taken for labels.
const MOST_LEVELS: usize = 8;
/// The levels matter if knowing them raises the log likelihood by more than this, plus 1 for each
/// level. Chance does that in one fit of thousands.
const CHANCE_GAIN: f64 = 5.0;
/// Where likelihoods cannot be compared, the levels must shrink the noise to this share.
/// A larger share would find weaker effects, and more that are chance.
const SHRUNK_NOISE: f64 = 0.8;

/// The rows that a study is about.
#[derive(Default)]
pub struct ChosenRows {
    /// The study's `where`.
    pub selection: Selection,
    pub doubts: Vec<String>,
}

/// Tests each column of text in turn. Where one matters, it narrows the `sheet` and makes the `fit` anew.
pub fn choose_rows<'a>(
    sheet: &mut Sheet<'_>,
    fit: &mut TableFit<'a>,
    fitter: &Fitter<'a>,
    log: &Log,
) -> Result<ChosenRows> {
    let mut chosen = ChosenRows::default();
    for position in text_columns(sheet, &fitter.names.all())? {
        let name = sheet.header.names[position].clone();
        let Some(levels) = Levels::of(sheet.cells(position, &fit.data.lines)) else { continue };
        let commonest = &levels.commonest;
        if levels.matter_to_any(&fit.outputs, fitter.shape)? {
            let rows_before = fit.data.x.len();
            chosen.selection.require(&name, commonest);
            sheet.keep_only(&chosen.selection.cells()).within(fitter.source)?;
            // The first fit has given the table's warnings already.
            *fit = fitter.fit(sheet, &mut log.silent())?;
            chosen.doubts.push(format!(
                "the readings depend on the column `{name}`. This study is about the {} of {rows_before} rows with {commonest:?} alone, \
                 as its `where` says. Split the file for a study of each level, or encode the column as 0 and 1",
                fit.data.x.len()
            ));
        } else if !fit.outputs.iter().any(|output| levels.share_an_input(output)) {
            // An effect of the level could then pass for one of the inputs.
            chosen.doubts.push(format!(
                "the levels of the column `{name}` share no input, so the data cannot tell whether it matters. This study \
                 takes all rows alike. If it may matter, add `where = {}`",
                toml_text::table_of_texts(&[(name.clone(), commonest.clone())])
            ));
        }
    }
    Ok(chosen)
}

/// The positions of the columns that have words, are not among those `read`, and can be named in `where`.
fn text_columns(sheet: &Sheet<'_>, read: &[&str]) -> Result<Vec<usize>> {
    let read_positions = sheet.header.positions(read)?;
    let mut positions = Vec::new();
    for (position, column) in sheet.census().iter().enumerate() {
        let has_unique_name = sheet.header.position(&sheet.header.names[position]).is_ok();
        if !column.words.is_empty() && !read_positions.contains(&position) && has_unique_name {
            positions.push(position);
        }
    }
    Ok(positions)
}

/// One column of text.
struct Levels {
    /// One for each row of the data.
    cells: Vec<String>,
    commonest: String,
}

impl Levels {
    /// There are none if the `cells` are all alike, or too many differ.
    fn of(cells: Vec<String>) -> Option<Self> {
        let mut counts = BTreeMap::<&String, usize>::new();
        for cell in &cells {
            *counts.entry(cell).or_default() += 1;
        }
        // Levels must also recur: twice each, on average.
        let most_levels = MOST_LEVELS.min(cells.len() / 2);
        if !(2..=most_levels).contains(&counts.len()) {
            return None;
        }
        // The last maximum wins, so a tie goes to the level that is first in the alphabet.
        let (commonest, _) = counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
        Some(Self { commonest: commonest.clone(), cells })
    }

    fn matter_to_any(&self, outputs: &[FittedOutput<'_>], shape: Shape) -> Result<bool> {
        for output in outputs {
            if self.matter_to(output, shape)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a model that knows the levels fits better than chance would explain.
    fn matter_to(&self, output: &FittedOutput<'_>, shape: Shape) -> Result<bool> {
        let sample = &output.sample;
        let levels = BTreeSet::from_iter(sample.rows.iter().map(|&row| &self.cells[row]));
        // Each level but the first becomes one more input, which is 1 at that level and 0 at the others.
        let mut points = Vec::new();
        for (x, &row) in sample.x.iter().zip(&sample.rows) {
            let dummies = levels.iter().skip(1).map(|&level| f64::from(self.cells[row] == *level));
            points.push(Vec::from_iter(x.iter().copied().chain(dummies)));
        }
        let with_levels = Fitted::new(shape, &Points::from_rows(&points)?, &sample.y)?;
        let without_levels = &output.fitted;

        // How many distinct inputs the fit used, and how many there are.
        let (used_inputs, distinct_inputs) = with_levels.used;
        if used_inputs == distinct_inputs {
            let gain = with_levels.log_likelihood - without_levels.log_likelihood;
            Ok(gain > CHANCE_GAIN + levels.len() as f64)
        } else {
            // A large table is fitted on a part, and fits of different parts have no common likelihood.
            // The largest plausible noise with the levels is held against the likeliest without.
            Ok(with_levels.noise_sd < SHRUNK_NOISE * without_levels.likeliest_noise_sd)
        }
    }

    /// Whether two levels were read at one input.
    fn share_an_input(&self, output: &FittedOutput<'_>) -> bool {
        let level_of = |reading: usize| &self.cells[output.sample.rows[reading]];
        output.sample.by_input().iter().any(|readings| {
            readings.iter().any(|&reading| level_of(reading) != level_of(readings[0]))
        })
    }
}

//! Columns of text, such as a solvent, and whether the readings depend on them.

use std::collections::BTreeMap;

use super::output::Output;
use crate::Points;
use crate::kernel::Shape;
use crate::lab::fitting::Fitted;
use crate::study::failure::Result;

/// A column with more levels than this is taken for labels.
const MOST_LEVELS: usize = 8;

pub struct Levels {
    /// Of each row of the data.
    cells: Vec<String>,
    pub commonest: String,
}

impl Levels {
    /// There are none if the `cells` are all alike, or too many differ.
    pub fn of(cells: Vec<String>) -> Option<Self> {
        let mut counts = BTreeMap::new();
        cells.iter().for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
        let is_few = (2..=MOST_LEVELS.min(cells.len() / 2)).contains(&counts.len());
        let (commonest, _) =
            counts.into_iter().rev().max_by_key(|pair| pair.1).filter(|_| is_few)?;
        Some(Self { commonest: commonest.clone(), cells })
    }

    /// Whether the likelihood gains more from them than chance gives one fit in thousands. Each
    /// level but the first is one more input, of 0 or 1.
    pub fn matter(&self, output: &Output, shape: Shape) -> Result<bool> {
        let (sample, without) = (&output.sample, &output.fitted);
        let mut levels = Vec::from_iter(sample.rows.iter().map(|&row| &self.cells[row]));
        levels.sort();
        levels.dedup();
        let point = |(x, &row): (&[f64], &usize)| {
            let flags = levels[1..].iter().map(|level| f64::from(self.cells[row] == **level));
            Vec::from_iter(x.iter().copied().chain(flags))
        };
        let x = Points::from_rows(&Vec::from_iter(sample.x.iter().zip(&sample.rows).map(point)))?;
        let with = Fitted::new(shape, &x, &sample.y)?;
        // Fits of unlike samples have no common likelihood.
        Ok(if with.used.0 == with.used.1 {
            with.log_likelihood - without.log_likelihood > 5.0 + levels.len() as f64
        } else {
            with.noise_sd < 0.8 * without.likeliest_noise_sd
        })
    }

    /// Whether two levels were read at one input.
    pub fn share_an_input(&self, output: &Output) -> bool {
        let level = |reading: usize| &self.cells[output.sample.rows[reading]];
        let is_mixed = |rows: &Vec<usize>| rows.iter().any(|&row| level(row) != level(rows[0]));
        output.sample.by_input().iter().any(is_mixed)
    }
}

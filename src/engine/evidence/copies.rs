//! Which readings are not independent: rows that were pasted again, or one sample read several times.
//!
//! Such readings agree better than the noise allows. `docs/own-data/lab-data.md` has the rules.

use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::checked_gamma_lr;

use super::resolution::{step, unit};
use super::settings::rows_by_setting;
use crate::base::error::each_output;
use crate::base::numeric::Band;
use crate::core::regression::Model;
use crate::{Points, Result};

/// Replicates with this share of the noise's scale, or less, are taken for one sample.
const TOO_ALIKE: f64 = 0.1;
/// Resolutions as shares of that scale. At the first, one run of equal readings can show a copy.
/// At the second it takes runs of three values, and past it equal readings show nothing.
const FINE: f64 = 0.05;
const COARSE: f64 = 0.5;
/// The chance that two readings agree, over the resolution. It is 0.28 for Gaussian noise, and the
/// rest is for noise that is more peaked, or less than stated.
const DENSITY: f64 = 0.55;

/// The experiments in which one output was measured.
pub(crate) struct Measured {
    pub x: Points,
    pub y: Vec<f64>,
    pub rows: Vec<usize>,
}

impl Measured {
    /// Without the rows that are `copies`.
    pub fn of(x: &Points, readings: &[Option<f64>], copies: &[usize]) -> Self {
        let measured = readings.iter().enumerate().filter_map(|(row, y)| Some((row, (*y)?)));
        let (rows, y): (Vec<usize>, Vec<f64>) =
            measured.filter(|(row, _)| copies.binary_search(row).is_err()).unzip();
        Self { x: x.select(rows.iter().copied()), y, rows }
    }
}

/// One output's readings, by setting. It loses rows as they are found to be copies.
pub(crate) struct Repeats<'a> {
    y: &'a [f64],
    /// Those with several rows.
    pub settings: Vec<Vec<usize>>,
    /// The resolution of each reading in those.
    units: Vec<f64>,
    /// The chance of a false alarm that each of the four tests may take.
    level: f64,
    /// Each copy, with the row that stays in its place.
    pub copies: Vec<(usize, usize)>,
}

impl<'a> Repeats<'a> {
    pub fn new(y: &'a [f64], mut settings: Vec<Vec<usize>>, delta: f64) -> Self {
        settings.retain(|rows| rows.len() > 1);
        let step = if settings.is_empty() { 0.0 } else { step(y) };
        let mut units = vec![0.0; y.len()];
        settings.iter().flatten().for_each(|&row| units[row] = unit(y[row]).max(step));
        Self { y, settings, units, level: delta.clamp(1e-3, 0.05) / 4.0, copies: Vec::new() }
    }

    /// Drops readings that are equal to the digits shown or within `window`, if too many are for chance.
    pub fn drop_ties(&mut self, noise_sd: f64, window: f64) {
        let runs =
            Vec::from_iter(self.settings.iter().map(|rows| self.runs(rows, noise_sd, window)));
        // Readings that do differ may show that the noise is less than stated.
        let firsts =
            Vec::from_iter(runs.iter().map(|runs| Vec::from_iter(runs.iter().map(|run| run[0]))));
        let sd = self.pooled_sd(&firsts).map_or(noise_sd, |(sd, _)| sd.min(noise_sd));
        let width = |row: usize| self.units[row].max(2.0 * window) / sd;
        let (mut ties, mut expected, mut values, mut found) = (0.0, 0.0, 0, Vec::new());
        for (rows, runs) in self.settings.iter().zip(&runs) {
            let widths =
                Vec::from_iter(rows.iter().map(|&row| width(row)).filter(|&own| own <= COARSE));
            let (count, distinct) = (rows.len() as f64, runs.len() as f64);
            let pairs = distinct * (count - 0.5 - distinct / 2.0);
            expected += pairs * DENSITY * widths.iter().sum::<f64>() / widths.len().max(1) as f64;
            for run in runs.iter().filter(|run| run.len() > 1) {
                let (widest, extra) =
                    (run.iter().map(|&row| width(row)).fold(0.0, f64::max), (run.len() - 1) as f64);
                let chance = ln_binomial(rows.len() as u64, run.len() as u64)
                    + extra * (DENSITY * widest).ln();
                found.extend(
                    (widest <= FINE && chance <= self.share(extra, self.settings.len()).ln())
                        .then_some(run),
                );
                if widest <= COARSE {
                    (ties, values) = (ties + extra, values + 1);
                }
            }
        }
        // Chernoff's bound for a count of rare events.
        let chance = ties - expected + ties * (expected / ties).ln();
        if values >= 3 && ties > expected && chance <= (self.level / ties).ln() {
            found = runs.iter().flatten().collect();
        }
        self.keep_one_of_each(found.into_iter().cloned().collect());
    }

    /// Keeps one reading of each setting whose replicates scatter far less than the noise, or of every
    /// setting if they do so together.
    fn drop_too_alike(&mut self, noise_sd: f64) {
        let is_too_alike = |settings: &[Vec<usize>], tries: usize| {
            let Some((sd, freedom)) = self.pooled_sd(settings) else { return false };
            let finest =
                settings.iter().flatten().map(|&row| self.units[row]).fold(f64::INFINITY, f64::min);
            let share = sd.hypot(finest / 2.0) / noise_sd;
            let chance = checked_gamma_lr(freedom / 2.0, freedom * share * share / 2.0);
            share <= TOO_ALIKE && chance.is_ok_and(|chance| chance <= self.share(freedom, tries))
        };
        let mut found = self.settings.clone();
        if !is_too_alike(&found, 1) {
            found.retain(|rows| is_too_alike(std::slice::from_ref(rows), self.settings.len()));
        }
        self.keep_one_of_each(found);
    }

    /// The one that stays has the most digits, and of those comes first.
    pub fn keep_one_of_each(&mut self, runs: Vec<Vec<usize>>) {
        let mut is_copy = vec![false; self.y.len()];
        for run in runs {
            let by_digits =
                |a: &&usize, b: &&usize| self.units[**a].total_cmp(&self.units[**b]).then(a.cmp(b));
            let Some(&kept) = run.iter().min_by(by_digits) else { continue };
            for row in run.into_iter().filter(|&row| row != kept) {
                is_copy[row] = true;
                self.copies.push((row, kept));
            }
        }
        self.settings.iter_mut().for_each(|rows| rows.retain(|&row| !is_copy[row]));
        self.settings.retain(|rows| rows.len() > 1);
    }

    /// The standard deviation within these settings, and its degrees of freedom if it has any.
    pub fn pooled_sd(&self, settings: &[Vec<usize>]) -> Option<(f64, f64)> {
        let (mut freedom, mut scatter) = (0.0, 0.0);
        for rows in settings.iter().filter(|rows| rows.len() > 1) {
            let own = (rows.len() - 1) as f64;
            freedom += own;
            scatter += own * rows.iter().map(|&row| self.y[row]).collect::<Band>().sd().powi(2);
        }
        (freedom > 0.0).then(|| ((scatter / freedom).sqrt(), freedom))
    }

    /// Shares of the level that sum to it over all counts, for each of so many tries.
    fn share(&self, count: f64, tries: usize) -> f64 {
        self.level / (count * (count + 1.0) * tries as f64)
    }

    /// The rows in rising order of their readings, cut into runs that each agree with their first.
    fn runs(&self, rows: &[usize], noise_sd: f64, window: f64) -> Vec<Vec<usize>> {
        let (mut sorted, mut runs) = (rows.to_vec(), Vec::<Vec<usize>>::new());
        sorted.sort_by(|&a, &b| self.y[a].total_cmp(&self.y[b]));
        for row in sorted {
            let agrees = |first: usize| {
                // A reading that ends in zeros only seems to be coarse.
                let coarser = self.units[row].max(self.units[first]);
                let coarser = if coarser <= COARSE * noise_sd { coarser } else { FINE * noise_sd };
                self.y[row] - self.y[first] <= (0.501 * coarser).max(window)
            };
            match runs.last_mut() {
                Some(run) if agrees(run[0]) => run.push(row),
                _ => runs.push(vec![row]),
            }
        }
        runs
    }
}

/// For each output, the rows whose reading is no new one. `None` is no reading.
pub(crate) fn copies(
    models: &[&Model],
    x: &Points,
    readings: &[Vec<Option<f64>>],
    delta: f64,
) -> Result<Vec<Vec<usize>>> {
    let of_output = |output: usize| {
        let Measured { x, y, rows } = Measured::of(x, &readings[output], &[]);
        let noise_sd = models[output].noise_sd();
        if noise_sd == 0.0 || y.iter().any(|y| !y.is_finite()) {
            return Ok(Vec::new());
        }
        let settings = rows_by_setting(models[output], &x)?;
        let mut repeats = Repeats::new(&y, settings, delta / models.len() as f64);
        repeats.drop_ties(noise_sd, 0.0);
        repeats.drop_ties(noise_sd, TOO_ALIKE * noise_sd / 2.0);
        repeats.drop_too_alike(noise_sd);
        Ok(repeats.copies.into_iter().map(|(copy, kept)| (rows[copy], rows[kept])).collect())
    };
    let found: Vec<Vec<(usize, usize)>> = each_output(models.len(), of_output)?;
    // A row that is equal throughout was pasted, even in an output whose readings are too coarse to tell.
    let is_pasted =
        |&&(copy, kept): &&(usize, usize)| readings.iter().all(|own| own[copy] == own[kept]);
    let pasted = Vec::from_iter(found.iter().flatten().filter(is_pasted).map(|pair| pair.0));
    let rows = |(own, readings): (&Vec<(usize, usize)>, &Vec<Option<f64>>)| {
        let mut rows = Vec::from_iter(own.iter().map(|pair| pair.0).chain(pasted.iter().copied()));
        rows.retain(|&row| readings[row].is_some());
        rows.sort_unstable();
        rows.dedup();
        rows
    };
    Ok(found.iter().zip(readings).map(rows).collect())
}

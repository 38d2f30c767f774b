//! Which readings are not independent: rows that were pasted again, or one sample read several times.
//!
//! Such readings agree better than the noise allows. `docs/own-data/lab-data.md` has the rules.

mod resolution;

use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::checked_gamma_lr;

use self::resolution::{EQUAL, resolutions};
use super::operating_points::rows_by_setting;
use crate::base::error::each_output;
use crate::base::numeric::Band;
use crate::core::regression::Model;
use crate::{Points, Result};

/// Replicates with this share of the noise's scale, or less, are taken for one sample.
const TOO_ALIKE: f64 = 0.1;
/// Resolutions as shares of that scale. At the first, one run of equal readings can show a copy.
/// At the second it takes runs of three values, and past it equal readings show nothing. Usual steps
/// such as R/20 and R/2 lie just below these, so that rounding does not decide their side.
const FINE: f64 = 0.0513;
const COARSE: f64 = 0.513;
/// Readings that are this close may be a copy with fewer digits, and one sample that was read again.
const NEAR: [f64; 2] = [0.00103, 0.0513];
/// The chance that two readings agree, over the resolution. It is 0.28 for Gaussian noise, and the
/// rest is for noise that is more peaked, or less than stated.
const DENSITY: f64 = 0.55;
/// Two readings agree with this chance at most, even at the coarsest resolution.
const MOST_AGREEING: f64 = 0.87;

/// So many analysers may take turns in one log.
const CHANNELS: usize = 4;
/// So many rows in turn that scatter by this share of the noise's scale are frozen. Chance does that once in 10¹².
const FROZEN_ROWS: usize = 12;
const FROZEN: f64 = 0.0513;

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
    noise_sd: f64,
    /// The resolution of each reading, as a share of that.
    steps: Vec<f64>,
    /// The chance of a false alarm that each test may take. There are about nine.
    level: f64,
    /// Each copy, with the row that stays in its place.
    pub copies: Vec<(usize, usize)>,
}

impl<'a> Repeats<'a> {
    pub fn new(y: &'a [f64], mut settings: Vec<Vec<usize>>, noise_sd: f64, delta: f64) -> Self {
        settings.retain(|rows| rows.len() > 1);
        let steps = resolutions(y, &settings, noise_sd);
        let level = delta.clamp(1e-3, 0.05) / 9.0;
        Self { y, settings, noise_sd, steps, level, copies: Vec::new() }
    }

    /// Drops equal readings at a setting, and then those that stay equal from row to row at any inputs.
    pub fn drop_equal(&mut self) {
        self.drop_ties(EQUAL);
        for lag in 1..=CHANNELS {
            let mut runs = self.stretches(EQUAL, lag);
            let agreeing = |row: usize| (DENSITY * self.steps[row]).min(MOST_AGREEING);
            let expected = runs.iter().flatten().map(|&row| agreeing(row)).sum();
            runs.retain(|run| run.len() > 1);
            // A pair, or pairs further apart, may be a symmetry of a function that was computed.
            let are_too_many = lag == 1 && self.are_too_many(runs.iter(), expected);
            runs.retain(|run| {
                let extra = (run.len() - 1) as f64;
                let chance = agreeing(run[0]).powf(extra);
                are_too_many
                    || (run.len() > 2 && chance <= self.share(extra, lag * lag * self.y.len()))
            });
            // Replicates that take turns are left to the tests of their setting.
            let is_within = |run: &[usize], rows: &[usize]| {
                run.iter().all(|row| rows.binary_search(row).is_ok())
            };
            runs.retain(|run| lag == 1 || !self.settings.iter().any(|rows| is_within(run, rows)));
            self.keep_one_of_each(runs);
        }
    }

    /// Drops a held value whose last digits flicker. A smooth function without noise does not flicker.
    fn drop_frozen(&mut self, lag: usize) {
        let mut runs = self.stretches(4.0 * FROZEN, lag);
        runs.retain(|run| {
            let Some((sd, freedom)) = self.pooled_sd(std::slice::from_ref(run)) else {
                return false;
            };
            let jumps: f64 =
                run.windows(2).map(|two| (self.y[two[1]] - self.y[two[0]]).powi(2)).sum();
            run.len() >= FROZEN_ROWS
                && (sd / self.noise_sd).hypot(self.steps[run[0]] / 2.0) <= FROZEN
                && jumps > freedom * sd * sd
        });
        self.keep_one_of_each(runs);
    }

    /// The rows that are left, in runs of rows that are `lag` apart and agree with their first.
    fn stretches(&self, window: f64, lag: usize) -> Vec<Vec<usize>> {
        let mut is_left = vec![true; self.y.len()];
        self.copies.iter().for_each(|pair| is_left[pair.0] = false);
        let in_turn = |first: usize| (first..self.y.len()).step_by(lag).filter(|&row| is_left[row]);
        (0..lag).flat_map(|first| self.runs(in_turn(first), window)).collect()
    }

    /// Drops readings that are within this share of the noise's scale, if too many are for chance.
    fn drop_ties(&mut self, window: f64) {
        let in_rising_order = |rows: &Vec<usize>| {
            let mut sorted = rows.clone();
            sorted.sort_by(|&a, &b| self.y[a].total_cmp(&self.y[b]));
            self.runs(sorted.into_iter(), window)
        };
        let runs = Vec::from_iter(self.settings.iter().map(in_rising_order));
        // Readings that do differ may show that the noise is less than stated. A fault must not hide that.
        let mut firsts =
            Vec::from_iter(runs.iter().map(|runs| Vec::from_iter(runs.iter().map(|run| run[0]))));
        let scatter = |rows: &Vec<usize>| {
            self.pooled_sd(std::slice::from_ref(rows)).map(|own| own.0.to_bits())
        };
        firsts.sort_by_cached_key(scatter);
        firsts.truncate(firsts.len() - (firsts.len() + 5) / 10);
        let share = self.pooled_sd(&firsts).map_or(1.0, |(sd, _)| (sd / self.noise_sd).min(1.0));
        let (mut expected, mut found, mut counted) = (0.0, Vec::new(), Vec::new());
        for (rows, runs) in self.settings.iter().zip(&runs) {
            let (step, count, distinct) =
                (self.steps[rows[0]], rows.len() as f64, runs.len() as f64);
            let width = step.max(2.0 * window) / share;
            let is_unlikely = |run: &&Vec<usize>| {
                let extra = (run.len() - 1) as f64;
                let chance = ln_binomial(rows.len() as u64, run.len() as u64)
                    + extra * (DENSITY * width).ln();
                width <= FINE && chance <= self.share(extra, self.settings.len()).ln()
            };
            let ties = runs.iter().filter(|run| run.len() > 1);
            found.extend(ties.clone().filter(is_unlikely));
            if width <= COARSE {
                expected += distinct * (count - 0.5 - distinct / 2.0) * DENSITY * width;
                counted.extend(ties);
            }
        }
        if self.are_too_many(counted.iter().copied(), expected) {
            found.extend(counted);
        }
        self.keep_one_of_each(found.into_iter().cloned().collect());
    }

    /// Whether several runs, with three ties or more, have far more than `expected`, by Chernoff's
    /// bound for rare events.
    fn are_too_many<'b>(
        &self,
        runs: impl ExactSizeIterator<Item = &'b Vec<usize>>,
        expected: f64,
    ) -> bool {
        let (count, ties) = (runs.len(), runs.map(|run| run.len() - 1).sum::<usize>() as f64);
        let chance = ties - expected + ties * (expected / ties).ln();
        count >= 2 && ties >= 3.0 && ties > expected && chance <= (self.level / ties).ln()
    }

    /// Keeps one reading of each setting whose replicates scatter far less than the noise, or of every
    /// setting if they do so together.
    fn drop_too_alike(&mut self) {
        let is_too_alike = |settings: &[Vec<usize>], tries: usize| {
            let Some((sd, freedom)) = self.pooled_sd(settings) else { return false };
            let finest =
                settings.iter().flatten().map(|&row| self.steps[row]).fold(f64::INFINITY, f64::min);
            let share = (sd / self.noise_sd).hypot(finest / 2.0);
            let chance = checked_gamma_lr(freedom / 2.0, freedom * share * share / 2.0);
            share <= TOO_ALIKE && chance.is_ok_and(|chance| chance <= self.share(freedom, tries))
        };
        let mut found = self.settings.clone();
        if !is_too_alike(&found, 1) {
            found.retain(|rows| is_too_alike(std::slice::from_ref(rows), self.settings.len()));
        }
        self.keep_one_of_each(found);
    }

    /// The first row of each stays. A run that two tests found counts once.
    pub fn keep_one_of_each(&mut self, runs: Vec<Vec<usize>>) {
        let mut is_copy = vec![false; self.y.len()];
        for run in runs {
            let kept = run.iter().copied().min().unwrap_or(0);
            for row in run.into_iter().filter(|&row| row != kept) {
                if !std::mem::replace(&mut is_copy[row], true) {
                    self.copies.push((row, kept));
                }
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

    /// The `rows`, cut into runs that each agree with their first.
    fn runs(&self, rows: impl Iterator<Item = usize>, window: f64) -> Vec<Vec<usize>> {
        let mut runs = Vec::<Vec<usize>>::new();
        for row in rows {
            match runs.last_mut() {
                Some(run) if (self.y[row] - self.y[run[0]]).abs() <= window * self.noise_sd => {
                    run.push(row)
                }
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
        let mut repeats = Repeats::new(&y, settings, noise_sd, delta / models.len() as f64);
        repeats.drop_equal();
        NEAR.into_iter().for_each(|window| repeats.drop_ties(window));
        repeats.drop_too_alike();
        (1..=CHANNELS).for_each(|lag| repeats.drop_frozen(lag));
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

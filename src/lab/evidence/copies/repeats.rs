//! The state of the search for copies among one output's readings, and what its rules share.
//!
//! A *copy* agrees with another reading far better than the noise allows. The rules in `ties.rs` and
//! `held.rs` cut the rows into *runs*, in which each reading agrees with the first. A run of n rows
//! has n − 1 *ties*. If chance cannot explain them, one row stays and the others are copies.
//!
//! An *operating point* is a group of rows whose inputs count as the same. A *false alarm* takes
//! independent readings for copies, and a test's *level* is the chance of one that it may take.

use std::slice;

use super::resolution::resolutions;
use crate::base::numeric::Band;

/// The chance that the difference of two independent readings falls into a narrow range around 0, of
/// width w noise scales, is taken as `DENSITY`·w. For Gaussian noise the factor is 1/(2√π) ≈ 0.28.
/// The rest is a margin for noise that is more peaked, or less than stated.
pub(super) const DENSITY: f64 = 0.55;

/// The rules of `ties.rs` and `held.rs` make about so many tests. They share δ, the chance of any
/// false alarm, equally.
const TESTS: f64 = 9.0;
/// δ is kept in this range. A smaller one would let plain copies pass, and a larger one would often
/// accuse honest readings.
const LEAST_DELTA: f64 = 1e-3;
const MOST_DELTA: f64 = 0.05;
/// Ties are judged together only if there are so many, in so many runs. Fewer are left to the tests
/// of a single run.
const LEAST_TIES: f64 = 3.0;
const LEAST_RUNS: usize = 2;

/// One output's readings. A *row* is a position in `y`.
pub(crate) struct Repeats<'a> {
    pub(super) y: &'a [f64],
    /// The rows of each operating point that still has several. A row is taken out once it is a copy.
    pub operating_points: Vec<Vec<usize>>,
    pub(super) noise_sd: f64,
    /// For each row, the step in which the sensor reads there, as a share of `noise_sd`.
    pub(super) resolutions: Vec<f64>,
    /// The chance of a false alarm that each test may take.
    level: f64,
    /// The row of each copy, and the row that stays in its place.
    pub copies: Vec<(usize, usize)>,
}

/// The standard deviation of some readings, each about the mean of its own group.
pub(crate) struct PooledSd {
    pub sd: f64,
    /// Its degrees of freedom: the number of readings less the number of groups.
    pub freedom: f64,
}

impl<'a> Repeats<'a> {
    /// `operating_points` groups the rows whose inputs count as the same.
    pub fn new(
        y: &'a [f64],
        mut operating_points: Vec<Vec<usize>>,
        noise_sd: f64,
        delta: f64,
    ) -> Self {
        operating_points.retain(|rows| rows.len() > 1);
        // `resolutions` infers the sensor's step from the readings themselves.
        Self {
            y,
            resolutions: resolutions(y, &operating_points, noise_sd),
            operating_points,
            noise_sd,
            level: delta.clamp(LEAST_DELTA, MOST_DELTA) / TESTS,
            copies: Vec::new(),
        }
    }

    /// Keeps the earliest row of each run, and records the others as copies. A row that is in two of
    /// the runs counts once.
    pub fn keep_one_of_each(&mut self, runs: Vec<Vec<usize>>) {
        let mut is_copy = vec![false; self.y.len()];
        for run in runs {
            let original = run.iter().copied().min().unwrap_or(0);
            for row in run {
                if row != original && !is_copy[row] {
                    is_copy[row] = true;
                    self.copies.push((row, original));
                }
            }
        }
        for rows in &mut self.operating_points {
            rows.retain(|&row| !is_copy[row]);
        }
        self.operating_points.retain(|rows| rows.len() > 1);
    }

    /// Cuts the `rows` into runs, in their order. A run goes on while the readings are within
    /// `window`·`noise_sd` of its first.
    pub(super) fn runs(&self, rows: impl Iterator<Item = usize>, window: f64) -> Vec<Vec<usize>> {
        let agree = |a: usize, b: usize| (self.y[a] - self.y[b]).abs() <= window * self.noise_sd;
        let mut runs: Vec<Vec<usize>> = Vec::new();
        for row in rows {
            match runs.last_mut() {
                Some(run) if agree(row, run[0]) => run.push(row),
                _ => runs.push(vec![row]),
            }
        }
        runs
    }

    /// The standard deviation within these `groups` of rows. It is `None` if no group has two rows.
    pub fn pooled_sd(&self, groups: &[Vec<usize>]) -> Option<PooledSd> {
        let mut total_freedom = 0.0;
        let mut sum_of_squares = 0.0;
        for rows in groups.iter().filter(|rows| rows.len() > 1) {
            // A `Band` gathers a running mean and standard deviation.
            let readings: Band = rows.iter().map(|&row| self.y[row]).collect();
            let freedom = (rows.len() - 1) as f64;
            total_freedom += freedom;
            sum_of_squares += freedom * readings.sd().powi(2);
        }
        if total_freedom == 0.0 {
            return None;
        }
        Some(PooledSd { sd: (sum_of_squares / total_freedom).sqrt(), freedom: total_freedom })
    }

    /// The standard deviation of the readings in these `rows`, if they are two or more.
    pub(super) fn sd(&self, rows: &Vec<usize>) -> Option<f64> {
        self.pooled_sd(slice::from_ref(rows)).map(|pooled| pooled.sd)
    }

    /// The noise that an observed `sd` stands for, as a share of the stated noise. A sensor of this
    /// `resolution` may hide half a step of it, so this is √((sd/R)² + (resolution/2)²).
    pub(super) fn noise_share(&self, sd: f64, resolution: f64) -> f64 {
        (sd / self.noise_sd).hypot(resolution / 2.0)
    }

    /// The chance of a false alarm that one *case* may take: one run or group of rows that a test judges.
    ///
    /// This is a union bound. The test's level is divided equally among the `places` where a case
    /// could be, such as the operating points. It is also divided among the sizes 1, 2, … that a case
    /// could have (its ties, or its degrees of freedom), by the shares 1/(size·(size + 1)). Those sum to 1.
    pub(super) fn level_of_case(&self, size: f64, places: usize) -> f64 {
        self.level / (size * (size + 1.0) * places as f64)
    }

    /// Whether the `runs` together have far more ties than the `expected` number.
    ///
    /// Chance must give so many less often than the test's level, divided by the number of ties.
    pub(super) fn have_too_many_ties(&self, runs: &[Vec<usize>], expected: f64) -> bool {
        let ties = runs.iter().map(|run| run.len() - 1).sum::<usize>() as f64;
        // Chernoff's bound for a Poisson count N of mean m: ln P(N ≥ t) ≤ t − m + t·ln(m/t), if t > m.
        let log_chance = ties - expected + ties * (expected / ties).ln();
        runs.len() >= LEAST_RUNS
            && ties >= LEAST_TIES
            && ties > expected
            && log_chance <= (self.level / ties).ln()
    }
}

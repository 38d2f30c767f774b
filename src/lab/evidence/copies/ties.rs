//! Copies among the replicates of one operating point, which is a group of inputs that count as the same.
//!
//! An operating point's readings are sorted, and cut into *runs* that agree within a *window*. Each
//! reading of a run but the first is a *tie*. Ties are copies if they are too many for chance, in one
//! run or over all operating points. Replicates that hardly scatter are copies even without ties.
//!
//! Windows, widths and resolutions are shares of the noise scale R. The *resolution* is the step in
//! which the sensor reads. The *width* is the range in which a reading ties with another: that step,
//! or the window to both sides if that is more. `repeats.rs` says how often a test may err.
//! It also has `DENSITY`: two independent readings tie with the chance `DENSITY`·width.

use std::slice;

use statrs::function::factorial::ln_binomial;
use statrs::function::gamma::checked_gamma_lr;

use super::repeats::{DENSITY, PooledSd, Repeats};

/// If ties are no wider than this, one run can show a copy. It is a little more than R/20, so that
/// rounding does not decide whether a sensor with just that resolution counts as fine.
const FINE: f64 = 0.0513;
/// Up to this width it takes several runs, and past it ties show nothing. It is a little more than R/2.
const COARSE: f64 = 0.513;
/// Replicates that scatter by this much or less are taken for one sample.
const TOO_QUIET: f64 = 0.1;
/// When the noise is estimated, the noisiest of every so many operating points is left out. Otherwise
/// one fault would hide that the noise is less than stated.
const POINTS_PER_FAULT: usize = 10;

/// Drops readings that agree within the `window`, if they are too many for chance.
pub(super) fn drop_ties(repeats: &mut Repeats<'_>, window: f64) {
    let runs_by_point = Vec::from_iter(
        repeats.operating_points.iter().map(|rows| runs_by_value(repeats, rows, window)),
    );
    let noise_share = apparent_noise_share(repeats, &runs_by_point);

    let mut copied_runs = Vec::new();
    let mut runs_to_judge_together = Vec::new();
    let mut expected_ties = 0.0;
    for (rows, runs) in repeats.operating_points.iter().zip(&runs_by_point) {
        // The width within which readings tie, in units of the noise that they really have.
        let width = repeats.resolutions[rows[0]].max(2.0 * window) / noise_share;
        let tied_runs = runs.iter().filter(|run| run.len() > 1);
        if width <= FINE {
            let too_long = |run: &&Vec<usize>| is_too_long(repeats, run.len(), rows.len(), width);
            copied_runs.extend(tied_runs.clone().filter(too_long).cloned());
        }
        if width <= COARSE {
            expected_ties += chances_to_tie(rows.len(), runs.len()) * DENSITY * width;
            runs_to_judge_together.extend(tied_runs.cloned());
        }
    }
    if repeats.have_too_many_ties(&runs_to_judge_together, expected_ties) {
        copied_runs.extend(runs_to_judge_together);
    }
    repeats.keep_one_of_each(copied_runs);
}

/// Keeps one reading of each operating point whose replicates scatter far less than the noise, or of
/// every operating point if they do so together.
pub(super) fn drop_quiet_replicates(repeats: &mut Repeats<'_>) {
    let mut quiet_points = repeats.operating_points.clone();
    // All points together are 1 test. Tests of single points share the chance of a false alarm.
    let are_quiet_together = are_too_quiet(repeats, &quiet_points, 1);
    if !are_quiet_together {
        let places = quiet_points.len();
        quiet_points.retain(|rows| are_too_quiet(repeats, slice::from_ref(rows), places));
    }
    repeats.keep_one_of_each(quiet_points);
}

/// The `rows` in the order of their readings, cut into runs.
fn runs_by_value(repeats: &Repeats<'_>, rows: &[usize], window: f64) -> Vec<Vec<usize>> {
    let mut sorted = rows.to_vec();
    sorted.sort_by(|&a, &b| repeats.y[a].total_cmp(&repeats.y[b]));
    repeats.runs(sorted.into_iter(), window)
}

/// The noise of the readings that do differ, as a share of the stated noise, and at most 1.
/// Less noise makes honest ties more likely.
fn apparent_noise_share(repeats: &Repeats<'_>, runs_by_point: &[Vec<Vec<usize>>]) -> f64 {
    // Each run counts as one reading, so that copies do not make the noise look smaller.
    let first_of_each = |runs: &Vec<Vec<usize>>| Vec::from_iter(runs.iter().map(|run| run[0]));
    let mut points = Vec::from_iter(runs_by_point.iter().map(first_of_each));
    // The bits of numbers that are not negative sort as the numbers do.
    points.sort_by_cached_key(|rows| repeats.sd(rows).map(f64::to_bits));
    // The quotient is rounded to the nearest whole number.
    let noisiest = (points.len() + POINTS_PER_FAULT / 2) / POINTS_PER_FAULT;
    points.truncate(points.len() - noisiest);
    match repeats.pooled_sd(&points) {
        Some(pooled) => (pooled.sd / repeats.noise_sd).min(1.0),
        None => 1.0,
    }
}

/// Whether a run of this `length` among so many `replicates` is too long for chance.
fn is_too_long(repeats: &Repeats<'_>, length: usize, replicates: usize, width: f64) -> bool {
    let ties = (length - 1) as f64;
    // Any choice of so many replicates could have formed the run, so its chance is at most
    // C(replicates, length) · (chance of one tie)^ties.
    let log_chance = ln_binomial(replicates as u64, length as u64) + ties * (DENSITY * width).ln();
    // `level_of_case` is this run's share of the test's chance of a false alarm.
    log_chance <= repeats.level_of_case(ties, repeats.operating_points.len()).ln()
}

/// How many pairs had the chance to tie, at most.
///
/// Each of n `readings` can tie with any of the d distinct `values` that came before it. That is most
/// often if the distinct ones came first: d(d − 1)/2 + (n − d)·d = d·(n − ½ − d/2) times.
fn chances_to_tie(readings: usize, values: usize) -> f64 {
    let n = readings as f64;
    let d = values as f64;
    d * (n - 0.5 - d / 2.0)
}

/// Whether the readings within these operating `points` scatter too little for the noise. The test
/// is made in so many `places`, which share its chance of a false alarm.
fn are_too_quiet(repeats: &Repeats<'_>, points: &[Vec<usize>], places: usize) -> bool {
    let Some(PooledSd { sd, freedom }) = repeats.pooled_sd(points) else { return false };
    let resolutions = points.iter().flatten().map(|&row| repeats.resolutions[row]);
    // This is sd/R, raised by the noise that the finest of these resolutions could hide.
    let share = repeats.noise_share(sd, resolutions.fold(f64::INFINITY, f64::min));
    // Gaussian noise scatters so little with the chance P(χ² ≤ freedom·share²). That distribution
    // function is the regularised lower incomplete gamma function, at half of each argument.
    let chance = checked_gamma_lr(freedom / 2.0, freedom * share * share / 2.0);
    share <= TOO_QUIET
        && chance.is_ok_and(|chance| chance <= repeats.level_of_case(freedom, places))
}

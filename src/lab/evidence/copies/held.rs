//! Copies that an analyser made by holding its value from row to row, whatever the inputs were.
//!
//! Several analysers may take turns in one log. So the rules look at every row, and also at every
//! second, third and fourth. That distance is the *lag*.
//!
//! A *run* is a stretch of such rows whose readings agree with the first, and each row after the
//! first is a *tie*. The *resolution* is the step in which the sensor reads. It and all windows are
//! shares of the noise scale R.
//!
//! Each rule is a statistical test. Its *level* is the chance with which it may take independent
//! readings for copies. Of a run that a rule finds, the first row stays. To *drop* the others is to
//! record them as copies in `Repeats` (`repeats.rs`), which holds the readings and the levels.

use super::differences::EQUAL;
use super::repeats::{DENSITY, Repeats};

/// So many analysers may take turns.
const MOST_LAG: usize = 4;
/// The cap on the chance that one more reading joins a run. The coarsest step that is sought is 3R,
/// and Gaussian noise lands on one such step with the chance P(|Z| ≤ 1.5) ≈ 0.87 at most.
const MOST_CHANCE_OF_A_TIE: f64 = 0.87;
/// A held value may flicker in its last digits, with a standard deviation up to this. It is the
/// manual's R/20 and a little more, so that rounding does not decide a case of exactly R/20.
const FLICKER: f64 = 0.0513;
/// The flickering readings then stay within about this of their first.
const FLICKER_WINDOW: f64 = 4.0 * FLICKER;
/// Independent Gaussian noise stays as small as a flicker for so many rows less than once in 10¹².
const LEAST_FLICKERING_ROWS: usize = 12;

/// Drops readings that stay equal for longer, or more often, than chance explains.
pub(super) fn drop_held(repeats: &mut Repeats<'_>) {
    for lag in 1..=MOST_LAG {
        let mut runs = runs_at_lag(repeats, lag, EQUAL);
        let expected_ties = runs.iter().flatten().map(|&row| chance_of_a_tie(repeats, row)).sum();
        runs.retain(|run| run.len() > 1);

        // If successive rows tie far too often, every run counts, however short. At a longer lag each
        // run must be too long by itself, since equal pairs may be a symmetry: f(−x) = f(x), say.
        let are_all_held = lag == 1 && repeats.have_too_many_ties(&runs, expected_ties);
        if !are_all_held {
            runs.retain(|run| is_too_long(repeats, run, lag));
        }
        // Replicates that take turns are left to `ties.rs`, which tests each operating point.
        if lag > 1 {
            runs.retain(|run| !is_at_one_operating_point(repeats, run));
        }
        repeats.keep_one_of_each(runs);
    }
}

/// Drops a held value whose last digits flicker.
pub(super) fn drop_flickering(repeats: &mut Repeats<'_>) {
    for lag in 1..=MOST_LAG {
        let mut runs = runs_at_lag(repeats, lag, FLICKER_WINDOW);
        runs.retain(|run| flickers(repeats, run));
        repeats.keep_one_of_each(runs);
    }
}

/// The runs among the rows that are `lag` apart, without those that are known to be copies.
fn runs_at_lag(repeats: &Repeats<'_>, lag: usize, window: f64) -> Vec<Vec<usize>> {
    let mut is_copy = vec![false; repeats.y.len()];
    for &(copy, _) in &repeats.copies {
        is_copy[copy] = true;
    }
    let mut runs = Vec::new();
    for first_row in 0..lag {
        let rows = (first_row..repeats.y.len()).step_by(lag).filter(|&row| !is_copy[row]);
        runs.extend(repeats.runs(rows, window));
    }
    runs
}

/// The chance that an independent reading equals the one in this `row`. It grows in proportion to
/// the resolution there, up to the cap.
fn chance_of_a_tie(repeats: &Repeats<'_>, row: usize) -> f64 {
    (DENSITY * repeats.resolutions[row]).min(MOST_CHANCE_OF_A_TIE)
}

/// Whether this `run` by itself is too long for chance. One pair never is, since a function that
/// was computed without noise may give one by symmetry.
fn is_too_long(repeats: &Repeats<'_>, run: &[usize], lag: usize) -> bool {
    let ties = (run.len() - 1) as f64;
    let chance = chance_of_a_tie(repeats, run[0]).powf(ties);
    // The run could have started at any row, so the level is divided among all those places.
    // Each counts lag² times, which asks for stronger evidence at the longer lags.
    let places = lag * lag * repeats.y.len();
    run.len() > 2 && chance <= repeats.level_of_case(ties, places)
}

/// Whether all rows of the `run` are replicates: their inputs count as the same.
fn is_at_one_operating_point(repeats: &Repeats<'_>, run: &[usize]) -> bool {
    repeats
        .operating_points
        .iter()
        .any(|rows| run.iter().all(|row| rows.binary_search(row).is_ok()))
}

/// Whether the `run` is long, scatters far less than the noise, and jumps about without a trend.
fn flickers(repeats: &Repeats<'_>, run: &Vec<usize>) -> bool {
    if run.len() < LEAST_FLICKERING_ROWS {
        return false;
    }
    let Some(sd) = repeats.sd(run) else { return false };
    // `noise_share` is sd/R, raised by the noise that a sensor of this resolution could hide.
    let is_quiet = repeats.noise_share(sd, repeats.resolutions[run[0]]) <= FLICKER;

    // A smooth function without noise can be quiet too. But its squared jumps from row to row sum
    // to far less than its squares about the mean, and those of a flicker to about twice as much.
    let y = repeats.y;
    let squared_jumps: f64 =
        run.array_windows().map(|&[before, after]| (y[after] - y[before]).powi(2)).sum();
    let squares_about_the_mean = (run.len() - 1) as f64 * sd * sd;
    is_quiet && squared_jumps > squares_about_the_mean
}

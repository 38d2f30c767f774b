//! Whether the readings follow a pattern in time or in space that the model cannot explain.
//!
//! Each pattern that is tried has an *excess*: how strongly the readings follow it, as a multiple of
//! what the model allows (`contrast.rs`). So it is found if its excess is above 1. The patterns in
//! time are a ramp and some steps. Those in space are *balls*, each an input with its nearest
//! neighbours (`balls.rs`).
//!
//! What the model allows comes from a form of Theorem 1, which needs a fixed design. A campaign's
//! design is adaptive, so a pattern is only a warning, and refutes no model.

mod balls;
mod contrast;
mod sorted;

use std::fmt;

use balls::{Ball, possible_balls, suspect_balls};
use contrast::{Contrast, contrasts_in_time, excesses};
use sorted::is_sorted;
pub(crate) use sorted::is_sorted_by_a_result;

use crate::core::regression::{Fit, Model};

/// If the inputs were visited in order, neighbours in space are neighbours in time too. A pattern in
/// space then also shows in time. If its excess is this many times the largest in time, it is taken
/// for the cause of both.
const CLEARER: f64 = 1.5;

/// Readings that differ from the others by more than the model explains.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Pattern {
    /// They follow the order of the rows, as after a drift or a sudden shift.
    InTime,
    /// Those near one input stand out.
    #[non_exhaustive]
    InSpace {
        /// A row at that input, from 0.
        row: usize,
        /// How many readings they are.
        count: usize,
    },
}

/// The patterns of one output's readings.
#[derive(Default)]
pub(crate) struct Patterns {
    /// The clearest of each kind.
    pub found: Vec<Pattern>,
    /// All the balls that stand out, but only the clearest around each centre.
    pub balls: Vec<Ball>,
}

/// A ball whose readings stand out. Despite the name, it may be a peak as well as a dip.
struct Dip {
    ball: Ball,
    excess: f64,
}

/// The patterns of the readings `y`, which are in the order of time. The searches in time and in
/// space each get half of δ, the chance of a false alarm.
pub(super) fn patterns(fit: &Fit, model: &Model, delta: f64, y: &[f64]) -> Patterns {
    let dips = dips(fit, model, delta / 2.0);
    let mut found = Vec::new();
    if drifts(fit, model, delta / 2.0, y, dips.first()) {
        found.push(Pattern::InTime);
    }
    if let Some(Dip { ball, .. }) = dips.first() {
        // `membership` has the distinct input of each row, so this is the first row at the centre.
        let row = fit.data.membership.iter().position(|&input| input == ball.centre());
        found.push(Pattern::InSpace { row: row.unwrap_or(0), count: ball.reading_count(fit) });
    }

    let mut balls = Vec::from_iter(dips.into_iter().map(|dip| dip.ball));
    // The sort is stable, so each centre keeps its clearest ball.
    balls.sort_by_key(Ball::centre);
    balls.dedup_by_key(|ball| ball.centre());
    Patterns { found, balls }
}

/// The dips and peaks in space, the clearest first. The clearest has the largest excess.
fn dips(fit: &Fit, model: &Model, delta: f64) -> Vec<Dip> {
    let balls = suspect_balls(fit, model);
    // Only the balls with the largest residuals are tested. The readings chose those, so δ is
    // shared among all possible balls.
    let share = (possible_balls(fit) as f64).recip();
    let contrasts =
        Vec::from_iter(balls.iter().map(|ball| Contrast::marking(fit, ball.inputs(), share)));
    let mut dips = Vec::new();
    for (ball, excess) in balls.into_iter().zip(excesses(fit, model, &contrasts, delta)) {
        if excess > 1.0 {
            dips.push(Dip { ball, excess });
        }
    }
    dips.sort_by(|a, b| b.excess.total_cmp(&a.excess));
    dips
}

/// Whether there is a pattern in time that the `clearest_dip` does not account for.
///
/// A table that was sorted by the readings themselves has none. Its rows are no longer in the order
/// of time, so their steady rise or fall is no drift (`sorted.rs`).
fn drifts(fit: &Fit, model: &Model, delta: f64, y: &[f64], clearest_dip: Option<&Dip>) -> bool {
    let threshold = match clearest_dip {
        Some(dip) => f64::max(1.0, dip.excess / CLEARER),
        None => 1.0,
    };
    let excesses = excesses(fit, model, &contrasts_in_time(fit, model, y), delta);
    excesses.iter().any(|&excess| excess > threshold) && !is_sorted(y, model.noise_sd())
}

impl Pattern {
    /// Renumbers its row for a longer table, in which row i of the tested data is row `rows[i]`.
    pub(crate) fn among(self, rows: &[usize]) -> Self {
        match self {
            Self::InSpace { row, count } => Self::InSpace { row: rows[row], count },
            Self::InTime => Self::InTime,
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let finding = match self {
            Self::InTime => "the readings follow the order of the rows".to_owned(),
            Self::InSpace { count, .. } => format!(
                "the readings nearest to this input, {count} in all, differ from those around them"
            ),
        };
        let cause = match self {
            Self::InTime => "a drift or a sudden shift",
            Self::InSpace { .. } => "a fault, or a change that is too sharp for the `lengthscale`",
        };
        write!(
            formatter,
            "{finding} by more than the model explains, so the intervals may be too narrow; \
             look for {cause}"
        )
    }
}

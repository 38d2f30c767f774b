//! Intervals on real data, with what those data say against the model.
//!
//! A bound's intervals hold only if the model is true. So every prediction also tests the model on
//! the same readings (`evidence/review.rs`), and carries the result.

use super::evidence::{Contradiction, Pattern, Review};
use crate::core::bound::Interval;
use crate::engine::predict::{Envelope, Predictor, Regressions, SdWk};
use crate::{Points, Result};

/// The least δ that the library accepts anywhere.
const LEAST_TEST_DELTA: f64 = 1e-280;

/// Intervals at a list of points, with the regression behind them.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// μ.
    pub mean: Vec<f64>,
    /// σ_GP.
    pub sd_gp: Vec<f64>,
    /// σ_WK.
    pub sd_wk: Vec<f64>,
    /// The bound's intervals for the function, without measurement noise.
    pub intervals: Vec<Interval>,
    /// Evidence that the model's assumptions are false, in which case the intervals promise nothing.
    pub contradiction: Option<Contradiction>,
    /// Weaker evidence against the model: a drift over the order of the rows, or a local dip or peak.
    pub patterns: Vec<Pattern>,
}

impl Predictor {
    /// Fits the readings `y` at `x`, tests the model on them, and gives the intervals at `at`.
    ///
    /// # Errors
    /// Those of [`Fit::new`](crate::regression::Fit::new), and [`Condition`](crate::Error::Condition)
    /// if the model is outside the bound's theorem. Data that refute the model are no error: the
    /// prediction says so.
    pub fn predict(&self, x: &Points, y: &[f64], at: &Points) -> Result<Prediction> {
        TestedFit::new(self, x, y, at.len(), self.delta())?.prediction(at)
    }
}

/// The δ of one output's test, where the tests of so many `outputs` share `delta`.
/// The share never falls below the least δ that is accepted, unless `delta` itself is lower.
pub(crate) fn test_delta(delta: f64, outputs: usize) -> f64 {
    let floor = delta.min(LEAST_TEST_DELTA);
    (delta / outputs as f64).max(floor)
}

/// One output's regressions, and the test of its model on the same readings.
pub(crate) struct TestedFit<'a> {
    /// One fit at the model's own ridge, and one at each further ridge that the bound asks for.
    pub regressions: Regressions<'a>,
    pub review: Review,
}

impl<'a> TestedFit<'a> {
    /// Fits `y` at `x`, for a prediction at so many `points`. A true model is refuted with probability
    /// `test_delta` at most.
    pub fn new(
        predictor: &'a Predictor,
        x: &Points,
        y: &[f64],
        points: usize,
        test_delta: f64,
    ) -> Result<Self> {
        let regressions = predictor.fit(x, y, points)?;
        let review = Review::new(predictor.model(), test_delta, regressions.at_own_ridge(), y)?;
        Ok(Self { regressions, review })
    }

    /// The distinct inputs, in the order by which the `review` names them.
    pub fn inputs(&self) -> &Points {
        &self.regressions.at_own_ridge().data.points
    }

    /// The intervals at the points `at`, with what the test found.
    pub fn prediction(self, at: &Points) -> Result<Prediction> {
        // `envelope` evaluates the regression at the points, and applies the bound to it.
        let Envelope { mean, sd_gp, sd_wk, intervals } =
            self.regressions.envelope(at, SdWk::Wanted)?;
        Ok(Prediction {
            mean,
            sd_gp,
            sd_wk,
            intervals,
            contradiction: self.review.contradiction,
            patterns: self.review.patterns.found,
        })
    }
}

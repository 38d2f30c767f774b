//! A bound, applied to all data at once.

use std::sync::Arc;

use super::Predictor;
use crate::base::error::same_count;
use crate::base::numeric::in_parallel;
use crate::base::replicates::Replicates;
use crate::core::bound::{Bound, Interval, Mixture};
use crate::core::regression::Fit;
use crate::lab::evidence::{Contradiction, Pattern, Review};
use crate::{Points, Result, limits};

/// Points that are solved for together. It is fixed, so that threads do not change the bits.
const BLOCK: usize = 512;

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
    /// Weaker evidence of that, which depends on the order of the rows.
    pub patterns: Vec<Pattern>,
}

/// A predictor's regressions on one set of data: at the model's ridge, then at the bound's others.
pub(crate) struct Fitted<'a> {
    predictor: &'a Predictor,
    fits: Vec<Fit>,
    pub review: Review,
}

impl Predictor {
    /// Fits the readings `y` at `x`, and gives the intervals at `at`, in blocks and in parallel.
    ///
    /// # Errors
    /// Those of [`Fit::new`], and [`Condition`](crate::Error::Condition) if the model is outside
    /// the bound's theorem. Data that refute the model are no error: the prediction says so.
    pub fn predict(&self, x: &Points, y: &[f64], at: &Points) -> Result<Prediction> {
        self.fit(x, y, at.len())?.predict(at, true)
    }

    /// Fits data, after making sure that predicting at so many `points` is within the limits.
    pub(crate) fn fit(&self, x: &Points, y: &[f64], points: usize) -> Result<Fitted<'_>> {
        same_count("x", x.inputs(), self.candidates().inputs(), "input")?;
        let data = Replicates::merge(x, y, self.model().prior_mean())?;
        let data = if self.model().ridge() == 0.0 { data.without_repeats(y)? } else { data };
        let distinct = data.groups.len();
        limits::OBSERVATIONS.check(&[distinct])?;
        limits::CANDIDATES.check(&[points])?;
        limits::PAIRS.check(&[distinct, points])?;
        limits::STORED.check(&[distinct, distinct, self.ridges()])?;
        // Beside the factors, a block of each thread and the results.
        let working = 3 * BLOCK * distinct * rayon::current_num_threads() + 12 * points;
        limits::ask_for_memory(&[distinct * distinct * self.ridges() + working])?;
        let observations = data.groups.iter().map(|group| group.count).sum();
        let variances = self.model().prior_variances(&data.points)?;
        let largest = variances.into_iter().fold(self.largest_prior_variance(), f64::max);
        self.bound().admit(self.model(), observations, largest)?;
        let fits = self.at_each_ridge(|model| Fit::merged(model, data.clone()))?;
        let summary = fits[0].estimates(&x.empty_like())?;
        let review = Review::new(self.model(), self.test_delta, &fits[0], &summary, y)?;
        Ok(Fitted { predictor: self, fits, review })
    }
}

impl Fitted<'_> {
    /// The distinct inputs, in the order in which the pools of the `review` count them.
    pub fn inputs(&self) -> &Points {
        &self.fits[0].data.points
    }

    /// The intervals of `mixture`, which hold at all times and are never empty.
    pub fn by_mixture(&self, at: &Points) -> Result<Vec<Interval>> {
        let mixture = self.predictor.with_bound(&(Arc::new(Mixture) as Arc<dyn Bound>));
        Ok(self.predict_by(&mixture, &[], at, false)?.intervals)
    }

    /// Without `with_weights`, σ_WK is computed only if the bound reads it.
    pub fn predict(&self, at: &Points, with_weights: bool) -> Result<Prediction> {
        self.predict_by(self.predictor, &self.fits[1..], at, with_weights)
    }

    fn predict_by(
        &self,
        predictor: &Predictor,
        others: &[Fit],
        at: &Points,
        with_weights: bool,
    ) -> Result<Prediction> {
        let reads_weights = predictor.needs_weights();
        let block = |start: usize| {
            let block = at.slice(start..at.len().min(start + BLOCK));
            let estimates = |fit: &Fit, wanted: bool| {
                fit.estimates_from(&block, fit.whitened_covariances(&block)?, wanted)
            };
            let mut regressions = vec![estimates(&self.fits[0], with_weights || reads_weights)?];
            for fit in others {
                regressions.push(estimates(fit, reads_weights)?);
            }
            let intervals =
                predictor.intervals_among(&Vec::from_iter(&regressions), at.len(), None)?;
            Result::Ok((regressions.swap_remove(0), intervals))
        };
        let starts: Vec<usize> = (0..at.len()).step_by(BLOCK).collect();
        let (contradiction, patterns) =
            (self.review.contradiction, self.review.patterns.found.clone());
        let mut prediction = Prediction { contradiction, patterns, ..Prediction::default() };
        for wave in starts.chunks(256) {
            for result in in_parallel(wave.len(), |index| block(wave[index])) {
                let (estimates, intervals) = result?;
                prediction.mean.extend(estimates.iter().map(|x| x.mean()));
                prediction.sd_gp.extend(estimates.iter().map(|x| x.sd_gp()));
                prediction.sd_wk.extend(estimates.iter().map(|x| x.sd_wk()));
                prediction.intervals.extend(intervals);
            }
        }
        Ok(prediction)
    }
}

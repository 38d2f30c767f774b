//! A bound, applied to all data at once.
//!
//! `Predictor::fit` makes one regression for each ridge λ that the bound needs. Those then give an
//! `Envelope`: μ, σ_GP, σ_WK and the bound's intervals at any list of points.
//!
//! A bound's *overrides* are its answers to `Bound::reads_weights` and `Bound::is_linear`. Both
//! allow shortcuts, so `overrides.rs` *confirms* them: it calls the bound on altered regressions,
//! and fails if an answer was wrong. The *weights* are q = (K + λI)⁻¹k(x), and σ_WK = R‖q‖ for the
//! noise scale R.

use std::sync::Arc;

use super::Predictor;
use crate::base::numeric::in_parallel;
use crate::base::replicates::Replicates;
use crate::base::require::same_count;
use crate::core::bound::{Bound, Interval, Mixture};
use crate::core::regression::Fit;
use crate::{Points, Result, limits};

/// Points that are solved for together. It is fixed, so that threads do not change the bits.
const BLOCK: usize = 512;
/// So many blocks are held in memory before their results are copied out.
const BLOCKS_PER_WAVE: usize = 256;
/// Confirming a bound's overrides takes up to eight more calls of it, so not every block does that.
const BLOCKS_PER_CONFIRMATION: usize = 64;
/// For the estimate of memory: the matrices that a thread holds while it solves a block.
const MATRICES_PER_BLOCK: usize = 3;
/// Likewise, the results at a point, with room for their lists to grow.
const NUMBERS_PER_POINT: usize = 12;

/// Whether the caller reads σ_WK, which costs a second solve at each point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SdWk {
    /// σ_WK is always computed.
    Wanted,
    /// It is computed if the intervals need it. Otherwise `Envelope::sd_wk` may hold only the upper
    /// limit R·σ_GP/√λ of Lemma 4, so the caller must not read it.
    OnlyForTheBound,
}

/// Intervals at a list of points, with the regression behind them.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Envelope {
    /// μ.
    pub mean: Vec<f64>,
    /// σ_GP.
    pub sd_gp: Vec<f64>,
    /// σ_WK.
    // Within the crate, it may be only an upper limit unless `SdWk::Wanted` was passed.
    pub sd_wk: Vec<f64>,
    /// The bound's intervals for the function, without measurement noise.
    pub intervals: Vec<Interval>,
}

/// A predictor's regressions on one set of data: at the model's ridge, then at the bound's others.
pub(crate) struct Regressions<'a> {
    predictor: &'a Predictor,
    fits: Vec<Fit>,
}

impl Predictor {
    /// Fits the readings `y` at `x`, and gives the intervals at `at`. The model is taken on trust.
    pub(crate) fn envelope(&self, x: &Points, y: &[f64], at: &Points) -> Result<Envelope> {
        self.fit(x, y, at.len())?.envelope(at, SdWk::Wanted)
    }

    /// Fits data, after making sure that predicting at so many `points` is within the limits.
    pub(crate) fn fit(&self, x: &Points, y: &[f64], points: usize) -> Result<Regressions<'_>> {
        same_count("x", x.inputs(), self.candidates().inputs(), "input")?;
        let data = Replicates::merge(x, y, self.model().prior_mean())?;
        // A ridge of 0 interpolates. Equal repeats then count once, and unequal ones are refused.
        let data = if self.model().ridge() == 0.0 { data.without_repeats(y)? } else { data };
        self.admit_sizes(data.groups.len(), points)?;
        let observations = data.groups.iter().map(|group| group.count).sum();
        let variances = self.model().prior_variances(&data.points)?;
        let largest = variances.into_iter().fold(self.largest_prior_variance(), f64::max);
        // The bound may refuse data that break its conditions, before the long fit.
        self.bound().admit(self.model(), observations, largest)?;
        let fits = self.at_each_ridge(|model| Fit::merged(model, data.clone()))?;
        Ok(Regressions { predictor: self, fits })
    }

    /// Refuses so many `distinct` inputs and `points` if they are past a limit, or past the memory.
    fn admit_sizes(&self, distinct: usize, points: usize) -> Result<()> {
        limits::OBSERVATIONS.check(&[distinct])?;
        limits::CANDIDATES.check(&[points])?;
        limits::PAIRS.check(&[distinct, points])?;
        limits::STORED.check(&[distinct, distinct, self.ridges()])?;
        let factors = distinct * distinct * self.ridges();
        let blocks = MATRICES_PER_BLOCK * BLOCK * distinct * rayon::current_num_threads();
        limits::ask_for_memory(&[factors + blocks + NUMBERS_PER_POINT * points])
    }
}

impl Regressions<'_> {
    /// The one at the model's own ridge.
    pub fn at_own_ridge(&self) -> &Fit {
        &self.fits[0]
    }

    /// The intervals of the bound `mixture`, whatever the predictor's own bound is. They hold at all
    /// times and are never empty. So they stand in when that bound gives an empty interval.
    /// They also serve to test whether the safe action is past a limit.
    pub fn by_mixture(&self, at: &Points) -> Result<Vec<Interval>> {
        let mixture = self.predictor.with_bound(&(Arc::new(Mixture) as Arc<dyn Bound>));
        // `mixture` needs no fits at other ridges.
        Ok(self.envelope_by(&mixture, &[], at, SdWk::OnlyForTheBound)?.intervals)
    }

    /// The bound's intervals at the points `at`, worked out in blocks and in parallel.
    pub fn envelope(&self, at: &Points, sd_wk: SdWk) -> Result<Envelope> {
        self.envelope_by(self.predictor, &self.fits[1..], at, sd_wk)
    }

    /// The same by the bound of this `predictor`, with the fits at the other ridges that it needs.
    fn envelope_by(
        &self,
        predictor: &Predictor,
        at_other_ridges: &[Fit],
        at: &Points,
        sd_wk: SdWk,
    ) -> Result<Envelope> {
        let needs_weights = predictor.needs_weights();
        let regressions_at = |points: &Points| {
            let estimates = |fit: &Fit, with_weights: bool| {
                fit.estimates_from(points, fit.whitened_covariances(points)?, with_weights)
            };
            let with_weights = needs_weights || sd_wk == SdWk::Wanted;
            let mut regressions = vec![estimates(self.at_own_ridge(), with_weights)?];
            for fit in at_other_ridges {
                regressions.push(estimates(fit, needs_weights)?);
            }
            Result::Ok(regressions)
        };
        let of_block = |start: usize| {
            let mut regressions = regressions_at(&at.slice(start..at.len().min(start + BLOCK)))?;
            let borrowed = Vec::from_iter(&regressions);
            // Both calls pass the number of points in all blocks, since a width may depend on it.
            if (start / BLOCK).is_multiple_of(BLOCKS_PER_CONFIRMATION) {
                predictor.confirm_overrides(&borrowed, at.len())?;
            }
            let intervals = predictor.intervals_of_block(&borrowed, at.len())?;
            Result::Ok((regressions.swap_remove(0), intervals))
        };
        let starts: Vec<usize> = (0..at.len()).step_by(BLOCK).collect();
        let mut envelope = Envelope::default();
        for wave in starts.chunks(BLOCKS_PER_WAVE) {
            for result in in_parallel(wave.len(), |index| of_block(wave[index])) {
                let (estimates, intervals) = result?;
                envelope.mean.extend(estimates.iter().map(|x| x.mean()));
                envelope.sd_gp.extend(estimates.iter().map(|x| x.sd_gp()));
                envelope.sd_wk.extend(estimates.iter().map(|x| x.sd_wk()));
                envelope.intervals.extend(intervals);
            }
        }
        Ok(envelope)
    }
}

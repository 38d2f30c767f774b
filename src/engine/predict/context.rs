//! What stays the same from one set of data to the next: the model, δ, the candidates, and two caches.
//!
//! One cache is the greedy design, which gives an upper limit on the information gain ½Λ, with
//! Λ = ln det(I + K/λ). The other is a table of the quantile of |b + σZ| for a standard normal Z,
//! the *folded normal*. A bound reaches both through the trait `Domain`.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::backstage::{Backstage, Observed};
use crate::base::numeric::FoldedQuantile;
use crate::base::require::probability;
use crate::core::bound::Domain;
use crate::core::regression::Model;
use crate::engine::sequential::{Candidates, Sequential};
use crate::{Points, Result, limits};

#[derive(Debug)]
pub(super) struct Context {
    pub model: Model,
    pub delta: f64,
    pub candidates: Arc<Candidates>,
    /// It is built once a bound asks for the information gain.
    greedy: Mutex<Option<GreedyDesign>>,
    folded: OnceLock<FoldedQuantile>,
}

impl Context {
    pub fn new(model: Model, delta: f64, candidates: Arc<Points>) -> Result<Self> {
        let delta = probability("delta", delta)?;
        let candidates = Arc::new(Candidates::new(&model, candidates)?);
        Ok(Self { model, delta, candidates, greedy: Mutex::new(None), folded: OnceLock::new() })
    }

    /// For one call of a bound, as part of a prediction at so many `points`.
    /// `observed` has the raw data, if the bound is a user's running code (`backstage.rs`).
    pub fn occasion(&self, points: usize, observed: Option<Observed>) -> Occasion<'_> {
        // A bound for all candidates must also hold at all the points that are asked for.
        let count = points.max(self.candidates.points.len());
        let backstage =
            Backstage { attained_share: greedy_share(), observed, ..Backstage::new(count) };
        Occasion { context: self, backstage }
    }

    /// An upper limit on the gain of any `count` observations: the greedy design's, over 1 − 1/e.
    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let points = &self.candidates.points;
        limits::STORED.check(&[count.min(points.len()), points.len()])?;
        let mut greedy = self.greedy.lock().unwrap_or_else(PoisonError::into_inner);
        let design = match &mut *greedy {
            Some(design) => design,
            None => greedy.insert(GreedyDesign::new(self)?),
        };
        while design.gains.len() <= count {
            design.extend(self)?;
        }
        Ok(design.gains[count] / greedy_share())
    }
}

/// The design that always observes the candidate of the largest variance.
#[derive(Debug)]
struct GreedyDesign {
    regression: Sequential,
    /// Its information gain ½Λ after 0, 1, 2 … observations.
    gains: Vec<f64>,
}

impl GreedyDesign {
    fn new(context: &Context) -> Result<Self> {
        // Only variances are read, so the work for σ_WK is skipped.
        let with_weights = false;
        let regression =
            Sequential::shared(&context.model, context.candidates.clone(), with_weights)?;
        Ok(Self { regression, gains: vec![0.0] })
    }

    /// Adds one observation to the design, and records the gain.
    fn extend(&mut self, Context { model, candidates, .. }: &Context) -> Result<()> {
        // In single precision, variances that differ by rounding tie on every processor. The first
        // wins: hence `min_by` in reverse, since `max_by` would take the last.
        let rounded = |variance: f64| (variance / candidates.largest_prior_variance) as f32;
        let variances = self.regression.estimates()?.iter().map(|x| rounded(x.raw_variance_gp()));
        let first_largest = variances.enumerate().min_by(|(_, a), (_, b)| b.total_cmp(a));
        let widest = first_largest.map_or(0, |(candidate, _)| candidate);
        // The gain does not depend on the value that is read, so the prior mean stands in for it.
        let reading = self.regression.prepare(
            &candidates.points[widest],
            Some(widest),
            model.prior_mean(),
        )?;
        self.regression.commit(reading);
        self.gains.push(0.5 * self.regression.estimates()?.log_det());
        Ok(())
    }
}

/// The gain is submodular, so always sampling the largest variance reaches 1 − 1/e of the best.
fn greedy_share() -> f64 {
    1.0 - (-1.0f64).exp()
}

/// A [`Context`] as one call of a bound sees it.
#[derive(Debug)]
pub(super) struct Occasion<'a> {
    context: &'a Context,
    backstage: Backstage,
}

impl Domain for Occasion<'_> {
    fn count(&self) -> usize {
        self.backstage.candidates
    }

    fn largest_prior_variance(&self) -> f64 {
        self.context.candidates.largest_prior_variance
    }

    fn max_information_gain(&self, count: usize) -> Result<f64> {
        self.context.max_information_gain(count)
    }

    fn folded_quantile(&self) -> Option<&FoldedQuantile> {
        Some(self.context.folded.get_or_init(|| FoldedQuantile::tabulated(self.context.delta)))
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }
}

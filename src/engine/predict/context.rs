//! What stays the same from one set of data to the next.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::backstage::{Backstage, Observed};
use crate::base::error::probability;
use crate::base::numeric::FoldedQuantile;
use crate::core::bound::Domain;
use crate::core::regression::Model;
use crate::engine::sequential::{Candidates, Sequential};
use crate::{Points, Result, limits};

#[derive(Debug)]
pub(super) struct Setting {
    pub model: Model,
    pub delta: f64,
    pub candidates: Arc<Candidates>,
    /// A cache: the greedy design so far, and its gain after each observation.
    greedy: Mutex<(Option<Sequential>, Vec<f64>)>,
    folded: OnceLock<FoldedQuantile>,
}

impl Setting {
    pub fn new(model: Model, delta: f64, candidates: Arc<Points>) -> Result<Self> {
        let delta = probability("delta", delta)?;
        let candidates = Arc::new(Candidates::new(&model, candidates)?);
        let greedy = Mutex::new((None, vec![0.0]));
        Ok(Self { model, delta, candidates, greedy, folded: OnceLock::new() })
    }

    /// For one call of a bound, as part of a prediction at so many `points`.
    pub fn occasion(&self, points: usize, observed: Option<Observed>) -> Occasion<'_> {
        // A bound for all candidates must also hold at all the points that are asked for.
        let count = points.max(self.candidates.points.len());
        let backstage =
            Backstage { attained_share: greedy_share(), observed, ..Backstage::new(count) };
        Occasion { setting: self, backstage }
    }

    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let points = &self.candidates.points;
        limits::STORED.check(&[count.min(points.len()), points.len()])?;
        let (design, gains) = &mut *self.greedy.lock().unwrap_or_else(PoisonError::into_inner);
        let design = match design {
            Some(design) => design,
            None => design.insert(Sequential::shared(&self.model, self.candidates.clone(), false)?),
        };
        while gains.len() <= count {
            // Single precision makes the first of several equal variances win on every processor.
            let scaled = |variance: f64| (variance / self.candidates.largest_prior_variance) as f32;
            let variances = design.estimates()?.iter().map(|x| scaled(x.raw_variance_gp()));
            let widest =
                variances.enumerate().min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |x| x.0);
            let update = design.prepare(&points[widest], Some(widest), self.model.prior_mean())?;
            design.commit(update);
            gains.push(0.5 * design.estimates()?.log_det());
        }
        Ok(gains[count] / greedy_share())
    }
}

/// The gain is submodular, so always sampling the largest variance reaches 1 − 1/e of the best.
fn greedy_share() -> f64 {
    1.0 - (-1.0f64).exp()
}

/// A [`Setting`] as one call of a bound sees it.
#[derive(Debug)]
pub(super) struct Occasion<'a> {
    setting: &'a Setting,
    backstage: Backstage,
}

impl Domain for Occasion<'_> {
    fn count(&self) -> usize {
        self.backstage.candidates
    }

    fn largest_prior_variance(&self) -> f64 {
        self.setting.candidates.largest_prior_variance
    }

    fn max_information_gain(&self, count: usize) -> Result<f64> {
        self.setting.max_information_gain(count)
    }

    fn folded_quantile(&self) -> Option<&FoldedQuantile> {
        Some(self.setting.folded.get_or_init(|| FoldedQuantile::tabulated(self.setting.delta)))
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }
}

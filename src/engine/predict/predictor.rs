//! A model with a bound: the one way from a regression to intervals.

use std::fmt;
use std::sync::Arc;

use super::setting::Setting;
use crate::base::error::probability;
use crate::base::numeric::first_failing;
use crate::core::bound::{Bound, Interval, Observed, Posterior};
use crate::core::regression::{Estimates, Model};
use crate::engine::sequential::Candidates;
use crate::{Error, Points, Result};

/// A model, a bound, a confidence and the candidates: all that intervals need besides data.
#[derive(Clone)]
pub struct Predictor {
    setting: Arc<Setting>,
    bound: Arc<dyn Bound>,
    pub(super) test_delta: f64,
}

impl Predictor {
    /// `candidates` are the points of interest, which some bounds count or search.
    pub fn new(
        model: Model,
        bound: Arc<dyn Bound>,
        delta: f64,
        candidates: impl Into<Arc<Points>>,
    ) -> Result<Self> {
        let setting = Arc::new(Setting::new(model, delta, candidates.into())?);
        Ok(Self { setting, bound, test_delta: delta })
    }

    /// Sets how often a true model may be refuted, in place of δ. Several outputs can so share one.
    pub fn with_test_delta(self, delta: f64) -> Result<Self> {
        Ok(Self { test_delta: probability("delta", delta)?, ..self })
    }

    /// The candidates.
    pub fn candidates(&self) -> &Points {
        &self.setting.candidates.points
    }

    /// The same with another bound. The two share their caches.
    pub(crate) fn with_bound(&self, bound: &Arc<dyn Bound>) -> Self {
        Self { bound: bound.clone(), ..self.clone() }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.setting.model
    }

    pub(crate) fn bound(&self) -> &dyn Bound {
        &*self.bound
    }

    pub(crate) fn delta(&self) -> f64 {
        self.setting.delta
    }

    pub(crate) fn largest_prior_variance(&self) -> f64 {
        self.setting.candidates.largest_prior_variance
    }

    pub(crate) fn shared_candidates(&self) -> &Arc<Candidates> {
        &self.setting.candidates
    }

    /// Whether ‖q‖ must be computed.
    pub(crate) fn needs_weights(&self) -> bool {
        self.bound.reads_weights() || self.model().allowance() > 0.0
    }

    /// How many regressions the bound needs.
    pub(crate) fn ridges(&self) -> usize {
        1 + self.bound.other_ridges(self.model()).len()
    }

    /// Builds something for the model, and then for each other ridge that is not too small.
    pub(crate) fn at_each_ridge<T>(&self, build: impl Fn(&Model) -> Result<T>) -> Result<Vec<T>> {
        let mut built = vec![build(self.model())?];
        for ridge in self.bound.other_ridges(self.model()) {
            match build(&self.model().clone().with_ridge(ridge)?) {
                Err(Error::Singular { .. }) => {}
                other => built.push(other?),
            }
        }
        Ok(built)
    }

    /// The bound's intervals for regressions in the order of `at_each_ridge`. Only running code
    /// asks what was `observed`.
    pub(crate) fn intervals(
        &self,
        regressions: &[&Estimates],
        observed: &dyn Fn() -> Observed,
    ) -> Result<Vec<Interval>> {
        self.intervals_among(regressions, 0, self.bound.is_code().then(observed).as_ref())
    }

    /// Nothing that a bound returns reaches a caller without passing here.
    pub(super) fn intervals_among(
        &self,
        regressions: &[&Estimates],
        points: usize,
        observed: Option<&Observed>,
    ) -> Result<Vec<Interval>> {
        let (estimates, others) = (regressions[0], &regressions[1..]);
        let candidates = points.max(self.candidates().len());
        let (model, delta, domain) = (self.model(), self.delta(), &*self.setting);
        let posterior = Posterior { model, delta, estimates, others, candidates, domain, observed };
        let intervals = posterior.intervals_of(&*self.bound)?;
        let refuse = |reason: String| Err(Error::condition(self.bound.name(), reason));
        let asked = estimates.iter().len();
        if intervals.len() != asked {
            return refuse(format!("gave {} intervals for {asked} points", intervals.len()));
        }
        let proper = |interval: &Interval| {
            (interval.lower <= interval.upper) & (interval.width() <= f64::MAX)
        };
        // The adapter of running code has checked its answer, which may be empty at single points.
        match first_failing(|| intervals.iter().copied(), proper).filter(|_| observed.is_none()) {
            None => Ok(intervals),
            Some(Interval { lower, upper }) => {
                refuse(format!("gave [{lower}, {upper}], which is not a finite interval"))
            }
        }
    }
}

impl fmt::Debug for Predictor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bound, model, delta) = (self.bound.name(), self.model(), self.delta());
        write!(
            formatter,
            "Predictor {{ bound: {bound:?}, model: {model:?}, delta: {delta:?}, .. }}"
        )
    }
}

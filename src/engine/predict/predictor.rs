//! A model with a bound: the one way from a regression to intervals.
//!
//! A bound may ask for regressions at *other ridges* than the model's λ. Its *overrides* are its
//! answers to `reads_weights` and `is_linear`, which `overrides.rs` tests by calling it. An
//! *occasion* (`context.rs`) is what one call of the bound is told about the candidates. *Running
//! code* is a bound that calls a user's implementation with the raw data (`backstage.rs`).

use std::fmt;
use std::sync::Arc;

use super::allowance::intervals_with_allowance;
use super::backstage::{Backstage, Observed, is_code};
use super::context::{Context, Occasion};
use super::overrides::{self, Schedule};
use crate::base::numeric::first_failing;
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::{Estimates, Model};
use crate::engine::sequential::Candidates;
use crate::{Error, Points, Result};

/// A model, a bound, a confidence and the candidates: all that intervals need besides data.
#[derive(Clone)]
pub struct Predictor {
    context: Arc<Context>,
    bound: Arc<dyn Bound>,
    /// When the overrides are next tested. Clones share it, so that an audit does not test them anew
    /// in every trial.
    overrides_schedule: Arc<Schedule>,
}

impl Predictor {
    /// `candidates` are the points of interest, which some bounds count or search.
    pub fn new(
        model: Model,
        bound: Arc<dyn Bound>,
        delta: f64,
        candidates: impl Into<Arc<Points>>,
    ) -> Result<Self> {
        let context = Arc::new(Context::new(model, delta, candidates.into())?);
        Ok(Self { context, bound, overrides_schedule: Arc::default() })
    }

    /// The candidates.
    pub fn candidates(&self) -> &Points {
        &self.context.candidates.points
    }

    /// The same with another bound. The two share their caches.
    pub(crate) fn with_bound(&self, bound: &Arc<dyn Bound>) -> Self {
        Self {
            context: self.context.clone(),
            bound: bound.clone(),
            overrides_schedule: Arc::default(),
        }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.context.model
    }

    pub(crate) fn bound(&self) -> &dyn Bound {
        &*self.bound
    }

    pub(crate) fn delta(&self) -> f64 {
        self.context.delta
    }

    pub(crate) fn largest_prior_variance(&self) -> f64 {
        self.context.candidates.largest_prior_variance
    }

    pub(crate) fn shared_candidates(&self) -> &Arc<Candidates> {
        &self.context.candidates
    }

    /// Whether the norm of the weights q = (K + λI)⁻¹k(x) must be computed. σ_WK needs it, and so
    /// does the widening for the model's allowance (`allowance.rs`).
    pub(crate) fn needs_weights(&self) -> bool {
        self.bound.reads_weights() || self.model().allowance() > 0.0
    }

    /// How many regressions the bound needs.
    pub(crate) fn ridges(&self) -> usize {
        1 + self.bound.other_ridges(self.model()).len()
    }

    /// Builds something for the model, and then for each other ridge. One of those is skipped if
    /// its regression is singular.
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
        let observed = is_code(self.bound()).then(observed);
        // The bound's N is the number of candidates, or of points if that is more. So 0 adds none.
        let occasion = self.context.occasion(0, observed);
        let posterior = self.posterior(regressions, &occasion);
        if self.overrides_schedule.is_due(&posterior) {
            overrides::confirm(self.bound(), &posterior)?;
            self.overrides_schedule.record_pass(&posterior);
        }
        self.proper_intervals(&posterior)
    }

    /// The same for one block of a prediction. `points` counts those of all its blocks.
    pub(super) fn intervals_of_block(
        &self,
        regressions: &[&Estimates],
        points: usize,
    ) -> Result<Vec<Interval>> {
        let occasion = self.context.occasion(points, None);
        self.proper_intervals(&self.posterior(regressions, &occasion))
    }

    /// Holds the bound to its overrides, on regressions at some of so many `points`.
    pub(super) fn confirm_overrides(
        &self,
        regressions: &[&Estimates],
        points: usize,
    ) -> Result<()> {
        let occasion = self.context.occasion(points, None);
        overrides::confirm(self.bound(), &self.posterior(regressions, &occasion))
    }

    fn posterior<'a>(
        &'a self,
        regressions: &'a [&'a Estimates],
        occasion: &'a Occasion<'a>,
    ) -> Posterior<'a> {
        Posterior {
            model: self.model(),
            delta: self.delta(),
            estimates: regressions[0],
            others: &regressions[1..],
            domain: occasion,
        }
    }

    /// Nothing that a bound returns reaches a caller without passing here.
    fn proper_intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        // This calls the bound, and widens its intervals if the model has an allowance.
        let intervals = intervals_with_allowance(self.bound(), posterior)?;
        let refuse = |reason: String| Err(Error::condition(self.bound.name(), reason));
        let asked = posterior.estimates.iter().len();
        if intervals.len() != asked {
            return refuse(format!("gave {} intervals for {asked} points", intervals.len()));
        }
        let is_proper = |interval: &Interval| {
            (interval.lower <= interval.upper) & (interval.width() <= f64::MAX)
        };
        match first_failing(|| intervals.iter().copied(), is_proper) {
            None => Ok(intervals),
            // Only running code has `observed` data. Its adapter has checked its answer, which may be
            // empty at single points.
            Some(_) if Backstage::of(posterior).observed.is_some() => Ok(intervals),
            Some(Interval { lower, upper }) => {
                refuse(format!("gave [{lower}, {upper}], which is not a finite interval"))
            }
        }
    }
}

impl fmt::Debug for Predictor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = self.bound.name();
        let model = self.model();
        let delta = self.delta();
        write!(
            formatter,
            "Predictor {{ bound: {bound:?}, model: {model:?}, delta: {delta:?}, .. }}"
        )
    }
}

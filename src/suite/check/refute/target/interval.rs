//! Calls the bound on a scene, and sorts out what it returns.
//!
//! A *scene* is some data in summary, with one point at which the interval is wanted. Its
//! regression has a closed form, which the bound gets as an ordinary [`Posterior`].
//!
//! A bound may fail to give an interval in two ways. [`Error::Condition`] says that this scene is
//! no fair test, and the search goes on elsewhere. [`Error::Width`] says that the bound is at fault.

use std::cell::Cell;

use super::Target;
use crate::core::bound::{Interval, Posterior};
use crate::core::regression::Estimates;
use crate::suite::check::Scene;
use crate::{Error, Result};

/// The reason for skipping a scene in which a width such as `b/sd_wk` is 0/0.
pub(crate) const NO_WEIGHTS: &str = "has no proper half-width where no reading has a weight";

/// What the regression and the bound make of a scene.
pub(super) struct Response {
    /// μ.
    pub mean: f64,
    /// `None` if it is empty, since the bound finds that the data contradict its assumptions.
    pub interval: Option<Interval>,
}

impl Target<'_> {
    /// The bound's interval, or `None` if it is empty. The factor that the search may put on its
    /// width is not applied.
    pub(crate) fn interval(&self, scene: &Scene) -> Result<Option<Interval>> {
        Ok(self.response_to(scene)?.interval)
    }

    pub(super) fn response_to(&self, scene: &Scene) -> Result<Response> {
        self.count_call();
        let regressions = Regressions::of(self, scene);
        let domain = scene.domain(self.model.ridge(), self.prior_variance());
        // This calls the bound and adds the model's allowance. Where a side condition of the claim
        // is broken, it gives the whole line instead (`side_conditions.rs`).
        let intervals = self.claimed_intervals(&Posterior {
            model: &self.model,
            delta: self.delta(),
            estimates: &regressions.at_model_ridge,
            others: &Vec::from_iter(&regressions.at_other_ridges),
            domain: &domain,
        });
        let mean = regressions.mean();
        let has_no_weights = regressions.has_readings_but_no_weights();
        regressions.recycle();

        // Some attacks have infinitely many candidates. That is no fair test of a bound that reads
        // their number N as a whole number, or fails on it.
        let is_improper = matches!(intervals, Err(Error::Width { .. }));
        if scene.has_countless_candidates() && (is_improper || domain.was_counted()) {
            return Err(self.unfair_test("needs candidates that can be counted"));
        }
        let interval = match intervals.as_deref() {
            Ok(&[interval]) if interval.width() >= 0.0 => Some(interval),
            Err(Error::Contradiction { .. }) => None,
            Ok(_) | Err(Error::Width { .. }) if has_no_weights => {
                return Err(self.unfair_test(NO_WEIGHTS));
            }
            Ok(improper) => return Err(self.improper_width(improper, scene)),
            Err(error) => return Err(error.clone()),
        };
        Ok(Response { mean, interval })
    }

    fn unfair_test(&self, reason: &str) -> Error {
        Error::condition(self.subject.plain.name(), reason)
    }

    fn improper_width(&self, intervals: &[Interval], scene: &Scene) -> Error {
        Error::Width {
            bound: self.subject.plain.name().to_owned(),
            fault: format!("{intervals:?} in place of one proper interval"),
            setting: format!("{:?}, δ = {}, {scene:?}", self.model, self.delta()),
            output: None,
        }
    }
}

thread_local! {
    /// Used regressions, whose memory the next call takes over, since a search makes millions of
    /// calls. Their values are never read again.
    static SPARE: Cell<Vec<Estimates>> = const { Cell::new(Vec::new()) };
}

/// The regressions of one scene, each at its one point.
struct Regressions {
    at_model_ridge: Estimates,
    /// For a bound that asks for regressions at further ridges.
    at_other_ridges: Vec<Estimates>,
    /// What was not needed of [`SPARE`].
    spare: Vec<Estimates>,
}

impl Regressions {
    fn of(target: &Target<'_>, scene: &Scene) -> Self {
        let mut spare = SPARE.take();
        let mut regression_at = |ridge: f64| {
            // The sign is −1 if the setting mirrors the readings, and otherwise 1.
            let closed_form = scene.regression(ridge, target.prior_variance(), target.sign());
            closed_form.estimates(&target.model, spare.pop())
        };
        let at_model_ridge = regression_at(target.model.ridge());
        let at_other_ridges = target.other_ridges.iter().copied().map(regression_at).collect();
        Self { at_model_ridge, at_other_ridges, spare }
    }

    fn mean(&self) -> f64 {
        self.at_model_ridge.get(0).map_or(0.0, |estimate| estimate.mean())
    }

    /// Whether there are readings, but none of them bears on μ.
    fn has_readings_but_no_weights(&self) -> bool {
        let estimates = &self.at_model_ridge;
        estimates.observations() > 0 && estimates.sums.weights_squared[0] == 0.0
    }

    /// Leaves the memory to the next call on this thread.
    fn recycle(mut self) {
        self.spare.extend(self.at_other_ridges);
        self.spare.push(self.at_model_ridge);
        SPARE.set(self.spare);
    }
}

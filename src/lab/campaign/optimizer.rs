//! Ask and tell: the loop of Algorithm 1, with a test of the model before each step.
//!
//! The *plain loop* is the algorithm without that test. It has one *tracker* for each output, which
//! updates the intervals at all candidates reading by reading. The optimizer also keeps the readings
//! themselves, and reviews them afresh (`review.rs`) whenever it is asked. The review leaves out
//! *copies*, which are readings that are not independent, and raises *objections* to candidates.

use std::sync::Arc;

use super::Decision;
use super::decision::Certified;
use super::experiments::Experiments;
use super::objections::Objections;
use super::review::Reviewed;
use crate::base::error::each_output;
use crate::core::bound::{Bound, Mixture};
use crate::engine::predict::Predictor;
use crate::engine::strategy::{PlainLoop, Problem, SafeOpt};
use crate::lab::evidence::Measured;
use crate::lab::prediction::TestedFit;
use crate::{Error, Points, Result};

impl Problem {
    /// Starts ask and tell, with no data.
    pub fn optimizer(&self) -> Result<Optimizer> {
        Ok(Optimizer {
            plain: PlainLoop::new(self)?,
            actions: self.candidates().empty_like(),
            readings: vec![Vec::new(); self.algorithm.outputs.len()],
        })
    }
}

/// A [`Problem`] with the readings so far.
#[derive(Debug, Clone)]
pub struct Optimizer {
    plain: PlainLoop,
    /// Every action that was told, for the test of the model.
    actions: Points,
    /// For each output, its reading at each of the `actions`.
    readings: Vec<Vec<Option<f64>>>,
}

impl Optimizer {
    /// The next action. Asking changes nothing.
    ///
    /// If the readings refute the model or show a drift, nothing is certified, the action is the safe
    /// one, and [`Decision::must_stop`] says so. Those tests cost the cube of the distinct inputs.
    ///
    /// # Errors
    /// [`Error::NoAction`] if the readings leave no action to fall back on.
    pub fn ask(&self) -> Result<Decision> {
        let decision = self.after_review(decide)?;
        if decision.action.is_empty() {
            let reasons: Vec<String> = decision.warnings.iter().map(ToString::to_string).collect();
            return Err(Error::NoAction { reason: reasons.join("; ") });
        }
        Ok(decision)
    }

    /// Adds one reading for each output, taken at any `action`. `None` stands for a failed
    /// measurement. If one reading is refused, none is added.
    pub fn tell<Y: Copy + Into<Option<f64>>>(
        &mut self,
        action: &[f64],
        readings: &[Y],
    ) -> Result<()> {
        let candidates = self.plain.problem.candidates();
        candidates.admit("x", action)?;
        let candidate = candidates.position(action);
        let readings: Vec<Option<f64>> = readings.iter().map(|&y| y.into()).collect();
        self.plain.observe(action, candidate, &readings)?;
        self.actions.push(action);
        for (column, reading) in self.readings.iter_mut().zip(readings) {
            column.push(reading);
        }
        Ok(())
    }

    /// SafeOpt's potential maximisers: the certified candidates that may be the best.
    pub fn maximizers(&self) -> Result<Vec<usize>> {
        self.after_review(|plain, fits, objections| {
            Ok(safeopt(plain, &certify(plain, fits, objections)?).maximizers())
        })
    }

    /// SafeOpt's expanders: the certified candidates at which a reading may certify another.
    pub fn expanders(&self) -> Result<Vec<usize>> {
        self.after_review(|plain, fits, objections| {
            safeopt(plain, &certify(plain, fits, objections)?).expanders()
        })
    }

    /// Reviews all that was told. `then` gets the loop on the independent readings, their fits, and
    /// what the readings object to.
    fn after_review<T>(
        &self,
        then: impl Fn(&PlainLoop, &[TestedFit<'_>], Objections) -> Result<T>,
    ) -> Result<T> {
        let problem = &self.plain.problem;
        // The review fits at every ridge that a predictor's bound asks for. The test needs only the
        // model's own, so the bound is swapped for `mixture`, which asks for no other.
        let mixture: Arc<dyn Bound> = Arc::new(Mixture);
        let fitting_predictors: Vec<Predictor> =
            problem.predictors.iter().map(|predictor| predictor.with_bound(&mixture)).collect();
        let experiments = Experiments::with_missing_as_failed(&self.actions, &self.readings);
        // The fits will be asked for an interval at one point only, the safe action. The trackers
        // give those at the candidates.
        let points = 1;
        let Reviewed { data, fits, objections } =
            Reviewed::new(problem, &fitting_predictors, &experiments, points)?;
        // The trackers have taken the copies too, and cannot give them back. So new ones stand in.
        if objections.has_copies() {
            return then(&loop_after(problem, &data)?, &fits, objections);
        }
        then(&self.plain, &fits, objections)
    }
}

/// The state of the loop once each output's `data` are in.
pub(super) fn loop_after(problem: &Problem, data: &[Measured]) -> Result<PlainLoop> {
    let mut plain = PlainLoop::new(problem)?;
    each_output(data.len(), |output| {
        plain.trackers[output].observe_all(&data[output].x, &data[output].y)
    })?;
    Ok(plain)
}

/// The decision on the intervals of the loop's trackers.
pub(super) fn decide(
    plain: &PlainLoop,
    fits: &[TestedFit<'_>],
    objections: Objections,
) -> Result<Decision> {
    // `plain.likely()` gives μ ± σ_GP, which only the greedy strategy asks for.
    certify(plain, fits, objections)?.decide(&plain.problem, &plain.trackers, || plain.likely())
}

/// The safe set by the intervals of the loop's trackers, less what the readings object to.
fn certify(plain: &PlainLoop, fits: &[TestedFit<'_>], objections: Objections) -> Result<Certified> {
    Certified::new(&plain.problem, fits, objections, |output| {
        // A real action rests on these intervals. So the bound is held to what it says of itself at
        // every step (`engine/predict/overrides.rs`), which costs little beside the test of the model.
        plain.trackers[output].confirm_overrides()?;
        plain.trackers[output].intervals()
    })
}

fn safeopt<'a>(plain: &'a PlainLoop, certified: &'a Certified) -> SafeOpt<'a> {
    SafeOpt {
        problem: &plain.problem,
        trackers: &plain.trackers,
        intervals: &certified.safe_set.intervals,
        safe: &certified.safe_set.safe,
    }
}

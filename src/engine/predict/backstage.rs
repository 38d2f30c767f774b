//! What only the suite's own bounds see of a posterior, and what only the suite sees of them.
//!
//! Both pass through the core's one `hook`, so that the core knows nothing of either.

use std::sync::atomic::AtomicBool;

use crate::core::bound::{Bound, Posterior};
use crate::{Points, Result};

/// What a typed formula and running code are told, beyond what any bound may read.
#[derive(Debug)]
pub(crate) struct Backstage {
    /// N, or `usize::MAX` for a check's infinite net, which `Posterior::candidates` cannot say.
    pub candidates: usize,
    /// The directions that the domain spans, where those may be more than the candidates.
    pub dimension: usize,
    /// The share of `max_information_gain` which some design surely attains.
    pub attained_share: f64,
    /// The data themselves. Only running code in a simulation gets them.
    pub observed: Option<Observed>,
    /// A formula sets this if rounding inside it widened an interval by more than a thousandth.
    pub is_blurred: AtomicBool,
}

impl Backstage {
    /// For so many candidates, whose largest information gain is known exactly.
    pub fn new(candidates: usize) -> Self {
        Self {
            candidates,
            dimension: 0,
            attained_share: 1.0,
            observed: None,
            is_blurred: AtomicBool::new(false),
        }
    }

    /// N for a bound that reads it as a whole number. A check skips its infinite net once that is
    /// counted, and meanwhile N + 1 must not overflow.
    pub fn finite_count(&self) -> usize {
        if self.candidates == usize::MAX { 1 } else { self.candidates }
    }

    pub fn of<'a>(posterior: &Posterior<'a>) -> &'a Self {
        posterior.domain.hook().downcast_ref().expect("every domain has a `Backstage` as its hook")
    }
}

/// The readings `y` at `x`, in order, and the points that a regression on them is `at`.
#[derive(Debug)]
pub(crate) struct Observed {
    pub x: Points,
    pub y: Vec<f64>,
    pub at: Points,
}

/// The hook of a bound that is running code. It is given the data themselves, one call at a time.
pub(crate) struct RunningCode {
    /// `Implementation::confirm_answers` of that code.
    pub confirm_answers: Box<dyn Fn() -> Result<()> + Send + Sync>,
}

fn running_code(bound: &dyn Bound) -> Option<&RunningCode> {
    bound.hook()?.downcast_ref()
}

pub(crate) fn is_code(bound: &dyn Bound) -> bool {
    running_code(bound).is_some()
}

/// Fails if the bound is running code whose answers were out of step with its calls.
pub(crate) fn confirm_answers(bound: &dyn Bound) -> Result<()> {
    match running_code(bound) {
        Some(code) => (code.confirm_answers)(),
        None => Ok(()),
    }
}

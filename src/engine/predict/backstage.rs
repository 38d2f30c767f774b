//! A side channel between the suite (audits and checks) and two kinds of bound of its own. A
//! *formula* is a bound that the user typed as text. *Running code* is a user's implementation,
//! which is called with the raw data.
//!
//! It has two directions. `Domain::hook` hands those bounds a `Backstage`, and `Bound::hook` tells
//! the suite which kind a bound is. Both are of the type `Any`, so the core knows nothing of them.

use std::sync::atomic::AtomicBool;

use crate::core::bound::{Bound, Posterior};
use crate::{Points, Result};

/// What a typed formula and running code are told, beyond what any bound may read.
#[derive(Debug)]
pub(crate) struct Backstage {
    /// The number N of candidates. It is `usize::MAX` where a check takes infinitely many, which
    /// `Posterior::candidates` cannot say.
    pub candidates: usize,
    /// The number of directions that the domain spans, if that may exceed N, and otherwise 0.
    /// A formula uses it to limit the rank of K.
    pub dimension: usize,
    /// Some design surely attains this share of `max_information_gain`, which is an upper limit.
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

    /// N for a bound that reads it as a whole number. An infinite N gives 1, so that N + 1 cannot
    /// overflow in the bound. That value is never used: a check drops a setting with an infinite N
    /// once the bound has read N.
    pub fn finite_count(&self) -> usize {
        if self.candidates == usize::MAX { 1 } else { self.candidates }
    }

    pub fn of<'a>(posterior: &Posterior<'a>) -> &'a Self {
        posterior.domain.hook().downcast_ref().expect("every domain has a `Backstage` as its hook")
    }
}

/// The readings `y` at `x`, in order, and the points `at` which intervals are wanted.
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

/// Fails if the bound is running code whose answers may belong to other calls, as those that come
/// through a pipe can.
pub(crate) fn confirm_answers(bound: &dyn Bound) -> Result<()> {
    match running_code(bound) {
        Some(code) => (code.confirm_answers)(),
        None => Ok(()),
    }
}

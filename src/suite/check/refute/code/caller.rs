//! Every call of the code under check passes here, to be counted against the budget.
//!
//! The caller also keeps track of calls that fail. A failure never refutes a claim, but code that
//! mostly fails has passed no check either.

use std::ops::Range;

use super::call::{Call, Implementation, Reply};
use crate::base::require::LARGEST;
use crate::core::bound::Interval;
use crate::{Error, Result};

/// Once so many calls have failed, and they are nine in ten, it is no use going on.
const HOPELESS_FAILURES: u64 = 50;
/// Code was not really tried unless this share of its answers had a finite end.
const LEAST_FINITE_SHARE: f64 = 0.01;

pub(crate) struct Caller<'a> {
    code: &'a mut dyn Implementation,
    /// The most calls that may be made.
    budget: u64,
    pub calls: u64,
    /// The calls so far, with large ones counted several times. A clock would break determinism.
    pub work: f64,
    /// Whether a call may fail. It then counts as infinite intervals, which never miss.
    pub forgives_failures: bool,
    pub failures: u64,
    /// The failed call with the fewest readings.
    pub smallest_failure: Option<Failure>,
    /// The answers with at least one finite end.
    finite_answers: u64,
}

/// A call that got no proper answer.
pub(crate) struct Failure {
    pub call: Call,
    pub reason: String,
}

/// What may be dropped from a failed call to make it smaller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MayDrop {
    Points,
    PointsAndReadings,
}

impl<'a> Caller<'a> {
    pub fn new(code: &'a mut dyn Implementation, budget: u64) -> Self {
        Self {
            code,
            budget,
            calls: 0,
            work: 0.0,
            forgives_failures: true,
            failures: 0,
            smallest_failure: None,
            finite_answers: 0,
        }
    }

    /// The share of the budget of calls that is used up.
    pub fn share_spent(&self) -> f64 {
        self.calls as f64 / self.budget as f64
    }

    pub fn is_out_of_calls(&self) -> bool {
        self.calls == self.budget
    }

    /// The code's interval at each point of the call. Past the budget, this gives [`Error::Stopped`].
    /// A failed call gives infinite intervals, or an error if it is not forgiven or nearly all fail.
    pub fn ask(&mut self, call: &Call) -> Result<Vec<Interval>> {
        self.work += work_of(call);
        match self.put_within_budget(call)? {
            Reply::Answered(intervals) => {
                if intervals.iter().any(has_finite_end) {
                    self.finite_answers += 1;
                }
                Ok(intervals)
            }
            Reply::Failed(reason) if self.forgives_failures => {
                self.note_failure(call, reason)?;
                Ok(vec![Interval::around(0.0, f64::INFINITY); call.at.len()])
            }
            Reply::Failed(reason) => Err(call.failure(reason)),
        }
    }

    fn put_within_budget(&mut self, call: &Call) -> Result<Reply> {
        if self.is_out_of_calls() {
            return Err(Error::Stopped);
        }
        self.calls += 1;
        call.put_to(self.code)
    }

    /// Counts a failed call, and keeps it if it is the smallest. Gives an error once nearly all
    /// fail.
    fn note_failure(&mut self, call: &Call, reason: String) -> Result<()> {
        self.failures += 1;
        if self.smallest_failure.as_ref().is_none_or(|known| call.y.len() < known.call.y.len()) {
            self.smallest_failure = Some(Failure { call: call.clone(), reason });
        }
        if self.failures >= HOPELESS_FAILURES && 10 * self.failures >= 9 * self.calls {
            self.refuse_if_untried()?;
        }
        Ok(())
    }

    /// Code that failed in most calls, or hardly ever gave a finite end, has passed no check.
    pub fn refuse_if_untried(&self) -> Result<()> {
        let Self { calls, failures, finite_answers, .. } = *self;
        if let Some(Failure { call, reason }) = &self.smallest_failure
            && 2 * failures > calls
        {
            return Err(call.failure(format!("{reason} ({failures} of {calls} calls failed)")));
        }
        if (finite_answers as f64) < LEAST_FINITE_SHARE * calls as f64 {
            return Err(Error::combination(format!(
                "the code was never really tried, since only {finite_answers} of its {calls} answers had a \
                 finite end; say where it works, with `assume` and `kernels`"
            )));
        }
        Ok(())
    }

    /// Halves the smallest failed call for as long as a half still fails.
    pub fn shrink_failure(&mut self, may_drop: MayDrop) {
        while let Some(Failure { call, .. }) = &self.smallest_failure {
            let halves = halved_calls(call, may_drop);
            let Some(smaller) = self.first_failure(halves) else { return };
            self.smallest_failure = Some(smaller);
        }
    }

    fn first_failure(&mut self, calls: Vec<Call>) -> Option<Failure> {
        for call in calls {
            if let Ok(Reply::Failed(reason)) = self.put_within_budget(&call) {
                return Some(Failure { call, reason });
            }
        }
        None
    }
}

/// A small call counts as 1. A large one counts for more, by the size of its kernel matrix:
/// 1 + (readings + points)²·(10 + dimension)/50,000.
fn work_of(call: &Call) -> f64 {
    let rows = call.x.len() as f64 + call.at.len() as f64;
    let dimension = call.x.inputs() as f64;
    1.0 + rows.powi(2) * (10.0 + dimension) / 50_000.0
}

/// Code may give a huge number for an infinite end, so one of the size `LARGEST` counts as such.
fn has_finite_end(interval: &Interval) -> bool {
    interval.lower > -LARGEST || interval.upper < LARGEST
}

/// The call with each half of its readings, and then with each half of its points.
fn halved_calls(call: &Call, may_drop: MayDrop) -> Vec<Call> {
    let mut calls = Vec::new();
    if may_drop == MayDrop::PointsAndReadings {
        for half in halves(call.y.len()) {
            let x = call.x.slice(half.clone());
            calls.push(Call { x, y: call.y[half].to_vec(), ..call.clone() });
        }
    }
    for half in halves(call.at.len()) {
        calls.push(Call { at: call.at.slice(half), ..call.clone() });
    }
    calls
}

/// A single item has none.
fn halves(count: usize) -> Vec<Range<usize>> {
    if count > 1 { vec![0..count / 2, count / 2..count] } else { Vec::new() }
}

//! Every call of a check passes here, to be counted against its budget.

use super::call::{Call, Implementation};
use crate::base::error::LARGEST;
use crate::core::bound::Interval;
use crate::{Error, Result};

/// Once so many calls have failed, and they are nine in ten, it is no use going on.
const HOPELESS_FAILURES: u64 = 50;
/// Code was not really tried unless this share of its answers had a finite end.
const LEAST_FINITE_SHARE: f64 = 0.01;

pub(crate) struct Caller<'a> {
    code: &'a mut dyn Implementation,
    budget: u64,
    pub calls: u64,
    /// The calls so far, with large ones counted several times. A clock would break determinism.
    pub work: f64,
    /// Whether a call may fail. It then counts as infinite intervals, which never miss.
    pub forgives: bool,
    pub failures: u64,
    /// The smallest call that failed, and why it did.
    pub failed: Option<(Call, String)>,
    finite_answers: u64,
}

impl<'a> Caller<'a> {
    pub fn new(code: &'a mut dyn Implementation, budget: u64) -> Self {
        Self {
            code,
            budget,
            calls: 0,
            work: 0.0,
            forgives: true,
            failures: 0,
            failed: None,
            finite_answers: 0,
        }
    }

    pub fn share_spent(&self) -> f64 {
        self.calls as f64 / self.budget as f64
    }

    /// Past the budget, this gives [`Error::Stopped`].
    pub fn ask(&mut self, call: &Call) -> Result<Vec<Interval>> {
        let (readings, points) = (call.x.len() as f64, call.at.len() as f64);
        self.work += 1.0 + (readings + points).powi(2) * (10.0 + call.x.inputs() as f64) / 50_000.0;
        let reason = match self.put(call)? {
            Ok(answer) => {
                let is_finite = |own: &Interval| own.lower > -LARGEST || own.upper < LARGEST;
                self.finite_answers += u64::from(answer.iter().any(is_finite));
                return Ok(answer);
            }
            Err(reason) if self.forgives => reason,
            Err(reason) => return Err(call.failure(reason)),
        };
        self.failures += 1;
        if self.failed.as_ref().is_none_or(|(known, _)| call.y.len() < known.y.len()) {
            self.failed = Some((call.clone(), reason));
        }
        if self.failures >= HOPELESS_FAILURES && 10 * self.failures >= 9 * self.calls {
            self.refuse_if_untried()?;
        }
        Ok(vec![Interval::around(0.0, f64::INFINITY); call.at.len()])
    }

    fn put(&mut self, call: &Call) -> Result<Result<Vec<Interval>, String>> {
        if self.calls == self.budget {
            return Err(Error::Stopped);
        }
        self.calls += 1;
        call.put_to(self.code)
    }

    /// Code that failed in most calls, or hardly ever said anything, has passed no check.
    pub fn refuse_if_untried(&self) -> Result<()> {
        let Self { calls, failures, finite_answers, .. } = *self;
        match &self.failed {
            Some((call, reason)) if 2 * failures > calls => {
                Err(call.failure(format!("{reason} ({failures} of {calls} calls failed)")))
            }
            _ if (finite_answers as f64) < LEAST_FINITE_SHARE * calls as f64 => {
                Err(Error::combination(format!(
                    "the code was never really tried, since only {finite_answers} of its {calls} answers had a \
                 finite end; say where it works, with `assume` and `kernels`"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Halves the call that failed for as long as it still does: its points, and its readings if they `may_go`.
    pub fn shrink_failure(&mut self, may_go: bool) {
        let halves =
            |count: usize| [0..count / 2, count / 2..count].into_iter().filter(move |_| count > 1);
        while let Some((call, _)) = self.failed.clone() {
            let fewer_points =
                halves(call.at.len()).map(|half| Call { at: call.at.slice(half), ..call.clone() });
            let fewer_readings = halves(call.y.len()).filter(|_| may_go).map(|half| Call {
                x: call.x.slice(half.clone()),
                y: call.y[half].to_vec(),
                ..call.clone()
            });
            let mut smaller = fewer_readings.chain(fewer_points);
            match smaller.find_map(|own| Some((self.put(&own).ok()?.err()?, own))) {
                Some((reason, own)) => self.failed = Some((own, reason)),
                None => return,
            }
        }
    }
}

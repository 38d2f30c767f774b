//! The phases of a check of running code. Each runs only if those before it found no counterexample.
//!
//! 1. Climb towards a miss among ordinary plans (`climb.rs`).
//! 2. Try plans in many dimensions (`surrounding.rs`).
//! 3. Go on with the climbs.
//! 4. Climb at tiny δ, unless the claim is for all noise of finite variance.
//!
//! *Running code* is a user's closure or program, and a *plan* is one experiment on it. To *climb*
//! is to try random plans and vary the best. The `Caller` makes every call of the code, and counts
//! the failed ones and the *work*: the calls, with large ones counted several times.

use super::climb::Climb;
use super::outcome::CodeOutcome;
use super::search::Search;
use crate::core::bound::NoiseClass;
use crate::suite::check::refute::code::call::Implementation;
use crate::suite::check::refute::code::caller::{Caller, Failure, MayDrop};
use crate::suite::check::refute::code::confirm::TINY_DELTA;
use crate::suite::check::refute::code::plan::Number::Delta;
use crate::suite::check::refute::code::request::CodeCheck;
use crate::suite::check::refute::setting::LEAST_DELTA;
use crate::suite::check::{Standing, Verdict};
use crate::suite::formula::Symbol;
use crate::{Error, Result};

/// After this share of the work, the plans in many dimensions are tried. They come on top of that work.
const BEFORE_SURROUNDING: f64 = 0.5;
/// The last share of the work asks for tiny δ. There a half-width that is a few percent too small
/// raises the miss rate by a large factor.
const TINY_DELTA_SHARE: f64 = 0.15;

impl CodeCheck {
    /// Calls the `code` some thousand times, one call after another. It is an [`Error::Code`] if
    /// most get no proper answer.
    pub fn run(&self, code: &mut dyn Implementation) -> Result<CodeOutcome> {
        self.run_with_progress(code, &|_| {})
    }

    /// The same, telling `advanced` of the total share of the work that is done so far.
    /// [`Check::run_with_progress`](crate::check::Check::run_with_progress) tells of increments.
    pub fn run_with_progress(
        &self,
        code: &mut dyn Implementation,
        advanced: &dyn Fn(f64),
    ) -> Result<CodeOutcome> {
        // A claim for all times may not have a side condition such as `lambda >= 0.1*D`, which
        // would make a constant change with the number D of readings.
        self.conditions.refuse_ties_to_time(self.claim)?;
        let mut search = Search::new(self, Caller::new(code, self.calls), advanced)?;
        search.at_ordinary_deltas()?;
        search.shrink_failed_call();
        search.refuse_if_untried()?;

        let mut warnings = Vec::from_iter(warning_of_failures(&search.caller));
        if search.counterexample.is_none() && self.claim.noise != NoiseClass::FiniteVariance {
            match search.at_tiny_deltas() {
                Err(Error::Code { reason, .. }) => warnings.push(format!(
                    "the code failed in a call with a δ of 1e-20 or less, so the search ended there: {reason}"
                )),
                result => result?,
            }
        }
        let outcome = search.into_outcome(warnings);
        // This fails if the answers may belong to other calls, as after a stray line in a pipe.
        code.confirm_answers()?;
        Ok(outcome)
    }
}

impl Search<'_> {
    fn at_ordinary_deltas(&mut self) -> Result<()> {
        let mut climbs = Climb::all(self.check.claim);
        self.climb_until(BEFORE_SURROUNDING, &mut climbs)?;
        if self.counterexample.is_none() {
            // The first climb has the plainest noise that the claim allows.
            self.try_surrounding(climbs[0].law)?;
        }
        self.climb_until(1.0 - TINY_DELTA_SHARE, &mut climbs)
    }

    /// Correct code may be unable to answer here, so the first failure ends this phase.
    fn at_tiny_deltas(&mut self) -> Result<()> {
        let mut climbs = Climb::all(self.check.claim);
        climbs.retain(Climb::tests_noise_of_fixed_design);
        self.caller.forgives_failures = false;
        self.space.set_range(Delta, LEAST_DELTA, TINY_DELTA);
        self.climb_until(1.0, &mut climbs)
    }

    /// Makes the smallest failed call smaller still while it fails, so that it is easy to debug.
    fn shrink_failed_call(&mut self) {
        // Fewer readings might break a side condition on D.
        let must_keep_readings = self.check.conditions.reads(Symbol::Observations);
        let may_drop =
            if must_keep_readings { MayDrop::Points } else { MayDrop::PointsAndReadings };
        self.caller.shrink_failure(may_drop);
    }

    /// Code that was never really tried must not pass as open.
    fn refuse_if_untried(&self) -> Result<()> {
        if self.counterexample.is_none() {
            self.caller.refuse_if_untried()?;
        }
        if self.plans_rated == 0 {
            return Err(Error::combination(
                "no regression could be worked out within the side conditions and the `calls`",
            ));
        }
        Ok(())
    }

    fn into_outcome(self, warnings: Vec<String>) -> CodeOutcome {
        let is_open = self.counterexample.is_none();
        let is_cut_short = is_open && self.caller.is_out_of_calls();
        CodeOutcome {
            claim: self.check.claim,
            kernels: self.check.kernels.clone(),
            standing: if is_open { Standing::Open } else { Standing::Refuted },
            verdict: if is_open { Verdict::Survived } else { Verdict::Refuted },
            closest_call: if is_open { self.closest_call } else { None },
            other_centre: if is_open { self.centres.clearest() } else { None },
            share_searched: is_cut_short.then(|| self.share_of_work().min(1.0)),
            counterexample: self.counterexample,
            calls: self.caller.calls,
            settings: self.plans_rated,
            failed_calls: self.caller.failures,
            failed_call: self.caller.smallest_failure.map(|failure| failure.call),
            warnings,
        }
    }
}

fn warning_of_failures(caller: &Caller<'_>) -> Option<String> {
    let Failure { reason, .. } = caller.smallest_failure.as_ref()?;
    let Caller { failures, calls, .. } = caller;
    Some(format!("the code failed in {failures} of {calls} calls, which were not judged: {reason}"))
}

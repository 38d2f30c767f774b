//! Checks running code in place of a bound.
//!
//! Running code is a function or a program that takes data and gives intervals. It has no formula
//! to compare with a theorem, so its claim is refuted or stays open.

use super::{Checks, CodeReport, WORK_PER_CHECK, work_in};
use crate::bound::Guarantee;
use crate::check::code::{Answer, CodeCheck, CodeOutcome, Given, Implementation};
use crate::formula::{Conditions, Ridge};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::{Concern, Log};
use crate::study::message::OptionName;
use crate::study::progress::Meter;
use crate::{Error, Points};

impl Checks {
    /// Checks `code` in place of a bound. The claim must be stated in full.
    pub fn run_code(&self, code: &mut dyn Implementation, log: &mut Log) -> Result<CodeReport> {
        let Some(claim) = self.whole_claim() else {
            refuse!(
                "code is checked for one claim at a time, so give all of `coverage`, `sampling` and `noise`"
            )
        };
        if self.bound.is_some() || self.allowance != 0.0 {
            refuse!("code is checked by itself, without a `bound` or an `allowance`")
        }
        let conditions = self.conditions_on_code()?;
        let check = self.code_check(claim, conditions.clone())?;

        let outcome = run_until_stopped(&check, code, log)?;
        // This fails if a program printed a stray line, which pairs its answers with the wrong calls.
        code.confirm_answers()?;
        for warning in &outcome.warnings {
            log.warn(Concern::Guarantee, warning);
        }
        let warnings = log.warnings().to_vec();
        Ok(CodeReport { outcome, conditions, request: self.clone(), warnings })
    }

    fn whole_claim(&self) -> Option<Guarantee> {
        Some(Guarantee::new(self.coverage?, self.sampling?, self.noise?))
    }

    /// The side conditions, such as `delta <= 0.1`, that narrow the claim. Code is told its ridge in
    /// each call, so a fixed ridge is one more of them: `lambda = …`.
    fn conditions_on_code(&self) -> Result<Conditions> {
        let mut conditions = Conditions::default().with_sides(self.sides.unwrap_or_default());
        for assumption in &self.assume {
            conditions =
                conditions.with_assumption_on_code(assumption).within_option(OptionName::Assume)?;
        }
        if let Some(ridge) = &self.ridge {
            let ridge = Ridge::parse(ridge).within_option(OptionName::Ridge)?;
            conditions = conditions.with_assumption(&ridge.condition)?;
        }
        Ok(conditions)
    }

    fn code_check(&self, claim: Guarantee, conditions: Conditions) -> Result<CodeCheck> {
        let mut check = CodeCheck::new(claim)
            .with_conditions(conditions)
            .with_seed(self.seed)
            .with_effort(self.effort)?;
        if let Some(kernels) = &self.kernels {
            check = check.with_kernels(kernels)?;
        }
        if let Some(calls) = self.calls {
            check = check.with_calls(calls)?;
        }
        Ok(check)
    }
}

/// Runs the `check`. The log's listener hears of its progress, and can stop it before any call.
fn run_until_stopped(
    check: &CodeCheck,
    code: &mut dyn Implementation,
    log: &mut Log,
) -> crate::Result<CodeOutcome> {
    let meter = Meter::new(log, WORK_PER_CHECK);
    let mut calls = 0;
    let mut stoppable_code = |x: &Points, y: &[f64], at: &Points, model: &Given| -> Answer {
        meter.go_on()?;
        calls += 1;
        code.intervals(x, y, at, model)
    };
    let outcome =
        check.run_with_progress(&mut stoppable_code, &|share| meter.reach(work_in(share)));
    if outcome == Err(Error::Stopped) {
        let so_far = format!(
            "stopped after {calls} calls, with no counterexample so far; \
             `calls` sets a budget that ends with a result"
        );
        log.warn(Concern::Guarantee, so_far);
    }
    outcome
}

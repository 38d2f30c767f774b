//! A check of running code, with its result as JSON.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Checks, joined};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::{Concern, Log, Warning};
use crate::study::progress::Meter;
use crate::study::result::Kind;
use crate::bound::Guarantee;
use crate::check::code::{Answer, CodeCheck, CodeOutcome, Given, Implementation};
use crate::formula::{Conditions, Ridge};
use crate::{Error, Points};

/// The result of [`Checks::run_code`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CodeReport {
    /// What became of the claim.
    pub outcome: CodeOutcome,
    /// Its side conditions.
    pub conditions: Conditions,
    request: Checks,
    warnings: Vec<Warning>,
}

impl Checks {
    /// Checks `code` in place of a bound. The claim must be stated in full.
    pub fn run_code(&self, code: &mut dyn Implementation, log: &mut Log) -> Result<CodeReport> {
        let (Some(coverage), Some(sampling), Some(noise)) =
            (self.coverage, self.sampling, self.noise)
        else {
            refuse!(
                "code is checked for one claim at a time, so give all of `coverage`, `sampling` and `noise`"
            )
        };
        if self.bound.is_some() || self.allowance != 0.0 {
            refuse!("code is checked by itself, without a `bound` or an `allowance`")
        }
        let sided = Conditions::default().with_sides(self.sides.unwrap_or_default());
        let assumed =
            self.assume.iter().try_fold(sided, |all, one| all.with_assumption_on_code(one));
        let mut conditions = assumed.within("--assume")?;
        if let Some(ridge) = &self.ridge {
            let ridge = Ridge::parse(ridge).within("--ridge")?;
            conditions = conditions.with_assumption(&ridge.condition)?;
        }
        let check = CodeCheck::new(Guarantee::new(coverage, sampling, noise))
            .with_conditions(conditions.clone());
        let check = check.with_seed(self.seed).with_effort(self.effort)?;
        let check = self.kernels.as_deref().into_iter().try_fold(check, CodeCheck::with_kernels)?;
        let check = self.calls.into_iter().try_fold(check, CodeCheck::with_calls)?;

        const STEPS: f64 = 1e6;
        let (meter, mut calls) = (Meter::new(log, STEPS as u64), 0);
        let mut stoppable = |x: &Points, y: &[f64], at: &Points, model: &Given| -> Answer {
            meter.go_on()?;
            calls += 1;
            code.intervals(x, y, at, model)
        };
        let outcome =
            check.run_with_progress(&mut stoppable, &|share| meter.reach((share * STEPS) as u64));
        if outcome == Err(Error::Stopped) {
            log.warn(Concern::Guarantee, format!("stopped after {calls} calls, with no counterexample so far; `calls` sets a budget that ends with a result"));
        }
        let outcome = outcome?;
        code.confirm_answers()?;
        outcome.warnings.iter().for_each(|warning| log.warn(Concern::Guarantee, warning));
        let warnings = log.warnings().to_vec();
        Ok(CodeReport { outcome, conditions, request: self.clone(), warnings })
    }
}

impl CodeReport {
    /// Whether the claim is not refuted. Code is never backed, so `strict` and `prove` always fail it.
    pub fn passed(&self) -> bool {
        self.outcome.counterexample.is_none() && !self.request.strict && !self.request.prove
    }

    /// The smallest call that got no proper answer, as a program reads it.
    pub fn failed_call(&self) -> Option<Value> {
        serde_json::from_str(&self.outcome.failed_call.as_ref()?.to_string()).ok()
    }

    /// The call that misses as a program reads it, with the `truth` at each of its points.
    pub fn missing_call(&self) -> Option<Value> {
        let found = self.outcome.counterexample.as_ref()?;
        let call = serde_json::from_str(&found.call.to_string()).ok()?;
        Some(joined([call, json!({ "truth": found.truths })]).into())
    }
}

impl Serialize for CodeReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Checks { seed, effort, strict, prove, .. } = self.request;
        let counterexample = self.outcome.counterexample.as_ref().map(|found| {
            let shown = json!({ "call": self.missing_call(), "text": found.to_string() });
            joined([json!(found), shown])
        });
        let centre_differs = match &self.outcome.counterexample {
            Some(found) => found.centre_differs,
            None => self.outcome.other_centre.is_some(),
        };
        let common = json!({
            "centre_differs": centre_differs,
            "failed_call": self.failed_call(),
            "counterexample": counterexample, "backed_by": null, "nearest": null,
            "not_compared_because": "it is running code",
            "assume": self.conditions.assumptions(), "sides": self.conditions.sides(),
            "seed": seed, "effort": effort, "strict": strict, "passed": self.passed(), "warnings": self.warnings,
            "prove": prove, "proved": false, "proof": null,
        });
        joined([json!(Kind::CodeCheck.header()), json!(self.outcome), common]).serialize(serializer)
    }
}

//! The result of checking running code, and the same as JSON.
//!
//! A *call* is one question to the code: data, a model, and the points that need intervals.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Checks;
use crate::check::code::{Call, CodeOutcome};
use crate::formula::Conditions;
use crate::study::log::Warning;
use crate::study::result::{Kind, merged};

/// The result of [`Checks::run_code`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CodeReport {
    /// What became of the claim.
    pub outcome: CodeOutcome,
    /// The side conditions that narrow the claim, such as `delta <= 0.1`.
    pub conditions: Conditions,
    pub(super) request: Checks,
    pub(super) warnings: Vec<Warning>,
}

impl CodeReport {
    /// Whether the claim is not refuted. The options `strict` and `prove` ask for a backed or proved
    /// claim. Running code can only be refuted, so with either option this is false.
    pub fn passed(&self) -> bool {
        self.outcome.counterexample.is_none() && !self.request.strict && !self.request.prove
    }

    /// The smallest call that got no proper answer, as a program reads it.
    pub fn failed_call(&self) -> Option<Value> {
        as_a_program_reads(self.outcome.failed_call.as_ref()?)
    }

    /// The call whose intervals miss, as a program reads it, with the `truth` at each of its points.
    pub fn missing_call(&self) -> Option<Value> {
        let counterexample = self.outcome.counterexample.as_ref()?;
        let call = as_a_program_reads(&counterexample.call)?;
        Some(merged([call, json!({ "truth": counterexample.truths })]))
    }

    fn counterexample_as_json(&self) -> Option<Value> {
        let counterexample = self.outcome.counterexample.as_ref()?;
        let additions = json!({ "call": self.missing_call(), "text": counterexample.to_string() });
        Some(merged([json!(counterexample), additions]))
    }

    /// Whether the code's intervals were seen to have another centre than μ.
    fn centre_differs(&self) -> bool {
        match &self.outcome.counterexample {
            Some(counterexample) => counterexample.centre_differs,
            None => self.outcome.other_centre.is_some(),
        }
    }
}

/// A call prints as the JSON that a program under test is sent.
fn as_a_program_reads(call: &Call) -> Option<Value> {
    serde_json::from_str(&call.to_string()).ok()
}

/// The keys about theorems and proofs are always empty. They let a script read this result as it
/// reads that of a bound.
impl Serialize for CodeReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let additions = json!({
            "centre_differs": self.centre_differs(),
            "failed_call": self.failed_call(),
            "counterexample": self.counterexample_as_json(),
            "backed_by": null,
            "nearest": null,
            "not_compared_because": "it is running code",
            "assume": self.conditions.assumptions(),
            "sides": self.conditions.sides(),
            "seed": self.request.seed,
            "effort": self.request.effort,
            "strict": self.request.strict,
            "passed": self.passed(),
            "warnings": self.warnings,
            "prove": self.request.prove,
            "proved": false,
            "proof": null,
        });
        // `merged` joins the objects. Where a key comes twice, the later value wins.
        let header = json!(Kind::CodeCheck.header());
        merged([header, json!(self.outcome), additions]).serialize(serializer)
    }
}

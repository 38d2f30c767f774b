//! The result of checking bounds: what became of each claim, and the same as JSON.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Checks;
use crate::Error;
use crate::bound::Guarantee;
use crate::check::{Check, Example, Outcome};
use crate::formula::Conditions;
use crate::lab::evidence::{Measured, copies};
use crate::study::file::BoundFile;
use crate::study::log::Warning;
use crate::study::result::{Kind, merged};

/// The result of [`Checks::run`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CheckReport {
    /// One for each claim.
    pub checked: Vec<Checked>,
    /// The bound's formula, if it has one, with the ridge that was asked for.
    pub formula: Option<BoundFile>,
    /// That formula in the plain spelling, with its definitions written out.
    pub understood_as: Option<String>,
    /// The only ridge at which the claims were checked.
    pub ridge: Option<String>,
    /// The side conditions that narrow the claims, such as `delta <= 0.1`.
    pub conditions: Conditions,
    /// Whether a trial of the counterexample was written to files, or else why not. A caller that
    /// tries to save an [`example`](Checked::example) sets this, so that the JSON can tell.
    pub trial: Option<Result<(), String>>,
    pub(super) request: Checks,
    pub(super) warnings: Vec<Warning>,
}

/// One claim, with its own check or the one that refuted a weaker claim.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checked {
    /// The claim.
    pub claim: Guarantee,
    /// What became of it.
    pub outcome: Outcome,
    /// The check that gave the outcome.
    pub(super) check: Check,
}

impl CheckReport {
    /// Whether no claim is refuted, nor open if the request was `strict`, nor unproved if it was to `prove`.
    pub fn passed(&self) -> bool {
        self.checked.iter().all(|Checked { outcome, .. }| {
            let lacks_proof = self.request.prove && !outcome.proved;
            outcome.passes(self.request.strict) && !lacks_proof
        })
    }
}

impl Checked {
    /// Whether it is refuted by the counterexample to a weaker claim, and had no search of its own.
    pub fn is_inherited(&self) -> bool {
        self.claim != self.outcome.claim
    }

    /// One trial of its counterexample in which the real regression misses, preferably one that
    /// misses in `wkr predict` too. If there is none, the error says why.
    pub fn example(&self) -> crate::Result<Example> {
        let Some(counterexample) = &self.outcome.counterexample else {
            return Err(Error::combination("the claim survived"));
        };
        let can_be_replayed = |example: &Example| misses_without_copies(example).unwrap_or(false);
        self.check.example_preferring(counterexample, can_be_replayed)
    }

    /// Its entry in a list of several claims.
    fn to_json(&self) -> Value {
        if !self.is_inherited() {
            return merged([json!(self.outcome), json!({ "follows_from": null })]);
        }
        // The search was for the weaker claim, so only its counterexample carries over. In `merged`,
        // the later value of a key replaces the earlier.
        let replacements = json!({
            "claim": self.claim,
            "follows_from": self.outcome.claim,
            "closest_call": null,
            "slack": null,
            "slack_is_capped": null,
            "attacks": [],
        });
        merged([json!(self.outcome), replacements])
    }
}

/// Whether a trial that misses still does so in `wkr predict`. That command takes equal readings at
/// one input for pasted copies, and leaves them out. Noise of rare spikes gives many equal readings.
fn misses_without_copies(example: &Example) -> crate::Result<bool> {
    let readings: Vec<Option<f64>> = example.y.iter().copied().map(Some).collect();
    // `copies` takes and gives a list with one entry for each output, and a trial has one output.
    let by_output = std::slice::from_ref(&readings);
    let copies = copies(&[&example.model], &example.x, by_output, example.delta)?.swap_remove(0);
    if copies.is_empty() {
        return Ok(true);
    }
    let Measured { x, y, .. } = Measured::of(&example.x, &readings, &copies);
    Ok(!example.interval_from(&x, &y)?.contains(example.truth))
}

/// The outcome of one claim stands at the top level, and those of several in the list `results`.
impl Serialize for CheckReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcomes = match &self.checked[..] {
            [only] => merged([json!(Kind::Check.header()), json!(only.outcome)]),
            several => {
                let results: Vec<Value> = several.iter().map(Checked::to_json).collect();
                merged([json!(Kind::Checks.header()), json!({ "results": results })])
            }
        };
        let of_the_whole_request = json!({
            "seed": self.request.seed,
            "effort": self.request.effort,
            "allowance": self.request.allowance,
            "warnings": self.warnings,
            "formula": self.formula,
            "understood_as": self.understood_as,
            "assume": self.conditions.assumptions(),
            "sides": self.conditions.sides(),
            "ridge": self.ridge,
            "strict": self.request.strict,
            "prove": self.request.prove,
            "passed": self.passed(),
            "trial_written": self.trial.as_ref().map(Result::is_ok),
            "trial_not_written_because": self.trial.clone().and_then(Result::err),
        });
        merged([outcomes, of_the_whole_request]).serialize(serializer)
    }
}

//! Checks of several claims or bounds at once.

pub(super) mod code;

use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::failure::{Result, Within, refuse};
use super::file::{BoundFile, Ridge};
use super::given::GivenBound;
use super::log::{Concern, Log, Warning};
use super::progress::{Meter, stoppable};
use super::result::Kind;
use crate::Error;
use crate::bound::{self, Bound, Coverage, Guarantee, NoiseClass, Sampling};
use crate::check::code::KernelType;
use crate::check::{Check, Example, Outcome, Verdict, claims};
use crate::formula::{Conditions, Sides};
use crate::lab::evidence::{Measured, copies};

/// What to check. Start from `default()`, which is every built-in bound's own claim.
///
/// A part of the claim that neither this nor the bound states takes each of its values in turn.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checks {
    /// `None` stands for all built-in bounds.
    pub bound: Option<GivenBound>,
    /// Where the intervals are claimed to hold together.
    pub coverage: Option<Coverage>,
    /// How the inputs may be chosen.
    pub sampling: Option<Sampling>,
    /// Which noise is allowed.
    pub noise: Option<NoiseClass>,
    /// The only ridge at which the claim is made, a formula of `B` and `R`.
    pub ridge: Option<String>,
    /// Side conditions, beside those of the bound's file.
    pub assume: Vec<String>,
    /// Whether the claim is for each end by itself, in place of what the file says.
    pub sides: Option<Sides>,
    /// For [`run_code`](Self::run_code), the kernels that the code takes. `None` stands for all.
    pub kernels: Option<Vec<KernelType>>,
    /// For [`run_code`](Self::run_code), the most calls that it may make.
    pub calls: Option<u64>,
    /// How far the truth may be from a function of norm B.
    pub allowance: f64,
    /// The seed of the search.
    pub seed: u64,
    /// How many times as long to search.
    pub effort: u64,
    /// Whether an open claim fails too.
    pub strict: bool,
    /// Whether any claim fails that is not proved.
    pub prove: bool,
}

impl Default for Checks {
    fn default() -> Self {
        Self {
            bound: None,
            coverage: None,
            sampling: None,
            noise: None,
            ridge: None,
            assume: Vec::new(),
            sides: None,
            kernels: None,
            calls: None,
            allowance: 0.0,
            seed: 1,
            effort: 1,
            strict: false,
            prove: false,
        }
    }
}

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
    /// The side conditions of the claims.
    pub conditions: Conditions,
    /// For whoever saves a missing trial: that it was done, or else why not.
    pub trial: Option<std::result::Result<(), String>>,
    request: Checks,
    warnings: Vec<Warning>,
}

/// One claim, with its own check or the one that refuted a weaker claim.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checked {
    /// The claim.
    pub claim: Guarantee,
    /// What became of it.
    pub outcome: Outcome,
    check: Check,
}

impl Checked {
    /// Whether it fell with a weaker claim, and had no search of its own.
    pub fn is_inherited(&self) -> bool {
        self.claim != self.outcome.claim
    }

    /// One trial of its counterexample in which the real regression misses. The error says why there is none.
    pub fn example(&self) -> crate::Result<Example> {
        let survived = || Error::combination("the claim survived");
        let counterexample = self.outcome.counterexample.as_ref().ok_or_else(survived)?;
        let replays = |example: &Example| misses_without_copies(example).unwrap_or(false);
        self.check.example_preferring(counterexample, replays)
    }
}

impl CheckReport {
    /// Whether no claim is refuted, nor open if the request was `strict`, nor unproved if it was to `prove`.
    pub fn passed(&self) -> bool {
        let Checks { strict, prove, .. } = self.request;
        self.checked.iter().all(|own| own.outcome.passes(strict) && (own.outcome.proved || !prove))
    }
}

impl Checks {
    /// Checks each claim, the weakest first.
    pub fn run(&self, log: &mut Log) -> Result<CheckReport> {
        if self.kernels.is_some() {
            refuse!("`kernels` goes with code alone, since a bound is claimed for every kernel")
        }
        if self.calls.is_some() {
            refuse!("`calls` goes with code alone; `effort` sets the length of any search")
        }
        let conditions = self.conditions()?;
        let formula =
            self.bound.as_ref().and_then(|given| given.formula.clone()).map(|mut file| {
                file.ridge = self.ridge.clone().map(Ridge::Formula).or(file.ridge);
                file.assume.extend(self.assume.clone());
                file.sides = self.sides.or(file.sides);
                file
            });
        let bounds: Vec<Arc<dyn Bound>> = match (&formula, &self.bound) {
            (Some(file), _) => vec![Arc::new(file.build()?)],
            (None, Some(given)) => vec![given.plain.clone()],
            // A heuristic has no claim to check, unless the request states one.
            (None, None) => {
                bound::all().into_iter().filter(|own| self.claims(&**own).len() == 1).collect()
            }
        };
        let mut work: Vec<_> = bounds
            .iter()
            .flat_map(|bound| self.claims(&**bound).into_iter().map(move |claim| (bound, claim)))
            .collect();
        let refusal = |claim: Guarantee| conditions.refuse_ties_to_time(claim).err();
        // Among several claims, those for one D can still be checked.
        if let Some(error) = work.iter().find_map(|&(_, claim)| refusal(claim))
            && work.iter().any(|&(_, claim)| refusal(claim).is_none())
        {
            log.warn(Concern::Setting, format!("the claims for all times are left out: {error}"));
            work.retain(|&(_, claim)| refusal(claim).is_none());
        }

        const STEPS: u64 = 1_000_000;
        let (meter, mut checked) =
            (Meter::new(log, work.len() as u64 * STEPS), Vec::<Checked>::new());
        for (done, &(bound, claim)) in work.iter().enumerate() {
            meter.reach(done as u64 * STEPS);
            let weaker = checked.iter().find(|Checked { outcome, .. }| {
                outcome.bound == bound.name()
                    && outcome.verdict == Verdict::Refuted
                    && claim.implies(outcome.claim)
            });
            if let Some(refuted) = weaker {
                checked.push(Checked { claim, ..refuted.clone() });
                continue;
            }
            let check =
                self.check(stoppable(bound, log), claim)?.with_conditions(conditions.clone());
            let outcome =
                check.run_with_progress(|share| meter.advance((share * STEPS as f64) as u64));
            // A search passes over some errors, so what it gives after a stop is no result.
            meter.go_on()?;
            match outcome {
                // Among all bounds, some will refuse any allowance or ridge.
                Err(error @ Error::Condition { .. }) if self.bound.is_none() => {
                    log.warn(Concern::Setting, error)
                }
                outcome => checked.push(Checked { claim, outcome: outcome?, check }),
            }
        }
        let warned = checked.iter().find(|known| !known.outcome.warnings.is_empty());
        for warning in warned.iter().flat_map(|known| &known.outcome.warnings) {
            log.warn(Concern::Guarantee, warning);
        }
        let of_file = formula.as_ref().and_then(|file| file.ridge.as_ref());
        let ridge = of_file.map(Ridge::to_string).or(self.ridge.clone());
        Ok(CheckReport {
            checked,
            understood_as: formula.as_ref().and_then(BoundFile::understood),
            formula,
            ridge,
            conditions,
            trial: None,
            request: self.clone(),
            warnings: log.warnings().to_vec(),
        })
    }

    fn conditions(&self) -> Result<Conditions> {
        let own = self.bound.as_ref().map(|given| given.conditions.clone()).unwrap_or_default();
        let own = self.sides.into_iter().fold(own, Conditions::with_sides);
        self.assume.iter().try_fold(own, |all, one| all.with_assumption(one)).within("--assume")
    }

    fn claims(&self, bound: &dyn Bound) -> Vec<Guarantee> {
        let own = bound.guarantee();
        let coverage = self.coverage.or(own.map(|own| own.coverage));
        let sampling = self.sampling.or(own.map(|own| own.sampling));
        let noise = self.noise.or(own.map(|own| own.noise));
        let is_asked = |claim: &Guarantee| {
            coverage.is_none_or(|own| own == claim.coverage)
                && sampling.is_none_or(|own| own == claim.sampling)
                && noise.is_none_or(|own| own == claim.noise)
        };
        claims().filter(is_asked).collect()
    }

    fn check(&self, bound: Arc<dyn Bound>, claim: Guarantee) -> Result<Check> {
        let check = Check::new(bound).with_claim(claim).with_seed(self.seed);
        let check = check.with_effort(self.effort)?.with_allowance(self.allowance)?;
        self.ridge.as_deref().into_iter().try_fold(check, Check::with_ridge).within("--ridge")
    }
}

/// One claim stands at the top level, and several in a list.
impl Serialize for CheckReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let entry = |known: &Checked| {
            // The search was for the weaker claim, so only its counterexample carries over.
            let inherited = json!({
                "claim": known.claim, "follows_from": known.outcome.claim,
                "closest_call": null, "slack": null, "slack_is_capped": null, "attacks": [],
            });
            joined([
                json!(known.outcome),
                if known.is_inherited() { inherited } else { json!({ "follows_from": null }) },
            ])
        };
        let (kind, results) = match &self.checked[..] {
            [only] => (Kind::Check, json!(only.outcome)),
            all => (Kind::Checks, json!({ "results": all.iter().map(entry).collect::<Vec<_>>() })),
        };
        let Checks { seed, effort, allowance, strict, prove, .. } = self.request;
        let common = json!({
            "seed": seed, "effort": effort, "allowance": allowance, "warnings": self.warnings,
            "formula": self.formula, "understood_as": self.understood_as,
            "assume": self.conditions.assumptions(), "sides": self.conditions.sides(),
            "ridge": self.ridge, "strict": strict, "prove": prove, "passed": self.passed(),
            "trial_written": self.trial.as_ref().map(|trial| trial.is_ok()),
            "trial_not_written_because": self.trial.as_ref().and_then(|trial| trial.as_ref().err()),
        });
        joined([json!(kind.header()), results, common]).serialize(serializer)
    }
}

/// The keys of all the objects. Later values replace earlier ones.
pub(super) fn joined(objects: impl IntoIterator<Item = Value>) -> Map<String, Value> {
    objects.into_iter().filter_map(|object| object.as_object().cloned()).flatten().collect()
}

/// Whether a trial that misses still does in `wkr predict`. That takes equal readings for copies
/// and leaves them out, and rare spikes come with many readings of 0.
fn misses_without_copies(example: &Example) -> crate::Result<bool> {
    let readings = [Vec::from_iter(example.y.iter().copied().map(Some))];
    let copies = copies(&[&example.model], &example.x, &readings, example.delta)?.swap_remove(0);
    if copies.is_empty() {
        return Ok(true);
    }
    let Measured { x, y, .. } = Measured::of(&example.x, &readings[0], &copies);
    Ok(!example.interval_from(&x, &y)?.contains(example.truth))
}

//! The steps of a check, in order. `mod.rs` has the terms.
//!
//! 1. Search each attack for settings with too many misses (`starts.rs`).
//! 2. Shrink and confirm what it found (`suspects.rs`).
//! 3. Without a counterexample, look for a theorem that backs the claim (`compare/` and `proof/`).
//! 4. If the width falls short of the theorems somewhere, search again near that place.
//! 5. Sum up (`summary.rs`).
//!
//! A `Run` is one search over all attacks, made of many *starts* (`starts.rs`). Each start leaves
//! an `optimum`: its best settings, and a `log` of what went wrong. A width is *improper* if it is
//! negative or undefined.

use super::refute::target::NO_WEIGHTS;
use super::search::climb::LARGEST_FACTOR;
use super::search::log::Fault;
use super::search::shrink;
use super::starts::Run;
use super::{Attempt, Call, Check, Comparison, Counterexample, Outcome, Proof, Standing, Verdict};
use crate::suite::formula::Sides;
use crate::{Error, Result};

/// The share of a check's time that the first search takes, about.
const SEARCH_SHARE: f64 = 0.8;

/// What the theorems say of a claim.
#[derive(Default)]
struct Backing {
    comparison: Comparison,
    proof: Option<Proof>,
}

impl Check {
    /// Runs the search, in parallel.
    ///
    /// # Errors
    /// If nothing could be tried, or if the bound has a negative or undefined width.
    pub fn run(&self) -> Result<Outcome> {
        self.run_with_progress(|_| {})
    }

    /// The same, telling `advanced` of each further share of the work that is done. These add up to 1.
    /// [`CodeCheck::run_with_progress`](super::code::CodeCheck::run_with_progress) instead gives
    /// the total so far.
    pub fn run_with_progress(&self, advanced: impl Fn(f64) + Sync) -> Result<Outcome> {
        let claim = self.claim()?;
        self.refuse_unmet_conditions()?;
        // The closure is called as each start ends, with the number of all starts.
        let mut run = Run::first(self, claim, |starts| advanced(SEARCH_SHARE / starts as f64))?;
        let mut warnings = Vec::new();
        let mut counterexample = run.counterexample_unless_faulty(&mut warnings)?;
        warnings.extend(run.warning_of_unchecked_settings());
        // This fails if the bound says that it reads neither σ_WK nor b, and yet does.
        self.confirm_weights_unread()?;

        let mut backing =
            if counterexample.is_none() { Backing::of(self)? } else { Backing::default() };
        if let Some(nearest) = &backing.comparison.nearest {
            // This search goes far outside the usual ranges, where an improper width is no fault.
            // So it looks only for a counterexample.
            let aimed = Run::aimed(self, claim, nearest);
            counterexample = aimed.counterexample(&mut warnings)?;
            run.starts.extend(aimed.starts);
            if counterexample.is_some() {
                backing.comparison.nearest = None;
            }
        }

        let outcome = run.outcome(counterexample, backing, warnings)?;
        advanced(1.0 - SEARCH_SHARE);
        Ok(outcome)
    }
}

impl Backing {
    fn of(check: &Check) -> Result<Self> {
        let (comparison, proof) = rayon::join(|| check.compare(), || check.prove());
        let mut comparison = comparison?;
        let proof = proof?;
        // `nearest` is a place where the width is below a theorem's. Should there be a proof as
        // well, the proof is dropped.
        if comparison.nearest.is_some() {
            return Ok(Self { comparison, proof: None });
        }
        // A proof also backs a formula that rounding keeps from being compared.
        if let Some(proof) = &proof
            && comparison.backed_by.is_none()
        {
            comparison =
                Comparison { backed_by: Some(proof.theorem.clone()), ..Default::default() };
        }
        Ok(Self { comparison, proof })
    }
}

impl Run<'_> {
    /// A *fault* is a setting in which the bound has no proper interval. With δ ≤ ½ it is an error.
    /// With a larger δ it is an error too, unless the claim is one-sided or there is a
    /// counterexample, which says more. It is then a warning.
    fn counterexample_unless_faulty(
        &self,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Counterexample>> {
        let fault = match self.worst_fault() {
            Some(fault) if !fault.needs_large_delta => return Err(fault.error),
            fault => fault,
        };
        let counterexample = self.counterexample(warnings)?;
        // A user's attack may have asked for a parameter by a name that it never declared.
        for start in &self.starts {
            start.optimum.tightest.setting.refuse_misspelt_names()?;
        }
        if let Some(Fault { error, .. }) = fault {
            // Past δ = ½ the end of a one-sided bound may rightly lie beyond μ.
            if counterexample.is_none() && self.check.conditions.sides() == Sides::Two {
                return Err(error);
            }
            warnings.push(error.to_string());
        }
        Ok(counterexample)
    }

    /// A fault of the starts, with δ ≤ ½ if there is such a one. Its error is replaced by that of
    /// the simplest faulty setting nearby.
    fn worst_fault(&self) -> Option<Fault> {
        let faults =
            self.starts.iter().filter_map(|start| Some((start, start.optimum.log.fault.as_ref()?)));
        let (start, fault) = faults.min_by_key(|(_, fault)| fault.needs_large_delta)?;
        let mut fault = fault.clone();
        if let Some(simplest) = shrink::fault(self.check, self.attack(start.attack), &fault.setting)
        {
            fault.error = simplest;
        }
        Some(fault)
    }

    /// A bound may be undefined where the data say nothing. That is no fault, but worth saying.
    fn warning_of_unchecked_settings(&self) -> Option<String> {
        let name = self.check.bound.name();
        if self.starts.iter().any(|start| start.optimum.log.needs_weights) {
            Some(format!("the bound `{name}` {NO_WEIGHTS}, so it was checked only where σ_WK > 0"))
        } else if self.starts.iter().any(|start| start.optimum.log.needs_data) {
            Some(format!(
                "the bound `{name}` has no proper half-width without data, so it was checked from D = 1"
            ))
        } else {
            None
        }
    }

    fn outcome(
        &self,
        counterexample: Option<Counterexample>,
        Backing { comparison, proof }: Backing,
        warnings: Vec<String>,
    ) -> Result<Outcome> {
        let verdict = if counterexample.is_some() { Verdict::Refuted } else { Verdict::Survived };
        let standing = match verdict {
            Verdict::Refuted => Standing::Refuted,
            Verdict::Survived if comparison.backed_by.is_some() => Standing::Backed,
            Verdict::Survived => Standing::Open,
        };
        let attacks = self.attempts(counterexample.as_ref());
        let calls = attacks.iter().flat_map(|attempt| attempt.calls.iter().cloned());
        let closest_call =
            Call::closest(calls).ok_or_else(|| nothing_tried(self.check, &attacks))?;
        let slack = self.slack(verdict);
        Ok(Outcome {
            bound: self.check.bound.name().to_owned(),
            claim: self.claim,
            standing,
            comparison,
            proved: proof.is_some(),
            proof,
            verdict,
            closest_call,
            slack,
            slack_is_capped: slack >= LARGEST_FACTOR,
            counterexample,
            attacks,
            warnings,
        })
    }
}

/// The error for a check in which every attack was skipped, with each distinct reason.
fn nothing_tried(check: &Check, attacks: &[Attempt]) -> Error {
    let mut reasons =
        Vec::from_iter(attacks.iter().filter_map(|attempt| attempt.skipped.as_deref()));
    reasons.sort_unstable();
    reasons.dedup();
    reasons.insert(0, "could not be tried at all, which is no pass");
    Error::condition(check.bound.name(), reasons.join("; "))
}

//! A checked audit, ready to run whole or in shards.
//!
//! Planning refuses settings that are out of range or make no sense together. It then builds what all
//! trials share: the **design** (the inputs that are read) if that is fixed, the **truths** (the true
//! functions), and a **case** for each bound, which is that bound set up for this audit.
//! A **shard** is a part of the trials, which can run on a machine of its own.

use std::fmt;

use super::engine::{Case, Counts, Truths};
use super::{Audit, Scope};
use crate::base::numeric::in_parallel;
use crate::base::require::{at_least, finite, positive, require};
use crate::core::bound;
use crate::suite::simulate::{Noise, Probe, ProbeDesign, TrueNoise, Truth};
use crate::{Error, Result, limits};

/// An [`Audit`] whose settings make sense together, with the work done that all trials share.
pub struct Plan {
    pub(super) audit: Audit,
    pub(super) truths: Truths,
    /// One for each bound, in the order of `audit.bounds`.
    pub(super) cases: Vec<Case>,
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Plan").field("audit", &self.audit).finish_non_exhaustive()
    }
}

impl Audit {
    /// Checks the settings, and does the work that all trials share.
    pub fn plan(&self) -> Result<Plan> {
        self.plan_beside(None)
    }

    /// As [`plan`](Self::plan). A `sibling` is the plan of an audit that differs in δ alone. It has the
    /// same truths, so they need not be built again.
    pub(crate) fn plan_beside(&self, sibling: Option<&Plan>) -> Result<Plan> {
        // This refuses an empty list of bounds, and two bounds of one name.
        bound::distinct(self.bounds.clone())?;
        check_sizes(self)?;
        positive("norm", self.norm_of_truth())?;
        check_noise(self.true_noise())?;
        check_truth(self)?;
        if let Some(reason) = senseless_because(self) {
            return Err(Error::combination(reason));
        }

        let kernel = self.output.model.kernel();
        let fixed_inputs = self.design.fixed_points(&self.candidates, kernel, self.seed)?;
        let truths = match sibling {
            Some(sibling) => sibling.truths.clone(),
            None => Truths::new(self, fixed_inputs.as_ref())?,
        };
        let case_of =
            |bound: usize| Case::new(self, &self.bounds[bound], fixed_inputs.as_ref(), &truths);
        let cases = in_parallel(self.bounds.len(), case_of).collect::<Result<_>>()?;
        Ok(Plan { audit: self.clone(), truths, cases })
    }
}

impl Plan {
    /// Runs one trial of each bound that has not been called yet, to hear its refusal early.
    #[cfg(feature = "study")]
    pub(crate) fn rehearse(&self) -> Result<()> {
        for case in &self.cases {
            // Planning has called a linear bound on fixed inputs, to measure its weights.
            // Any other bound runs trial 0 here, into counts that are thrown away.
            let was_called = case.fixed().is_some_and(|fixed| fixed.linear.is_some());
            if !was_called {
                case.count(&self.audit, 0..1, &mut case.blank_counts())?;
            }
        }
        Ok(())
    }

    /// For each bound, the counts before any trial.
    pub(super) fn blank_counts(&self) -> Vec<Counts> {
        self.cases.iter().map(Case::blank_counts).collect()
    }

    /// The fingerprint of the bound at this position: a summary of its intervals on data that are the
    /// same in every shard. There is none if the bound refuses those data.
    pub(super) fn probe(&self, bound: usize) -> Result<Option<Probe>> {
        let case = &self.cases[bound];
        let design = ProbeDesign {
            // With a fixed design, the truths' `extra` points are that design.
            inputs: if self.audit.design.is_fixed() { Some(&self.truths.extra) } else { None },
            observations: case.observations,
            // These audits also use the intervals before the last reading.
            looks_early: self.audit.is_adaptive() || self.audit.scope == Scope::Anytime,
        };
        Probe::of(case.judge.predictor(), &design)
    }
}

fn check_sizes(audit: &Audit) -> Result<()> {
    let candidates = audit.candidates.len();
    at_least("candidates", candidates, 1)?;

    let trials = usize::try_from(audit.trials).unwrap_or(usize::MAX);
    at_least("trials", trials, 1)?;
    limits::TRIALS.check(&[trials])?;

    // The sequential regression merges repeated inputs before it has more rows than this.
    let rows = audit.design.size()?.min(2 * candidates + 10);
    limits::STORED.check(&[rows, candidates])
}

fn check_noise(noise: TrueNoise) -> Result<()> {
    let TrueNoise { law, sd, correlation: rho } = noise;
    require("truth.noise_sd", sd, (0.0..=1e50).contains(&sd), "from 0 to 1e50")?;
    require("noise.rho", rho, rho.abs() < 1.0, "between -1 and 1, both excluded")?;
    require("noise.rho", rho, rho == 0.0 || law == Noise::Gaussian, "0 unless it is Gaussian")?;
    Ok(())
}

fn check_truth(audit: &Audit) -> Result<()> {
    // The truth's allowance is valid if a model would accept it. That model is not needed.
    audit.output.model.clone().with_allowance(audit.allowance_of_truth())?;
    audit.kernel_of_truth().check_inputs(audit.candidates.inputs())?;
    match audit.truth {
        Truth::Random(count) => {
            at_least("count", count, 1)?;
            // These cells are counters of misses, one for each truth and candidate, and not the
            // cells of a sweep.
            limits::AUDIT_CELLS.check(&[count, audit.candidates.len()])?;
        }
        Truth::Constant(value) => {
            finite("value", value)?;
        }
        Truth::Zero | Truth::WorstCase => {}
    }
    Ok(())
}

/// Why the settings make no sense together, if they do not.
fn senseless_because(audit: &Audit) -> Option<&'static str> {
    let is_optimizer = audit.design.is_optimizer();
    let has_limits = audit.output.is_constraint();
    // A truth from a table is stored as `Zero`, with its values beside it.
    let is_given_by_values = matches!(audit.truth, Truth::Zero | Truth::Constant(_));
    let reason = if audit.output.model.noise_sd() == 0.0 {
        "an audit draws noise, so `noise_sd` must be positive"
    } else if audit.scope == Scope::Safety && !has_limits {
        "the scope `safety` needs `at_least` or `at_most` on the output; without one no action is unsafe"
    } else if is_optimizer && has_limits && audit.safe_action.is_none() {
        "an optimizer starts with nothing certified, so this design needs a `safe_action`"
    } else if is_optimizer && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from the design, but an optimizer's design depends on \
         the truth; use a `random` truth, or a fixed or `adversarial` design"
    } else if audit.design.is_redrawn() && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from one design, so it cannot go with `redraw`; use a \
         `random` truth"
    } else if is_given_by_values && (audit.truth_norm.is_some() || audit.truth_kernel.is_some()) {
        "a `zero`, `constant` or `file` truth takes no `norm` or `kernel`; use `worst-case` or `random`"
    } else {
        return None;
    };
    Some(reason)
}

//! A checked audit, ready to run whole or in shards.

use std::fmt;

use super::engine::{Case, Counts, Truths};
use super::{Audit, Scope};
use crate::base::error::{at_least, finite, positive, require};
use crate::base::numeric::in_parallel;
use crate::core::bound;
use crate::suite::simulate::{Noise, Probe, ProbeDesign, TrueNoise, Truth};
use crate::{Error, Result, limits};

/// An [`Audit`] whose settings make sense together, with the work done that all trials share.
pub struct Plan {
    pub(super) audit: Audit,
    pub(super) truths: Truths,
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

    /// The same with the truths of a `sibling`, which differs in δ alone.
    pub(crate) fn plan_beside(&self, sibling: Option<&Plan>) -> Result<Plan> {
        check_parameters(self)?;
        if let Some(reason) = senseless(self) {
            return Err(Error::combination(reason));
        }
        let kernel = self.output.model.kernel();
        let points = self.design.fixed_points(&self.candidates, kernel, self.seed)?;
        let known = sibling.map(|sibling| Ok(sibling.truths.clone()));
        let truths = known.unwrap_or_else(|| Truths::new(self, points.as_ref()))?;
        let case = |bound: usize| Case::new(self, &self.bounds[bound], points.as_ref(), &truths);
        let cases = in_parallel(self.bounds.len(), case).collect::<Result<_>>()?;
        Ok(Plan { audit: self.clone(), truths, cases })
    }
}

impl Plan {
    /// Runs one trial of each bound that has not been called yet, to hear its refusal early.
    #[cfg(feature = "study")]
    pub(crate) fn rehearse(&self) -> Result<()> {
        let is_untried = |case: &&Case| case.fixed().is_none_or(|fixed| fixed.linear.is_none());
        let mut untried = self.cases.iter().filter(is_untried);
        untried.try_for_each(|case| case.count(&self.audit, 0..1, &mut case.blank_counts()))
    }

    pub(super) fn blank_counts(&self) -> Vec<Counts> {
        self.cases.iter().map(Case::blank_counts).collect()
    }

    /// What the bound at this position answers on data that are the same in every shard.
    pub(super) fn probe(&self, bound: usize) -> Result<Option<Probe>> {
        let is_fixed = self.audit.design.is_fixed();
        let design = ProbeDesign {
            inputs: is_fixed.then_some(&self.truths.extra),
            observations: self.cases[bound].observations,
            looks_early: self.audit.is_adaptive() || self.audit.scope == Scope::Anytime,
        };
        Probe::of(self.cases[bound].judge.predictor(), &design)
    }
}

fn check_parameters(audit: &Audit) -> Result<()> {
    bound::distinct(audit.bounds.clone())?;
    at_least("candidates", audit.candidates.len(), 1)?;
    let trials = usize::try_from(audit.trials).unwrap_or(usize::MAX);
    limits::TRIALS.check(&[at_least("trials", trials, 1)?])?;
    let rows = audit.design.size()?.min(2 * audit.candidates.len() + 10);
    limits::STORED.check(&[rows, audit.candidates.len()])?;
    positive("norm", audit.norm_of_truth())?;
    let TrueNoise { law, sd, correlation: rho } = audit.true_noise();
    require("truth.noise_sd", sd, (0.0..=1e50).contains(&sd), "from 0 to 1e50")?;
    require("noise.rho", rho, rho.abs() < 1.0, "between -1 and 1, both excluded")?;
    require("noise.rho", rho, rho == 0.0 || law == Noise::Gaussian, "0 unless it is Gaussian")?;
    audit.output.model.clone().with_allowance(audit.allowance_of_truth())?;
    audit.kernel_of_truth().check_inputs(audit.candidates.inputs())?;
    match audit.truth {
        Truth::Random(count) => {
            limits::AUDIT_CELLS.check(&[at_least("count", count, 1)?, audit.candidates.len()])
        }
        Truth::Constant(value) => finite("value", value).map(drop),
        Truth::Zero | Truth::WorstCase => Ok(()),
    }
}

/// Why the settings make no sense together, if they do not.
fn senseless(audit: &Audit) -> Option<&'static str> {
    let optimizer = audit.design.is_optimizer();
    let has_limits = audit.output.is_constraint();
    let is_flat = matches!(audit.truth, Truth::Zero | Truth::Constant(_));
    let reason = if audit.output.model.noise_sd() == 0.0 {
        "an audit draws noise, so `noise_sd` must be positive"
    } else if audit.scope == Scope::Safety && !has_limits {
        "the scope `safety` needs `at_least` or `at_most` on the output; without one no action is unsafe"
    } else if optimizer && has_limits && audit.safe_action.is_none() {
        "an optimizer starts with nothing certified, so this design needs a `safe_action`"
    } else if optimizer && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from the design, but an optimizer's design depends on \
         the truth; use a `random` truth, or a fixed or `adversarial` design"
    } else if audit.design.is_redrawn() && audit.truth == Truth::WorstCase {
        "the `worst-case` truth is built from one design, so it cannot go with `redraw`; use a \
         `random` truth"
    } else if is_flat && (audit.truth_norm.is_some() || audit.truth_kernel.is_some()) {
        "a `zero`, `constant` or `file` truth takes no `norm` or `kernel`; use `worst-case` or `random`"
    } else {
        return None;
    };
    Some(reason)
}

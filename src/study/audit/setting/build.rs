//! From a setting, which is plain data, to the study, the bounds and the [`Audit`] that can be run.

use super::{AuditSetting, SavedCode, TruthValues};
use crate::Points;
use crate::audit::Audit;
use crate::bound::Interval;
use crate::check::code::{CodeBound, Given};
use crate::study::failure::{Result, Within, refuse};
use crate::study::given::GivenBound;
use crate::study::loaded::Study;
use crate::study::log::Log;
use crate::study::progress::stoppable;

impl AuditSetting {
    /// The study that is audited: its model, its candidates and its default bound.
    pub fn study(&self) -> Result<Study> {
        let candidates = match &self.candidate_points {
            Some(rows) => Some(Points::from_rows(rows)?),
            None => None,
        };
        Study::new(self.study.clone(), candidates, self.look_up_bound(&self.study.bound)?)
    }

    /// Its bounds, in order. Those that are `at_hand` are taken from there, and not looked up.
    pub(in crate::study::audit) fn bounds(
        &self,
        at_hand: &[GivenBound],
    ) -> Result<Vec<GivenBound>> {
        let mut bounds = Vec::new();
        for name in self.bound_names() {
            bounds.push(match at_hand.iter().find(|bound| bound.given == name) {
                Some(bound) => bound.clone(),
                None => self.look_up_bound(&name)?,
            });
        }
        Ok(bounds)
    }

    fn look_up_bound(&self, name: &str) -> Result<GivenBound> {
        match self.code.get(name) {
            Some(code) => Ok(stand_in_for(code)),
            None => GivenBound::new(name, self.formulas.get(name).cloned()),
        }
    }

    /// The audit of its [bounds](Self::bounds), which the listener of the `log` can stop.
    pub(in crate::study::audit) fn audit(
        &self,
        at_hand: &[GivenBound],
        log: &Log,
    ) -> Result<Audit> {
        let table = self.table()?;
        let study = self.study()?;
        let [output] = &study.outputs[..] else {
            refuse!("an audit has exactly one `[[output]]`, but this has {}", study.outputs.len())
        };
        let bounds = self.bounds(at_hand)?;
        // Each bound is wrapped, so that it fails as soon as the user asks to stop.
        let bounds = bounds.iter().map(|given| stoppable(&given.bound, log)).collect();
        let mut audit =
            Audit::new(output.clone(), study.candidates.clone(), bounds, self.study.delta)
                .with_scope(table.scope)
                .with_design(table.design.build(self.design_points.as_deref())?)
                .with_truth(table.truth.build(self.truth_table.is_some())?)
                .with_noise(table.noise.law)
                .with_noise_correlation(table.noise.rho.unwrap_or(0.0))
                .with_method(table.method)
                .with_trials(table.trials)
                .with_seed(table.seed);
        // For a truth from a file, `truth.build` gave only a placeholder. The table goes in here.
        if let Some(TruthValues { coordinates, values }) = self.truth_table.clone() {
            let points = Points::new(study.candidates.inputs(), coordinates)?;
            audit = audit.with_truth_table(points, values);
        }
        if let Some(safe_action) = study.safe_action.as_deref() {
            audit = audit.with_safe_action(safe_action);
        }
        self.with_departures_from_model(audit)
    }

    /// Applies the keys that make the simulated world differ from the model that the bounds use.
    fn with_departures_from_model(&self, mut audit: Audit) -> Result<Audit> {
        let truth = &self.table()?.truth;
        if let Some(norm) = truth.norm {
            audit = audit.with_truth_norm(norm);
        }
        if let Some(allowance) = truth.allowance {
            audit = audit.with_truth_allowance(allowance);
        }
        if let Some(noise_sd) = truth.noise_sd {
            audit = audit.with_truth_noise_sd(noise_sd);
        }
        // The model's own kernel, written out again, is no departure. `plain` evens out spellings.
        if let Some(kernel) = &truth.kernel
            && kernel.plain() != self.study.output[0].kernel.plain()
        {
            let kernel = kernel.build(&self.study.logarithmic()).within("`truth`")?;
            audit = audit.with_truth_kernel(kernel);
        }
        Ok(audit)
    }
}

/// Takes the place of a user's program that is no longer running, as in a merge. Saved counts need
/// only the name and the claim of the code that gave them, so its intervals are mere blanks.
fn stand_in_for(code: &SavedCode) -> GivenBound {
    let blank_intervals = |_: &Points, _: &[f64], at: &Points, _: &Given| {
        Ok(vec![Interval::around(0.0, 0.0); at.len()])
    };
    let mut bound = CodeBound::new(&code.name, blank_intervals);
    if let Some(claim) = code.claim {
        bound = bound.with_claim(claim);
    }
    bound.into()
}

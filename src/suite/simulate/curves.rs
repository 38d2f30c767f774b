//! One bound's results in the paper's experiment, gathered run by run.
//!
//! A [`Band`] holds the mean and the spread of one figure over the runs.
//!
//! g is the experiment's unknown function on [−5, 5]. It is both the objective and the constraint.

use super::Experiment;
use super::example::{CANDIDATES, DELTA, EDGE};
use super::experiment::Round;
use crate::base::numeric::Band;

/// One bound's results. Each curve has one entry for each step, from step 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// The bound's name.
    pub bound: String,
    /// What was changed in the paper's model to meet the bound's conditions.
    pub adaptation: Option<String>,
    /// Why its guarantee does not cover these runs, if it does not.
    pub not_promised_because: Option<&'static str>,
    /// The cumulative regret.
    pub regret: Vec<Band>,
    /// The length of the region that is certified as safe, out of the 10 of [−5, 5].
    pub safe_size: Vec<Band>,
    /// √(Λ + 2L), which is β₁ of Table I with Λ = ln det(I + K/λ) and L = ln(1/δ),
    /// for the inputs that this bound chose.
    pub beta_1: Vec<Band>,
    /// The half-width of the interval at the action.
    pub half_width: Vec<Band>,
    /// The last cumulative regret of each run.
    pub regret_by_run: Vec<f64>,
    /// The steps, over all runs, whose action was unsafe.
    pub violations: u64,
    /// The runs with such a step.
    pub unsafe_runs: u64,
    /// The mean width of the intervals on data that are the same for all bounds (`probe.rs`). There
    /// is none if the bound refuses those data, or if its width is random.
    pub probe_width: Option<f64>,
}

impl Curves {
    /// With no runs yet.
    pub(super) fn blank(bound: &str, steps: usize) -> Self {
        let curve = vec![Band::default(); steps];
        Self {
            bound: bound.to_owned(),
            adaptation: None,
            not_promised_because: None,
            regret: curve.clone(),
            safe_size: curve.clone(),
            beta_1: curve.clone(),
            half_width: curve,
            regret_by_run: Vec::new(),
            violations: 0,
            unsafe_runs: 0,
            probe_width: None,
        }
    }

    /// Adds the `rounds` of one run. An action is unsafe if g is below the `floor` there.
    pub(super) fn add_run(&mut self, rounds: &[Round], floor: f64) {
        let optimum = Experiment::optimum();
        let mut regret = 0.0;
        let mut violations = 0;
        // Round 0 is the reading that the run starts from, and no step.
        for (step, Round { x, belief, .. }) in rounds[1..].iter().enumerate() {
            let value = Experiment::truth(*x);
            regret += optimum - value;
            if value < floor {
                violations += 1;
            }
            // The certified share of the candidates, times the length of [−`EDGE`, `EDGE`].
            let safe_length = 2.0 * EDGE * belief.safe_candidates as f64 / CANDIDATES as f64;
            let beta_1 = (belief.log_det - 2.0 * DELTA.ln()).sqrt();
            self.regret[step].add(regret);
            self.safe_size[step].add(safe_length);
            self.half_width[step].add(belief.half_width);
            self.beta_1[step].add(beta_1);
        }
        self.regret_by_run.push(regret);
        self.violations += violations;
        if violations > 0 {
            self.unsafe_runs += 1;
        }
    }
}

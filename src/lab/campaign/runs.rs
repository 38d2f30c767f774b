//! Which action a run was meant for.
//!
//! A *run* is one experiment. An *action* is a candidate, or the safe action to fall back on.
//!
//! A laboratory logs an input as it was measured, so a run seldom lies exactly on a candidate.
//! Distance is measured by the *gap*: the most that a function of norm B can differ between two
//! inputs. A run is *at* an action in two cases:
//!
//! - It is *alike* the action: their gap is so small beside the noise that it does not matter.
//! - It was *meant for* the action: their gap can be an error of logging, and no other candidate is
//!   nearer to the run.

use std::cell::OnceCell;

use crate::Points;
use crate::engine::predict::Predictor;
use crate::lab::evidence::{ALIKE, gaps, prior_variances};

/// A logged input is off by a gap of this share of B·√k(x,x) at most. That is about a tenth of a
/// lengthscale.
const JITTER: f64 = 0.1;

/// The inputs of some runs, as one output's model sees them. A run is named by its position here.
pub(crate) struct Runs<'a> {
    /// It has the output's model and the candidates.
    predictor: &'a Predictor,
    x: &'a Points,
    /// k(x,x) of each run.
    variances: Vec<f64>,
    /// For each run, its nearest candidate. That takes a pass over all of them, so it waits until asked.
    nearest: Vec<OnceCell<Nearest>>,
    /// For each run, a further limit on its gap to an action that it was meant for. It is infinite
    /// unless `past_limit_by` sets it.
    reaches: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Nearest {
    candidate: usize,
    gap: f64,
}

impl<'a> Runs<'a> {
    pub fn new(predictor: &'a Predictor, x: &'a Points) -> Self {
        Self {
            predictor,
            x,
            variances: prior_variances(predictor.model(), x),
            nearest: vec![OnceCell::new(); x.len()],
            reaches: vec![f64::INFINITY; x.len()],
        }
    }

    /// For runs that are past a limit by these `margins`. Such a run says nothing against an action
    /// whose gap from it is above its margin, since the function may be back within the limit there.
    pub(super) fn past_limit_by(self, margins: Vec<f64>) -> Self {
        Self { reaches: margins, ..self }
    }

    /// The runs that are at the `action`.
    pub fn at(&self, action: &[f64]) -> Vec<usize> {
        let gaps = self.gaps_to(action);
        let alike = widest_alike_gap(self.predictor);
        (0..self.x.len())
            .filter(|&run| gaps[run] <= alike || self.was_meant_for(run, action, gaps[run]))
            .collect()
    }

    pub(super) fn any_at(&self, action: &[f64]) -> bool {
        !self.at(action).is_empty()
    }

    /// The candidates that any run is at. One may come several times.
    pub(super) fn candidates(&self) -> Vec<usize> {
        let mut candidates = Vec::new();
        for run in 0..self.x.len() {
            candidates.extend(candidates_alike(self.predictor, &self.x[run]));
            let Nearest { candidate, gap } = self.nearest(run);
            if self.was_meant_for(run, &self.predictor.candidates()[candidate], gap) {
                candidates.push(candidate);
            }
        }
        candidates
    }

    /// Whether a `run` was meant for the `action`, from which it has this `gap`.
    pub(super) fn was_meant_for(&self, run: usize, action: &[f64], gap: f64) -> bool {
        gap <= self.widest_logging_gap(run) && self.has_no_nearer_candidate(run, action, gap)
    }

    /// From each run to the `action`.
    pub(super) fn gaps_to(&self, action: &[f64]) -> Vec<f64> {
        gaps(self.predictor.model(), action, self.x, &self.variances)
    }

    pub(super) fn count(&self) -> usize {
        self.x.len()
    }

    pub(super) fn nearest_candidate(&self, run: usize) -> usize {
        self.nearest(run).candidate
    }

    /// The widest gap between a `run` and the action that it was meant for. It is the error of logging,
    /// cut to the run's reach, but never less than the gap of alike inputs.
    fn widest_logging_gap(&self, run: usize) -> f64 {
        let jitter = JITTER * self.predictor.model().norm_bound() * self.variances[run].sqrt();
        jitter.min(self.reaches[run]).max(widest_alike_gap(self.predictor))
    }

    /// Whether the `action`, at this `gap` from the `run`, is nearer than all candidates, is the run's
    /// very input, or is the nearest candidate. It need not be a candidate: it may be the safe action.
    fn has_no_nearer_candidate(&self, run: usize, action: &[f64], gap: f64) -> bool {
        let nearest = self.nearest(run);
        gap < nearest.gap
            || self.x[run] == *action
            || self.predictor.candidates()[nearest.candidate] == *action
    }

    fn nearest(&self, run: usize) -> Nearest {
        *self.nearest[run].get_or_init(|| find_nearest(self.predictor, &self.x[run]))
    }
}

/// From `x` to each candidate.
pub(super) fn gaps_to_candidates(predictor: &Predictor, x: &[f64]) -> Vec<f64> {
    let variances = &predictor.shared_candidates().prior_variances;
    gaps(predictor.model(), x, predictor.candidates(), variances)
}

/// The candidates that are alike `x`.
pub(super) fn candidates_alike(predictor: &Predictor, x: &[f64]) -> Vec<usize> {
    let gaps = gaps_to_candidates(predictor, x);
    let alike = widest_alike_gap(predictor);
    (0..gaps.len()).filter(|&candidate| gaps[candidate] <= alike).collect()
}

fn widest_alike_gap(predictor: &Predictor) -> f64 {
    ALIKE * predictor.model().noise_sd()
}

fn find_nearest(predictor: &Predictor, x: &[f64]) -> Nearest {
    let gaps = gaps_to_candidates(predictor, x);
    // Several candidates can have no gap from `x`. One that equals it comes first.
    let candidate = match predictor.candidates().position(x) {
        Some(equal) => equal,
        None => (0..gaps.len()).min_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0),
    };
    Nearest { candidate, gap: gaps[candidate] }
}

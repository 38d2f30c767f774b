//! Actions that keep failing. A failure teaches the regression nothing, so they would be chosen for ever.

use crate::Points;
use crate::engine::evidence::{alike, alike_among, gaps};
use crate::engine::strategy::Problem;

/// One failure may be bad luck.
const MOST_TRIES: usize = 2;

impl Problem {
    /// Each candidate that `failed` so often and has none of the `results`, and then those that the
    /// objective's model cannot tell from it and that have none either. A result counts for the nearest.
    pub(super) fn failing(&self, failed: &Points, results: &Points) -> Vec<Vec<usize>> {
        let predictor = &self.predictors[self.algorithm.objective.0];
        let (model, candidates) = (predictor.model(), self.candidates());
        let variances = &predictor.shared_candidates().prior_variances;
        let by_distance = |x: &[f64]| {
            let (gaps, mut alike) =
                (gaps(model, x, candidates, variances), alike(model, x, candidates, variances));
            alike.sort_by(|&a, &b| {
                gaps[a].total_cmp(&gaps[b]).then((candidates[a] != *x).cmp(&(candidates[b] != *x)))
            });
            alike
        };
        let has_result = |candidate: usize| {
            let is_its_own = |row: usize| {
                let nearest = by_distance(&results[row]).first().copied();
                nearest.is_some_and(|nearest| candidates[nearest] == candidates[candidate])
            };
            alike_among(model, &candidates[candidate], results).into_iter().any(is_its_own)
        };
        let mut found: Vec<Vec<usize>> = Vec::new();
        for x in failed.iter().filter(|x| alike_among(model, x, failed).len() >= MOST_TRIES) {
            let mut near = by_distance(x);
            let Some(&nearest) = near.first() else { continue };
            if !found.concat().contains(&nearest) && !has_result(nearest) {
                near.retain(|&candidate| !has_result(candidate));
                found.push(near);
            }
        }
        found
    }

    /// The same for the safe action, which need not be a candidate.
    pub(super) fn is_safe_action_failing(&self, failed: &Points, results: &Points) -> bool {
        let model = &self.algorithm.outputs[self.algorithm.objective.0].model;
        self.algorithm.safe_action.as_deref().is_some_and(|action| {
            alike_among(model, action, failed).len() >= MOST_TRIES
                && alike_among(model, action, results).is_empty()
        })
    }
}

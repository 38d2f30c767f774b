//! Actions that keep failing. A failure teaches the regression nothing, so they would be chosen for ever.

use crate::Points;
use crate::engine::evidence::{alike, gaps};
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
                by_distance(&results[row])
                    .first()
                    .is_some_and(|&own| candidates[own] == candidates[candidate])
            };
            self.alike_among(&candidates[candidate], results).into_iter().any(is_its_own)
        };
        let mut found: Vec<Vec<usize>> = Vec::new();
        for x in failed.iter().filter(|x| self.alike_among(x, failed).len() >= MOST_TRIES) {
            let mut near = by_distance(x);
            if near
                .first()
                .is_some_and(|first| !found.concat().contains(first) && !has_result(*first))
            {
                near.retain(|&candidate| !has_result(candidate));
                found.push(near);
            }
        }
        found
    }

    /// The same for the safe action, which need not be a candidate.
    pub(super) fn is_safe_action_failing(&self, failed: &Points, results: &Points) -> bool {
        self.algorithm.safe_action.as_deref().is_some_and(|action| {
            self.alike_among(action, failed).len() >= MOST_TRIES
                && self.alike_among(action, results).is_empty()
        })
    }

    fn alike_among(&self, x: &[f64], points: &Points) -> Vec<usize> {
        let model = &self.algorithm.outputs[self.algorithm.objective.0].model;
        let variances =
            Vec::from_iter(points.iter().map(|own| model.kernel().covariance(own, own)));
        alike(model, x, points, &variances)
    }
}

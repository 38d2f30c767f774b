//! One step of the paper's Algorithm 1: solve (8), or else fall back on the safe action.
//!
//! The paper has one constraint f ≤ 0. Here each output may have limits on both sides.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Goal, Output};
use crate::Points;
use crate::base::numeric::{Ranking, for_each};
use crate::core::bound::Interval;

/// Scores that differ by less than this share of an interval's width are tied, so that rounding
/// does not pick the path.
pub(crate) const TIE: f64 = 1e-9;

/// All that the choice of an action needs besides the intervals.
#[derive(Debug, Clone)]
pub(crate) struct Algorithm1 {
    pub candidates: Arc<Points>,
    pub outputs: Vec<Output>,
    /// Its position among the outputs, and its direction.
    pub objective: (usize, Goal),
    pub safe_action: Option<Vec<f64>>,
    /// The inputs, in the order in which they break ties.
    pub precedence: Vec<usize>,
}

impl Algorithm1 {
    /// The feasible set of (8): the candidates at which every output's interval is within its limits.
    pub fn safe_set(&self, intervals: &[Vec<Interval>]) -> Vec<bool> {
        let mut safe = vec![true; self.candidates.len()];
        for (output, intervals) in self.outputs.iter().zip(intervals) {
            let allowed = output.allowed;
            for_each(safe.iter_mut().zip(intervals), move |(safe, own)| {
                *safe &= allowed.includes(own)
            });
        }
        safe
    }

    /// The maximiser of (8), if it is feasible: the safe candidate with the best upper bound (7).
    pub fn safe_ucb(&self, intervals: &[Vec<Interval>], safe: &[bool]) -> Option<usize> {
        self.best_by(&intervals[self.objective.0], safe, |interval| interval.upper)
    }

    /// The `chosen` candidate, or else the safe action of Assumption 2.
    pub fn action(&self, chosen: Option<usize>) -> Option<&[f64]> {
        chosen.map(|index| &self.candidates[index]).or(self.safe_action.as_deref())
    }

    /// The safe candidate at which this `end` of the objective's interval is best.
    pub fn best_by(
        &self,
        objective: &[Interval],
        safe: &[bool],
        end: impl Fn(Interval) -> f64,
    ) -> Option<usize> {
        let goal = self.objective.1;
        let ranking = Ranking::new(objective, safe, move |&interval| end(goal.oriented(interval)));
        let top = ranking.top()?;
        let width =
            ranking.reaching(top).into_iter().map(|x| objective[x].width()).fold(0.0, f64::max);
        let tied = ranking.reaching(top - TIE * width - 4.0 * f64::EPSILON * top.abs());
        tied.into_iter().min_by(|&a, &b| self.precedes(a, b).then(a.cmp(&b)))
    }

    /// The order that breaks ties between two candidates.
    pub fn precedes(&self, a: usize, b: usize) -> Ordering {
        let key = |candidate: usize| {
            self.precedence.iter().map(move |&input| self.candidates[candidate][input])
        };
        key(a).partial_cmp(key(b)).unwrap_or(Ordering::Equal)
    }
}

//! SafeOpt without a Lipschitz constant: the most uncertain potential maximiser or expander.
//!
//! A *maximiser* is a safe candidate whose upper end reaches the best lower end. An *expander* is one
//! at which a reading may certify a candidate that is not safe yet. `engine/predict/expansion.rs`
//! tests that, by trying the reading on the `trackers`: the regressions of the outputs.

use std::cell::LazyCell;

use super::Problem;
use crate::core::bound::Interval;
use crate::core::optimize::TIE;
use crate::engine::predict::{Constraint, Expansion, Tracker};
use crate::{Error, Result};

pub(crate) struct SafeOpt<'a> {
    pub problem: &'a Problem,
    pub trackers: &'a [Tracker],
    pub intervals: &'a [Vec<Interval>],
    pub safe: &'a [bool],
}

struct Ranked {
    candidate: usize,
    uncertainty: f64,
}

impl SafeOpt<'_> {
    /// Goes down from the most uncertain safe candidate, because testing an expander is costly,
    /// and the first that qualifies settles it.
    pub fn choose(&self) -> Result<Option<usize>> {
        let mut ranked: Vec<Ranked> = self
            .safe_candidates()
            .map(|candidate| Ranked { candidate, uncertainty: self.uncertainty(candidate) })
            .collect();
        ranked.sort_by(|a, b| b.uncertainty.total_cmp(&a.uncertainty));
        let assured = self.assured_value();
        let expansion = LazyCell::new(|| self.expansion());
        let is_expander = |x: usize| expansion.as_ref().map_err(Error::clone)?.is_expander(x);

        // The leader is the choice so far. It keeps the uncertainty of the first that qualified.
        // Those within the share `TIE` of that are tied, and the one whose inputs come first wins.
        let mut leader: Option<Ranked> = None;
        for Ranked { candidate, uncertainty } in ranked {
            if let Some(leader) = &leader {
                if uncertainty < leader.uncertainty * (1.0 - TIE) {
                    break;
                }
                // It would lose the tie, so it need not be tested.
                if self.problem.algorithm.precedes(leader.candidate, candidate).is_le() {
                    continue;
                }
            }
            if self.objective(candidate).upper >= assured || is_expander(candidate)? {
                leader.get_or_insert(Ranked { candidate, uncertainty }).candidate = candidate;
            }
        }
        Ok(leader.map(|leader| leader.candidate))
    }

    /// The safe candidates that may be better than the best assured value.
    pub fn maximizers(&self) -> Vec<usize> {
        let assured = self.assured_value();
        self.safe_candidates().filter(|&x| self.objective(x).upper >= assured).collect()
    }

    pub fn expanders(&self) -> Result<Vec<usize>> {
        let expansion = self.expansion()?;
        let mut expanders = Vec::new();
        for candidate in self.safe_candidates() {
            if expansion.is_expander(candidate)? {
                expanders.push(candidate);
            }
        }
        Ok(expanders)
    }

    fn safe_candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.safe.len()).filter(|&x| self.safe[x])
    }

    /// The objective's interval, turned so that larger is better.
    fn objective(&self, x: usize) -> Interval {
        let (output, goal) = self.problem.algorithm.objective;
        goal.oriented(self.intervals[output][x])
    }

    /// The best lower end among the safe candidates.
    fn assured_value(&self) -> f64 {
        self.safe_candidates().map(|x| self.objective(x).lower).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The widest interval among the objective and the constraints, each in units of its prior
    /// standard deviation, so that the outputs' units do not matter.
    fn uncertainty(&self, x: usize) -> f64 {
        let mut widest: f64 = 0.0;
        for (index, output) in self.problem.algorithm.outputs.iter().enumerate() {
            if output.goal.is_some() || output.is_constraint() {
                let prior_sd = self.problem.predictors[index].largest_prior_variance().sqrt();
                widest = widest.max(self.intervals[index][x].width() / prior_sd);
            }
        }
        widest
    }

    fn expansion(&self) -> Result<Expansion<'_>> {
        let outputs = self.problem.algorithm.outputs.iter().enumerate();
        let with_limits = outputs.filter(|(_, output)| output.is_constraint());
        let constraints = with_limits.map(|(index, output)| Constraint {
            output: index,
            tracker: &self.trackers[index],
            intervals: &self.intervals[index],
            allowed: output.allowed,
        });
        Expansion::new(constraints.collect(), self.safe)
    }
}

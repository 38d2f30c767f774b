//! SafeOpt without a Lipschitz constant: the most uncertain potential maximiser or expander.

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

impl SafeOpt<'_> {
    /// Goes down from the most uncertain safe candidate, because testing an expander is costly,
    /// and the first that qualifies settles it.
    pub fn choose(&self) -> Result<Option<usize>> {
        let mut ranked: Vec<(f64, usize)> =
            self.safe_candidates().map(|x| (self.uncertainty(x), x)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (assured, expansion) = (self.assured_value(), LazyCell::new(|| self.expansion()));
        let is_expander = |x: usize| expansion.as_ref().map_err(Error::clone)?.is_expander(x);
        let mut chosen: Option<(f64, usize)> = None;
        for (uncertainty, x) in ranked {
            match chosen {
                Some((top, _)) if uncertainty < top * (1.0 - TIE) => break,
                Some((_, leader)) if self.problem.algorithm.precedes(leader, x).is_le() => {}
                _ if self.objective(x).upper >= assured || is_expander(x)? => {
                    chosen = Some((chosen.map_or(uncertainty, |(top, _)| top), x));
                }
                _ => {}
            }
        }
        Ok(chosen.map(|(_, x)| x))
    }

    /// The safe candidates that may be better than the best assured value.
    pub fn maximizers(&self) -> Vec<usize> {
        let assured = self.assured_value();
        self.safe_candidates().filter(|&x| self.objective(x).upper >= assured).collect()
    }

    pub fn expanders(&self) -> Result<Vec<usize>> {
        let expansion = self.expansion()?;
        self.safe_candidates()
            .filter_map(|x| expansion.is_expander(x).map(|is| is.then_some(x)).transpose())
            .collect()
    }

    fn safe_candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.safe.len()).filter(|&x| self.safe[x])
    }

    fn objective(&self, x: usize) -> Interval {
        let (output, goal) = self.problem.algorithm.objective;
        goal.oriented(self.intervals[output][x])
    }

    fn assured_value(&self) -> f64 {
        self.safe_candidates().map(|x| self.objective(x).lower).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The widest interval among the objective and the constraints, each in units of its prior
    /// standard deviation, so that the outputs' units do not matter.
    fn uncertainty(&self, x: usize) -> f64 {
        let outputs =
            self.problem.algorithm.outputs.iter().zip(&self.problem.predictors).zip(self.intervals);
        outputs
            .filter(|((output, _), _)| output.goal.is_some() || output.is_constraint())
            .map(|((_, predictor), intervals)| {
                intervals[x].width() / predictor.largest_prior_variance().sqrt()
            })
            .fold(0.0, f64::max)
    }

    fn expansion(&self) -> Result<Expansion<'_>> {
        let outputs =
            self.problem.algorithm.outputs.iter().enumerate().filter(|pair| pair.1.is_constraint());
        let constraints = outputs.map(|(output, own)| Constraint {
            output,
            tracker: &self.trackers[output],
            intervals: &self.intervals[output],
            allowed: own.allowed,
        });
        Expansion::new(constraints.collect(), self.safe)
    }
}

//! Exploit where that is certified, and otherwise let Algorithm 1 grow the safe set.
//!
//! Safety depends only on which actions are certified, not on which of them is taken. So the choice
//! can rank by a small optimism, where Algorithm 1 ranks by the whole width of the bound.

use crate::core::bound::Interval;
use crate::core::optimize::Algorithm1;

impl Algorithm1 {
    /// `likely` has μ ± σ_GP for each output and candidate. `unobjected` strikes out the candidates
    /// that the readings speak against.
    pub(crate) fn safe_greedy(
        &self,
        likely: &[Vec<Interval>],
        intervals: &[Vec<Interval>],
        safe: &[bool],
        unobjected: impl Fn(&mut [bool]),
    ) -> Option<usize> {
        let mut plausible = vec![true; safe.len()];
        for (output, likely) in self.outputs.iter().zip(likely) {
            for (plausible, likely) in plausible.iter_mut().zip(likely) {
                // The width is 2σ_GP.
                *plausible &= !output.excludes(Interval::around(likely.centre(), likely.width()));
            }
        }
        unobjected(&mut plausible);
        plausible.iter_mut().zip(safe).for_each(|(plausible, safe)| *plausible |= safe);
        let promising = self.safe_ucb(likely, &plausible);
        promising.filter(|&x| safe[x]).or_else(|| self.safe_ucb(intervals, safe))
    }
}

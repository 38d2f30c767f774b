//! Exploit where that is certified, and otherwise let Algorithm 1 grow the safe set.
//!
//! Safety depends only on which actions are certified, not on which of them is taken. So the choice
//! can rank by a small optimism, where Algorithm 1 ranks by the whole width of the bound.
//!
//! A candidate is *plausible* if it is certified, or if μ ± 2σ_GP reaches within the limits of every
//! output. The *most promising* is the plausible one whose objective is best at the hopeful end of
//! μ ± σ_GP. It is taken if it is certified.

use crate::core::bound::Interval;
use crate::core::optimize::Algorithm1;

/// `likely` has μ ± σ_GP for each output and candidate, and `intervals` the bound's. The `struck`
/// candidates are ruled out whatever their intervals say, so they are not plausible either.
pub(super) fn safe_greedy(
    algorithm: &Algorithm1,
    likely: &[Vec<Interval>],
    intervals: &[Vec<Interval>],
    safe: &[bool],
    struck: &[usize],
) -> Option<usize> {
    let mut plausible = vec![true; safe.len()];
    for (output, likely) in algorithm.outputs.iter().zip(likely) {
        for (plausible, likely) in plausible.iter_mut().zip(likely) {
            let within_two_sd = Interval::around(likely.centre(), likely.width());
            *plausible &= !output.excludes(within_two_sd);
        }
    }
    for &candidate in struck {
        plausible[candidate] = false;
    }
    for (plausible, safe) in plausible.iter_mut().zip(safe) {
        *plausible |= safe;
    }
    // `safe_ucb` picks the marked candidate whose objective has the best hopeful end.
    let most_promising = algorithm.safe_ucb(likely, &plausible);
    most_promising.filter(|&x| safe[x]).or_else(|| algorithm.safe_ucb(intervals, safe))
}

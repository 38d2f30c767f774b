//! Whether a reading would certify a candidate that is not yet: SafeOpt's test for an expander.
//!
//! The reading that is tried is the safest one within the candidate's interval. Trying it on all
//! candidates is costly, so it is first tried on the *targets*: those that it could possibly certify.
//!
//! Each output with limits has a *tracker*, which holds its regression on the readings so far. A
//! *preview* (`preview.rs`) gives the intervals that one more reading would leave at some of the
//! candidates. A *place* is a position among those.

use std::cell::OnceCell;

use super::Tracker;
use super::preview::Preview;
use crate::core::bound::Interval;
use crate::{Error, Result};

/// One output with limits.
pub(crate) struct Constraint<'a> {
    /// Its position among all outputs.
    pub output: usize,
    pub tracker: &'a Tracker,
    pub intervals: &'a [Interval],
    /// The values within its limits.
    pub allowed: Interval,
}

impl Constraint<'_> {
    /// The reading within the interval at `candidate` that is furthest inside the limits.
    fn safest(&self, candidate: usize) -> f64 {
        let Interval { lower, upper } = self.intervals[candidate];
        self.allowed.centre().clamp(lower, upper)
    }

    /// For each candidate, the values that a mean there can reach by the safest reading at one of
    /// the `sources`, which are the certified candidates. A candidate whose mean cannot get within
    /// the limits is no target. That holds only for a bound whose intervals contain the mean, so
    /// this is `None` if any present interval lies wholly above or below its candidate's means.
    ///
    /// A reading y at a moves μ(x) by c(x)·(y − μ(a))/(σ²(a) + λ), where σ is σ_GP and c(x) is the
    /// posterior covariance of a and x. And |c(x)| ≤ σ(x)·σ(a).
    fn reach_of_means(&self, sources: &[usize]) -> Result<Option<Vec<Interval>>> {
        let nothing = Interval { lower: f64::INFINITY, upper: f64::NEG_INFINITY };
        // A bound with several ridges has a mean for each. So at each candidate, `means` and `reach`
        // grow from nothing to the shortest interval that covers all ridges.
        let mut means = vec![nothing; self.intervals.len()];
        let mut reach = vec![nothing; self.intervals.len()];
        for estimates in self.tracker.estimates()? {
            let shift_per_sd = |&source: &usize| {
                let at = estimates.get(source)?;
                let pivot = at.raw_variance_gp() + estimates.ridge();
                Some(at.sd_gp() * (self.safest(source) - at.mean()).abs() / pivot)
            };
            let largest_shift = sources.iter().filter_map(shift_per_sd).fold(0.0, f64::max);
            for ((means, reach), x) in means.iter_mut().zip(&mut reach).zip(estimates.iter()) {
                *means = means.hull(Interval::around(x.mean(), 0.0));
                *reach = reach.hull(Interval::around(x.mean(), largest_shift * x.sd_gp()));
            }
        }
        let follow_the_means =
            means.iter().zip(self.intervals).all(|(means, interval)| means.meets(interval));
        Ok(follow_the_means.then_some(reach))
    }
}

pub(crate) struct Expansion<'a> {
    constraints: Vec<Constraint<'a>>,
    safe: &'a [bool],
    /// Each constraint at the targets. Most tests end there.
    at_targets: Vec<Preview<'a>>,
    /// Each constraint at all candidates.
    everywhere: OnceCell<Vec<Preview<'a>>>,
    has_targets: bool,
}

impl<'a> Expansion<'a> {
    pub fn new(constraints: Vec<Constraint<'a>>, safe: &'a [bool]) -> Result<Self> {
        let (sources, mut targets): (Vec<usize>, Vec<usize>) =
            (0..safe.len()).partition(|&x| safe[x]);
        for constraint in &constraints {
            if let Some(reach) = constraint.reach_of_means(&sources)? {
                targets.retain(|&x| reach[x].meets(&constraint.allowed));
            }
        }
        Ok(Self {
            at_targets: previews(&constraints, &targets),
            everywhere: OnceCell::new(),
            has_targets: !targets.is_empty(),
            constraints,
            safe,
        })
    }

    /// Whether the safest plausible readings at `x` would certify a candidate that is not yet.
    pub fn is_expander(&self, x: usize) -> Result<bool> {
        // No target is certified yet, so each of them counts.
        if !self.has_targets || !self.certifies_any(x, &self.at_targets, |_| true)? {
            return Ok(false);
        }
        // The reading may leave an interval empty at a candidate that is no target, and is then ruled
        // out. So a success at the targets is confirmed at all candidates.
        let all = Vec::from_iter(0..self.safe.len());
        let everywhere = self.everywhere.get_or_init(|| previews(&self.constraints, &all));
        self.certifies_any(x, everywhere, |candidate| !self.safe[candidate])
    }

    /// Whether the safest readings at `x`, one for each constraint, together certify some place of
    /// the `previews` for which `counts` is true.
    fn certifies_any(
        &self,
        x: usize,
        previews: &[Preview<'_>],
        counts: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        // The places that meet all the constraints so far.
        let mut gained: Option<Vec<usize>> = None;
        for (constraint, preview) in self.constraints.iter().zip(previews) {
            let after = match preview.after(x, constraint.safest(x)) {
                // A reading certifies nothing if it leaves an interval empty, or breaks a condition
                // of the bound, such as a limit on the number of readings.
                Err(Error::Contradiction { .. } | Error::Condition { .. }) => return Ok(false),
                other => other.map_err(|error| error.of_output(constraint.output))?,
            };
            let left = gained.get_or_insert_with(|| (0..after.len()).collect());
            left.retain(|&place| counts(place) && constraint.allowed.includes(&after[place]));
            if left.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn previews<'a>(constraints: &[Constraint<'a>], candidates: &[usize]) -> Vec<Preview<'a>> {
    constraints.iter().map(|constraint| Preview::new(constraint.tracker, candidates)).collect()
}

//! Whether a reading would certify a candidate that is not yet: SafeOpt's test for an expander.

use std::cell::OnceCell;

use super::Tracker;
use super::tracker::Preview;
use crate::core::bound::Interval;
use crate::{Error, Result};

/// One output with limits.
pub(crate) struct Constraint<'a> {
    /// Its position among all outputs.
    pub output: usize,
    pub tracker: &'a Tracker,
    pub intervals: &'a [Interval],
    pub allowed: Interval,
}

impl Constraint<'_> {
    /// The plausible reading at `candidate` that is furthest inside the limits.
    fn safest(&self, candidate: usize) -> f64 {
        let Interval { lower, upper } = self.intervals[candidate];
        self.allowed.centre().clamp(lower, upper)
    }
}

pub(crate) struct Expansion<'a> {
    constraints: Vec<Constraint<'a>>,
    safe: &'a [bool],
    /// The constraints at the uncertified candidates whose means one reading can bring within all
    /// limits. Most tests end there.
    near: Vec<Preview<'a>>,
    /// The same at all candidates.
    whole: OnceCell<Vec<Preview<'a>>>,
    has_targets: bool,
}

impl<'a> Expansion<'a> {
    pub fn new(constraints: Vec<Constraint<'a>>, safe: &'a [bool]) -> Result<Self> {
        let (sources, mut targets): (Vec<usize>, Vec<usize>) =
            (0..safe.len()).partition(|&x| safe[x]);
        for constraint in &constraints {
            let readings: Vec<_> = sources.iter().map(|&x| (x, constraint.safest(x))).collect();
            if let Some(reach) = constraint.tracker.reach(constraint.intervals, &readings)? {
                targets.retain(|&x| reach[x].meets(&constraint.allowed));
            }
        }
        let near = constraints.iter().map(|own| own.tracker.preview(&targets)).collect();
        let has_targets = !targets.is_empty();
        Ok(Self { constraints, safe, near, whole: OnceCell::new(), has_targets })
    }

    /// Whether the safest plausible readings at `x` would certify a candidate that is not yet.
    pub fn is_expander(&self, x: usize) -> Result<bool> {
        if !self.has_targets || !self.gains(x, &self.near, |_| true)? {
            return Ok(false);
        }
        // The bound may find an interval empty anywhere, which rules the reading out.
        let all = Vec::from_iter(0..self.safe.len());
        let whole = self
            .whole
            .get_or_init(|| self.constraints.iter().map(|own| own.tracker.preview(&all)).collect());
        self.gains(x, whole, |other| !self.safe[other])
    }

    /// Whether those readings certify any place of the `previews` that `counts`.
    fn gains(
        &self,
        x: usize,
        previews: &[Preview<'_>],
        counts: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        let mut gained: Option<Vec<usize>> = None;
        for (constraint, preview) in self.constraints.iter().zip(previews) {
            let after = match preview.after(x, constraint.safest(x)) {
                // A reading that the bound rules out, or that is past its horizon, certifies nothing.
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

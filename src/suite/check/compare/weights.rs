//! Whether a bound that says it uses no weights does so after all.

use super::moves::ORDINARY;
use super::place::Coordinate::{Candidates, Observations};
use super::place::Place;
use super::width::Instance;
use crate::Result;
use crate::engine::predict::undeclared_weights;
use crate::suite::check::Check;
use crate::suite::check::streams::Use;

/// A use may be confined to some sizes or some δ, so there are many places. Half are ordinary.
const PLACES: usize = 4000;
/// A bound that has made no claim may loop over its counts.
const MOST_COUNTED: f64 = 1e6;

impl Check {
    /// Fails if `reads_weights` is wrong: the intervals in use would not be those that a check judges.
    pub(crate) fn confirm_weights_unread(&self) -> Result<()> {
        if self.bound.reads_weights() {
            return Ok(());
        }
        let stream = &mut Use::TryingWeights.stream(self.seed);
        let instance = |number: usize| {
            let pick = number.is_multiple_of(2).then_some(ORDINARY);
            let place = Place::of(|coordinate| match coordinate {
                Candidates | Observations => coordinate.draw(pick, &[], stream).min(MOST_COUNTED),
                _ => coordinate.draw(pick, &[], stream),
            });
            Instance::new(self, &self.within(place, stream)?).filter(|at| at.values.are_practical())
        };
        let mut instances = (0..PLACES).filter_map(instance);
        if instances.any(|at| at.depends_on_weights(&*self.bound)) {
            return Err(undeclared_weights(&*self.bound));
        }
        Ok(())
    }
}

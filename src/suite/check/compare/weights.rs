//! Tests whether a bound that says it reads no weights does so after all.
//!
//! The *weights* q = (K + λI)⁻¹k(X,x) say how much each reading counts in μ. They give σ_WK and
//! the bias b. They are slow to compute, so a bound whose `reads_weights` is false is
//! shown upper limits in their place. This file calls it both ways at many random values of the
//! symbols (*places*), and expects the same interval.

use super::coordinate::Coordinate::{Candidates, Observations};
use super::moves::ORDINARY;
use super::place::Place;
use super::width::Instance;
use crate::Result;
use crate::base::numeric::Stream;
use crate::engine::predict::undeclared_weights;
use crate::suite::check::Check;
use crate::suite::check::search::moves::Pick;
use crate::suite::check::streams::Use;

/// A use may be confined to some sizes or some δ, so there are many places. Half are ordinary.
const PLACES: usize = 4000;
/// A bound that has made no claim may loop over D or N, so these stay small.
const MOST_COUNTED: f64 = 1e6;

impl Check {
    /// Fails if `reads_weights` is wrong: the intervals in use would not be those that a check judges.
    pub(crate) fn confirm_weights_unread(&self) -> Result<()> {
        if self.bound.reads_weights() {
            return Ok(());
        }
        let stream = &mut Use::TryingWeights.stream(self.seed);
        for number in 0..PLACES {
            let pick = if number.is_multiple_of(2) { Some(ORDINARY) } else { None };
            let place = draw_with_small_counts(pick, stream);
            // The instance is a made-up posterior at that place. It is practical if no count
            // overflows and no share of δ underflows.
            if let Some(place) = self.move_into_conditions(place, stream)
                && let Some(instance) = Instance::new(self, &place)
                && instance.values.are_practical()
                && instance.depends_on_weights(&*self.bound)
            {
                return Err(undeclared_weights(&*self.bound));
            }
        }
        Ok(())
    }
}

fn draw_with_small_counts(pick: Option<Pick>, stream: &mut Stream) -> Place {
    Place::from_fn(|coordinate| {
        let value = coordinate.draw(pick, &[], stream);
        if matches!(coordinate, Candidates | Observations) {
            value.min(MOST_COUNTED)
        } else {
            value
        }
    })
}

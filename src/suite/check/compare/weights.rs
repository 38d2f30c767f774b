//! Whether a bound that says it uses no weights does so after all.

use super::moves::ORDINARY;
use super::place::Coordinate::{Candidates, Observations};
use super::place::Place;
use super::width::Instance;
use crate::suite::check::Check;
use crate::suite::check::streams::Use;

/// A use may be confined to some sizes or some δ, so there are many places. Half are ordinary.
const PLACES: usize = 4000;
/// A bound that has made no claim may loop over its counts.
const MOST_COUNTED: f64 = 1e6;

impl Check {
    /// The cause and the cure, if `reads_weights` is wrong.
    pub(crate) fn undeclared_weights(&self) -> Option<String> {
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
        (!self.bound.reads_weights() && instances.any(|at| at.depends_on_weights(&*self.bound))).then(|| {
            format!(
                "the bound `{}` uses `worst_bias` or `sd_wk`, but its `reads_weights` returns false. \
                 So in use they stand for their upper limits B·σ_GP and (R/√λ)·σ_GP, and its intervals \
                 are not the ones that a check judges. Remove `reads_weights`, or make it return true",
                self.bound.name()
            )
        })
    }
}

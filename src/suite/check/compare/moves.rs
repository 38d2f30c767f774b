//! The moves of the comparison among places.

use rand::RngExt;

use super::place::Coordinate::{self, *};
use super::place::Place;
use super::width::Instance;
use crate::Result;
use crate::base::numeric::Stream;
use crate::suite::check::search::moves::{Pick, nudge, one_of, weighted};
use crate::suite::check::search::within::project;
use crate::suite::check::streams::Use;
use crate::suite::check::{Check, Parameter};
use crate::suite::formula::Quantities;

/// How often a coordinate may go past all that a regression can be given.
const PAST_PRACTICE: f64 = 0.1;
/// How often a complication keeps its usual value.
const COMPLICATION_LEFT_OUT: f64 = 0.8;
/// Where people's own numbers are.
pub(super) const ORDINARY: Pick = Pick::NearOne(100.0);
/// `None` stands for a number that the formula names.
const PICKS: [(i32, Option<Pick>); 7] = [
    (2, Some(Pick::Usual)),
    (2, Some(Pick::Low)),
    (2, Some(Pick::High)),
    (1, None),
    (6, Some(ORDINARY)),
    (4, Some(Pick::NearOne(1e9))),
    (3, Some(Pick::NearOne(1e200))),
];
/// The sizes of a nudge. The least is for a narrow dip, and the largest for a logarithm's slow growth.
const NUDGE_DECADES: [f64; 5] = [0.002, 0.02, 0.2, 1.0, 5.0];
/// Conditions that none of so many places can be moved into count as never met.
const TRIES_TO_MEET: usize = 2000;

impl Coordinate {
    /// By the table, unless there is a `given` pick. The `literals` are the formula's numbers.
    pub(super) fn draw(self, given: Option<Pick>, literals: &[f64], stream: &mut Stream) -> f64 {
        let mut range = self.parameter();
        if !stream.random_bool(PAST_PRACTICE) {
            range.high = self.practical_end();
        }
        if range.optional && stream.random_bool(COMPLICATION_LEFT_OUT) {
            return range.usual;
        }
        match given.or(weighted(&PICKS, stream)) {
            None if !literals.is_empty() => {
                let named = one_of(literals, stream);
                let forms = [named, named.recip(), named.ln().abs(), named * named];
                self.parameter().admitted(one_of(&forms, stream))
            }
            pick => range.draw(pick.unwrap_or(ORDINARY), stream),
        }
    }
}

impl Place {
    pub(super) fn nudged(mut self, literals: &[f64], stream: &mut Stream) -> Self {
        let draw = |coordinate: Coordinate, stream: &mut _| coordinate.draw(None, literals, stream);
        nudge(&mut self, &Coordinate::ALL.map(with_range), &NUDGE_DECADES, draw, stream);
        self
    }
}

impl Check {
    /// The place moved into the side conditions, if it can be.
    pub(super) fn within(&self, place: Place, stream: &mut Stream) -> Option<Place> {
        if self.conditions.relations.is_empty() {
            return Some(place);
        }
        // k_max takes k(x,x) down with it.
        let capped = |place: &Place| {
            place.with(PriorVariance, place[PriorVariance].min(place[LargestVariance]))
        };
        let at = |place: &Place| Some(capped(place).quantities(Instance::ridge(self, place)?));
        let mut place =
            place.with(LargestVariance, place[LargestVariance].max(place[PriorVariance]));
        let free = [NoiseSd, LargestVariance, Ridge, NormBound, Candidates, Observations, Level];
        let is_met = project(&mut place, &mut free.map(with_range), &self.conditions, &at, stream);
        is_met.then(|| capped(&place))
    }

    /// The symbols at so many places, less those that may miss the conditions. No seed changes them.
    pub(crate) fn probes(&self, count: usize) -> Vec<Quantities> {
        let stream = &mut Use::GuidingProof.stream(0);
        let picks = [ORDINARY, Pick::Low, Pick::NearOne(3.0), Pick::NearOne(1e9)];
        let probe = |_| {
            let place = Place::of(|own| own.draw(Some(one_of(&picks, stream)), &[], stream));
            let instance = Instance::new(self, &self.within(place, stream)?)?;
            instance.leeway.map(|_| instance.values)
        };
        (0..count).filter_map(probe).collect()
    }

    pub(crate) fn refuse_unmet_conditions(&self) -> Result<()> {
        self.claim.into_iter().try_for_each(|claim| self.conditions.refuse_ties_to_time(claim))?;
        let stream = &mut Use::MeetingConditions.stream(self.seed);
        let is_met = (0..TRIES_TO_MEET).any(|_| {
            let place = Place::of(|coordinate| coordinate.draw(None, &[], stream));
            let place = self.within(place, stream);
            let at = place.and_then(|place| Some(place.quantities(Instance::ridge(self, &place)?)));
            self.conditions.relations.is_empty()
                || at.is_some_and(|at| self.conditions.surely_hold(&at))
        });
        if is_met { Ok(()) } else { Err(self.conditions.unmet()) }
    }
}

fn with_range(coordinate: Coordinate) -> (Coordinate, Parameter) {
    (coordinate, coordinate.parameter())
}

//! How the comparison draws a place, nudges it, and moves it into the claim's side conditions.
//!
//! A *place* is one set of values for the symbols, given by free *coordinates* (`place.rs`). A *pick*
//! says where in its range a coordinate is drawn: at an end, at its usual value, or around 1.
//!
//! Ranges reach past what a regression can be given, since a typed formula can still be evaluated
//! there. L = ln(1/δ) is the coordinate `Level`, and k_max is the largest k(x,x).

use rand::RngExt;

use super::coordinate::Coordinate::{self, *};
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
/// How often an optional coordinate, which only complicates a place, keeps its usual value.
const COMPLICATION_LEFT_OUT: f64 = 0.8;
/// Where people's own numbers are: from 1/100 to 100.
pub(super) const ORDINARY: Pick = Pick::NearOne(100.0);
/// The sizes of a nudge. The least is for a narrow dip, and the largest for a logarithm's slow growth.
const NUDGE_DECADES: [f64; 5] = [0.002, 0.02, 0.2, 1.0, 5.0];
/// Conditions that none of so many places can be moved into count as never met.
const TRIES_TO_MEET: usize = 2000;
/// The coordinates that a side condition can read, and that so may move to meet one.
const ASSUMABLE: [Coordinate; 7] =
    [NoiseSd, LargestVariance, Ridge, NormBound, Candidates, Observations, Level];

/// Where the value of a coordinate comes from.
#[derive(Clone, Copy)]
enum Source {
    Range(Pick),
    /// A number that the bound's formula names. Its behaviour is likely to change there.
    Literal,
}

/// Each source with its relative frequency.
const SOURCES: [(i32, Source); 7] = [
    (2, Source::Range(Pick::Usual)),
    (2, Source::Range(Pick::Low)),
    (2, Source::Range(Pick::High)),
    (1, Source::Literal),
    (6, Source::Range(ORDINARY)),
    (4, Source::Range(Pick::NearOne(1e9))),
    (3, Source::Range(Pick::NearOne(1e200))),
];

impl Coordinate {
    /// A random value, by the `given` pick or else from any of the [`SOURCES`]. The `literals` are
    /// the numbers in the bound's formula. An optional coordinate mostly keeps its usual value,
    /// even if a pick is given.
    pub(super) fn draw(self, given: Option<Pick>, literals: &[f64], stream: &mut Stream) -> f64 {
        let mut range = self.parameter();
        if !stream.random_bool(PAST_PRACTICE) {
            range.high = self.practical_end();
        }
        if range.optional && stream.random_bool(COMPLICATION_LEFT_OUT) {
            return range.usual;
        }
        let random_source = weighted(&SOURCES, stream);
        match given.map_or(random_source, Source::Range) {
            Source::Range(pick) => range.draw(pick, stream),
            Source::Literal if literals.is_empty() => range.draw(ORDINARY, stream),
            Source::Literal => {
                // The formula may compare it with a reciprocal, with δ = exp(−L), or with a root.
                let literal = one_of(literals, stream);
                let forms = [literal, literal.recip(), literal.ln().abs(), literal * literal];
                // `admitted` clamps it into the range, and rounds a count.
                self.parameter().admitted(one_of(&forms, stream))
            }
        }
    }
}

impl Place {
    /// The same with a few coordinates moved or drawn afresh.
    pub(super) fn nudged(mut self, literals: &[f64], stream: &mut Stream) -> Self {
        let draw = |coordinate: Coordinate, stream: &mut _| coordinate.draw(None, literals, stream);
        nudge(&mut self, &Coordinate::ALL.map(with_range), &NUDGE_DECADES, draw, stream);
        self
    }
}

impl Check {
    /// The place moved so that it meets the side conditions, if it can be.
    pub(super) fn move_into_conditions(
        &self,
        mut place: Place,
        stream: &mut Stream,
    ) -> Option<Place> {
        if self.conditions.relations.is_empty() {
            return Some(place);
        }
        // k_max starts at k(x,x) or above. If a condition lowers it, it takes k(x,x) down with it.
        place[LargestVariance] = place[LargestVariance].max(place[PriorVariance]);
        let values_at = |place: &Place| {
            let ridge = Instance::ridge(self, place)?;
            Some(with_prior_variance_capped(place).assumable_values(ridge))
        };
        let free = &mut ASSUMABLE.map(with_range);
        // This changes `place`: it moves the free coordinates onto the edge of each broken
        // condition.
        let is_met = project(&mut place, free, &self.conditions, &values_at, stream);
        if is_met { Some(with_prior_variance_capped(&place)) } else { None }
    }

    /// The symbols at up to `count` random places, which surely meet the side conditions. They guide
    /// the search for a proof, so they are the same for every seed.
    pub(crate) fn probes(&self, count: usize) -> Vec<Quantities> {
        let stream = &mut Use::GuidingProof.stream(0);
        let picks = [ORDINARY, Pick::Low, Pick::NearOne(3.0), Pick::NearOne(1e9)];
        let mut probes = Vec::new();
        for _ in 0..count {
            let place = Place::from_fn(|coordinate| {
                coordinate.draw(Some(one_of(&picks, stream)), &[], stream)
            });
            if let Some(place) = self.move_into_conditions(place, stream)
                && let Some(instance) = Instance::new(self, &place)
                // There is no leeway if rounding hides whether the conditions hold.
                && instance.leeway.is_some()
            {
                probes.push(instance.values);
            }
        }
        probes
    }

    /// Fails if the side conditions do not suit the claim, or no values are found that meet them.
    /// A claim about no regression at all would pass every test.
    pub(crate) fn refuse_unmet_conditions(&self) -> Result<()> {
        if let Some(claim) = self.claim {
            // In a claim for all times, no condition may make another symbol change with D.
            self.conditions.refuse_ties_to_time(claim)?;
        }
        let stream = &mut Use::MeetingConditions.stream(self.seed);
        for _ in 0..TRIES_TO_MEET {
            let place = Place::from_fn(|coordinate| coordinate.draw(None, &[], stream));
            let Some(place) = self.move_into_conditions(place, stream) else { continue };
            let values = Instance::ridge(self, &place).map(|ridge| place.assumable_values(ridge));
            if self.conditions.relations.is_empty()
                || values.is_some_and(|values| self.conditions.surely_hold(&values))
            {
                return Ok(());
            }
        }
        Err(self.conditions.unmet())
    }
}

fn with_prior_variance_capped(place: &Place) -> Place {
    place.with(PriorVariance, place[PriorVariance].min(place[LargestVariance]))
}

fn with_range(coordinate: Coordinate) -> (Coordinate, Parameter) {
    (coordinate, coordinate.parameter())
}

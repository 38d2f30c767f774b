//! Rules out most misses of a trial without computing them.
//!
//! For a linear bound, a miss at one candidate is an *event* (`events.rs`): the product aᵀz of the
//! event's direction a and the trial's noise draws z leaves a range. The range depends on the
//! *truth*, the function behind the readings. An event is *clear* if aᵀz is surely inside.
//!
//! The directions of neighbouring candidates lie along a smooth curve. The screen cuts that curve
//! into *segments*, at directions that it calls *knots*. If a is within r of the straight *chord*
//! between the knots c and d, then by Cauchy–Schwarz aᵀz is within r·‖z‖ of a value between cᵀz and
//! dᵀz. So a trial takes three steps, each on what the one before could not clear:
//!
//! 1. The products at the knots clear whole segments.
//! 2. Interpolating between those products clears single events.
//! 3. The product aᵀz itself is computed, and handed to the caller.

use std::ops::Range;

use nalgebra::DMatrix;

use super::events::Events;
use crate::base::numeric::{dot, larger, vectorized};

/// The largest r·‖z‖ of a segment, for a typical z. Longer segments need fewer knots, and are
/// cleared less often.
const REACH: f64 = 0.2;
/// The most steps from one knot to the next. The search for a knot takes time with its square.
const LONGEST_SEGMENT: usize = 64;
/// Each distance is raised by this, which covers the rounding of the products.
const ROUNDING: f64 = 1e-12;

/// What step 1 reads lies in plain lists of numbers, so that its loop vectorises.
pub(in crate::suite::audit) struct Screen {
    /// The events of each segment. Segment i lies between knots i and i + 1.
    segments: Vec<Range<usize>>,
    /// One direction in each row.
    knots: DMatrix<f64>,
    /// For each segment, the distance r from its chord within which all its directions lie.
    radii: Vec<f64>,
    /// For each event, the point of its segment's chord that is nearest to its direction.
    feet: Vec<Foot>,
    /// For each truth, the values of aᵀz that are surely no miss.
    clear_ranges: Vec<ClearRanges>,
}

impl Screen {
    /// One screen for several `lists` of events with the same directions, such as those of one
    /// bound at several δ. It clears only what is clear in every list.
    pub fn new(lists: &[&Events]) -> Self {
        let events = lists[0];
        let last_event = events.len() - 1;
        let mut segments = Vec::new();
        let mut knots = events.direction(0).to_vec();
        let mut radii = Vec::new();
        let mut feet = Vec::new();
        let mut start = 0;
        while start <= last_event {
            let (chord, radius) = Chord::longest_from(events, start);
            // A knot belongs to the segment that it starts. The very last one starts none.
            let next_start = if chord.end == last_event { last_event + 1 } else { chord.end };
            segments.push(start..next_start);
            knots.extend_from_slice(events.direction(chord.end));
            radii.push(radius + ROUNDING);
            feet.extend((start..next_start).map(|event| chord.foot(events, event)));
            start = next_start;
        }
        let knots = DMatrix::from_row_slice(segments.len() + 1, events.observations, &knots);
        let truths = 0..events.ranges.len();
        let clear_ranges = truths.map(|truth| ClearRanges::new(lists, truth, &segments)).collect();
        Self { segments, knots, radii, feet, clear_ranges }
    }

    /// Calls `suspect(column, truth, event, directionᵀz)` for every event that a column z of `noise`
    /// may have brought near or past an end of its range, in that order of nesting.
    pub fn sift(
        &self,
        events: &Events,
        noise: &DMatrix<f64>,
        truths: Range<usize>,
        mut suspect: impl FnMut(usize, usize, usize, f64),
    ) {
        let products = &self.knots * noise;
        let draws = noise.as_slice().chunks_exact(events.observations);
        let columns = draws.zip(products.as_slice().chunks_exact(self.knots.nrows()));
        // Only what is inlined into this closure gets the processor's vector instructions.
        vectorized(
            #[inline(always)]
            || {
                let mut doubtful = vec![false; self.segments.len()];
                for (column, (z, at_knots)) in columns.enumerate() {
                    let draw = Draw { at_knots, length: dot(z, z).sqrt() };
                    for truth in truths.clone() {
                        let clear = &self.clear_ranges[truth];
                        if !self.mark_doubtful_segments(draw, clear, &mut doubtful) {
                            continue;
                        }
                        self.for_doubtful_events(
                            draw,
                            clear,
                            &doubtful,
                            #[inline(always)]
                            |event| suspect(column, truth, event, dot(events.direction(event), z)),
                        );
                    }
                }
            },
        );
    }

    /// Step 1. Marks the segments that are not cleared, and says whether there are any.
    #[inline(always)]
    fn mark_doubtful_segments(&self, draw: Draw, clear: &ClearRanges, marks: &mut [bool]) -> bool {
        let chords = draw.at_knots.iter().zip(&draw.at_knots[1..]).zip(&self.radii);
        let ranges = clear.segment_lows.iter().zip(&clear.segment_highs);
        let mut any = false;
        for (is_doubtful, (chord, (&low, &high))) in marks.iter_mut().zip(chords.zip(ranges)) {
            let ((&at_start, &at_end), radius) = chord;
            let reach = radius * draw.length;
            // −max(−a, −b) is min(a, b).
            let lowest = -larger(-at_start, -at_end) - reach;
            let highest = larger(at_start, at_end) + reach;
            // Unlike `||`, `|` needs no branch.
            *is_doubtful = (lowest <= low) | (highest >= high);
            any |= *is_doubtful;
        }
        any
    }

    /// Step 2. Calls `visit` for each event of the `marked` segments that is still not cleared.
    #[inline(always)]
    fn for_doubtful_events(
        &self,
        draw: Draw,
        clear: &ClearRanges,
        marked: &[bool],
        mut visit: impl FnMut(usize),
    ) {
        for (segment, &is_doubtful) in marked.iter().enumerate() {
            if !is_doubtful {
                continue;
            }
            let at_start = draw.at_knots[segment];
            let at_end = draw.at_knots[segment + 1];
            for event in self.segments[segment].clone() {
                let Foot { along, distance } = self.feet[event];
                let ClearRange { low, high } = clear.of_events[event];
                let at_foot = at_start + along * (at_end - at_start);
                let reach = (distance + ROUNDING) * draw.length;
                if at_foot - reach <= low || at_foot + reach >= high {
                    visit(event);
                }
            }
        }
    }
}

/// What steps 1 and 2 know of a trial's z.
#[derive(Clone, Copy)]
struct Draw<'a> {
    /// Its product with each knot.
    at_knots: &'a [f64],
    /// ‖z‖.
    length: f64,
}

/// The values of aᵀz that are surely no miss.
#[derive(Clone, Copy)]
struct ClearRange {
    low: f64,
    high: f64,
}

impl ClearRange {
    /// What all the `ranges` have in common.
    fn common_to(ranges: impl Iterator<Item = Self>) -> Self {
        let mut common = Self { low: f64::MIN, high: f64::MAX };
        for range in ranges {
            common.low = common.low.max(range.low);
            common.high = common.high.min(range.high);
        }
        common
    }
}

/// The clear ranges under one truth.
struct ClearRanges {
    of_events: Vec<ClearRange>,
    /// For each segment, the ends of the range that is clear for all its events.
    segment_lows: Vec<f64>,
    segment_highs: Vec<f64>,
}

impl ClearRanges {
    fn new(lists: &[&Events], truth: usize, segments: &[Range<usize>]) -> Self {
        let clear_in_every_list = |event: usize| {
            let ends = lists.iter().map(|events| events.clear_range(truth, event));
            ClearRange::common_to(ends.map(|(low, high)| ClearRange { low, high }))
        };
        let of_events = Vec::from_iter((0..lists[0].len()).map(clear_in_every_list));
        let (segment_lows, segment_highs) = segments
            .iter()
            .map(|segment| ClearRange::common_to(of_events[segment.clone()].iter().copied()))
            .map(|range| (range.low, range.high))
            .unzip();
        Self { of_events, segment_lows, segment_highs }
    }
}

/// The straight line between the directions of the events `start` and `end`.
#[derive(Clone, Copy)]
struct Chord {
    start: usize,
    end: usize,
}

/// The point of a chord that is nearest to an event's direction.
#[derive(Clone, Copy)]
struct Foot {
    /// Where it lies, from 0 at the chord's start to 1 at its end.
    along: f64,
    /// How far it is from the direction.
    distance: f64,
}

impl Chord {
    /// Lengthens a chord from `start` for as long as [`REACH`] allows. Returns it with its radius.
    fn longest_from(events: &Events, start: usize) -> (Self, f64) {
        // A typical ‖z‖ is the root of the number of draws.
        let largest_radius = REACH / (events.observations as f64).sqrt();
        let last_event = events.len() - 1;
        // The shortest chord has no event between its ends.
        let mut longest = Self { start, end: last_event.min(start + 1) };
        let mut radius_of_longest = 0.0;
        for end in start + 2..=last_event.min(start + LONGEST_SEGMENT) {
            let chord = Self { start, end };
            let radius = chord.radius(events);
            if radius > largest_radius {
                break;
            }
            longest = chord;
            radius_of_longest = radius;
        }
        (longest, radius_of_longest)
    }

    /// The largest distance from the chord of an event between its ends.
    fn radius(self, events: &Events) -> f64 {
        let between = self.start + 1..self.end;
        between.map(|event| self.foot(events, event).distance).fold(0.0, f64::max)
    }

    /// With u from the chord's start to the event's direction, and v from its start to its end, the
    /// foot lies at t = uᵀv/vᵀv, kept within the chord, and its distance is ‖u − t·v‖.
    fn foot(self, events: &Events, event: usize) -> Foot {
        let from_start_to = |event: usize| {
            events.direction(event).iter().zip(events.direction(self.start)).map(|(a, c)| a - c)
        };
        let entries = || from_start_to(event).zip(from_start_to(self.end));
        let mut overlap = 0.0;
        let mut squared_length = 0.0;
        for (u, v) in entries() {
            overlap += u * v;
            squared_length += v * v;
        }
        // The two ends may coincide.
        let along = (overlap / f64::max(squared_length, f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let squared_distance: f64 = entries().map(|(u, v)| (u - along * v).powi(2)).sum();
        Foot { along, distance: squared_distance.sqrt() }
    }
}

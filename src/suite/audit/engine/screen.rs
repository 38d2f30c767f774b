//! Rules out most events of a trial without computing them.
//!
//! The directions of neighbouring candidates lie along a smooth curve. If a is within r of the chord
//! between two of them, c and d, then aᵀz is within r·‖z‖ of a value between cᵀz and dᵀz. So the
//! products at a few knots clear everything between them, unless they come near an end of a range.

use std::ops::Range;

use nalgebra::DMatrix;

use super::events::Events;
use crate::base::numeric::{dot, larger, vectorized};

/// r·‖z‖ for a typical z. Longer segments need fewer knots, and are cleared less often.
const REACH: f64 = 0.2;
const LONGEST_SEGMENT: usize = 64;
/// Each distance is raised by this, which covers the rounding of the products.
const ROUNDING: f64 = 1e-12;

pub(in crate::suite::audit) struct Screen {
    /// Segment i lies between knots i and i + 1.
    segments: Vec<Range<usize>>,
    /// One direction in each row.
    knots: DMatrix<f64>,
    radii: Vec<f64>,
    /// For each truth and segment, the values between which no member is near an end of its range.
    clear: Vec<(Vec<f64>, Vec<f64>)>,
    /// For each event, how far along its chord the nearest point lies, and how far away.
    feet: Vec<(f64, f64)>,
    /// The same as `clear` for each truth and event.
    clear_of_events: Vec<Vec<(f64, f64)>>,
}

impl Screen {
    /// For lists of events that have the same directions. It clears only what is clear in each.
    pub fn new(lists: &[&Events]) -> Self {
        let events = lists[0];
        let (last, largest) = (events.len() - 1, REACH / (events.observations as f64).sqrt());
        let (mut segments, mut radii, mut knots) =
            (Vec::new(), Vec::new(), events.direction(0).to_vec());
        let (mut first, mut feet) = (0, Vec::new());
        while first <= last {
            let ends = (first + 1).min(last)..=last.min(first + LONGEST_SEGMENT);
            let sag = |end| {
                (first + 1..end).map(|own| foot(events, [first, end], own).1).fold(0.0, f64::max)
            };
            let chords = ends.map(|end| (end, sag(end)));
            let longest = chords.take_while(|&(_, radius)| radius <= largest).last();
            let (end, radius) = longest.unwrap_or((last.min(first + 1), 0.0));
            let next = if end == last { last + 1 } else { end };
            segments.push(first..next);
            feet.extend((first..next).map(|own| foot(events, [first, end], own)));
            radii.push(radius + ROUNDING);
            knots.extend_from_slice(events.direction(end));
            first = next;
        }
        let clear_at = |truth: usize, event: usize| {
            common(lists.iter().map(|own| own.clear_range(truth, event)))
        };
        let of_truth = |truth| Vec::from_iter((0..=last).map(|event| clear_at(truth, event)));
        let clear_of_events = Vec::from_iter((0..events.ranges.len()).map(of_truth));
        let clear = |ranges: &Vec<(f64, f64)>| {
            segments.iter().map(|members| common(members.clone().map(|own| ranges[own]))).unzip()
        };
        Self {
            clear: clear_of_events.iter().map(clear).collect(),
            clear_of_events,
            feet,
            knots: DMatrix::from_row_slice(segments.len() + 1, events.observations, &knots),
            segments,
            radii,
        }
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
        vectorized(
            #[inline(always)]
            || {
                let mut doubtful = vec![false; self.segments.len()];
                for (column, (z, products)) in columns.enumerate() {
                    let length = dot(z, z).sqrt();
                    for truth in truths.clone() {
                        if !self.doubt(truth, products, length, &mut doubtful) {
                            continue;
                        }
                        for (index, _) in doubtful.iter().enumerate().filter(|own| *own.1) {
                            let (from, to) = (products[index], products[index + 1]);
                            for event in self.segments[index].clone() {
                                let ((along, distance), (low, high)) =
                                    (self.feet[event], self.clear_of_events[truth][event]);
                                let (guess, reach) =
                                    (from + along * (to - from), (distance + ROUNDING) * length);
                                if guess - reach <= low || guess + reach >= high {
                                    suspect(column, truth, event, dot(events.direction(event), z));
                                }
                            }
                        }
                    }
                }
            },
        );
    }

    /// Marks the segments that the knots' `products` do not clear, and says whether there are any.
    #[inline(always)]
    fn doubt(&self, truth: usize, products: &[f64], length: f64, doubtful: &mut [bool]) -> bool {
        let ends = self.clear[truth].0.iter().zip(&self.clear[truth].1);
        let chords = products.iter().zip(&products[1..]).zip(&self.radii);
        let mut any = false;
        for (doubtful, (((&from, &to), radius), (low, high))) in
            doubtful.iter_mut().zip(chords.zip(ends))
        {
            let reach = radius * length;
            *doubtful = (-larger(-from, -to) - reach <= *low) | (larger(from, to) + reach >= *high);
            any |= *doubtful;
        }
        any
    }
}

/// What all the ranges have in common.
fn common(ranges: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    ranges.fold((f64::MIN, f64::MAX), |all, own| (all.0.max(own.0), all.1.min(own.1)))
}

/// How far along the chord between two events the point nearest to an `event` lies, and how far away.
fn foot(events: &Events, [first, end]: [usize; 2], event: usize) -> (f64, f64) {
    let from_first = |event: usize| {
        events.direction(event).iter().zip(events.direction(first)).map(|(a, b)| a - b)
    };
    let pairs = || from_first(event).zip(from_first(end));
    let (overlap, square) =
        pairs().fold((0.0, 0.0), |sums, (a, c)| (sums.0 + a * c, sums.1 + c * c));
    let along = (overlap / f64::max(square, f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (along, pairs().map(|(a, c)| (a - along * c).powi(2)).sum::<f64>().sqrt())
}

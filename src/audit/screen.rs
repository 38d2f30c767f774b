//! Rules out most events of a trial without computing them.
//!
//! Neighbouring candidates have nearly the same direction. If a is within r of its cluster's centre
//! c, then |aᵀz − cᵀz| ≤ r·‖z‖, so one product clears the whole cluster unless it comes near an end.

use std::ops::Range;

use nalgebra::DMatrix;

use super::events::Events;
use crate::simd::{dot, vectorized};

/// r·‖z‖ for a typical z. Larger clusters need fewer products, and clear less often.
const REACH: f64 = 0.7;

pub(super) struct Screen {
    clusters: Vec<Range<usize>>,
    /// One row for each cluster.
    centres: DMatrix<f64>,
    radii: Vec<f64>,
    /// For each truth and cluster, the values between which no member is near an end of its range.
    clear: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Screen {
    pub fn new(events: &Events) -> Self {
        let distance = |a: usize, b: usize| {
            let pairs = events.direction(a).iter().zip(events.direction(b));
            pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
        };
        let largest = REACH / (events.observations as f64).sqrt();
        let run_from = |event: usize| {
            (event..events.len())
                .take_while(|&next| distance(event, next) <= largest)
                .last()
                .unwrap_or(event)
        };
        let (mut clusters, mut centres, mut radii) =
            (Vec::<Range<usize>>::new(), Vec::new(), Vec::new());
        while let Some(first) =
            Some(clusters.last().map_or(0, |last| last.end)).filter(|&first| first < events.len())
        {
            let centre = run_from(first);
            let members = first..run_from(centre) + 1;
            // The extra covers the rounding of both products.
            radii.push(
                members.clone().map(|member| distance(centre, member)).fold(0.0, f64::max) + 1e-12,
            );
            centres.extend_from_slice(events.direction(centre));
            clusters.push(members);
        }
        let clear = |ranges: &Vec<(f64, f64)>| {
            let narrow = |(low, high): (f64, f64), event: usize| {
                (
                    low.max(ranges[event].0 + events.margins[event]),
                    high.min(ranges[event].1 - events.margins[event]),
                )
            };
            clusters
                .iter()
                .map(|members| members.clone().fold((f64::MIN, f64::MAX), narrow))
                .unzip()
        };
        Self {
            clear: events.ranges.iter().map(clear).collect(),
            centres: DMatrix::from_row_slice(clusters.len(), events.observations, &centres),
            clusters,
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
        let (products, count) = (&self.centres * noise, self.clusters.len());
        let mut doubtful = vec![0u8; count.next_multiple_of(8)];
        let columns = noise
            .as_slice()
            .chunks_exact(events.observations)
            .zip(products.as_slice().chunks_exact(count));
        vectorized(
            #[inline(always)]
            || {
                for (column, (z, products)) in columns.enumerate() {
                    let (length, radii) = (dot(z, z).sqrt(), &self.radii[..count]);
                    for truth in truths.clone() {
                        let (lows, highs) =
                            (&self.clear[truth].0[..count], &self.clear[truth].1[..count]);
                        for (i, doubtful) in doubtful[..count].iter_mut().enumerate() {
                            let reach = radii[i] * length;
                            *doubtful = u8::from(
                                (products[i] - reach <= lows[i])
                                    | (products[i] + reach >= highs[i]),
                            );
                        }
                        for (eighth, flags) in doubtful.as_chunks::<8>().0.iter().enumerate() {
                            let mut flags = u64::from_le_bytes(*flags);
                            while flags != 0 {
                                for event in self.clusters
                                    [8 * eighth + flags.trailing_zeros() as usize / 8]
                                    .clone()
                                {
                                    suspect(column, truth, event, dot(events.direction(event), z));
                                }
                                flags &= flags - 1;
                            }
                        }
                    }
                }
            },
        );
    }
}

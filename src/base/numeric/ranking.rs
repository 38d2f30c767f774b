//! The highest scores of a long list.

use super::{larger, vectorized};

/// The list is searched in so many interleaved parts, which fill several vector registers.
const LANES: usize = 32;

pub(crate) struct Ranking {
    /// An item that is not eligible scores −∞, as does the padding at the end.
    scores: Vec<f64>,
    /// `tops[lane]` is the highest score among the indices that equal `lane` modulo `LANES`.
    tops: [f64; LANES],
}

impl Ranking {
    /// Of the items that are `eligible`.
    #[inline(always)]
    pub fn new<T>(items: &[T], eligible: &[bool], score: impl Fn(&T) -> f64) -> Self {
        vectorized(
            #[inline(always)]
            move || {
                let mut scores = vec![f64::NEG_INFINITY; items.len().next_multiple_of(LANES)];
                for ((slot, item), &eligible) in scores.iter_mut().zip(items).zip(eligible) {
                    // Subtracting, where a choice would branch, keeps the loop in vectors.
                    *slot = score(item) - if eligible { 0.0 } else { f64::INFINITY };
                }
                let mut tops = [f64::NEG_INFINITY; LANES];
                for chunk in scores.as_chunks::<LANES>().0 {
                    for lane in 0..LANES {
                        tops[lane] = larger(chunk[lane], tops[lane]);
                    }
                }
                Self { scores, tops }
            },
        )
    }

    /// The highest score, if any item is eligible.
    pub fn top(&self) -> Option<f64> {
        Some(self.tops.into_iter().fold(f64::NEG_INFINITY, larger)).filter(|top| top.is_finite())
    }

    /// The items that score at least this finite `threshold`, in no particular order.
    pub fn reaching(&self, threshold: f64) -> Vec<usize> {
        let mut items = Vec::new();
        for lane in (0..LANES).filter(|&lane| self.tops[lane] >= threshold) {
            for (index, chunk) in self.scores.as_chunks::<LANES>().0.iter().enumerate() {
                if chunk[lane] >= threshold {
                    items.push(index * LANES + lane);
                }
            }
        }
        items
    }
}

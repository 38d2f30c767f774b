//! The record of one trial of an audit, which `Plan::replay` runs again.
//!
//! An audit keeps only counts. But a trial's data follow from the seed and the trial's number, so they
//! can be drawn again.

use serde::Serialize;

/// An interval that left out the truth; in a safety audit, at the chosen action.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// How many observations the interval rested on.
    pub observations: usize,
    /// The candidate's position.
    pub candidate: usize,
    /// The true value there.
    pub value: f64,
    /// The interval's ends. `None` if the bound found the data contradictory.
    pub interval: Option<(f64, f64)>,
}

/// One trial of one bound against one truth, with the data to check it by hand.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replay {
    /// The bound's name.
    pub bound: String,
    /// Which true function, from 0. In a pointwise audit each candidate may face a worst case of its
    /// own, and this is then the candidate's position.
    pub truth: usize,
    /// The inputs, in order.
    pub inputs: Vec<Vec<f64>>,
    /// The reading at each.
    pub readings: Vec<f64>,
    /// The first miss at each candidate that had one.
    pub misses: Vec<Miss>,
}

//! The random numbers of one trial of an attack, and the count of what they cost.
//!
//! A sum of many noise terms is drawn at once from its own law, so 10¹² readings cost no more than
//! one. `readings.rs` builds the readings of a point from these numbers.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::{Binomial, ChiSquared, StandardNormal};

use super::record::Record;
use crate::base::numeric::Stream;

/// The work that is charged for one draw, where a normal or a uniform number counts as 1.
const WORK_OF_CHI_SQUARED: u64 = 3;
const WORK_OF_BINOMIAL: u64 = 8;

/// The random numbers of a trial.
#[derive(Debug)]
pub struct Draw {
    stream: Stream,
    /// The cost so far, in random numbers. Budgets count these, since a clock would break determinism.
    pub(crate) work: u64,
    /// If there is one, every single reading is drawn and noted here.
    pub(crate) record: Option<Record>,
}

impl Draw {
    pub(crate) fn new(stream: Stream) -> Self {
        Self { stream, work: 0, record: None }
    }

    /// A standard normal number.
    pub fn normal(&mut self) -> f64 {
        self.work += 1;
        self.stream.sample(StandardNormal)
    }

    /// A number from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.work += 1;
        self.stream.random()
    }

    /// The sum of so many squared standard normal numbers.
    pub fn chi_squared(&mut self, count: f64) -> f64 {
        self.work += WORK_OF_CHI_SQUARED;
        match ChiSquared::new(count) {
            Ok(law) => self.stream.sample(law),
            // There is nothing to sum.
            Err(_) => 0.0,
        }
    }

    /// The sum of so many terms of ±1, each positive with this probability.
    pub(super) fn signs(&mut self, count: f64, probability: f64) -> f64 {
        self.work += WORK_OF_BINOMIAL;
        let positive = match Binomial::new(count as u64, probability) {
            Ok(law) => self.stream.sample(law),
            Err(_) => 0,
        };
        2.0 * positive as f64 - count
    }

    pub(super) fn shuffle(&mut self, terms: &mut [f64]) {
        terms.shuffle(&mut self.stream);
    }
}

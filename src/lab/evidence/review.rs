//! All that one output's readings say of its model: the test of `consistency.rs`, and then the
//! weaker evidence of `patterns`.
//!
//! A *pool* holds the readings at one distinct input, or at one *operating point*: a group of inputs
//! that count as the same. It also has the regression that leaves those readings out (`pools.rs`).

use super::consistency::ModelTest;
use super::contradiction::Contradiction;
use super::left_out::LeftOut;
use super::patterns::{Patterns, patterns};
use super::pools::{Pool, noise_free_pools, pools};
use crate::Result;
use crate::core::regression::{Fit, Model};

pub(crate) struct Review {
    /// What refutes the model, if anything does.
    pub contradiction: Option<Contradiction>,
    /// For each row, how far its reading is from the mean of the regression on all the others.
    pub surprises: Vec<f64>,
    /// The readings of each distinct input, and then of each operating point.
    pub pools: Vec<Pool>,
    /// Drifts in time, and dips or peaks in space. They are not sought once the model is refuted.
    pub patterns: Patterns,
}

impl Review {
    /// Tests the `fit` of the readings `y`. A true model is refuted with probability `delta` at most.
    pub(crate) fn new(model: &Model, delta: f64, fit: &Fit, y: &[f64]) -> Result<Self> {
        let test = ModelTest::new(model, delta, fit)?;
        // Without noise, only the data as a whole are tested, and no reading is left out.
        if model.noise_sd() == 0.0 {
            return Ok(Self {
                contradiction: test.global_contradiction(),
                surprises: vec![0.0; y.len()],
                pools: noise_free_pools(fit),
                patterns: Patterns::default(),
            });
        }
        let pools = pools(fit, model)?;
        let without_row = without_each_row(model, fit, y, &pools);
        let contradiction = test.contradiction(y, &pools, &without_row);
        let patterns = match contradiction {
            None => patterns(fit, model, delta, y),
            Some(_) => Patterns::default(),
        };
        // `rest.offset` is μ − prior_mean, from all the other rows.
        let surprise = |(y, rest): (&f64, &LeftOut)| (y - model.prior_mean() - rest.offset).abs();
        let surprises = y.iter().zip(&without_row).map(surprise).collect();
        Ok(Self { contradiction, surprises, pools, patterns })
    }
}

/// For each row, the regression at its input from all the other rows.
fn without_each_row(model: &Model, fit: &Fit, y: &[f64], pools: &[Pool]) -> Vec<LeftOut> {
    let without_reading = |(&y, &input): (&f64, &usize)| {
        // The first pools are those of the distinct inputs, in order.
        let pool = &pools[input];
        // `rest` lacks all the readings at this input. This puts them back, except the row's own.
        pool.rest.with_all_but(y - model.prior_mean(), pool.readings, model.ridge())
    };
    y.iter().zip(&fit.data.membership).map(without_reading).collect()
}

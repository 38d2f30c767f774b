//! The solver in the space of the readings: K + λI = LLᵀ gains a row with each.
//!
//! An *update* (`update.rs`) adds a reading at the input a, and c(x) is the posterior covariance of
//! a and x. The solver keeps a *column* v(x) = L⁻¹k(x) for each candidate x.
//! Then c(x) = k(a,x) − v(a)ᵀv(x), and q(a)ᵀq(x) = (L⁻¹q(a))ᵀv(x).
//!
//! q(x) = (K + λI)⁻¹k(x) are the weights of the readings in μ(x). A row may stand for n readings at
//! one input, and then has the ridge λ/n. An update's *pivot* is σ_GP²(a) + λ/n.

use super::update::{Site, Solved, Update};
use crate::Result;
use crate::base::numeric::{
    Precision, Raw, Rounding, Strips, Sums, add_scaled, all, backward, dot, forward,
};
use crate::core::regression::{Model, Summary};

#[derive(Debug, Clone)]
pub(super) struct Rows {
    rows: Vec<Row>,
    pub columns: Strips,
}

#[derive(Debug, Clone)]
struct Row {
    x: Vec<f64>,
    /// One over the number of readings that the row stands for.
    share: f64,
    /// Its row of L, up to the diagonal.
    factor: Vec<f64>,
    /// This row's entry of L⁻¹(y − prior_mean).
    innovation: f64,
}

/// The weights q of one point.
#[derive(Default)]
struct Weights {
    /// For each row, the weight of one of its readings.
    per_reading: Vec<f64>,
    /// ‖q‖².
    squared_norm: f64,
}

impl Rows {
    pub fn new(candidates: usize) -> Self {
        Self { rows: Vec::new(), columns: Strips::new(candidates) }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Keeps the memory.
    pub fn clear(&mut self) {
        self.rows.clear();
        self.columns.clear();
    }

    /// The terms of an update at the site's input a. Those of q are left blank unless `with_weights`.
    pub fn solve(&self, model: &Model, site: &Site, with_weights: bool) -> Solved {
        let whitened = match site.candidate {
            Some(candidate) => self.columns.column(candidate),
            None => self.whiten(
                self.rows.iter().map(|row| model.kernel().covariance(&site.x, &row.x)).collect(),
            ),
        };
        let weights =
            if with_weights { self.weights(whitened.clone()) } else { Weights::default() };
        Solved {
            offset: whitened.iter().zip(&self.rows).map(|(v, row)| v * row.innovation).sum(),
            variance: site.prior_variance - dot(&whitened, &whitened),
            weights_squared: weights.squared_norm,
            explained: whitened.clone(),
            whitened,
            overlap: self.whiten(weights.per_reading),
            left_out: 0.0,
        }
    }

    /// The rounding error for `count` readings with tr(K + λI) = `trace`.
    pub fn rounding(precision: Precision, count: usize, trace: f64) -> Result<Rounding> {
        // The 0 says that no lower bound on the eigenvalues of K + λI is known but λ.
        let rounding = precision.rounding(count, trace, || 0.0)?;
        // The error that updates leave in ‖q‖², per unit of the largest term that went into it.
        // `docs/changing/arithmetic.md` derives it.
        let drift = rounding.per_prior_variance * (trace / count as f64 / precision.ridge).sqrt();
        Ok(Rounding { drift, ..rounding })
    }

    /// Computes ‖q‖² afresh at the candidates where it has lost too many digits. Call it between
    /// applying the `update` and `push`. `columns`, `covariances` and `sums` have v(x), c(x) and
    /// the running sums for the same candidates, which may be only a part of all.
    ///
    /// ‖q‖² is a running sum, whose error is `drift` times its `peak`: the largest term that went
    /// into it. It counts as fresh while λ times that error is within what a fit of all the data at
    /// once has anyway.
    pub fn refresh(&self, update: &Update, columns: &Strips, covariances: &[f64], sums: &mut Sums) {
        let Summary { ridge, rounding, has_weights, .. } = update.summary;
        let is_fresh = move |x: Raw| {
            ridge * rounding.drift * x.peak
                <= rounding.per_prior_variance * x.prior_variance
                    + rounding.gram * x.weights_squared
        };
        if !has_weights || all(sums.iter(), is_fresh) {
            return;
        }
        for (x, covariance) in covariances.iter().enumerate() {
            if !sums.get(x).is_some_and(is_fresh) {
                // With the gain g = c(x)/pivot, the earlier readings now have the weights
                // q(x) − g·q(a) = L⁻ᵀ(v(x) − g·v(a)), and the n new ones share the weight g.
                let gain = covariance / update.pivot;
                let mut column = columns.column(x);
                add_scaled(&mut column, -gain, &update.solved.whitened);
                sums.weights_squared[x] =
                    self.weights(column).squared_norm + gain * gain * update.share();
                sums.peak[x] = 0.0;
            }
        }
    }

    /// Gives L the update's row, and each column the entry c(x)/√pivot, from the `covariances`.
    pub fn push(&mut self, update: Update, covariances: &[f64]) {
        let diagonal = update.pivot.sqrt();
        let share = update.share();
        let mut factor = update.solved.whitened;
        self.columns.push(covariances, diagonal.recip());
        factor.push(diagonal);
        self.rows.push(Row {
            x: update.site.x,
            share,
            factor,
            innovation: update.residual / diagonal,
        });
    }

    /// L⁻¹ times the vector.
    fn whiten(&self, mut vector: Vec<f64>) -> Vec<f64> {
        forward(|i| &self.rows[i].factor, &mut vector);
        vector
    }

    /// q = L⁻ᵀv, from a point's `column` v.
    fn weights(&self, mut column: Vec<f64>) -> Weights {
        backward(|i| &self.rows[i].factor, &mut column);
        let per_reading: Vec<f64> =
            column.iter().zip(&self.rows).map(|(q, row)| q * row.share).collect();
        Weights { squared_norm: dot(&per_reading, &column), per_reading }
    }
}

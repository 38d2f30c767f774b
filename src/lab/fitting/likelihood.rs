//! The marginal likelihood of a stationary kernel, and its gradient.
//!
//! The *cost* is minus the log likelihood. Its variables are the logarithms of the lengthscales, of
//! the kernel's `sd`, and of `noise_sd` (`parameters.rs`).
//!
//! The readings at distinct input i are merged into their count nᵢ, their mean ȳᵢ, and their sum of
//! squares Sᵢ about that mean. With the noise variance v, the means have the covariance
//! C = K + diag(v/nᵢ). Twice the cost is then
//!
//! ȳᵀC⁻¹ȳ + ln det C + Σᵢ (Sᵢ/v + ln nᵢ + (nᵢ − 1)·ln v + nᵢ·ln 2π).
//!
//! With α = C⁻¹ȳ, the first two terms give the cost a slope of ½·tr((C⁻¹ − ααᵀ)·∂C) in any variable.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::minimize::Evaluation;
use super::parameters::Logs;
use crate::base::numeric::Cholesky;
use crate::base::replicates::{Group, Replicates};
use crate::core::kernel::Shape;

/// Correlations up to this are taken as 0. They would leave numbers in the factor that are so small
/// that processors are slow with them.
const NEGLIGIBLE_CORRELATION: f64 = 1e-30;
/// This floor keeps 1/r finite where two inputs coincide. r is their distance in lengthscales.
const LEAST_R_SQUARED: f64 = 1e-200;

pub(super) struct Likelihood {
    pub shape: Shape,
    pub data: Replicates,
}

/// The cost at one choice of parameters, with what its gradient needs.
struct Solved {
    cost: f64,
    noise_variance: f64,
    gram: Gram,
    /// L, with LLᵀ = C.
    factor: Cholesky,
    /// L⁻¹ȳ.
    whitened: Vec<f64>,
}

impl Likelihood {
    /// It is `None` if C cannot be factored, or the cost is not finite.
    pub fn cost(&self, logs: &[f64]) -> Option<f64> {
        self.solve(Logs::of(logs)).map(|solved| solved.cost)
    }

    pub fn cost_and_gradient(&self, logs: &[f64]) -> Option<Evaluation> {
        let Solved { cost, noise_variance, gram, factor, whitened } = self.solve(Logs::of(logs))?;
        let sensitivity = sensitivity(&factor, whitened);
        let slopes = Logs {
            lengthscales: &gram.slopes_in_lengthscales(&sensitivity),
            sd: gram.slope_in_sd(&sensitivity),
            noise_sd: self.slope_in_noise_sd(&sensitivity, noise_variance),
        };
        Some(Evaluation { cost, gradient: slopes.to_list() })
    }

    fn solve(&self, logs: Logs<'_>) -> Option<Solved> {
        let groups = &self.data.groups;
        let noise_variance = (2.0 * logs.noise_sd).exp();
        let gram = Gram::new(self, logs);
        let covariance = |i: usize, j: usize| {
            let noise = if i == j { noise_variance / groups[i].count as f64 } else { 0.0 };
            gram.kernel(i, j) + noise
        };
        // The factorisation asks for a block of rows at a time, as far as the diagonal.
        let factor = Cholesky::new(groups.len(), |rows| {
            DMatrix::from_fn(rows.len(), rows.end, |row, j| covariance(rows.start + row, j))
        })
        .ok()?;
        let mut whitened: Vec<f64> = groups.iter().map(|group| group.mean).collect();
        // This turns ȳ into L⁻¹ȳ.
        factor.forward(&mut whitened);

        // ȳᵀC⁻¹ȳ is the sum of the squares of L⁻¹ȳ, and det C the product of the Lᵢᵢ².
        let term = |(i, group): (usize, &Group)| {
            let count = group.count as f64;
            whitened[i].powi(2)
                + group.scatter / noise_variance
                + (factor.diagonal(i).powi(2) * count).ln()
                + (count - 1.0) * noise_variance.ln()
                + count * TAU.ln()
        };
        let cost = 0.5 * groups.iter().enumerate().map(term).sum::<f64>();
        if !cost.is_finite() {
            return None;
        }
        Some(Solved { cost, noise_variance, gram, factor, whitened })
    }

    /// The slope in ln `noise_sd`. Here ∂C = diag(2v/nᵢ), and each term of Σᵢ adds nᵢ − 1 − Sᵢ/v.
    fn slope_in_noise_sd(&self, sensitivity: &DMatrix<f64>, noise_variance: f64) -> f64 {
        let mut slope = 0.0;
        for (i, group) in self.data.groups.iter().enumerate() {
            let count = group.count as f64;
            let through_the_mean = sensitivity[(i, i)] * noise_variance / count;
            slope += through_the_mean + count - 1.0 - group.scatter / noise_variance;
        }
        slope
    }
}

/// C⁻¹ − ααᵀ, which is twice the slope of the cost in each entry of C.
fn sensitivity(factor: &Cholesky, mut whitened: Vec<f64>) -> DMatrix<f64> {
    let size = whitened.len();
    // `forward` applies L⁻¹ and `backward` L⁻ᵀ. So L⁻¹ȳ becomes α, and the identity becomes C⁻¹.
    factor.backward(&mut whitened);
    let alpha = DVector::from_vec(whitened);
    let mut matrix = factor.backward_rows(factor.forward_rows(DMatrix::identity(size, size)));
    // This takes ααᵀ off in place.
    matrix.ger(-1.0, &alpha, &alpha, 1.0);
    matrix
}

/// The kernel between all pairs of distinct inputs.
struct Gram {
    /// The inputs over their lengthscales, one in each column. Their distance is r.
    scaled: DMatrix<f64>,
    /// Two symmetric matrices share this one. On and below the diagonal is K, and above it K times
    /// the [`decay`].
    entries: DMatrix<f64>,
}

impl Gram {
    fn new(likelihood: &Likelihood, logs: Logs<'_>) -> Self {
        let shape = likelihood.shape;
        let points = &likelihood.data.points;
        let size = points.len();
        let variance = (2.0 * logs.sd).exp();
        let scales = Vec::from_iter(logs.lengthscales.iter().map(|log| (-log).exp()));
        let scaled =
            DMatrix::from_fn(points.inputs(), size, |input, i| points[i][input] * scales[input]);

        let mut entries = DMatrix::from_diagonal_element(size, size, variance);
        for i in 0..size {
            for j in 0..i {
                let pairs = column(&scaled, i).iter().zip(column(&scaled, j));
                let r_squared = pairs.map(|(a, b)| (a - b) * (a - b)).sum();
                let correlation = shape.at(r_squared);
                let kept = if correlation > NEGLIGIBLE_CORRELATION { correlation } else { 0.0 };
                entries[(i, j)] = variance * kept;
                entries[(j, i)] = variance * kept * decay(shape, r_squared);
            }
        }
        Self { scaled, entries }
    }

    fn kernel(&self, i: usize, j: usize) -> f64 {
        self.entries[(i.max(j), i.min(j))]
    }

    /// For one lengthscale, ∂Cᵢⱼ is Kᵢⱼ times the decay, times the squared scaled distance along that
    /// input. Each pair stands for two entries of C, which cancels the ½.
    fn slopes_in_lengthscales(&self, sensitivity: &DMatrix<f64>) -> Vec<f64> {
        let (inputs, size) = self.scaled.shape();
        let mut slopes = vec![0.0; inputs];
        for i in 0..size {
            for j in 0..i {
                let weight = sensitivity[(j, i)] * self.entries[(j, i)];
                let pairs = column(&self.scaled, i).iter().zip(column(&self.scaled, j));
                for (slope, (a, b)) in slopes.iter_mut().zip(pairs) {
                    *slope += weight * (a - b) * (a - b);
                }
            }
        }
        slopes
    }

    /// The slope in ln `sd`. Here ∂C = 2K.
    fn slope_in_sd(&self, sensitivity: &DMatrix<f64>) -> f64 {
        let size = self.entries.nrows();
        let term = |row: usize, i: usize| sensitivity[(row, i)] * self.entries[(row, i)];
        let mut slope = 0.0;
        for i in 0..size {
            let below_the_diagonal: f64 = (i + 1..size).map(|row| term(row, i)).sum();
            slope += term(i, i) + 2.0 * below_the_diagonal;
        }
        slope
    }
}

fn column(matrix: &DMatrix<f64>, index: usize) -> &[f64] {
    let rows = matrix.nrows();
    &matrix.as_slice()[index * rows..][..rows]
}

/// −shape′(r)/(r·shape(r)): how fast the logarithm of the kernel falls with r²/2.
fn decay(shape: Shape, r_squared: f64) -> f64 {
    match shape {
        Shape::SquaredExponential => 1.0,
        Shape::Matern12 => r_squared.max(LEAST_R_SQUARED).sqrt().recip(),
        Shape::Matern32 => 3.0 / (1.0 + (3.0 * r_squared).sqrt()),
        Shape::Matern52 => {
            let s = (5.0 * r_squared).sqrt();
            5.0 * (1.0 + s) / (3.0 + 3.0 * s + s * s)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Points;
    use crate::core::kernel::Stationary;
    use crate::core::regression::{Fit, Model};

    #[test]
    fn the_cost_and_its_gradient_are_those_of_the_regression() {
        let x = Points::from_rows(&[[0.0, 0.3], [0.4, 0.1], [0.4, 0.1], [1.0, 0.9], [0.7, 0.5]])
            .unwrap();
        let y = [0.3, -0.2, 0.1, 1.4, 0.6];
        let logs = [-0.7, 0.2, 0.3, -1.2];
        for shape in [Shape::SquaredExponential, Shape::Matern12, Shape::Matern32, Shape::Matern52]
        {
            let by_regression = |index: usize, step: f64| {
                let mut moved = logs;
                moved[index] += step;
                let [a, b, sd, noise_sd] = moved.map(f64::exp);
                let model = Model::new(
                    Stationary::with_lengthscales(shape, sd, &[a, b]).unwrap(),
                    noise_sd,
                    1.0,
                );
                -Fit::new(&model.unwrap(), &x, &y).unwrap().log_likelihood().unwrap()
            };
            let likelihood = Likelihood { shape, data: Replicates::merge(&x, &y, 0.0).unwrap() };
            let Evaluation { cost, gradient } = likelihood.cost_and_gradient(&logs).unwrap();
            assert!((cost - by_regression(0, 0.0)).abs() < 1e-12);
            for (index, slope) in gradient.into_iter().enumerate() {
                let difference = (by_regression(index, 1e-5) - by_regression(index, -1e-5)) / 2e-5;
                assert!((slope - difference).abs() < 1e-7, "{shape:?} {index}");
            }
        }
    }
}

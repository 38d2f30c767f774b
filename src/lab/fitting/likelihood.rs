//! The marginal likelihood of a stationary kernel, and its gradient.

use nalgebra::{DMatrix, DVector};

use crate::base::numeric::Cholesky;
use crate::base::replicates::{Group, Replicates};
use crate::core::kernel::Shape;

/// Its variables are the logarithms of the lengthscales, then of `sd`, then of `noise_sd`.
pub(super) struct Likelihood {
    pub shape: Shape,
    pub data: Replicates,
}

/// What the value leaves behind for the gradient.
struct Solved {
    /// The inputs over their lengthscales, one in each column.
    scaled: DMatrix<f64>,
    /// Below the diagonal the kernel, and above it its slope in ln(lengthscale) per unit of r².
    kernel: DMatrix<f64>,
    factor: Cholesky,
    whitened: Vec<f64>,
}

impl Likelihood {
    /// Minus the log likelihood.
    pub fn cost(&self, logs: &[f64]) -> Option<f64> {
        self.solve(logs).map(|(cost, _)| cost)
    }

    /// The same with its gradient. With A the inverse covariance and α = Aȳ, the slope in any
    /// variable is ½·tr((A − ααᵀ)·∂K).
    pub fn cost_and_gradient(&self, logs: &[f64]) -> Option<(f64, Vec<f64>)> {
        let (cost, Solved { scaled, kernel, factor, mut whitened }) = self.solve(logs)?;
        let (inputs, size) = scaled.shape();
        factor.backward(&mut whitened);
        let alpha = DVector::from_vec(whitened);
        let mut inverse = factor.backward_rows(factor.forward_rows(DMatrix::identity(size, size)));
        inverse.ger(-1.0, &alpha, &alpha, 1.0);

        let (noise, mut gradient) = ((2.0 * logs[inputs + 1]).exp(), vec![0.0; inputs + 2]);
        let point = |index: usize| &scaled.as_slice()[index * inputs..][..inputs];
        for (i, group) in self.data.groups.iter().enumerate() {
            for j in 0..i {
                let pull = inverse[(j, i)] * kernel[(j, i)];
                for ((slope, a), b) in gradient.iter_mut().zip(point(i)).zip(point(j)) {
                    *slope += pull * (a - b) * (a - b);
                }
            }
            let below = (i + 1..size).map(|j| inverse[(j, i)] * kernel[(j, i)]).sum::<f64>();
            gradient[inputs] += inverse[(i, i)] * kernel[(i, i)] + 2.0 * below;
            let count = group.count as f64;
            gradient[inputs + 1] +=
                inverse[(i, i)] * noise / count + count - 1.0 - group.scatter / noise;
        }
        Some((cost, gradient))
    }

    fn solve(&self, logs: &[f64]) -> Option<(f64, Solved)> {
        let (points, groups) = (&self.data.points, &self.data.groups);
        let (inputs, size) = (points.inputs(), points.len());
        let [signal, noise] = [inputs, inputs + 1].map(|index| (2.0 * logs[index]).exp());
        let scales: Vec<f64> = logs[..inputs].iter().map(|log| (-log).exp()).collect();
        let scaled = DMatrix::from_fn(inputs, size, |input, i| points[i][input] * scales[input]);
        let point = |index: usize| &scaled.as_slice()[index * inputs..][..inputs];
        let mut kernel = DMatrix::from_diagonal_element(size, size, signal);
        for (i, j) in (0..size).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let r_squared = point(i).iter().zip(point(j)).map(|(a, b)| (a - b) * (a - b)).sum();
            // Smaller values would leave numbers in the factor that processors are slow with.
            let value =
                Some(self.shape.at(r_squared)).filter(|&value| value > 1e-30).unwrap_or(0.0);
            kernel[(i, j)] = signal * value;
            kernel[(j, i)] = signal * value * self.shape.decay(r_squared);
        }
        let factor = Cholesky::new(size, |rows| {
            DMatrix::from_fn(rows.len(), rows.end, |row, j| {
                let i = rows.start + row;
                kernel[(i.max(j), i.min(j))]
                    + if i == j { noise / groups[i].count as f64 } else { 0.0 }
            })
        })
        .ok()?;
        let mut whitened: Vec<f64> = groups.iter().map(|group| group.mean).collect();
        factor.forward(&mut whitened);
        let term = |(i, group): (usize, &Group)| {
            let count = group.count as f64;
            whitened[i].powi(2)
                + group.scatter / noise
                + (factor.diagonal(i).powi(2) * count).ln()
                + (count - 1.0) * noise.ln()
                + count * std::f64::consts::TAU.ln()
        };
        let cost = 0.5 * groups.iter().enumerate().map(term).sum::<f64>();
        cost.is_finite().then_some((cost, Solved { scaled, kernel, factor, whitened }))
    }
}

impl Shape {
    /// −shape′(r)/(r·shape(r)), for fitting lengthscales.
    fn decay(self, r_squared: f64) -> f64 {
        match self {
            Self::SquaredExponential => 1.0,
            Self::Matern12 => r_squared.max(1e-200).sqrt().recip(),
            Self::Matern32 => 3.0 / (1.0 + (3.0 * r_squared).sqrt()),
            Self::Matern52 => {
                let s = (5.0 * r_squared).sqrt();
                5.0 * (1.0 + s) / (3.0 + 3.0 * s + s * s)
            }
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
        let (y, logs) = ([0.3, -0.2, 0.1, 1.4, 0.6], [-0.7, 0.2, 0.3, -1.2]);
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
            let (cost, gradient) = likelihood.cost_and_gradient(&logs).unwrap();
            assert!((cost - by_regression(0, 0.0)).abs() < 1e-12);
            for (index, slope) in gradient.into_iter().enumerate() {
                let difference = (by_regression(index, 1e-5) - by_regression(index, -1e-5)) / 2e-5;
                assert!((slope - difference).abs() < 1e-7, "{shape:?} {index}");
            }
        }
    }
}

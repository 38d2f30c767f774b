//! Functions of known RKHS norm, built without the library's auditor.

use std::sync::Arc;

use nalgebra::DVector;
use wiener_kernel::Points;
use wiener_kernel::kernel::Kernel;

use crate::support::direct::{Direct, gram};

/// Σ cᵢ·k(·, xᵢ).
pub struct Function {
    kernel: Arc<dyn Kernel>,
    centres: Points,
    coefficients: DVector<f64>,
}

impl Function {
    pub fn new(kernel: Arc<dyn Kernel>, centres: &Points, coefficients: &[f64]) -> Self {
        Self {
            kernel,
            centres: centres.clone(),
            coefficients: DVector::from_column_slice(coefficients),
        }
    }

    /// k(·,at) − Σ qᵢ·k(·,xᵢ), scaled to `norm`: equality in the Cauchy–Schwarz step of Lemma 3.
    pub fn worst_case(
        kernel: Arc<dyn Kernel>,
        x: &Points,
        ridge: f64,
        at: &[f64],
        norm: f64,
    ) -> Self {
        let weights = Direct::new(&*kernel, x, ridge).weights(at);
        let centres = Points::from_rows(&x.iter().chain([at]).collect::<Vec<_>>()).unwrap();
        let mut function = Self { kernel, centres, coefficients: (-weights).push(1.0) };
        function.coefficients *= norm / function.norm();
        function
    }

    pub fn norm(&self) -> f64 {
        self.coefficients.dot(&(gram(&*self.kernel, &self.centres) * &self.coefficients)).sqrt()
    }

    /// The norm, rounded up: cᵀKc can cancel, and a bound that is attained shows any shortfall.
    pub fn norm_bound(&self) -> f64 {
        let gram = gram(&*self.kernel, &self.centres);
        let magnitude = self.coefficients.abs().dot(&gram.diagonal().map(f64::sqrt));
        (self.coefficients.dot(&(gram * &self.coefficients))
            + 4.0 * f64::EPSILON * magnitude.powi(2))
        .sqrt()
    }

    pub fn at(&self, x: &[f64]) -> f64 {
        self.centres
            .iter()
            .zip(&self.coefficients)
            .map(|(centre, c)| c * self.kernel.covariance(centre, x))
            .sum()
    }

    pub fn values(&self, points: &Points) -> Vec<f64> {
        points.iter().map(|x| self.at(x)).collect()
    }
}

//! The sums of a regression as they were computed, before any widening.
//!
//! *Widening* raises a sum by its rounding error, which `rounding.rs` estimates.

/// At one point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Raw {
    /// k(x,x).
    pub prior_variance: f64,
    /// μ − prior_mean.
    pub offset: f64,
    /// σ_GP².
    pub variance: f64,
    /// ‖q‖², where q = (K + λI)⁻¹k(x) are the weights of the readings in μ.
    pub weights_squared: f64,
    /// The largest term that has passed through ‖q‖² since it was last computed afresh.
    /// Updates keep ‖q‖² as a running sum, which retains the rounding error of that term.
    pub peak: f64,
}

/// At many points, with one list for each field, so that loops over them vectorise.
#[derive(Debug, Clone)]
pub(crate) struct Sums {
    pub prior_variance: Vec<f64>,
    pub offset: Vec<f64>,
    pub variance: Vec<f64>,
    pub weights_squared: Vec<f64>,
    pub peak: Vec<f64>,
}

impl Sums {
    /// Without data.
    pub fn prior(prior_variance: Vec<f64>) -> Self {
        let zeros = vec![0.0; prior_variance.len()];
        Self {
            variance: prior_variance.clone(),
            prior_variance,
            offset: zeros.clone(),
            weights_squared: zeros.clone(),
            peak: zeros,
        }
    }

    /// Returns to the prior.
    pub fn reset(&mut self) {
        self.variance.clone_from(&self.prior_variance);
        self.offset.fill(0.0);
        self.weights_squared.fill(0.0);
        self.peak.fill(0.0);
    }

    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Raw> + '_ {
        let variances = self.prior_variance.iter().zip(&self.variance);
        let weights = self.weights_squared.iter().zip(&self.peak);
        self.offset.iter().zip(variances).zip(weights).map(
            #[inline(always)]
            |((&offset, (&prior_variance, &variance)), (&weights_squared, &peak))| Raw {
                prior_variance,
                offset,
                variance,
                weights_squared,
                peak,
            },
        )
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Raw> {
        Some(Raw {
            prior_variance: *self.prior_variance.get(index)?,
            offset: self.offset[index],
            variance: self.variance[index],
            weights_squared: self.weights_squared[index],
            peak: self.peak[index],
        })
    }

    pub fn select(&self, indices: &[usize]) -> Self {
        let of = |all: &[f64]| indices.iter().map(|&index| all[index]).collect();
        Self {
            prior_variance: of(&self.prior_variance),
            offset: of(&self.offset),
            variance: of(&self.variance),
            weights_squared: of(&self.weights_squared),
            peak: of(&self.peak),
        }
    }
}

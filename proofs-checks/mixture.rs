//! **The square behind `mixture`.** The ridge problem's objective at any w is its minimum plus a
//! square: ‖y − Φᵀw‖² + λ‖w‖² = λ·yᵀ(K + λI)⁻¹y + (w − ŵ)ᵀ(ΦΦᵀ + λI)(w − ŵ).
//!
//! Here λ is the ridge, and ŵ = Φ(K + λI)⁻¹y is the ridge solution. At the true w, the left side is
//! ‖m‖² + λ‖f‖² for the noise m. Let that be R-sub-Gaussian, L = ln(1/δ) and Λ = ln det(I + K/λ).
//! Then ‖m‖² ≤ λ·yᵀ(K + λI)⁻¹y + R²(Λ + 2L) at all times, with probability at least 1 − δ. That step
//! is not proved here: it takes a supermartingale, a Gaussian integral and Ville's inequality.
//!
//! With β₁² = (R²/λ)(Λ + 2L), the square is then at most λ(B² + β₁²). Cauchy–Schwarz gives
//! |f − μ| ≤ √(B² + β₁²)·σ_GP. This β₁ is that of Table I if R² = λ = σ_M².

use crate::kit::algebra::{Notation, Proof};
use crate::kit::evidence::Margin;
use crate::kit::functions::Function;
use crate::kit::generate::*;
use crate::kit::runner::statement;

statement! { "Mixture":
    the_objective_is_its_minimum_plus_a_square,
    sd_gp_is_the_length_of_the_features_in_the_dual_norm,
    in_the_library_that_square_bounds_the_error,
}

fn the_objective_is_its_minimum_plus_a_square() -> String {
    let Notation { σ2: λ, Φ, w, y, K, .. } = Notation::new();
    let error = w - Φ * (K + λ).pow(-1) * y;
    let minimum = λ * y.t() * (K + λ).pow(-1) * y;
    let square = error.t() * (Φ * Φ.t() + λ) * error;
    let objective = (y - Φ.t() * w).norm_squared() + λ * w.norm_squared();
    Proof::of("the objective is its minimum plus a square", &[objective, minimum + square]).but_not(
        &[
            λ * minimum + square,
            λ * y.t() * (K + λ).pow(-2) * y + square,
            minimum + error.t() * (Φ * Φ + λ) * error,
        ],
    )
}

/// The other factor in Cauchy–Schwarz.
fn sd_gp_is_the_length_of_the_features_in_the_dual_norm() -> String {
    let Notation { σ2: λ, φ, Φ, σ2_GP, .. } = Notation::new();
    let V = Φ * Φ.t() + λ;
    Proof::of("σ_GP² = λ·φᵀ(ΦΦᵀ + λI)⁻¹φ", &[σ2_GP, λ * φ.t() * V.pow(-1) * φ]).but_not(&[
        λ * λ * φ.t() * V.pow(-1) * φ,
        λ * φ.t() * V.pow(-2) * φ,
        λ * φ * V.pow(-1) * φ,
    ])
}

/// This holds for any readings, so no probability enters.
fn in_the_library_that_square_bounds_the_error() -> String {
    let margin = Margin::of("|f − μ| over its Cauchy–Schwarz bound");
    let tried = for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let f = Function::new(case.kernel(), &case.at, &case.coefficients);
        let noise = case.y.iter().zip(f.values(&case.x)).map(|(y, value)| y - value);
        let energy = noise.map(|noise| (noise / case.noise_sd).powi(2)).sum::<f64>();
        for regression in case.regressions(1.0, &case.y) {
            let radius = (energy + f.norm_bound().powi(2) - regression.data_fit().0).sqrt();
            for (estimate, x) in regression.iter().zip(case.at.iter()) {
                let limit = radius * estimate.sd_gp() + estimate.mean_error();
                margin.at_most((f.at(x) - estimate.mean()).abs(), limit);
            }
        }
    });
    format!("{tried}; {margin}")
}

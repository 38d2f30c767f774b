//! The free numbers that the comparison searches over, and their ranges.
//!
//! Most are symbols of a formula. But the symbols limit each other, so some coordinates say instead
//! where a symbol lies between its limits. `place.rs` turns coordinates into symbols.
//!
//! Below, Λ = ln det(I + K/λ), L = ln(1/δ), and q = (K + λI)⁻¹k(X,x) are the weights of the
//! readings. D counts the readings, and N the candidates. b is the worst bias of Lemma 3, and γ the
//! largest information gain of D readings.

use crate::suite::check::Parameter;
use crate::suite::check::refute::setting::USUAL_DELTA;

/// Nearly all that a `usize` holds.
pub(super) const MOST_COUNTED: f64 = 0.97 * usize::MAX as f64;
/// L at the least δ that a bound can be given, 1e-280.
pub(super) const HIGHEST_LEVEL: f64 = 280.0 * std::f64::consts::LN_10;
/// A typed formula can be evaluated past those two limits, up to this. That finds a large constant
/// which stands in for a term that should grow.
const FURTHEST: f64 = 1e100;

/// A free number that ranges over many decades.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coordinate {
    /// The candidates' own k_max and γ, as a share of the symbols k_max and γ. It is below 1 if
    /// the inputs lie off the candidates.
    CandidatesShare,
    /// How λ is chosen, since a bound may refuse all but a customary one. At 0 it is `Ridge`, at 1
    /// it is R², and at 2 it is 1 + 2/T for a horizon T ≥ D.
    RidgeRule,
    /// R.
    NoiseSd,
    /// k(x,x).
    PriorVariance,
    /// k_max, the largest k(x,x) among the inputs, the candidates and the point.
    LargestVariance,
    /// λ.
    Ridge,
    /// B.
    NormBound,
    /// N.
    Candidates,
    /// γ − Λ/2, by which the largest information gain exceeds that of the data.
    SpareGain,
    /// λ‖q‖²/(U − λ‖q‖²), for its upper limit U = σ_GP²·(1 − σ_GP²/k(x,x)). This sets σ_WK and b.
    NoiseOdds,
    /// ln(k(x,x)/σ_GP²), which is how much of the prior variance the data explain.
    Explained,
    /// Λ.
    LogDet,
    /// D.
    Observations,
    /// L.
    Level,
}

use Coordinate::*;

impl Coordinate {
    /// In the order in which they are drawn, and in which they are rounded for a report.
    pub const ALL: [Self; 14] = [
        CandidatesShare,
        RidgeRule,
        NoiseSd,
        PriorVariance,
        LargestVariance,
        Ridge,
        NormBound,
        Candidates,
        SpareGain,
        NoiseOdds,
        Explained,
        LogDet,
        Observations,
        Level,
    ];

    /// Those that a symbol shows, in the order in which a report says them.
    pub const SHOWN: [Self; 12] = [
        Observations,
        LogDet,
        Candidates,
        NormBound,
        NoiseSd,
        Ridge,
        PriorVariance,
        LargestVariance,
        Explained,
        NoiseOdds,
        SpareGain,
        Level,
    ];

    /// Its range, under the name of the symbol that shows it. The scales reach as far as a model's do.
    pub fn parameter(self) -> Parameter {
        let (name, low, usual, high) = match self {
            CandidatesShare => ("", 1e-12, 1.0, 1.0),
            RidgeRule => ("", 0.0, 0.0, 2.0),
            NoiseSd => ("R", 1e-50, 1.0, 1e50),
            PriorVariance => ("k_xx", 1e-100, 1.0, 1e100),
            LargestVariance => ("k_max", 1e-100, 1.0, 1e100),
            Ridge => ("lambda", 1e-100, 1.0, 1e100),
            NormBound => ("B", 1e-50, 1.0, 1e50),
            Candidates => ("N", 1.0, 1.0, FURTHEST),
            SpareGain => ("gamma", 0.0, 0.0, FURTHEST),
            NoiseOdds => ("sd_wk", 1e-100, 1.0, 1e20),
            Explained => ("sd_gp", 0.0, 1.0, 500.0),
            LogDet => ("log_det", 0.0, 1.0, FURTHEST),
            Observations => ("D", 0.0, 1.0, FURTHEST),
            Level => ("L", 1e-9, USUAL_DELTA.recip().ln(), FURTHEST),
        };
        let whole = matches!(self, RidgeRule | Candidates | Observations);
        // An optional coordinate mostly keeps its usual value when it is drawn.
        let optional = matches!(self, CandidatesShare | RidgeRule);
        Parameter { name, low, high, usual, whole, optional }
    }

    /// The largest value that a regression can be given.
    pub fn practical_end(self) -> f64 {
        match self {
            Candidates | Observations => MOST_COUNTED,
            // An observation adds ln(1 + k_max/λ) at most, which is below 1000 in these ranges.
            LogDet | SpareGain => 1e3 * MOST_COUNTED,
            Level => HIGHEST_LEVEL,
            _ => self.parameter().high,
        }
    }
}

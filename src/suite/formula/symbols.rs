//! The quantities that a half-width or a side condition may read, and their names.

/// A quantity that a half-width may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// `B`, the bound on the norm.
    NormBound,
    /// `R`, the scale of the noise.
    NoiseSd,
    /// `lambda`, the ridge.
    Ridge,
    /// `delta`, the probability of failing.
    Delta,
    /// `L` = ln(1/δ).
    LogInverseDelta,
    /// `D`, the number of observations.
    Observations,
    /// `N`, the number of candidates.
    Candidates,
    /// `log_det` = ln det(I + K/λ).
    LogDet,
    /// `gamma`, the maximum information gain. It is dear to work out.
    Gamma,
    /// `k_xx` = k(x,x).
    PriorVariance,
    /// `sd_gp` = σ_GP.
    SdGp,
    /// `sd_wk` = σ_WK.
    SdWk,
    /// `q_norm` = ‖q‖ = σ_WK/R, where q holds the weights of the readings in μ.
    WeightNorm,
    /// `b` = B·√(σ_GP² − σ_WK²), the worst bias of Lemma 3.
    WorstBias,
    /// `k_max`, the largest k(x,x) among the inputs, the candidates and the point itself.
    LargestVariance,
    /// `sd`, the kernel's scale. Only a side condition on running code may read this and the rest.
    KernelSd,
    /// `lengthscale`.
    Lengthscale,
    /// `dimension`, the number of coordinates of a point.
    Dimension,
    /// `x_max`, the largest size of a coordinate.
    LargestCoordinate,
}

/// Those that only a side condition on running code may read.
pub(crate) const CODE_SYMBOLS: [(&str, Symbol); 4] = [
    ("sd", Symbol::KernelSd),
    ("lengthscale", Symbol::Lengthscale),
    ("dimension", Symbol::Dimension),
    ("x_max", Symbol::LargestCoordinate),
];

/// Those that a half-width may read, in the order in which a result lists them.
pub(crate) const SYMBOLS: [(&str, Symbol); 15] = [
    ("B", Symbol::NormBound),
    ("R", Symbol::NoiseSd),
    ("lambda", Symbol::Ridge),
    ("delta", Symbol::Delta),
    ("L", Symbol::LogInverseDelta),
    ("D", Symbol::Observations),
    ("N", Symbol::Candidates),
    ("log_det", Symbol::LogDet),
    ("gamma", Symbol::Gamma),
    ("k_xx", Symbol::PriorVariance),
    ("k_max", Symbol::LargestVariance),
    ("sd_gp", Symbol::SdGp),
    ("sd_wk", Symbol::SdWk),
    ("q_norm", Symbol::WeightNorm),
    ("b", Symbol::WorstBias),
];

impl Symbol {
    /// The symbol that a half-width reads under this name.
    pub(crate) fn named(name: &str) -> Option<Self> {
        SYMBOLS.iter().find(|(known, _)| *known == name).map(|&(_, symbol)| symbol)
    }
}

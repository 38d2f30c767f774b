//! The paper's symbols in feature space, where k(x,x′) = φ(x)ᵀφ(x′).

use super::Size::*;
use super::Term;

pub struct Notation {
    pub I: Term,
    /// σ_M², which is also the ridge. In a sum with a matrix it stands for σ_M²I.
    pub σ2: Term,
    /// φ(x), at the point that is asked for.
    pub φ: Term,
    /// One column φ(xᵢ) for each observation.
    pub Φ: Term,
    /// The true function is f(x) = φ(x)ᵀw. Its norm is ‖w‖ for the shortest such w.
    pub w: Term,
    /// The noise of each reading.
    pub m: Term,
    pub y: Term,
    pub K: Term,
    /// **k**(x).
    pub k: Term,
    /// The weights (K + σ_M²I)⁻¹**k**(x).
    pub q: Term,
    /// (3a).
    pub μ: Term,
    /// (3b).
    pub σ2_GP: Term,
    /// (5).
    pub σ2_WK: Term,
}

impl Notation {
    pub fn new() -> Self {
        Self::with_variance(Term::Ridge)
    }

    pub fn with_variance(σ2: Term) -> Self {
        let φ = Term::Letter('φ', Features, One);
        let Φ = Term::Letter('Φ', Features, Observations);
        let w = Term::Letter('w', Features, One);
        let m = Term::Letter('m', Observations, One);
        let y = Φ.t() * w + m;
        let K = Φ.t() * Φ;
        let k = Φ.t() * φ;
        let q = (K + σ2).pow(-1) * k;
        let μ = k.t() * (K + σ2).pow(-1) * y;
        let σ2_GP = φ.t() * φ - k.t() * (K + σ2).pow(-1) * k;
        let σ2_WK = σ2 * k.t() * (K + σ2).pow(-2) * k;
        Self { I: Term::Whole(1), σ2, φ, Φ, w, m, y, K, k, q, μ, σ2_GP, σ2_WK }
    }
}

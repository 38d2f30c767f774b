//! The theorems that are derived one by one. `docs/auditing/theorems.md` has each under its name.
//!
//! Each gives a half-width around μ that holds for a claim. Its formulas are in the language of
//! `wkr check`: `b` is the worst bias, `sd_wk` is σ_WK, `D` counts the observations, `N` counts the
//! candidates, and `z(p)` is the point that a standard normal exceeds with probability p.
//!
//! They share no formula with the module `bound`, so that they notice when a bound is edited.
//!
//! `log_det` is ln det(I + K/λ). The *noise's length* is the Euclidean norm of its D terms.
//! The sections named below are those of `docs/auditing/theorems.md`.

use super::tails::{chernoff_chi, chi, folded_normal, hoeffding, sidak};
use crate::core::bound::Coverage::*;
use crate::core::bound::Guarantee;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::suite::formula::Quantities;
use HalfWidth::{Solved, Typed};

/// A half-width around μ that holds for a claim.
pub(crate) struct Known {
    pub name: &'static str,
    pub claim: Guarantee,
    pub half_width: HalfWidth,
}

/// A theorem's half-width. The proof that a user's width is no narrower (`check/proof/`) may end at
/// any of the formulas. They spell out `ln(1/delta)` and never use `L`, so that a share of δ can
/// be substituted for `delta`.
pub(crate) enum HalfWidth {
    /// The first formula is the theorem, and any others are special cases.
    Typed(&'static [&'static str]),
    /// b + c·σ_WK, where c has no closed form.
    Solved {
        /// Gives c for the symbols' values and the level ln(1/δ).
        multiplier: fn(&Quantities, f64) -> f64,
        /// Closed forms that are never narrower.
        formulas: &'static [&'static str],
    },
}

/// These hold for each end of the interval by itself, so they back one-sided claims only.
pub(crate) const ONE_END: [Known; 3] = [
    Known {
        name: "the normal quantile for one end",
        claim: Guarantee::new(OnePoint, Fixed, Gaussian),
        half_width: Typed(&["b + z(delta)*sd_wk"]),
    },
    Known {
        name: "Chernoff's bound for one end",
        claim: Guarantee::new(OnePoint, Fixed, SubGaussian),
        half_width: Typed(&["b + sqrt(2*ln(1/delta))*sd_wk"]),
    },
    Known {
        name: "Cantelli's inequality",
        claim: Guarantee::new(OnePoint, Fixed, FiniteVariance),
        half_width: Typed(&["b + sqrt((1 - delta)/delta)*sd_wk"]),
    },
];

/// These hold for both ends together, at one point.
pub(crate) const ONE_POINT: [Known; 3] = [
    Known {
        name: "the folded normal quantile",
        claim: Guarantee::new(OnePoint, Fixed, Gaussian),
        half_width: Solved {
            multiplier: |at, level| folded_normal(at.bias / at.sd_wk, level),
            formulas: &["b + z(delta/2)*sd_wk"],
        },
    },
    Known {
        name: "Hoeffding's inequality",
        claim: Guarantee::new(OnePoint, Fixed, SubGaussian),
        half_width: Typed(&["b + sqrt(2*ln(2/delta))*sd_wk"]),
    },
    Known {
        name: "Chebyshev's inequality",
        claim: Guarantee::new(OnePoint, Fixed, FiniteVariance),
        half_width: Typed(&[
            "u = min(b, sd_wk*sqrt(delta/(1 - delta))); b - u + sqrt((u^2 + sd_wk^2)/delta)",
            "b + sd_wk/sqrt(delta)",
            "sqrt((b^2 + sd_wk^2)/delta)",
        ]),
    },
];

/// These hold at many points at once, without a union over them.
pub(crate) const MANY_POINTS: [Known; 12] = [
    Known {
        name: "Šidák's inequality",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        half_width: Solved { multiplier: |at, level| sidak(at.candidates, level), formulas: &[] },
    },
    Known {
        name: "the χ² quantile of the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, Gaussian),
        half_width: Solved {
            multiplier: |at, level| chi(at.observations, level),
            formulas: &[
                "b + sqrt(D + sqrt(2*D/delta))*sd_wk",
                "b + (sqrt(D) + max(0, z(delta)))*sd_wk",
            ],
        },
    },
    Known {
        name: "Chernoff's bound on the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, SubGaussian),
        half_width: Solved {
            multiplier: |at, level| chernoff_chi(at.observations, level),
            formulas: &["x = ln(1/delta); b + sqrt(D + 2*sqrt(D*x) + 2*x)*sd_wk"],
        },
    },
    Known {
        name: "Markov's inequality for the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, FiniteVariance),
        half_width: Typed(&["b + sqrt(D/delta)*sd_wk"]),
    },
    Known {
        name: "the smaller of Šidák's multiplier and the χ² quantile",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        half_width: Solved {
            multiplier: |at, level| sidak(at.candidates, level).min(chi(at.observations, level)),
            formulas: &["b + min(z(delta/(2*N)), sqrt(D) + max(0, z(delta)))*sd_wk"],
        },
    },
    Known {
        name: "the smaller of Hoeffding's union and Chernoff's bound on the noise's length",
        claim: Guarantee::new(AllCandidates, Fixed, SubGaussian),
        half_width: Solved {
            multiplier: |at, level| {
                hoeffding(level + at.candidates.ln()).min(chernoff_chi(at.observations, level))
            },
            formulas: &[
                "x = ln(1/delta); b + sqrt(min(2*ln(2*N/delta), D + 2*sqrt(D*x) + 2*x))*sd_wk",
            ],
        },
    },
    Known {
        name: "the smaller of Chebyshev's union and Markov's inequality for the noise's length",
        claim: Guarantee::new(AllCandidates, Fixed, FiniteVariance),
        half_width: Typed(&["b + sqrt(min(N, D)/delta)*sd_wk"]),
    },
    Known {
        name: "Markov's inequality with the log-determinant",
        claim: Guarantee::new(AllPoints, Fixed, FiniteVariance),
        half_width: Typed(&["b + R*sqrt(log_det/lambda)/sqrt(delta)*sd_gp"]),
    },
    Known {
        name: "the self-normalised bound",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        half_width: Typed(&["b + R*sqrt((log_det + 2*ln(1/delta))/lambda)*sd_gp"]),
    },
    Known {
        name: "the mixture bound",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        half_width: Typed(&["sqrt(B^2 + R^2/lambda*(log_det + 2*ln(1/delta)))*sd_gp"]),
    },
    Known {
        name: "Ville's inequality for the noise's length",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        half_width: Typed(&["b + sqrt(2*ln(2)*D + 4*ln(1/delta))*sd_wk"]),
    },
    Known {
        name: "Markov's inequality for the noise's weighted squares",
        claim: Guarantee::new(AllTimes, Adaptive, FiniteVariance),
        half_width: Typed(&["b + sqrt(D*(D + 1)/delta)*sd_wk"]),
    },
];

/// For bounded noise, this half-width never fails. See the section "Bounded noise".
pub(crate) const SURE: &str = "b + sqrt(D)*sd_wk";

/// A way to share δ among the times D ≥ 1, so that the shares sum to at most δ.
pub(crate) struct Schedule {
    /// What the time D gets, as it is printed.
    pub share: &'static str,
    /// δ over that share, as a formula.
    pub divisor: &'static str,
}

/// See the section "All times".
pub(crate) const SCHEDULES: [Schedule; 6] = [
    Schedule { share: "δ/(D(D+1))", divisor: "D*(D + 1)" },
    Schedule { share: "6δ/(πD)²", divisor: "(pi*D)^2/6" },
    Schedule { share: "δ/(2.613·D^1.5)", divisor: "2.613*D^1.5" },
    Schedule { share: "δ/(1.203·D³)", divisor: "1.203*D^3" },
    Schedule { share: "δ/(3.39·D·ln²(D+1))", divisor: "3.39*D*ln(D + 1)^2" },
    Schedule { share: "δ/2^D", divisor: "2^D" },
];

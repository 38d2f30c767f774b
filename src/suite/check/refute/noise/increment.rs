//! The law of one term of a long sum, and how to make a large sum common.
//!
//! To *tilt* a law by θ is to multiply its density at x by exp(θ·x − K(θ)), where the *cumulant*
//! K(θ) is ln E exp(θ·X). The tilted law has the mean K′(θ) and the variance K″(θ). A trial draws
//! tilted terms so that a rare miss becomes typical, and its weight undoes the tilt.
//!
//! φ and Φ are the density and the distribution function of the standard normal law.

use super::draw::Draw;
use crate::base::numeric::normal::{density, tail};

/// A normal tail this many standard deviations out is 0 in floating point.
const FURTHEST_Z: f64 = 40.0;
/// An edge that is fewer standard deviations above the mean is passed often enough without a tilt.
const LEAST_TILTED_Z: f64 = 0.1;
/// A sum whose terms would need a larger mean counts as out of reach.
const LARGEST_MEAN: f64 = 1e6;
/// The steps of Newton's method where the tilt has no formula. An inexact tilt costs only efficiency.
const NEWTON_STEPS: usize = 5;
/// cosh overflows soon after this.
const LARGEST_COSH_ARGUMENT: f64 = 700.0;

/// The law of one term. Z is a standard normal number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Increment {
    /// Z.
    Normal,
    /// ±1, each half the time.
    Sign,
    /// Z².
    Square,
    /// |Z|.
    Size,
}

/// K(θ), with its first two derivatives.
struct Cumulant {
    value: f64,
    mean: f64,
    variance: f64,
}

/// How to reach a rare event, and how rare it is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Aim {
    /// The θ that makes it typical.
    pub tilt: f64,
    /// Without the tilt, it is about as likely as a standard normal number above this.
    pub z: f64,
}

impl Aim {
    const OUT_OF_REACH: Self = Self { tilt: 0.0, z: FURTHEST_Z };

    pub fn probability(self) -> f64 {
        tail(self.z)
    }
}

impl Increment {
    /// The variance of one term without a tilt.
    pub(super) fn variance(self) -> f64 {
        self.cumulant(0.0).variance
    }

    /// The sum of `count` terms under this tilt.
    pub(super) fn draw_sum(self, tilt: f64, count: f64, draw: &mut Draw) -> f64 {
        match self {
            Self::Normal => count * tilt + count.sqrt() * draw.normal(),
            Self::Sign => draw.signs(count, (1.0 + tilt.tanh()) / 2.0),
            Self::Square => draw.chi_squared(count) / (1.0 - 2.0 * tilt),
            Self::Size => {
                // A tilted |Z| is a normal number around θ, given that it is positive.
                let terms = std::iter::repeat_with(|| tilt + draw.normal());
                terms.filter(|&term| term > 0.0).take(count as usize).sum()
            }
        }
    }

    /// The logarithm of how much likelier the tilt makes this `sum` of `count` terms.
    pub(super) fn log_likelihood_ratio(self, tilt: f64, count: f64, sum: f64) -> f64 {
        tilt * sum - count * self.cumulant(tilt).value
    }

    /// Aims at the event that `count` terms sum to more than `edge`. Its probability is only an
    /// approximation, which steers the search: trials decide.
    pub fn aim_above(self, count: f64, edge: f64) -> Aim {
        let needed_mean = edge / count;
        let untilted = self.cumulant(0.0);
        let standard_score = (needed_mean - untilted.mean) * (count / untilted.variance).sqrt();
        if standard_score < LEAST_TILTED_Z {
            return Aim { tilt: 0.0, z: standard_score.max(-FURTHEST_Z) };
        }
        if needed_mean > LARGEST_MEAN || (self == Self::Sign && needed_mean >= 1.0) {
            return Aim::OUT_OF_REACH;
        }
        let tilt = self.tilt_with_mean(needed_mean);
        let z = match self {
            Self::Normal => standard_score,
            Self::Sign | Self::Square | Self::Size => self.saddlepoint_z(tilt, count, edge),
        };
        Aim { tilt, z: z.min(FURTHEST_Z) }
    }

    /// Aims at a sum of less than `edge`. The attacks want only large sums of squares and of sizes.
    pub(super) fn aim_below(self, count: f64, edge: f64) -> Aim {
        let mirrored = match self {
            Self::Normal | Self::Sign => self.aim_above(count, -edge),
            Self::Square | Self::Size => Aim::OUT_OF_REACH,
        };
        Aim { tilt: -mirrored.tilt, z: mirrored.z }
    }

    /// The θ with K′(θ) = `mean`.
    fn tilt_with_mean(self, mean: f64) -> f64 {
        match self {
            Self::Normal => mean,
            Self::Sign => mean.atanh(),
            Self::Square => (1.0 - mean.recip()) / 2.0,
            Self::Size => {
                let mut tilt = mean;
                for _ in 0..NEWTON_STEPS {
                    let tilted = self.cumulant(tilt);
                    tilt -= (tilted.mean - mean) / tilted.variance;
                }
                tilt
            }
        }
    }

    /// The z whose normal tail is about the probability of a sum above `edge`.
    ///
    /// Tilted by θ, the sum is about normal around `edge`, with some sd s. Undoing the tilt gives
    /// the probability φ(r)/(θs), where r²/2 is the logarithm of the likelihood ratio at `edge`.
    /// To first order that is the normal tail at r + ln(θs/r)/r.
    fn saddlepoint_z(self, tilt: f64, count: f64, edge: f64) -> f64 {
        let root = (2.0 * self.log_likelihood_ratio(tilt, count, edge)).abs().sqrt();
        let tilted_sd = (count * self.cumulant(tilt).variance).sqrt();
        // The `max` lets the correction raise z above r, but never lower it.
        let correction = (tilt * tilted_sd / root).max(1.0);
        root + correction.ln() / root
    }

    fn cumulant(self, tilt: f64) -> Cumulant {
        match self {
            Self::Normal => Cumulant { value: tilt * tilt / 2.0, mean: tilt, variance: 1.0 },
            Self::Sign => Cumulant {
                value: log_cosh(tilt),
                mean: tilt.tanh(),
                variance: tilt.cosh().powi(-2),
            },
            Self::Square => {
                // K(θ) = −ln(1 − 2θ)/2.
                let mean = (1.0 - 2.0 * tilt).recip();
                Cumulant { value: -0.5 * (-2.0 * tilt).ln_1p(), mean, variance: 2.0 * mean * mean }
            }
            Self::Size => {
                // K(θ) = θ²/2 + ln 2Φ(θ). The slope of its second term is φ(θ)/Φ(θ).
                let slope = density(tilt) / tail(-tilt);
                Cumulant {
                    value: tilt * tilt / 2.0 + (2.0 * tail(-tilt)).ln(),
                    mean: tilt + slope,
                    variance: 1.0 - slope * (tilt + slope),
                }
            }
        }
    }
}

/// ln cosh x, the cumulant of a sign. One form keeps the digits near 0, and the other cannot overflow.
pub(crate) fn log_cosh(x: f64) -> f64 {
    if x.abs() < LARGEST_COSH_ARGUMENT {
        (2.0 * (x / 2.0).sinh().powi(2)).ln_1p()
    } else {
        x.abs() - std::f64::consts::LN_2
    }
}

//! Interval arithmetic, so that rounding inside a formula can only widen its half-width.
//!
//! Each operation works out both ends in doubles, and then moves them outwards by as much as it can
//! have erred. That is counted in *units* of `f64::EPSILON`, as a share of the end.
//!
//! An end that overflows is infinite, and the other stays finite. So only a true infinity, such as
//! 1/0, has the same infinity at both ends.

use crate::base::numeric::normal::{quantile_of_level, tail_quantile};

/// Ends within this share of each other have lost little to rounding. The last digits of δ alone
/// move 1 − δ by a tenth of this at δ = 1 − 1e-9.
const SHARP: f64 = 1e-5;

/// The units by which a sum, a product, a quotient or a square root can be off.
const OF_ARITHMETIC: f64 = 1.0;
/// The same for the system's `exp`, `ln` and `powf`, which need not round correctly.
const OF_LIBRARY: f64 = 2.0;
/// The same for a few operations in a row.
const OF_A_FEW_STEPS: f64 = 4.0;
/// The same for the normal quantile, which is itself an approximation.
const OF_QUANTILE: f64 = 64.0;

/// Two numbers with a formula's true value between them. Both are NaN if it has none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Enclosure {
    pub low: f64,
    pub high: f64,
}

impl Enclosure {
    pub const UNDEFINED: Self = Self::exactly(f64::NAN);

    pub const fn exactly(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// From ends that each took a few roundings to work out.
    pub fn near(low: f64, high: f64) -> Self {
        // With the identity, `rising` only moves the ends outwards.
        Self { low, high }.rising(|end| end, OF_A_FEW_STEPS)
    }

    /// A number as it was typed, unless it overflows or underflows.
    pub fn of_decimal(text: &str) -> Option<Self> {
        let value: f64 = text.parse().ok()?;
        let digits = significant_digits(text);
        let is_zero = digits.is_empty();
        if !value.is_normal() && !is_zero {
            return None;
        }
        let neighbours = Self { low: value.next_down(), high: value.next_up() };
        // No double has more than 767 significant digits.
        let is_exact = digits == significant_digits(&format!("{value:.767e}"));
        Some(if is_exact { Self::exactly(value) } else { neighbours })
    }

    /// Moves both ends outwards by the `units` by which they may be off.
    fn rounded(low: f64, high: f64, units: f64) -> Self {
        if low.is_nan() || high.is_nan() {
            return Self::UNDEFINED;
        }
        let shrink = 1.0 - units * f64::EPSILON;
        let grow = 1.0 + units * f64::EPSILON;
        // A low end that has overflowed to +∞ becomes finite again, and so does a high end of −∞.
        Self {
            low: low.min(f64::MAX) * if low > 0.0 { shrink } else { grow },
            high: high.max(f64::MIN) * if high > 0.0 { grow } else { shrink },
        }
    }

    pub fn is_undefined(self) -> bool {
        self.high.is_nan()
    }

    /// Whether it tells the value, which rounding or an overflow may hide.
    pub fn is_sharp(self) -> bool {
        self.low == self.high || self.high - self.low <= SHARP * self.abs().low
    }

    pub fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// What it has in common with another enclosure of the same value.
    pub fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The whole number that it exactly is, if that fits 16 bits. Sums and products of these are
    /// exact, so that `D - 1` can be 0 and `1 + 1` a whole power.
    pub fn small_whole(self) -> Option<f64> {
        let is_whole = self.low == self.high && self.low == f64::from(self.low as i16);
        if is_whole { Some(self.low) } else { None }
    }

    /// Whether it truly is infinite, and has not just overflowed.
    fn is_infinite(self) -> bool {
        self.low == f64::INFINITY || self.high == f64::NEG_INFINITY
    }

    /// The part that is not negative. Rounding may have put the rest there.
    fn not_negative(self) -> Self {
        if self.high >= 0.0 { Self { low: self.low.max(0.0), ..self } } else { Self::UNDEFINED }
    }

    /// From the values of an operation at the four *corners*, which pair each end of one operand
    /// with each end of the other. Any of them may have underflowed.
    fn hull(corners: [f64; 4], units: f64) -> Self {
        let [a, b, c, d] = corners;
        let mut low = a.min(b).min(c.min(d));
        let mut high = a.max(b).max(c.max(d));
        // A value that underflows keeps its sign, even as a zero. So an end stays at 0 only if no
        // corner is on its far side.
        let has_sign = |sign: f64| corners.map(f64::signum).contains(&sign);
        if low.abs() < f64::MIN_POSITIVE {
            low = if has_sign(-1.0) { -f64::MIN_POSITIVE } else { 0.0 };
        }
        if high.abs() < f64::MIN_POSITIVE {
            high = if has_sign(1.0) { f64::MIN_POSITIVE } else { 0.0 };
        }
        Self::rounded(low, high, units)
    }

    /// The same from two values, in either order.
    fn between(a: f64, b: f64, units: f64) -> Self {
        Self::hull([a, b, a, b], units)
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    pub fn plus(self, other: Self) -> Self {
        if let Some((a, b)) = self.small_whole().zip(other.small_whole()) {
            return Self::exactly(a + b);
        }
        if self.is_infinite() || other.is_infinite() {
            // A finite summand changes nothing, but NaN or the opposite infinity leaves no value.
            let unless_finite =
                |x: Self| if x.is_infinite() || x.is_undefined() { x.low } else { 0.0 };
            return Self::exactly(unless_finite(self) + unless_finite(other));
        }
        Self::rounded(self.low + other.low, self.high + other.high, OF_ARITHMETIC)
    }

    pub fn times(self, other: Self) -> Self {
        if let Some((a, b)) = self.small_whole().zip(other.small_whole()) {
            return Self::exactly(a * b);
        }
        let corners = self.corners(other, |a, b| a * b);
        // A product with a true 0 or a true infinity takes no rounding.
        let is_zero_or_infinite = |x: Self| x.is_infinite() || x == Self::exactly(0.0);
        let [first, ..] = corners;
        let are_alike = corners.iter().all(|&corner| corner == first);
        if are_alike && (is_zero_or_infinite(self) || is_zero_or_infinite(other)) {
            return Self::exactly(first);
        }
        Self::hull(corners, OF_ARITHMETIC)
    }

    fn corners(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> [f64; 4] {
        [
            operation(self.low, other.low),
            operation(self.low, other.high),
            operation(self.high, other.low),
            operation(self.high, other.high),
        ]
    }

    /// 1/0 is +∞.
    pub fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, 0.0) => Self::exactly(f64::INFINITY),
            (0.0, high) => Self::rounded(high.recip(), f64::INFINITY, OF_ARITHMETIC),
            // It may be 0 or just below, so the reciprocal may be huge with either sign.
            (low, high) if low < 0.0 && high >= 0.0 => {
                Self { low: f64::NEG_INFINITY, high: f64::INFINITY }
            }
            _ if self.is_infinite() => Self::exactly(0.0),
            (low, high) => Self::between(high.recip(), low.recip(), OF_ARITHMETIC),
        }
    }

    pub fn power(self, exponent: Self) -> Self {
        if self.is_undefined() || exponent.is_undefined() {
            return Self::UNDEFINED;
        }
        match exponent.small_whole() {
            Some(0.0) => Self::exactly(1.0),
            Some(2.0) => self.abs().times(self.abs()),
            Some(whole) if whole < 0.0 => self.power(exponent.negated()).reciprocal(),
            Some(whole) => {
                let base = if whole % 2.0 == 0.0 { self.abs() } else { self };
                Self::between(base.low.powf(whole), base.high.powf(whole), OF_LIBRARY)
            }
            // Any other exponent needs a base that is not negative.
            None if self.high < 0.0 => Self::UNDEFINED,
            None => Self::hull(self.not_negative().corners(exponent, f64::powf), OF_LIBRARY),
        }
    }

    pub fn abs(self) -> Self {
        let near = self.low.max(-self.high);
        let far = self.high.max(-self.low);
        if self.is_undefined() { self } else { Self { low: near.max(0.0), high: far } }
    }

    pub fn sqrt(self) -> Self {
        self.not_negative().rising(f64::sqrt, OF_ARITHMETIC)
    }

    pub fn ln(self) -> Self {
        self.not_negative().rising(f64::ln, OF_LIBRARY)
    }

    /// ln(1 + x).
    pub fn ln_1p(self) -> Self {
        Self { low: self.low.max(-1.0), ..self }.rising(f64::ln_1p, OF_LIBRARY)
    }

    /// exp(x) − 1, for a small x.
    pub fn exp_m1(self) -> Self {
        self.rising(f64::exp_m1, OF_LIBRARY)
    }

    pub fn exp(self) -> Self {
        if self.is_infinite() {
            Self::exactly(self.low.exp())
        } else {
            Self::between(self.low.exp(), self.high.exp(), OF_LIBRARY)
        }
    }

    /// The point that a standard normal exceeds with this probability.
    pub fn normal_quantile(self) -> Self {
        let probability = self.not_negative();
        if probability.is_undefined() || probability.low > 1.0 {
            return Self::UNDEFINED;
        }
        // z falls as p grows, so it is −z that rises.
        probability.rising(|p| -tail_quantile(p.min(1.0)), OF_QUANTILE).negated()
    }

    /// The same for the probability exp(−self), which may be too small for a double.
    pub fn quantile_of_level(self) -> Self {
        self.not_negative().rising(quantile_of_level, OF_QUANTILE)
    }

    pub fn min(self, other: Self) -> Self {
        if self.is_undefined() || other.is_undefined() {
            return Self::UNDEFINED;
        }
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub fn max(self, other: Self) -> Self {
        self.negated().min(other.negated()).negated()
    }

    /// Applies a rising function that neither overflows nor underflows, and errs by so many units.
    fn rising(self, function: impl Fn(f64) -> f64, units: f64) -> Self {
        let low = function(self.low);
        let high = function(self.high);
        if low.is_infinite() && low == high {
            return Self::exactly(low);
        }
        Self::rounded(low, high, units)
    }
}

/// The digits of a decimal, without its point, its exponent and the zeros at either end.
fn significant_digits(text: &str) -> String {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
    mantissa.replace('.', "").trim_matches('0').to_owned()
}

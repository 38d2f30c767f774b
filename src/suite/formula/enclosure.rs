//! Interval arithmetic, so that rounding inside a formula can only widen its half-width.

use crate::base::numeric::normal::{quantile_of_level, tail_quantile};

/// Ends within this share of each other have lost little to rounding. The last digits of δ alone
/// move 1 − δ by a tenth of this at δ = 1 − 1e-9.
const SHARP: f64 = 1e-5;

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
        Self { low, high }.rising(|end| end, 4.0)
    }

    /// A number as it was typed, unless it overflows or underflows.
    pub fn of_decimal(text: &str) -> Option<Self> {
        let digits = |text: &str| {
            let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
            mantissa.replace('.', "").trim_matches('0').to_owned()
        };
        let value = text.parse().ok().filter(|x: &f64| x.is_normal() || digits(text).is_empty())?;
        let neighbours = Self { low: value.next_down(), high: value.next_up() };
        // No double has more than 767 significant digits.
        let is_exact = digits(text) == digits(&format!("{value:.767e}"));
        Some(if is_exact { Self::exactly(value) } else { neighbours })
    }

    /// From ends that may each be off by so many units in the last place.
    fn rounded(low: f64, high: f64, units: f64) -> Self {
        if low.is_nan() || high.is_nan() {
            return Self::UNDEFINED;
        }
        let [down, up] = [1.0 - units * f64::EPSILON, 1.0 + units * f64::EPSILON];
        Self {
            low: low.min(f64::MAX) * if low > 0.0 { down } else { up },
            high: high.max(f64::MIN) * if high > 0.0 { up } else { down },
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

    /// Sums and products of these are exact, so that `D - 1` can be 0 and `1 + 1` a whole power.
    pub fn small_whole(self) -> Option<f64> {
        let whole = self.low == self.high && self.low == f64::from(self.low as i16);
        whole.then_some(self.low)
    }

    fn is_infinite(self) -> bool {
        self.low == f64::INFINITY || self.high == f64::NEG_INFINITY
    }

    /// The part that is not negative. Rounding may have put the rest there.
    fn not_negative(self) -> Self {
        if self.high >= 0.0 { Self { low: self.low.max(0.0), ..self } } else { Self::UNDEFINED }
    }

    /// From the values at the corners of a box, any of which may have underflowed.
    fn hull(corners: [f64; 4], units: f64) -> Self {
        let [a, b, c, d] = corners;
        let (low, high) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        // A value that underflows keeps its sign.
        let outwards = |end: f64, sign: f64| match end.abs() < f64::MIN_POSITIVE {
            true if corners.map(f64::signum).contains(&sign) => sign * f64::MIN_POSITIVE,
            true => 0.0,
            false => end,
        };
        Self::rounded(outwards(low, -1.0), outwards(high, 1.0), units)
    }

    fn between(a: f64, b: f64, units: f64) -> Self {
        Self::hull([a, b, a, b], units)
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    pub fn plus(self, other: Self) -> Self {
        match self.small_whole().zip(other.small_whole()) {
            Some((a, b)) => Self::exactly(a + b),
            None if self.is_infinite() || other.is_infinite() => {
                let middle =
                    |x: Self| if x.is_infinite() || x.is_undefined() { x.low } else { 0.0 };
                Self::exactly(middle(self) + middle(other))
            }
            None => Self::rounded(self.low + other.low, self.high + other.high, 1.0),
        }
    }

    pub fn times(self, other: Self) -> Self {
        if let Some((a, b)) = self.small_whole().zip(other.small_whole()) {
            return Self::exactly(a * b);
        }
        let [(a, b), (c, d)] = [self, other].map(|x| (x.low, x.high));
        let corners = [a * c, a * d, b * c, b * d];
        let is_alike = corners.iter().all(|corner| *corner == corners[0]);
        let is_exact = |x: Self| x.is_infinite() || x == Self::exactly(0.0);
        if is_alike && (is_exact(self) || is_exact(other)) {
            return Self::exactly(corners[0]);
        }
        Self::hull(corners, 1.0)
    }

    pub fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, 0.0) => Self::exactly(f64::INFINITY),
            (0.0, high) => Self::rounded(high.recip(), f64::INFINITY, 1.0),
            (low, high) if low < 0.0 && high >= 0.0 => {
                Self { low: f64::NEG_INFINITY, high: f64::INFINITY }
            }
            _ if self.is_infinite() => Self::exactly(0.0),
            (low, high) => Self::between(high.recip(), low.recip(), 1.0),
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
                Self::between(base.low.powf(whole), base.high.powf(whole), 2.0)
            }
            None if self.high < 0.0 => Self::UNDEFINED,
            None => {
                let [(a, b), (c, d)] = [self.not_negative(), exponent].map(|x| (x.low, x.high));
                Self::hull([a.powf(c), a.powf(d), b.powf(c), b.powf(d)], 2.0)
            }
        }
    }

    pub fn abs(self) -> Self {
        let [near, far] = [self.low.max(-self.high), self.high.max(-self.low)];
        if self.is_undefined() { self } else { Self { low: near.max(0.0), high: far } }
    }

    pub fn sqrt(self) -> Self {
        self.not_negative().rising(f64::sqrt, 1.0)
    }

    pub fn ln(self) -> Self {
        self.not_negative().rising(f64::ln, 2.0)
    }

    /// ln(1 + x).
    pub fn ln_1p(self) -> Self {
        Self { low: self.low.max(-1.0), ..self }.rising(f64::ln_1p, 2.0)
    }

    /// exp(x) − 1, for a small x.
    pub fn exp_m1(self) -> Self {
        self.rising(f64::exp_m1, 2.0)
    }

    pub fn exp(self) -> Self {
        if self.is_infinite() {
            Self::exactly(self.low.exp())
        } else {
            Self::between(self.low.exp(), self.high.exp(), 2.0)
        }
    }

    /// The point that a standard normal exceeds with this probability.
    pub fn normal_quantile(self) -> Self {
        let probability = self.not_negative();
        if probability.is_undefined() || probability.low > 1.0 {
            return Self::UNDEFINED;
        }
        probability.rising(|p| -tail_quantile(p.min(1.0)), 64.0).negated()
    }

    pub fn quantile_of_level(self) -> Self {
        self.not_negative().rising(quantile_of_level, 64.0)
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

    /// For a function that neither overflows nor underflows.
    fn rising(self, function: impl Fn(f64) -> f64, units: f64) -> Self {
        let (low, high) = (function(self.low), function(self.high));
        if low.is_infinite() && low == high {
            return Self::exactly(low);
        }
        Self::rounded(low, high, units)
    }
}

//! Interval arithmetic past the range of doubles, so that 2^D and δ keep a value for any D and L.
//!
//! An [`Enclosure`] is two doubles with a number x between them. Where x overflows or underflows,
//! that says little more than its sign. So a [`Wide`] then also encloses ln |x|, and each operation
//! has a second rule for that logarithm. A number that needs none is called *plain*.

use super::enclosure::Enclosure;

/// Sizes within this range have lost nothing to an overflow or an underflow.
const LEAST_PLAIN: f64 = 1e-290;
const LARGEST_PLAIN: f64 = 1e290;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Sign {
    NotNegative,
    NotPositive,
    Unknown,
}

impl Sign {
    fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            _ if self == other => Self::NotNegative,
            _ => Self::NotPositive,
        }
    }

    /// The numbers of this sign and `size`.
    fn of(self, size: Enclosure) -> Enclosure {
        match self {
            Self::NotNegative => size,
            Self::NotPositive => size.negated(),
            Self::Unknown => Enclosure { low: -size.high, high: size.high },
        }
    }
}

/// A number x, with ln |x| if x itself may overflow or underflow.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wide {
    pub value: Enclosure,
    /// It is `None` for a plain number.
    log_size: Option<Enclosure>,
}

impl Wide {
    const UNDEFINED: Self = Self::plain(Enclosure::UNDEFINED);

    pub const fn plain(value: Enclosure) -> Self {
        Self { value, log_size: None }
    }

    /// The `value` as doubles give it. If that is out of range, the sign and ln |x| narrow it.
    fn new(value: Enclosure, sign: Sign, log_size: impl FnOnce() -> Enclosure) -> Self {
        if is_plain(value) {
            return Self::plain(value);
        }
        let log_size = log_size();
        if log_size.is_undefined() {
            return Self::plain(value);
        }
        Self { value: value.within(sign.of(log_size.exp())), log_size: Some(log_size) }
    }

    /// ln |x|.
    pub fn log_size(self) -> Enclosure {
        self.log_size.unwrap_or_else(|| self.value.abs().ln())
    }

    /// Whether it surely is above 0, however little.
    pub fn is_positive(self) -> bool {
        self.value.low > 0.0 || (self.value.low == 0.0 && !self.may_be_zero())
    }

    fn is_negative(self) -> bool {
        self.negated().is_positive()
    }

    /// A number that has underflowed is not 0, if its logarithm is finite.
    pub fn may_be_zero(self) -> bool {
        let spans_zero = self.value.low <= 0.0 && self.value.high >= 0.0;
        spans_zero && self.log_size.is_none_or(|log_size| log_size.low == f64::NEG_INFINITY)
    }

    pub fn is_zero(self) -> bool {
        self.value == Enclosure::exactly(0.0)
    }

    fn sign(self) -> Sign {
        if self.value.low >= 0.0 {
            Sign::NotNegative
        } else if self.value.high <= 0.0 {
            Sign::NotPositive
        } else {
            Sign::Unknown
        }
    }

    pub fn negated(self) -> Self {
        Self { value: self.value.negated(), ..self }
    }

    pub fn abs(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        if self.is_zero() {
            return other;
        }
        let value = self.value.plus(other.value);
        if is_plain(value) {
            return Self::plain(value);
        }
        // It is `NotNegative` if the two have the same sign. This is the ± below.
        let relative_sign = self.sign().times(other.sign());
        // ln |self/other|, whose sign says which is the larger.
        let log_ratio = self.log_size().plus(other.log_size().negated());
        // ln |x + y| = ln |x| + ln(1 ± |y/x|), where x is the larger.
        let correction = || relative_sign.of(log_ratio.abs().negated().exp()).ln_1p();
        let log_size = || self.log_size().max(other.log_size()).plus(correction());
        // The sum has the sign that both have, or else that of the surely larger one.
        if relative_sign == Sign::NotNegative || log_ratio.low > 0.0 {
            Self::new(value, self.sign(), log_size)
        } else if log_ratio.high < 0.0 {
            Self::new(value, other.sign(), log_size)
        } else {
            // They may cancel, so the logarithm is lost.
            Self::plain(value)
        }
    }

    pub fn times(self, other: Self) -> Self {
        let log_size = || self.log_size().plus(other.log_size());
        Self::new(self.value.times(other.value), self.sign().times(other.sign()), log_size)
    }

    pub fn reciprocal(self) -> Self {
        // 1/0 is positive, so a negative number that may be 0 leaves the sign open.
        let is_open = self.value.low < 0.0 && self.may_be_zero();
        let sign = if is_open { Sign::Unknown } else { self.sign() };
        Self::new(self.value.reciprocal(), sign, || self.log_size().negated())
    }

    pub fn power(self, exponent: Enclosure) -> Self {
        if self.is_negative() && exponent.small_whole().is_none() {
            return Self::UNDEFINED;
        }
        let value = self.value.power(exponent);
        Self::new(value, Self::plain(value).sign(), || self.log_size().times(exponent))
    }

    pub fn sqrt(self) -> Self {
        if self.is_negative() {
            return Self::UNDEFINED;
        }
        let log_size = || self.log_size().times(Enclosure::exactly(0.5));
        Self::new(self.value.sqrt(), Sign::NotNegative, log_size)
    }

    pub fn exp(self) -> Self {
        Self::new(self.value.exp(), Sign::NotNegative, || self.value)
    }

    pub fn ln(self) -> Self {
        match self.log_size {
            _ if self.is_negative() => Self::UNDEFINED,
            Some(log_size) if self.sign() == Sign::NotNegative => Self::plain(log_size),
            _ => Self::plain(self.value.ln()),
        }
    }

    /// ln(1 + x), for a small x.
    pub fn ln_1p(self) -> Self {
        self.nearly_itself(self.value.ln_1p())
    }

    /// exp(x) − 1, for a small x.
    pub fn exp_m1(self) -> Self {
        self.nearly_itself(self.value.exp_m1())
    }

    /// The `value` f(x) of a function with f(x) ≈ x near 0. Once x underflows, the two agree to far
    /// more digits than a double has.
    fn nearly_itself(self, value: Enclosure) -> Self {
        // A tiny x hands on its own logarithm, a little widened. Any other x needs none.
        let is_tiny = self.value.abs().high < LEAST_PLAIN;
        let log_size = if is_tiny { self.log_size } else { None };
        Self { value, log_size: log_size.map(|size| Enclosure::near(size.low, size.high)) }
    }

    /// The point that a standard normal exceeds with this probability.
    pub fn normal_quantile(self) -> Self {
        let is_tiny = self.value.low >= 0.0 && self.value.high < LEAST_PLAIN;
        if is_tiny {
            // The probability p is then known by its logarithm only, and its *level* is ln(1/p).
            Self::plain(self.log_size().negated().quantile_of_level())
        } else {
            Self::plain(self.value.normal_quantile())
        }
    }

    pub fn min(self, other: Self) -> Self {
        let value = self.value.min(other.value);
        match (self.sign(), other.sign()) {
            (Sign::NotNegative, Sign::NotNegative) => {
                Self::new(value, Sign::NotNegative, || self.log_size().min(other.log_size()))
            }
            (Sign::NotPositive, Sign::NotPositive) => {
                Self::new(value, Sign::NotPositive, || self.log_size().max(other.log_size()))
            }
            (Sign::NotPositive, Sign::NotNegative) => self,
            (Sign::NotNegative, Sign::NotPositive) => other,
            _ => Self::plain(value),
        }
    }
}

/// Whether it needs no logarithm: it is well within the range of doubles, or 0, infinite or NaN.
fn is_plain(value: Enclosure) -> bool {
    let size = value.abs();
    let is_in_range = size.low >= LEAST_PLAIN && size.high <= LARGEST_PLAIN;
    let is_zero_or_infinite = size.high == 0.0 || size.low == f64::INFINITY;
    is_in_range || is_zero_or_infinite || value.is_undefined()
}

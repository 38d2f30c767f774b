//! The exact value of a number as it was typed, which a double may only come near.

use num_bigint::BigInt;

/// `digits`·10^`decades`.
pub(crate) struct Decimal {
    pub digits: BigInt,
    pub decades: i32,
}

impl Decimal {
    /// Reads a number such as `12`, `0.05` or `1.5e-3`.
    pub fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        Some(Self {
            digits: [whole, decimals].concat().parse().ok()?,
            decades: i32::from(exponent.parse::<i16>().ok()?) - decimals.len() as i32,
        })
    }
}

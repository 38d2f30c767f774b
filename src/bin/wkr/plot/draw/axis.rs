//! How many ticks an axis gets, and what is written at each.
//!
//! plotters is only ever given linear axes. On a logarithmic one, the **place** of a value is its
//! logarithm to the base 10, and only the texts of the ticks show the values themselves.

use std::ops::RangeInclusive;

use wiener_kernel::study::words::{exact, rounded};

use super::geometry::Span;
use super::pen::{characters, with_minus_signs};

/// The powers of ten that are written out, from 0.001 to 100000. The others look like 1e−6.
const WRITTEN_OUT: RangeInclusive<f64> = -3.0..=5.0;
/// A tick this near to a whole power of ten is on it, but for rounding.
const ON_A_POWER: f64 = 1e-9;
/// A floating-point number has no more to show.
const MOST_DIGITS: usize = 16;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    Logarithmic,
}

impl Scale {
    /// Where a value stands on the axis.
    pub fn place(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.log10(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    /// The places of its ends.
    pub span: Span,
    pub scale: Scale,
}

impl Axis {
    /// How many ticks to ask for, if there is `room` for so many.
    pub fn ticks(self, room: i32) -> usize {
        // Over several decades, the ticks keep to whole powers of ten.
        let powers = (self.span.length() + 1.0) as i32;
        let keeps_to_powers = self.scale == Scale::Logarithmic && powers > 2;
        let ticks = if keeps_to_powers { room.min(powers) } else { room };
        ticks.max(2) as usize
    }

    /// About how many characters the longest text of a tick has.
    pub fn longest_text(self) -> i32 {
        let Span { low, high } = self.span;
        // Over several decades the longest may be in the middle, as 0.001 is between 1e−6 and 10.
        let places = if self.scale == Scale::Logarithmic && self.span.length() > 2.0 {
            (low.ceil() as i32..=high.floor() as i32).map(f64::from).collect()
        } else {
            vec![low, high]
        };
        places.into_iter().map(|place| characters(&self.text_at(place))).max().unwrap_or(0)
    }

    /// The shortest text that tells the tick at this `place` from its neighbours.
    pub fn text_at(self, place: f64) -> String {
        // The power of ten between a hundredth and a tenth of the axis. Ticks are no closer.
        let resolution = 10f64.powf(self.span.length().log10().floor() - 1.0);
        with_minus_signs(&match self.scale {
            Scale::Linear => linear_text(place, resolution),
            Scale::Logarithmic => logarithmic_text(place, resolution),
        })
    }
}

fn linear_text(value: f64, resolution: f64) -> String {
    if value.abs() < resolution / 2.0 {
        return "0".to_owned();
    }
    // Rounding to the resolution turns 0.30000000000000004 into 0.3.
    let decimals = ((value.abs() / resolution).log10().floor().max(0.0) as usize).min(MOST_DIGITS);
    exact(format!("{value:.decimals$e}").parse().unwrap_or(value))
}

fn logarithmic_text(exponent: f64, resolution: f64) -> String {
    let whole_exponent = exponent.round();
    if (exponent - whole_exponent).abs() > ON_A_POWER {
        // Between powers of ten, a shorter axis needs more digits to tell its ticks apart.
        let digits = (1.0 - resolution.log10()).clamp(3.0, MOST_DIGITS as f64) as usize;
        rounded(10f64.powf(exponent), digits)
    } else if WRITTEN_OUT.contains(&whole_exponent) {
        10f64.powi(whole_exponent as i32).to_string()
    } else {
        format!("1e{whole_exponent}")
    }
}

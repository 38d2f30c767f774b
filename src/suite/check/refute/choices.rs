//! The choices that every attack leaves to the search, as enums.
//!
//! The search moves numbers only, so a [`Setting`] stores even a choice as a number. This file is
//! the one place where a refutation reads those numbers.

use super::parameter::Parameter;
use super::setting::{JUDGED_END, Key, Setting};
use crate::core::regression::Model;
use crate::suite::formula::Sides;

/// All choices of one setting.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choices {
    pub bias: Bias,
    pub ridge_rule: RidgeRule,
    pub orientation: Orientation,
    pub judged: JudgedEnds,
}

impl Choices {
    /// `sides` says whether the claim is for each end of the interval by itself, or for both.
    pub fn of(setting: &Setting, sides: Sides) -> Self {
        let is_on = |switch: Key| setting[switch] > 0.0;
        Self {
            bias: if is_on(Key::ZeroBias) { Bias::Negligible } else { Bias::Worst },
            ridge_rule: RidgeRule::numbered(setting[Key::RidgeRule]),
            orientation: if is_on(Key::Mirrored) {
                Orientation::Mirrored
            } else {
                Orientation::Upright
            },
            judged: JudgedEnds::of(setting, sides),
        }
    }
}

/// How much of the regression's error comes from the true function, and not from the noise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Bias {
    /// The truth may use all of the norm bound B, and all of the *allowance*: the distance that the
    /// model lets it have from a function of that norm.
    Worst,
    /// The truth is 0, and B makes the bound's bias term negligible. Only its noise term is tested.
    Negligible,
}

/// Where the ridge λ comes from, unless the claim fixes it. A bound may refuse all but the
/// customary ridges, which a random search would never hit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RidgeRule {
    /// The value that the search drew.
    Drawn,
    /// λ = R².
    NoiseVariance,
    /// λ = 1 + 2/T, for a horizon of T readings.
    OfHorizon,
}

impl RidgeRule {
    /// The search numbers the rules 0, 1 and 2.
    fn numbered(number: f64) -> Self {
        match number {
            2.0.. => Self::OfHorizon,
            1.0.. => Self::NoiseVariance,
            _ => Self::Drawn,
        }
    }

    pub fn ridge(self, drawn: f64, model: &Model, horizon: usize) -> f64 {
        match self {
            Self::Drawn => drawn,
            Self::NoiseVariance => model.noise_sd().powi(2),
            Self::OfHorizon => 1.0 + 2.0 / horizon as f64,
        }
    }
}

/// The ridge under the [`RidgeRule`] with the number `rule`. The comparison with the theorems has
/// a search of its own, which numbers the rules alike.
pub(crate) fn ridge_by_rule(rule: f64, drawn: f64, model: &Model, horizon: usize) -> f64 {
    RidgeRule::numbered(rule).ridge(drawn, model, horizon)
}

/// Whether an attack's problem is turned upside down, to test a bound that is not symmetric.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Orientation {
    Upright,
    /// Every reading and the truth change sign.
    Mirrored,
}

/// One end of an interval.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Lower,
    Upper,
}

/// The ends of the interval at which a miss counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum JudgedEnds {
    Both,
    /// A one-sided claim allows δ for each end, so a setting tests just one.
    Only(End),
    /// The claim is one-sided, but the setting names no end. It then refutes nothing.
    Neither,
}

impl JudgedEnds {
    /// If the claim is one-sided, the parameter by which the search picks an end: 1 for the upper,
    /// or 2 for the lower.
    pub fn parameter(sides: Sides) -> Option<Parameter> {
        match sides {
            Sides::One => Some(Parameter::count(JUDGED_END, 1, 2)),
            Sides::Two => None,
        }
    }

    fn of(setting: &Setting, sides: Sides) -> Self {
        if sides == Sides::Two {
            return Self::Both;
        }
        match setting.find(JUDGED_END) {
            Some(1.0) => Self::Only(End::Upper),
            Some(2.0) => Self::Only(End::Lower),
            _ => Self::Neither,
        }
    }

    pub fn includes(self, end: End) -> bool {
        self == Self::Both || self == Self::Only(end)
    }
}

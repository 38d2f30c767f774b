//! The numbers that a search varies, and the ranges in which it does.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::core::bound::{Coverage, Guarantee, NoiseClass, Sampling};
use crate::suite::check::search::within::Knob;
use crate::{Error, Result};

/// The range of δ, cut into bands that are searched apart.
pub(crate) const DELTAS: [f64; 7] = [1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.5, 0.999];

/// Where a setting keeps the parameters that every attack has.
pub(crate) const ZERO_BIAS: usize = 0;
pub(crate) const RIDGE_RULE: usize = 1;
pub(crate) const MIRRORED: usize = 2;
pub(crate) const NOISE_SD: usize = 3;
pub(crate) const PRIOR_VARIANCE: usize = 4;
pub(crate) const DELTA: usize = 5;
pub(crate) const RIDGE: usize = 6;
pub(crate) const NORM_BOUND: usize = 7;

/// The last parameter under a one-sided claim: 1 to judge the upper end, and 2 the lower.
pub(crate) const JUDGED_END: &str = "judged_end";

/// The closed forms keep their digits for scales this far from 1, and down to this δ.
pub(crate) const FURTHEST_SCALE: f64 = 1e30;
pub(crate) const LEAST_DELTA: f64 = 1e-100;

/// One number that the search varies, evenly in its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The simplest value.
    pub(crate) usual: f64,
    pub(crate) whole: bool,
    /// Whether it mostly keeps its usual value, and is then left out of results.
    pub(crate) optional: bool,
}

impl Parameter {
    /// A positive number from `low` to `high`.
    pub fn real(name: &'static str, low: f64, high: f64) -> Self {
        Self { name, low, high, usual: low.max(1.0).min(high), whole: false, optional: false }
    }

    /// A whole number from `least` to `most`.
    pub fn count(name: &'static str, least: u64, most: u64) -> Self {
        Self { whole: true, ..Self::real(name, least as f64, most as f64) }
    }

    /// A complication that is mostly left at `usual`, which may be outside the range.
    pub fn rarely_not(self, usual: f64) -> Self {
        Self { usual, optional: true, ..self }
    }

    pub(crate) fn is_valid(&self) -> bool {
        (self.low > 0.0 || self.whole) && self.low <= self.high && self.high.is_finite()
    }

    /// Mistakes hide at the ends of a range as well as within it, and need the rest to be moderate.
    fn draw(&self, stream: &mut Stream) -> f64 {
        if stream.random_bool(if self.optional { 0.75 } else { 0.2 }) {
            return self.usual;
        }
        let low = if self.whole { self.low.max(1.0) } else { self.low };
        let centre = self.usual.max(low);
        let (from, to) = match stream.random_range(0..10) {
            0 => return self.low,
            1 => return self.high,
            2..6 => (low.max(centre / 100.0), self.high.min(centre * 100.0)),
            _ => (low, self.high),
        };
        self.admitted(from * (to / from).powf(stream.random()))
    }

    fn scaled(&self, value: f64, factor: f64) -> f64 {
        let moved = self.admitted(value * factor);
        if self.whole && moved == value {
            self.admitted(value + factor.ln().signum())
        } else {
            moved
        }
    }

    fn admitted(&self, value: f64) -> f64 {
        if self.whole { value.round() } else { value }.clamp(self.low, self.high)
    }

    /// Values that read better than `value`, the best first.
    pub(crate) fn simpler_than(&self, value: f64) -> Vec<f64> {
        let tens = |power: i32| significant(10f64.powi(power), 1);
        let round: Vec<f64> = if self.name == "delta" {
            let powers = (3..=9).chain([12, 15, 20, 30, 50, 100]);
            [0.05, 0.1, 0.01, 0.5].into_iter().chain(powers.map(|power| tens(-power))).collect()
        } else if self.whole {
            let ladder = (0..19).flat_map(|power| [1.0, 2.0, 3.0, 5.0].map(|x| x * tens(power)));
            ladder.take_while(|&round| round < 2.0 * value).collect()
        } else {
            let decades = value.log10().abs().ceil().min(30.0) as i32;
            (0..=decades).map(|power| tens(if value < 1.0 { -power } else { power })).collect()
        };
        let rounded = (1..=6).map(|digits| significant(value, digits));
        // The nearest round number may be on an edge that is excluded, as 2 is under `R < 2`.
        let beside = [0.95, 1.1, 0.99, 1.01, 0.999, 1.001].map(|by| significant(by * value, 4));
        let rounded = rounded.chain(beside.into_iter().filter(|_| !self.whole));
        let within =
            round.into_iter().chain(rounded).filter(|x| (self.low..=self.high).contains(x));
        [self.usual].into_iter().chain(within).take_while(|&simpler| simpler != value).collect()
    }
}

/// A claim, and a value for each parameter of an attack on it.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    claim: Guarantee,
    pub(crate) parameters: Arc<[Parameter]>,
    pub(crate) values: Vec<f64>,
    names: Arc<Names>,
}

/// An attack's parameters under all claims, and the first name beyond them that it asked for.
#[derive(Debug, PartialEq)]
struct Names {
    known: BTreeSet<&'static str>,
    misspelt: OnceLock<String>,
}

impl Setting {
    /// The usual values, with an attack's `own` parameters and any `last` after the common ones.
    pub(crate) fn new(
        claim: Guarantee,
        own: impl Fn(Guarantee) -> Vec<Parameter>,
        last: Option<Parameter>,
    ) -> Self {
        let switch = |name, most| Parameter::count(name, 1, most).rarely_not(0.0);
        let common = [
            // With this on, the truth is 0 and the bias too small to matter.
            switch("zero_bias", 1),
            switch("ridge_rule", 2),
            // Every reading and the truth change sign, for bounds that are not symmetric.
            switch("mirrored", 1),
            Parameter::real("R", 1e-9, 1e9),
            Parameter::real("k_xx", 1e-9, 1e9),
            Parameter { usual: 0.05, ..Parameter::real("delta", DELTAS[0], DELTAS[6]) },
            Parameter::real("lambda", 1e-12, 1e12),
            Parameter::real("B", 1e-9, 1e9),
        ];
        let parameters: Arc<[Parameter]> =
            common.into_iter().chain(own(claim)).chain(last).collect();
        let known = claims().flat_map(own).map(|parameter| parameter.name);
        let names = Arc::new(Names { known: known.collect(), misspelt: OnceLock::new() });
        Self { claim, values: parameters.iter().map(|own| own.usual).collect(), parameters, names }
    }

    /// The claim under attack.
    pub fn claim(&self) -> Guarantee {
        self.claim
    }

    /// The value of one of the attack's own parameters, or 0 if it has none of that name under this
    /// claim. A name that it has under no claim is misspelt, and the check then ends with an error.
    pub fn get(&self, name: &str) -> f64 {
        self.find(name).unwrap_or_else(|| {
            if !self.names.known.contains(name) {
                self.names.misspelt.get_or_init(|| name.to_owned());
            }
            0.0
        })
    }

    /// The value of a parameter that only some attacks have.
    pub(crate) fn find(&self, name: &str) -> Option<f64> {
        let mut own = self.parameters.iter().zip(&self.values).skip(NORM_BOUND + 1);
        own.find(|(parameter, _)| parameter.name == name).map(|(_, &value)| value)
    }

    pub(crate) fn refuse_misspelt_names(&self) -> Result<()> {
        let Some(name) = self.names.misspelt.get() else { return Ok(()) };
        let requirement = format!("one of the attack's parameters, {:?}", self.names.known);
        Err(Error::parameter("name", format!("{name:?}"), requirement))
    }

    pub(crate) fn with(&self, index: usize, value: f64) -> Self {
        let mut changed = self.clone();
        changed.values[index] = value;
        changed
    }

    /// The same, with δ kept from `low` to `high`.
    pub(crate) fn with_deltas(&self, low: f64, high: f64) -> Self {
        let mut parameters = self.parameters.to_vec();
        let delta = &mut parameters[DELTA];
        (delta.low, delta.high, delta.usual) = (low, high, 0.05f64.clamp(low, high));
        let changed = self.with(DELTA, self.values[DELTA].clamp(low, high));
        Self { parameters: parameters.into(), ..changed }
    }

    /// How far a side condition may move a parameter, which is past its usual range.
    pub(crate) fn knob(&self, index: usize) -> Knob {
        let Parameter { low, high, usual, whole, .. } = self.parameters[index];
        let [low, high] = match index {
            DELTA if low <= DELTAS[0] => [LEAST_DELTA, high],
            NOISE_SD | PRIOR_VARIANCE | RIDGE | NORM_BOUND => {
                [FURTHEST_SCALE.recip(), FURTHEST_SCALE]
            }
            _ => [if whole { low.min(usual) } else { low }, high],
        };
        Knob { index, low, high, whole }
    }

    pub(crate) fn with_values(&self, values: &[f64]) -> Self {
        Self { values: values.to_vec(), ..self.clone() }
    }

    /// The same, with the `free` parameters drawn afresh.
    pub(crate) fn redrawn(&self, free: &[usize], stream: &mut Stream) -> Self {
        let mut drawn = self.clone();
        free.iter().for_each(|&index| drawn.values[index] = self.parameters[index].draw(stream));
        drawn
    }

    /// The same, with up to three of the `free` parameters moved. They move by powers of one
    /// factor, which follows the valleys along which only a ratio matters.
    pub(crate) fn nudged(&self, free: &[usize], stream: &mut Stream) -> Self {
        let mut nudged = self.clone();
        let decades = [0.03, 0.2, 0.7, 2.0][stream.random_range(0..4)];
        let factor = 10f64.powf(decades * stream.sample::<f64, _>(StandardNormal));
        for _ in 0..[1, 1, 2, 3][stream.random_range(0..4)].min(free.len()) {
            let index = free[stream.random_range(0..free.len())];
            let (parameter, value) = (&self.parameters[index], self.values[index]);
            nudged.values[index] = if value == 0.0 || stream.random_bool(0.2) {
                parameter.draw(stream)
            } else {
                parameter.scaled(value, factor.powi([1, -1, 2, -2][stream.random_range(0..4)]))
            };
        }
        nudged
    }
}

/// The forty claims, each after those that it implies.
pub(crate) fn claims() -> impl Iterator<Item = Guarantee> {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let coverages = [OnePoint, AllCandidates, AllCandidatesAllTimes, AllPoints, AllTimes];
    let noises = [Gaussian, Bounded, SubGaussian, FiniteVariance];
    (0..40)
        .map(move |n| Guarantee::new(coverages[n / 8], [Fixed, Adaptive][n / 4 % 2], noises[n % 4]))
}

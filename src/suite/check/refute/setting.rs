//! A *setting*: a value for each number that an attack leaves open.
//!
//! It is what the search moves, so it is a plain list of numbers, each with its range. The list
//! begins with the parameters that all attacks have, such as δ, B and λ. Those of the attack follow.
//! A few numbers stand for choices, which `choices.rs` turns into enums.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use super::parameter::Parameter;
use crate::core::bound::{Coverage, Guarantee, NoiseClass, Sampling};
use crate::{Error, Result};

/// The range of δ, cut into bands that are searched apart. These are the bands' ends.
pub(crate) const DELTAS: [f64; 7] = [1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.5, 0.999];
/// The δ that most papers use.
pub(crate) const USUAL_DELTA: f64 = 0.05;

/// The last parameter under a one-sided claim: 1 to judge the upper end, and 2 the lower.
pub(crate) const JUDGED_END: &str = "judged_end";

/// A search may leave the usual ranges below, as to meet a side condition. But its scales stay within
/// this factor of 1, where the closed forms of the regression keep their digits.
pub(crate) const FURTHEST_SCALE: f64 = 1e30;
/// Likewise the least δ.
pub(crate) const LEAST_DELTA: f64 = 1e-100;

/// Names one parameter of a setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// At 1, the truth is 0 and the bias too small to matter.
    ZeroBias,
    /// 0 for the ridge that was drawn, 1 for λ = R², and 2 for λ = 1 + 2/T with the horizon T.
    RidgeRule,
    /// At 1, every reading and the truth change sign, for bounds that are not symmetric.
    Mirrored,
    /// R.
    NoiseSd,
    /// k(x,x) at a unit vector.
    PriorVariance,
    /// δ.
    Delta,
    /// λ, unless the claim or a rule fixes it.
    Ridge,
    /// B, unless the bias is to be negligible.
    NormBound,
    /// One of the attack's parameters, by its position among them.
    OfAttack(usize),
}

/// The parameters that every attack has, in the order in which a setting lists them.
const COMMON: [Key; 8] = [
    Key::ZeroBias,
    Key::RidgeRule,
    Key::Mirrored,
    Key::NoiseSd,
    Key::PriorVariance,
    Key::Delta,
    Key::Ridge,
    Key::NormBound,
];

impl Key {
    /// Its place in a setting's list.
    fn position(self) -> usize {
        match self {
            Self::OfAttack(index) => COMMON.len() + index,
            _ => COMMON.iter().take_while(|&&key| key != self).count(),
        }
    }

    /// The name and range of a parameter that every attack has. The ranges span many decades,
    /// since a wrong power or a hidden constant shows only far from 1.
    fn common_parameter(self) -> Option<Parameter> {
        // The search mostly leaves a choice at 0, and otherwise draws it from 1 to `alternatives`.
        let choice = |name, alternatives| Parameter::count(name, 1, alternatives).rarely_not(0.0);
        Some(match self {
            Self::ZeroBias => choice("zero_bias", 1),
            Self::RidgeRule => choice("ridge_rule", 2),
            Self::Mirrored => choice("mirrored", 1),
            Self::NoiseSd => Parameter::real("R", 1e-9, 1e9),
            Self::PriorVariance => Parameter::real("k_xx", 1e-9, 1e9),
            Self::Delta => {
                let [least, .., most] = DELTAS;
                Parameter { usual: USUAL_DELTA, ..Parameter::real("delta", least, most) }
            }
            Self::Ridge => Parameter::real("lambda", 1e-12, 1e12),
            Self::NormBound => Parameter::real("B", 1e-9, 1e9),
            Self::OfAttack(_) => return None,
        })
    }
}

/// A claim, and a value for each parameter of an attack on it.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    claim: Guarantee,
    parameters: Arc<[Parameter]>,
    /// One for each parameter.
    values: Vec<f64>,
    names: Arc<Names>,
}

/// Catches an attack that asks for a parameter by a wrong name. All copies of a setting share it.
#[derive(Debug, PartialEq)]
struct Names {
    /// The names of the attack's parameters, under any claim.
    known: BTreeSet<&'static str>,
    /// The first other name that it asked for.
    misspelt: OnceLock<String>,
}

impl Setting {
    /// The setting with the usual values. `of_attack` lists the attack's parameters under a claim.
    /// The `last` one comes after those. It is `JUDGED_END`, and only a one-sided claim has it.
    pub(crate) fn new(
        claim: Guarantee,
        of_attack: impl Fn(Guarantee) -> Vec<Parameter>,
        last: Option<Parameter>,
    ) -> Self {
        let common = COMMON.into_iter().filter_map(Key::common_parameter);
        let parameters: Arc<[Parameter]> = common.chain(of_attack(claim)).chain(last).collect();
        let values = parameters.iter().map(|parameter| parameter.usual).collect();
        let known = claims().flat_map(of_attack).map(|parameter| parameter.name).collect();
        let names = Arc::new(Names { known, misspelt: OnceLock::new() });
        Self { claim, parameters, values, names }
    }

    /// The claim under attack.
    pub fn claim(&self) -> Guarantee {
        self.claim
    }

    /// The value of one of the attack's own parameters, or 0 if it has none of that name under this
    /// claim. A name that it has under no claim is misspelt, and the check then ends with an error.
    pub fn get(&self, name: &str) -> f64 {
        if let Some(value) = self.find(name) {
            return value;
        }
        if !self.names.known.contains(name) {
            self.names.misspelt.get_or_init(|| name.to_owned());
        }
        0.0
    }

    /// The value of a parameter that the attack may lack, with no check of the name.
    pub(crate) fn find(&self, name: &str) -> Option<f64> {
        let key = self.attack_keys().find(|&key| self.parameter(key).name == name)?;
        Some(self[key])
    }

    /// An error if the attack asked [`get`](Self::get) for a name that it never declares.
    pub(crate) fn refuse_misspelt_names(&self) -> Result<()> {
        let Some(name) = self.names.misspelt.get() else { return Ok(()) };
        let requirement = format!("one of the attack's parameters, {:?}", self.names.known);
        Err(Error::parameter("name", format!("{name:?}"), requirement))
    }

    /// The keys of all parameters.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> + use<> {
        COMMON.into_iter().chain(self.attack_keys())
    }

    /// The keys of those that follow the common ones.
    pub(crate) fn attack_keys(&self) -> impl Iterator<Item = Key> + use<> {
        (0..self.values.len() - COMMON.len()).map(Key::OfAttack)
    }

    /// The name and range of a parameter. Its value is `self[key]`.
    pub(crate) fn parameter(&self, key: Key) -> Parameter {
        self.parameters[key.position()]
    }

    pub(crate) fn parameter_mut(&mut self, key: Key) -> &mut Parameter {
        &mut Arc::make_mut(&mut self.parameters)[key.position()]
    }

    /// A copy with one value changed.
    pub(crate) fn with(&self, key: Key, value: f64) -> Self {
        let mut changed = self.clone();
        changed[key] = value;
        changed
    }
}

impl Index<Key> for Setting {
    type Output = f64;
    fn index(&self, key: Key) -> &f64 {
        &self.values[key.position()]
    }
}

impl IndexMut<Key> for Setting {
    fn index_mut(&mut self, key: Key) -> &mut f64 {
        &mut self.values[key.position()]
    }
}

/// The forty claims, each after those that it implies.
pub(crate) fn claims() -> impl Iterator<Item = Guarantee> {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let coverages = [OnePoint, AllCandidates, AllCandidatesAllTimes, AllPoints, AllTimes];
    let samplings = [Fixed, Adaptive];
    let noises = [Gaussian, Bounded, SubGaussian, FiniteVariance];
    let mut claims = Vec::new();
    for coverage in coverages {
        for sampling in samplings {
            claims.extend(noises.map(|noise| Guarantee::new(coverage, sampling, noise)));
        }
    }
    claims.into_iter()
}

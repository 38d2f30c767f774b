//! A value for each number that an attack leaves open.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use super::parameter::Parameter;
use crate::core::bound::{Coverage, Guarantee, NoiseClass, Sampling};
use crate::{Error, Result};

/// The range of δ, cut into bands that are searched apart.
pub(crate) const DELTAS: [f64; 7] = [1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.5, 0.999];
/// The δ that most papers use.
pub(crate) const USUAL_DELTA: f64 = 0.05;

/// The last parameter under a one-sided claim: 1 to judge the upper end, and 2 the lower.
pub(crate) const JUDGED_END: &str = "judged_end";

/// The closed forms keep their digits for scales this far from 1, and down to this δ.
pub(crate) const FURTHEST_SCALE: f64 = 1e30;
pub(crate) const LEAST_DELTA: f64 = 1e-100;

/// One parameter of a setting. Every attack has all but the last kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// At 1, the truth is 0 and the bias too small to matter.
    ZeroBias,
    /// See [`ridge_by_rule`](super::target::ridge_by_rule).
    RidgeRule,
    /// At 1, every reading and the truth change sign, for bounds that are not symmetric.
    Mirrored,
    NoiseSd,
    PriorVariance,
    Delta,
    Ridge,
    NormBound,
    /// By its position among the attack's own.
    OfAttack(usize),
}

use Key::*;

const COMMON: [Key; 8] =
    [ZeroBias, RidgeRule, Mirrored, NoiseSd, PriorVariance, Delta, Ridge, NormBound];

impl Key {
    fn position(self) -> usize {
        match self {
            OfAttack(index) => COMMON.len() + index,
            _ => COMMON.iter().take_while(|&&key| key != self).count(),
        }
    }

    fn common_parameter(self) -> Option<Parameter> {
        let switch = |name, most| Parameter::count(name, 1, most).rarely_not(0.0);
        let delta = Parameter::real("delta", DELTAS[0], DELTAS[6]);
        Some(match self {
            ZeroBias => switch("zero_bias", 1),
            RidgeRule => switch("ridge_rule", 2),
            Mirrored => switch("mirrored", 1),
            NoiseSd => Parameter::real("R", 1e-9, 1e9),
            PriorVariance => Parameter::real("k_xx", 1e-9, 1e9),
            Delta => Parameter { usual: USUAL_DELTA, ..delta },
            Ridge => Parameter::real("lambda", 1e-12, 1e12),
            NormBound => Parameter::real("B", 1e-9, 1e9),
            OfAttack(_) => return None,
        })
    }
}

/// A claim, and a value for each parameter of an attack on it. An audit file is a `study::Setting`.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    claim: Guarantee,
    parameters: Arc<[Parameter]>,
    values: Vec<f64>,
    names: Arc<Names>,
}

/// An attack's parameters under all claims, and the first name beyond them that it asked for.
#[derive(Debug, PartialEq)]
struct Names {
    known: BTreeSet<&'static str>,
    misspelt: OnceLock<String>,
}

impl Setting {
    /// The usual values. A `last` parameter comes after those of the attack.
    pub(crate) fn new(
        claim: Guarantee,
        of_attack: impl Fn(Guarantee) -> Vec<Parameter>,
        last: Option<Parameter>,
    ) -> Self {
        let common = COMMON.into_iter().filter_map(Key::common_parameter);
        let parameters: Arc<[Parameter]> = common.chain(of_attack(claim)).chain(last).collect();
        let values = parameters.iter().map(|parameter| parameter.usual).collect();
        let known = claims().flat_map(of_attack).map(|parameter| parameter.name);
        let names = Arc::new(Names { known: known.collect(), misspelt: OnceLock::new() });
        Self { claim, parameters, values, names }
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
        self.attack_keys().find(|&key| self.parameter(key).name == name).map(|key| self[key])
    }

    pub(crate) fn refuse_misspelt_names(&self) -> Result<()> {
        let Some(name) = self.names.misspelt.get() else { return Ok(()) };
        let requirement = format!("one of the attack's parameters, {:?}", self.names.known);
        Err(Error::parameter("name", format!("{name:?}"), requirement))
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> + use<> {
        COMMON.into_iter().chain(self.attack_keys())
    }

    pub(crate) fn attack_keys(&self) -> impl Iterator<Item = Key> + use<> {
        (0..self.values.len() - COMMON.len()).map(OfAttack)
    }

    pub(crate) fn parameter(&self, key: Key) -> Parameter {
        self.parameters[key.position()]
    }

    pub(crate) fn parameter_mut(&mut self, key: Key) -> &mut Parameter {
        &mut Arc::make_mut(&mut self.parameters)[key.position()]
    }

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
    let noises = [Gaussian, Bounded, SubGaussian, FiniteVariance];
    (0..40)
        .map(move |n| Guarantee::new(coverages[n / 8], [Fixed, Adaptive][n / 4 % 2], noises[n % 4]))
}

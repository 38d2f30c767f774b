//! Noise laws that press against the edge of a class, and the law of one point's mean noise.

use crate::base::error::{brief, significant};
use crate::base::numeric::normal::tail;
use crate::base::numeric::{bisect, down_to};
use crate::core::bound::{Interval, NoiseClass};

/// The probabilities of a sum of this many signs still fit a double.
pub const MOST_SIGNS: u64 = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Law {
    Gaussian,
    /// ±1, each half the time.
    Signs,
    /// ±height as often as the class allows, and otherwise 0.
    Spikes,
    /// One height as often as the class allows, and otherwise the value that makes the mean 0.
    Skewed,
}

/// The law of the mean noise of one point's readings.
#[derive(Debug, Clone, PartialEq)]
pub enum Outcomes {
    /// With this standard deviation.
    Normal(f64),
    /// Values with their probabilities.
    Atoms(Vec<(f64, f64)>),
}

impl Law {
    pub fn is_in(self, class: NoiseClass) -> bool {
        let least = if self == Self::Gaussian { NoiseClass::Gaussian } else { NoiseClass::Bounded };
        class.includes(least)
    }

    /// Spikes are for one reading, and have the least height of so many digits that leaves `covered`.
    pub fn outcomes(
        self,
        class: NoiseClass,
        readings: f64,
        covered: Interval,
        digits: i32,
    ) -> Outcomes {
        let with_height = |edge: f64| {
            let (height, side) = (rounded_up(edge.abs(), digits), edge.signum());
            Outcomes::Atoms(if !covered.contains(0.0) || !height.is_normal() {
                vec![(0.0, 1.0)]
            } else if self == Self::Spikes {
                let mass = spike_mass(class, height);
                vec![(height, mass / 2.0), (-height, mass / 2.0), (0.0, 1.0 - mass)]
            } else {
                let odds = skewed_odds(class, height);
                let spike = (side * height, odds / (1.0 + odds));
                vec![spike, (-side * height * odds, 1.0 / (1.0 + odds))]
            })
        };
        match self {
            Self::Gaussian => Outcomes::Normal(readings.max(1.0).sqrt().recip()),
            Self::Signs => Outcomes::Atoms(mean_of_signs(readings.max(1.0))),
            Self::Spikes | Self::Skewed => {
                let [low, high] = [covered.lower, covered.upper].map(with_height);
                if low.outside(covered) > high.outside(covered) { low } else { high }
            }
        }
    }

    /// The noise of one reading, in words and in the units of the readings.
    pub fn described(self, outcomes: Option<&Outcomes>, noise_sd: f64) -> String {
        let atoms = if let Some(Outcomes::Atoms(atoms)) = outcomes { &atoms[..] } else { &[] };
        let size = |value: f64| brief(value * noise_sd);
        match (self, atoms) {
            (Self::Gaussian, _) => format!("Gaussian noise of sd {}", size(1.0)),
            (Self::Signs, _) => format!("noise of ±{}", size(1.0)),
            (_, &[(height, half), _, _]) => {
                format!("noise of ±{} with probability {}, else 0", size(height), brief(2.0 * half))
            }
            (_, &[(height, mass), (rest, _)]) => {
                let [height, rest] = [height, rest].map(size);
                format!("noise of {height} with probability {}, else {rest}", brief(mass))
            }
            _ => "no noise".to_owned(),
        }
    }
}

impl Outcomes {
    pub fn outside(&self, range: Interval) -> f64 {
        let total = match self {
            Self::Normal(sd) => tail(-range.lower / sd) + tail(range.upper / sd),
            Self::Atoms(atoms) => atoms
                .iter()
                .filter(|atom| !range.contains(atom.0))
                .fold(0.0, |sum, atom| sum + atom.1),
        };
        total.min(1.0)
    }
}

/// The value at which the running sum of the probabilities reaches `share`.
pub fn pick(atoms: impl Iterator<Item = (f64, f64)>, mut share: f64) -> f64 {
    let mut picked = 0.0;
    for (value, probability) in atoms.filter(|atom| atom.1 > 0.0) {
        (picked, share) = (value, share - probability);
        if share <= 0.0 {
            break;
        }
    }
    picked
}

fn mean_of_signs(count: f64) -> Vec<(f64, f64)> {
    let mut probability = 0.5f64.powi(count as i32);
    let atom = |heads: u64| {
        let (heads, mass) = (heads as f64, probability);
        probability *= (count - heads) / (heads + 1.0);
        ((2.0 * heads - count) / count, mass)
    };
    (0..=count as u64).map(atom).collect()
}

fn rounded_up(value: f64, digits: i32) -> f64 {
    let half_unit = 0.5 * 10f64.powf(value.log10().floor() + 1.0 - f64::from(digits));
    significant(value + half_unit, digits).max(value)
}

/// The largest probability of ±`height`. It is sub-Gaussian if that is at most
/// (exp(s²/2) − 1)/(cosh(s·height) − 1) for all s. The ratio of the two series' coefficients falls
/// and then rises, so the quotient does too, and has one minimum.
pub fn spike_mass(class: NoiseClass, height: f64) -> f64 {
    let by_variance = height.powi(-2).min(1.0);
    match class {
        NoiseClass::FiniteVariance => by_variance,
        NoiseClass::SubGaussian if height * height <= 3.0 => by_variance,
        NoiseClass::SubGaussian if height <= 25.0 => {
            let quotient =
                |s: f64| (s * s / 2.0).exp_m1() / (2.0 * (s * height / 2.0).sinh().powi(2));
            let is_rising =
                |s: f64| s * (s * height / 2.0).tanh() > -height * (-s * s / 2.0).exp_m1();
            let least = last_where(1e-6, height + 1.0, |s| !is_rising(s));
            (1.0 - 1e-9) * quotient(least).min(by_variance)
        }
        _ => f64::from(height <= 1.0),
    }
}

/// The largest odds p/(1 − p) of `height`, where the noise is otherwise −height·odds. The least
/// sub-Gaussian variance of two values at the distance w is w²·(1 − 2p)/(2 ln((1 − p)/p)).
fn skewed_odds(class: NoiseClass, height: f64) -> f64 {
    match class {
        NoiseClass::FiniteVariance => height.powi(-2),
        NoiseClass::SubGaussian if height <= 25.0 => {
            let fits = |log: f64| height * height * (2.0 * log).exp_m1() / (2.0 * log) <= 1.0;
            last_where(-400.0, 50.0, fits).exp()
        }
        _ if height <= 1.0 => height.recip(),
        _ => 0.0,
    }
}

/// To eight digits of the range, for a condition that holds at `low` and fails from some point on.
fn last_where(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    bisect([low, high], down_to(2e-8 * (high - low)), holds)[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far the atoms reach towards the edge of the class, by its definition: 1 is the edge.
    fn reach(class: NoiseClass, atoms: &[(f64, f64)]) -> f64 {
        let mean = |f: &dyn Fn(f64) -> f64| atoms.iter().map(|&(x, p)| p * f(x)).sum::<f64>();
        assert!(mean(&|x| x).abs() < 1e-12 && (mean(&|_| 1.0) - 1.0).abs() < 1e-12);
        let sizes = atoms.iter().filter(|atom| atom.1 > 0.0).map(|atom| atom.0.abs());
        let slopes = (-15_000..15_000).map(|step| (f64::from(step) + 0.5) / 1000.0);
        match class {
            NoiseClass::Bounded => sizes.fold(0.0, f64::max),
            NoiseClass::FiniteVariance => mean(&|x| x * x),
            _ => slopes
                .map(|s| mean(&|x| (s * x).exp_m1()).ln_1p() / (s * s / 2.0))
                .fold(0.0, f64::max),
        }
    }

    #[test]
    fn spikes_stay_within_their_class_and_reach_its_edge() {
        for class in [NoiseClass::Bounded, NoiseClass::SubGaussian, NoiseClass::FiniteVariance] {
            for law in [Law::Spikes, Law::Skewed] {
                for edge in [0.3, 0.999, 1.0001, 1.5, 1.731, 1.74, 2.4567, 4.0, 6.5, 10.0] {
                    let covered = Interval::around(0.0, edge);
                    let Outcomes::Atoms(atoms) = law.outcomes(class, 1.0, covered, 3) else {
                        panic!()
                    };
                    let reach = reach(class, &atoms);
                    assert!(reach <= 1.0 + 1e-9, "{law:?} at {edge} leaves {class:?}: {reach}");
                    assert!(class == NoiseClass::Bounded || edge < 1.0 || reach > 0.9999);
                }
            }
        }
    }
}

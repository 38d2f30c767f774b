//! The four laws of noise that the attacks use, in units of R.
//!
//! A claim names a class of noise, such as the sub-Gaussian one. Each law presses against the edge
//! of a class. Two of them have a *spike*: a rare value that is just large enough to make the bound
//! miss. `spikes.rs` says how often a class allows it.
//!
//! A law's *atoms* are its finitely many values, each as `(value, probability)`.

use super::outcomes::Outcomes;
use super::spikes::{skewed_odds, spike_mass};
use crate::base::digits::{brief, significant};
use crate::core::bound::{Interval, NoiseClass};

/// The probabilities of a sum of this many signs still fit a double.
pub(crate) const MOST_SIGNS: u64 = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Law {
    Gaussian,
    /// ±1, each half the time.
    Signs,
    /// ±height as often as the class allows, and otherwise 0.
    Spikes,
    /// One height as often as the class allows, and otherwise the value that makes the mean 0.
    Skewed,
}

impl Law {
    /// Whether the class allows this law. Spikes adapt to any class that includes bounded noise.
    pub fn is_in(self, class: NoiseClass) -> bool {
        let narrowest = match self {
            Self::Gaussian => NoiseClass::Gaussian,
            Self::Signs | Self::Spikes | Self::Skewed => NoiseClass::Bounded,
        };
        class.includes(narrowest)
    }

    /// The law of the mean noise of so many `readings`.
    ///
    /// The other arguments matter only for spikes, which are for one reading. A spike has the least
    /// height of so many `digits` that leaves the range `covered`, at the end where that is likelier.
    pub fn outcomes(
        self,
        class: NoiseClass,
        readings: f64,
        covered: Interval,
        digits: i32,
    ) -> Outcomes {
        match self {
            // A point that is never read counts as read once, which avoids a division by 0.
            Self::Gaussian => Outcomes::Normal(readings.max(1.0).sqrt().recip()),
            Self::Signs => Outcomes::mean_of_signs(readings.max(1.0)),
            // The bound misses without any noise.
            Self::Spikes | Self::Skewed if !covered.contains(0.0) => no_noise(),
            Self::Spikes | Self::Skewed => {
                let below = self.spike_past(covered.lower, class, digits);
                let above = self.spike_past(covered.upper, class, digits);
                if below.outside(covered) > above.outside(covered) { below } else { above }
            }
        }
    }

    /// The noise whose spike lies just past `edge`.
    fn spike_past(self, edge: f64, class: NoiseClass, digits: i32) -> Outcomes {
        let height = rounded_up(edge.abs(), digits);
        // "Normal" is meant as for floats: an edge at 0 or at infinity has no spike just past it.
        if !height.is_normal() {
            return no_noise();
        }
        if self == Self::Spikes {
            let mass = spike_mass(class, height);
            Outcomes::Atoms(vec![(height, mass / 2.0), (-height, mass / 2.0), (0.0, 1.0 - mass)])
        } else {
            // The spike has the probability p, with odds = p/(1 − p). So −spike·odds makes the mean
            // 0.
            let odds = skewed_odds(class, height);
            let spike = edge.signum() * height;
            Outcomes::Atoms(vec![(spike, odds / (1.0 + odds)), (-spike * odds, 1.0 / (1.0 + odds))])
        }
    }

    /// The noise of one reading, in words and in the units of the readings. Only spikes need their
    /// `outcomes` for that.
    pub fn described(self, outcomes: Option<&Outcomes>, noise_sd: f64) -> String {
        match self {
            Self::Gaussian => format!("Gaussian noise of sd {}", brief(noise_sd)),
            Self::Signs => format!("noise of ±{}", brief(noise_sd)),
            Self::Spikes | Self::Skewed => described_spike(outcomes, noise_sd),
        }
    }
}

/// Puts the atoms of [`Law::spike_past`] into words: three for a symmetric spike, and two for a
/// skewed one.
fn described_spike(outcomes: Option<&Outcomes>, noise_sd: f64) -> String {
    let atoms = match outcomes {
        Some(Outcomes::Atoms(atoms)) => atoms.as_slice(),
        _ => &[],
    };
    match *atoms {
        [(height, half_mass), _negative, _zero] => format!(
            "noise of ±{} with probability {}, else 0",
            brief(height * noise_sd),
            brief(2.0 * half_mass),
        ),
        [(spike, mass), (otherwise, _)] => format!(
            "noise of {} with probability {}, else {}",
            brief(spike * noise_sd),
            brief(mass),
            brief(otherwise * noise_sd),
        ),
        _ => "no noise".to_owned(),
    }
}

fn no_noise() -> Outcomes {
    Outcomes::Atoms(vec![(0.0, 1.0)])
}

/// A positive value, rounded up to so many significant digits.
fn rounded_up(value: f64, digits: i32) -> f64 {
    let last_place = 10f64.powf(value.log10().floor() + 1.0 - f64::from(digits));
    // Half a unit in the last place turns rounding to the nearest into rounding up.
    significant(value + 0.5 * last_place, digits).max(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expectation(atoms: &[(f64, f64)], function: impl Fn(f64) -> f64) -> f64 {
        atoms.iter().map(|&(value, probability)| probability * function(value)).sum()
    }

    /// How far the atoms reach towards the edge of the class, by its definition: 1 is the edge.
    fn reach(class: NoiseClass, atoms: &[(f64, f64)]) -> f64 {
        match class {
            NoiseClass::Bounded => {
                let possible = atoms.iter().filter(|&&(_, probability)| probability > 0.0);
                possible.map(|(value, _)| value.abs()).fold(0.0, f64::max)
            }
            NoiseClass::FiniteVariance => expectation(atoms, |x| x * x),
            _ => {
                let slopes = (-15_000..15_000).map(|step| (f64::from(step) + 0.5) / 1000.0);
                let cumulant = |s: f64| expectation(atoms, |x| (s * x).exp_m1()).ln_1p();
                slopes.map(|s| cumulant(s) / (s * s / 2.0)).fold(0.0, f64::max)
            }
        }
    }

    #[test]
    fn spikes_stay_within_their_class_and_reach_its_edge() {
        for class in [NoiseClass::Bounded, NoiseClass::SubGaussian, NoiseClass::FiniteVariance] {
            for law in [Law::Spikes, Law::Skewed] {
                for edge in [0.3, 0.999, 1.0001, 1.5, 1.731, 1.74, 2.4567, 4.0, 6.5, 10.0] {
                    let covered = Interval::around(0.0, edge);
                    let Outcomes::Atoms(atoms) = law.outcomes(class, 1.0, covered, 3) else {
                        panic!("a spike has atoms")
                    };
                    assert!(expectation(&atoms, |x| x).abs() < 1e-12);
                    assert!((expectation(&atoms, |_| 1.0) - 1.0).abs() < 1e-12);
                    let reach = reach(class, &atoms);
                    assert!(reach <= 1.0 + 1e-9, "{law:?} at {edge} leaves {class:?}: {reach}");
                    assert!(class == NoiseClass::Bounded || edge < 1.0 || reach > 0.9999);
                }
            }
        }
    }
}

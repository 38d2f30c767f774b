//! The theorems that can back a claim. `docs/auditing/theorems.md` derives each under its `section`.
//!
//! They share no formula with the module `bound`, so that they notice when a bound is edited.

mod tails;

use std::f64::consts::{LN_2, PI};
use std::sync::Arc;

use crate::Result;
use crate::core::bound::Coverage::*;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::core::bound::{Bound, Guarantee};
use crate::suite::formula::{Conditions, Formula, Quantities, Sides, Symbol, Symbols};
use tails::{
    cantelli, chernoff_chi, chi, folded_normal, hoeffding, normal, shifted_chebyshev, sidak,
};

/// The folded normal's quantile falls below b past δ = ½, where σ_WK rounded up narrows it.
const ROUNDED_UP: f64 = 1.0 + 1e-12;

/// A half-width around μ that holds for a claim, but for the probability exp(−level).
struct Known {
    name: &'static str,
    claim: Guarantee,
    width: fn(&Quantities, f64) -> f64,
    #[cfg_attr(not(test), expect(dead_code, reason = "a test looks it up in the manual"))]
    section: &'static str,
}

const KNOWN: [Known; 18] = [
    Known {
        name: "the folded normal quantile",
        claim: Guarantee::new(OnePoint, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(folded_normal(x.shift(), level)),
        section: "One point",
    },
    Known {
        name: "Hoeffding's inequality",
        claim: Guarantee::new(OnePoint, Fixed, SubGaussian),
        width: |x, level| x.beyond_bias(hoeffding(level)),
        section: "One point",
    },
    Known {
        name: "Chebyshev's inequality",
        claim: Guarantee::new(OnePoint, Fixed, FiniteVariance),
        width: |x, level| x.beyond_bias(shifted_chebyshev(x.shift(), level)),
        section: "One point",
    },
    Known {
        name: "the folded normal quantile with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(folded_normal(x.shift(), level + x.candidates.ln())),
        section: "All candidates",
    },
    Known {
        name: "Hoeffding's inequality with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, SubGaussian),
        width: |x, level| x.beyond_bias(hoeffding(level + x.candidates.ln())),
        section: "All candidates",
    },
    Known {
        name: "Chebyshev's inequality with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, FiniteVariance),
        width: |x, level| x.beyond_bias(shifted_chebyshev(x.shift(), level + x.candidates.ln())),
        section: "All candidates",
    },
    Known {
        name: "Šidák's inequality",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(sidak(x.candidates, level)),
        section: "All candidates",
    },
    Known {
        name: "the χ² quantile of the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, Gaussian),
        width: |x, level| x.beyond_bias(chi(x.observations, level)),
        section: "The noise's length",
    },
    Known {
        name: "Chernoff's bound on the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, SubGaussian),
        width: |x, level| x.beyond_bias(chernoff_chi(x.observations, level)),
        section: "The noise's length",
    },
    Known {
        name: "Markov's inequality for the noise's length",
        claim: Guarantee::new(AllPoints, Adaptive, FiniteVariance),
        width: |x, level| x.beyond_bias(x.observations.sqrt() * (level / 2.0).exp()),
        section: "The noise's length",
    },
    Known {
        name: "the smaller of Šidák's multiplier and the χ² quantile",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(sidak(x.candidates, level).min(chi(x.observations, level))),
        section: "The smaller of two",
    },
    Known {
        name: "the smaller of Hoeffding's union and Chernoff's bound on the noise's length",
        claim: Guarantee::new(AllCandidates, Fixed, SubGaussian),
        width: |x, level| {
            let union = hoeffding(level + x.candidates.ln());
            x.beyond_bias(union.min(chernoff_chi(x.observations, level)))
        },
        section: "The smaller of two",
    },
    Known {
        name: "the smaller of Chebyshev's union and Markov's inequality for the noise's length",
        claim: Guarantee::new(AllCandidates, Fixed, FiniteVariance),
        width: |x, level| {
            x.beyond_bias(x.candidates.min(x.observations).sqrt() * (level / 2.0).exp())
        },
        section: "The smaller of two",
    },
    Known {
        name: "Markov's inequality with the log-determinant",
        claim: Guarantee::new(AllPoints, Fixed, FiniteVariance),
        width: |x, level| x.bias + x.radius(x.log_det) * (level / 2.0).exp() * x.sd_gp,
        section: "The log-determinant",
    },
    Known {
        name: "the self-normalised bound",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        width: |x, level| x.bias + x.radius(x.log_det + 2.0 * level) * x.sd_gp,
        section: "The log-determinant",
    },
    Known {
        name: "the mixture bound",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        width: |x, level| x.norm_bound.hypot(x.radius(x.log_det + 2.0 * level)) * x.sd_gp,
        section: "The log-determinant",
    },
    Known {
        name: "Ville's inequality for the noise's length",
        claim: Guarantee::new(AllTimes, Adaptive, SubGaussian),
        width: |x, level| x.beyond_bias((2.0 * LN_2 * x.observations + 4.0 * level).sqrt()),
        section: "All times",
    },
    Known {
        name: "Markov's inequality for the noise's weighted squares",
        claim: Guarantee::new(AllTimes, Adaptive, FiniteVariance),
        width: |x, level| {
            x.beyond_bias((x.observations * (x.observations + 1.0)).sqrt() * (level / 2.0).exp())
        },
        section: "All times",
    },
];

/// These hold for each end by itself.
const ONE_SIDED: [Known; 6] = [
    Known {
        name: "the normal quantile for one end",
        claim: Guarantee::new(OnePoint, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(normal(level)).max(0.0),
        section: "One end",
    },
    Known {
        name: "Chernoff's bound for one end",
        claim: Guarantee::new(OnePoint, Fixed, SubGaussian),
        width: |x, level| x.beyond_bias((2.0 * level).sqrt()),
        section: "One end",
    },
    Known {
        name: "Cantelli's inequality",
        claim: Guarantee::new(OnePoint, Fixed, FiniteVariance),
        width: |x, level| x.beyond_bias(cantelli(level)),
        section: "One end",
    },
    Known {
        name: "the normal quantile for one end with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, Gaussian),
        width: |x, level| x.beyond_bias(normal(level + x.candidates.ln())).max(0.0),
        section: "One end",
    },
    Known {
        name: "Chernoff's bound for one end with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, SubGaussian),
        width: |x, level| x.beyond_bias((2.0 * (level + x.candidates.ln())).sqrt()),
        section: "One end",
    },
    Known {
        name: "Cantelli's inequality with a union over the candidates",
        claim: Guarantee::new(AllCandidates, Fixed, FiniteVariance),
        width: |x, level| x.beyond_bias(cantelli(level + x.candidates.ln())),
        section: "One end",
    },
];

/// ln(1/w) for the share w of δ that the time D gets.
type Schedule = fn(f64) -> f64;

/// The shares of each sum to at most 1 over D ≥ 1.
const SCHEDULES: [(&str, Schedule); 6] = [
    ("δ/(D(D+1))", |time| time.ln() + time.ln_1p()),
    ("6δ/(πD)²", |time| 2.0 * (PI * time).ln() - 6f64.ln()),
    ("δ/(2.613·D^1.5)", |time| 2.613f64.ln() + 1.5 * time.ln()),
    ("δ/(1.203·D³)", |time| 1.203f64.ln() + 3.0 * time.ln()),
    ("δ/(3.39·D·ln²(D+1))", |time| (3.39 * time).ln() + 2.0 * time.ln_1p().ln()),
    ("δ/2^D", |time| LN_2 * time),
];

type Width = Arc<dyn Fn(&Quantities, f64) -> f64 + Send + Sync>;

/// A known theorem, or one that is put together from them.
#[derive(Clone)]
pub(crate) struct Theorem {
    pub name: String,
    /// Whether it is the smaller of several.
    pub is_compound: bool,
    width: Width,
}

impl Theorem {
    fn new(name: String, width: impl Fn(&Quantities, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { name, is_compound: false, width: Arc::new(width) }
    }

    fn compound(
        name: String,
        width: impl Fn(&Quantities, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { is_compound: true, ..Self::new(name, width) }
    }

    /// Where no reading has a weight, the error is surely at most the bias.
    pub fn half_width(&self, x: &Quantities, level: f64) -> f64 {
        if x.sd_wk == 0.0 { x.bias } else { (self.width)(x, level) }
    }

    /// A bound that gets its symbols as any function does.
    pub fn as_bound(&self, conditions: &Conditions) -> Result<Arc<dyn Bound>> {
        let (theorem, conditions) = (self.clone(), conditions.clone());
        let half_widths = move |symbols: &Symbols<'_>| {
            let width = |x: Quantities| {
                let x = Quantities { log_horizon: conditions.log_horizon(&x), ..x };
                ROUNDED_UP * theorem.half_width(&x, x.level)
            };
            Ok(Quantities::at_each_point(symbols)?.map(width).collect())
        };
        Ok(Arc::new(Formula::from_fn("theorem", half_widths)?))
    }
}

/// The plain theorems for the claim, and one in γ, which no other reads. That one backs nothing,
/// since in use γ is of the candidates, and the inputs may lie off them.
pub(crate) fn controls(claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let with_gain = Theorem::new("Markov's inequality with γ".to_owned(), |x, level| {
        x.bias + x.radius(2.0 * x.gamma) * (level / 2.0).exp() * x.sd_gp
    });
    let is_for_one_time = !claim.coverage.includes(AllCandidatesAllTimes);
    let plain = backing(claim, conditions).into_iter().filter(|theorem| !theorem.is_compound);
    plain.chain(is_for_one_time.then_some(with_gain)).collect()
}

/// Every theorem that holds for the claim, the plainest first.
pub(crate) fn backing(claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let known = || ONE_SIDED.iter().filter(|_| conditions.sides() == Sides::One).chain(&KNOWN);
    let holding = |claim: Guarantee| known().filter(move |known| known.claim.implies(claim));
    let plain = |known: &Known| Theorem::new(known.name.to_owned(), known.width);
    let mut all: Vec<Theorem> = holding(claim).map(plain).collect();
    let direct = all.len();
    if claim.coverage.includes(AllCandidatesAllTimes) {
        let coverage = if claim.coverage == AllTimes { AllPoints } else { AllCandidates };
        let at_one_time = holding(Guarantee::new(coverage, claim.sampling, claim.noise));
        for known in at_one_time.filter(|known| known.claim.coverage != AllTimes) {
            all.extend(SCHEDULES.map(|schedule| over_time(known, schedule)));
            all.extend(conditions.reads(Symbol::Observations).then(|| up_to_horizon(known)));
        }
    }
    if (claim.coverage, claim.sampling) == (OnePoint, Fixed) {
        all.push(narrowest(all.clone()));
    } else {
        let pairs = (0..direct).flat_map(|one| (one + 1..all.len()).map(move |other| (one, other)));
        let pairs: Vec<_> = pairs.map(|(one, other)| either(&all[one], &all[other])).collect();
        all.extend(pairs);
    }
    if claim.noise == Bounded {
        let capped: Vec<_> = all.iter().map(or_sure).collect();
        all.extend([Theorem::new("the Cauchy–Schwarz inequality".to_owned(), sure)]);
        all.extend(capped);
    }
    all
}

/// Section "All times": a union over D.
fn over_time(known: &Known, (shares, schedule): (&str, Schedule)) -> Theorem {
    let width = known.width;
    Theorem::new(format!("{}, with the share {shares} for each D", known.name), move |x, level| {
        width(x, level + schedule(x.observations))
    })
}

/// Section "All times": a union over the D that the side conditions allow.
fn up_to_horizon(known: &Known) -> Theorem {
    let (name, width) = (known.name, known.width);
    Theorem::new(
        format!("{name}, with an equal share of δ for each D that is allowed"),
        move |x, level| {
            if x.log_horizon.is_finite() { width(x, level + x.log_horizon) } else { f64::INFINITY }
        },
    )
}

/// Section "The smaller of two": at one point of a fixed design, the choice is made in advance.
fn narrowest(all: Vec<Theorem>) -> Theorem {
    Theorem::compound("the narrowest known theorem for each design".to_owned(), move |x, level| {
        all.iter().map(|theorem| theorem.half_width(x, level)).fold(f64::INFINITY, f64::min)
    })
}

/// Section "The smaller of two": anywhere else, both must hold.
fn either(one: &Theorem, other: &Theorem) -> Theorem {
    let name = format!("{} or {}, with half of δ each", one.name, other.name);
    let (one, other) = (one.width.clone(), other.width.clone());
    Theorem::compound(name, move |x, level| one(x, level + LN_2).min(other(x, level + LN_2)))
}

/// Section "Bounded noise": this never fails, so it takes no share of δ.
fn sure(x: &Quantities, _level: f64) -> f64 {
    x.beyond_bias(x.observations.sqrt())
}

fn or_sure(theorem: &Theorem) -> Theorem {
    let (name, width) = (&theorem.name, theorem.width.clone());
    Theorem::compound(
        format!("{name}, capped by the Cauchy–Schwarz inequality"),
        move |x, level| width(x, level).min(sure(x, level)),
    )
}

#[cfg(test)]
mod tests;

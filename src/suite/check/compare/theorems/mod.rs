//! The theorems that hold for a claim: those of `known`, and those that are put together from them.
//!
//! Each has a half-width for the comparison, and formulas for a proof.

pub(crate) mod known;
mod tails;

use std::sync::Arc;

use crate::Result;
use crate::core::bound::Coverage::*;
use crate::core::bound::NoiseClass::Bounded;
use crate::core::bound::Sampling::Fixed;
use crate::core::bound::{Bound, Guarantee};
use crate::suite::formula::{Conditions, Far, Formula, Quantities, Sides, Symbol, Symbols};
use known::{HalfWidth, Known, MANY_POINTS, ONE_END, ONE_POINT, SCHEDULES, SURE};

/// The folded normal's quantile falls below b past δ = ½, where σ_WK rounded up narrows it.
const ROUNDED_UP: f64 = 1.0 + 1e-12;

/// The half-width that fails with the probability exp(−level).
type Width = Arc<dyn Fn(&Quantities, f64) -> f64 + Send + Sync>;

/// A known theorem, or one that is put together from them.
#[derive(Clone)]
pub(crate) struct Theorem {
    pub name: String,
    /// Whether it is the smaller of several.
    pub is_compound: bool,
    /// Where some reading has a weight, none of these is narrower than it.
    pub formulas: Vec<String>,
    width: Width,
}

impl Theorem {
    fn new(name: &str, half_width: &HalfWidth) -> Self {
        let (width, texts): (Width, _) = match *half_width {
            HalfWidth::Typed(texts) => {
                let first = Far::new(texts[0]);
                let at = |x: &Quantities, level: f64| Quantities { level, ..*x };
                (Arc::new(move |x, level| first.value(&at(x, level))), texts)
            }
            HalfWidth::Solved(multiplier, texts) => {
                (Arc::new(move |x, level| x.bias + multiplier(x, level) * x.sd_wk), texts)
            }
        };
        let formulas = texts.iter().map(|text| Far::new(text).understood).collect();
        Self { name: name.to_owned(), is_compound: false, formulas, width }
    }

    /// The same at δ/`divisor`.
    fn sharing(&self, name: String, divisor: &str) -> Self {
        let (width, logarithm) = (self.width.clone(), Far::new(&format!("ln({divisor})")));
        let width: Width = Arc::new(move |x, level| width(x, level + logarithm.value(x)));
        Self { name, width, formulas: self.formulas_at(divisor), ..*self }
    }

    fn formulas_at(&self, divisor: &str) -> Vec<String> {
        let share = format!("(delta/({divisor}))");
        self.formulas.iter().map(|own| own.replace("delta", &share)).collect()
    }

    fn or(&self, other: &Self, name: String) -> Self {
        let with = |one| other.formulas.iter().map(move |other| format!("min({one}, {other})"));
        let formulas = self.formulas.iter().flat_map(with).collect();
        let (one, other) = (self.width.clone(), other.width.clone());
        let width: Width = Arc::new(move |x, level| one(x, level).min(other(x, level)));
        Self { name, is_compound: true, formulas, width }
    }

    /// Where no reading has a weight, the error is surely at most the bias.
    pub fn half_width(&self, x: &Quantities, level: f64) -> f64 {
        if x.sd_wk == 0.0 { x.bias } else { (self.width)(x, level).max(0.0) }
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
    let with_gain = HalfWidth::Typed(&["b + R*sqrt(2*gamma/lambda)/sqrt(delta)*sd_gp"]);
    let with_gain = Theorem::new("Markov's inequality with γ", &with_gain);
    let is_for_one_time = !claim.coverage.includes(AllCandidatesAllTimes);
    let plain = backing(claim, conditions).into_iter().filter(|theorem| !theorem.is_compound);
    plain.chain(is_for_one_time.then_some(with_gain)).collect()
}

/// The known theorems with their claims. Section "All candidates" has the unions.
pub(crate) fn with_claims(sides: Sides) -> Vec<(Theorem, Guarantee)> {
    let plain = |known: &Known| (Theorem::new(known.name, &known.half_width), known.claim);
    let union = |known: &Known| {
        let name = format!("{} with a union over the candidates", known.name);
        (plain(known).0.sharing(name, "N"), Guarantee { coverage: AllCandidates, ..known.claim })
    };
    let at_one_point = [ONE_END, ONE_POINT];
    let at_one_point = at_one_point.iter().skip((sides == Sides::Two).into());
    let all = at_one_point.flat_map(|some| some.iter().map(plain).chain(some.iter().map(union)));
    all.chain(MANY_POINTS.iter().map(plain)).collect()
}

/// Every theorem that holds for the claim, the plainest first.
pub(crate) fn backing(claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let known = with_claims(conditions.sides());
    let holding = |claim: Guarantee| known.iter().filter(move |(_, own)| own.implies(claim));
    let mut all = Vec::from_iter(holding(claim).map(|(theorem, _)| theorem.clone()));
    let direct = all.len();
    if claim.coverage.includes(AllCandidatesAllTimes) {
        let coverage = if claim.coverage == AllTimes { AllPoints } else { AllCandidates };
        let at_one_time = holding(Guarantee { coverage, ..claim });
        for (theorem, _) in at_one_time.filter(|(_, own)| own.coverage != AllTimes) {
            let name = |share| format!("{}, with the share {share} for each D", theorem.name);
            all.extend(SCHEDULES.map(|(share, divisor)| theorem.sharing(name(share), divisor)));
            let has_horizon = conditions.reads(Symbol::Observations);
            all.extend(has_horizon.then(|| up_to_horizon(theorem, conditions)));
        }
    }
    let pairs = (0..direct).flat_map(|one| (one + 1..all.len()).map(move |other| (one, other)));
    if (claim.coverage, claim.sampling) == (OnePoint, Fixed) {
        let formulas =
            pairs.flat_map(|(one, other)| all[one].or(&all[other], String::new()).formulas);
        all.push(narrowest(all.clone(), formulas.collect()));
    } else {
        // Section "The smaller of two": both must hold.
        let halved = Vec::from_iter(all.iter().map(|own| own.sharing(own.name.clone(), "2")));
        let either = |one: &Theorem, other: &Theorem| {
            one.or(other, format!("{} or {}, with half of δ each", one.name, other.name))
        };
        all.extend(Vec::from_iter(pairs.map(|(one, other)| either(&halved[one], &halved[other]))));
    }
    if claim.noise == Bounded {
        let sure = Theorem::new("the Cauchy–Schwarz inequality", &HalfWidth::Typed(&[SURE]));
        let capped =
            |own: &Theorem| own.or(&sure, format!("{}, capped by {}", own.name, sure.name));
        let capped = Vec::from_iter(all.iter().map(capped));
        all.extend([sure].into_iter().chain(capped));
    }
    all
}

/// Section "All times": a union over the D that the side conditions allow.
fn up_to_horizon(theorem: &Theorem, conditions: &Conditions) -> Theorem {
    let name = format!("{}, with an equal share of δ for each D that is allowed", theorem.name);
    let limits = conditions.relations.iter().filter_map(|relation| relation.time_limit());
    // A limit speaks of the whole δ, so no later share may take its place there.
    let limits = limits.map(|limit| limit.replace("delta", "exp(-L)"));
    let formulas = limits.flat_map(|limit| theorem.formulas_at(&limit)).collect();
    let width = theorem.width.clone();
    let width: Width = Arc::new(move |x, level| {
        if x.log_horizon.is_finite() { width(x, level + x.log_horizon) } else { f64::INFINITY }
    });
    Theorem { name, is_compound: false, formulas, width }
}

/// Section "The smaller of two": at one point of a fixed design, the choice is made in advance.
fn narrowest(all: Vec<Theorem>, formulas: Vec<String>) -> Theorem {
    let name = "the narrowest known theorem for each design".to_owned();
    let width: Width = Arc::new(move |x, level| {
        all.iter().map(|theorem| theorem.half_width(x, level)).fold(f64::INFINITY, f64::min)
    });
    Theorem { name, is_compound: true, formulas, width }
}

//! Lists the theorems that hold for a claim: those of `known.rs`, and those made from them.
//!
//! A new theorem comes from sharing δ among the candidates or the times, or from taking the smaller
//! of two half-widths. The sections named below are those of `docs/auditing/theorems.md`, which
//! shows that each way is valid. `theorem.rs` does the arithmetic, and `tails.rs` has the quantiles.
//!
//! D counts the readings, so it is the time. N counts the candidates, and γ is the largest
//! information gain. A *compound* theorem is the smaller of several, and any other is *plain*.

pub(crate) mod known;
mod tails;
mod theorem;

use crate::core::bound::Coverage::*;
use crate::core::bound::Guarantee;
use crate::core::bound::NoiseClass::Bounded;
use crate::core::bound::Sampling::Fixed;
use crate::suite::formula::{Conditions, Sides, Symbol};
use known::{HalfWidth, Known, MANY_POINTS, ONE_END, ONE_POINT, SCHEDULES, SURE, Schedule};
pub(crate) use theorem::Theorem;

/// A theorem, with the claim that it is derived for.
pub(crate) struct Derived {
    pub theorem: Theorem,
    pub claim: Guarantee,
}

/// Every theorem that holds for the claim, the plainest first.
pub(crate) fn backing(claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let known = with_claims(conditions.sides());
    let direct = known.iter().filter(|derived| derived.claim.implies(claim));
    let mut theorems = Vec::from_iter(direct.map(|derived| derived.theorem.clone()));
    // These hold as they are. All that is added below is made from known theorems.
    let direct_count = theorems.len();

    if claim.coverage.includes(AllCandidatesAllTimes) {
        theorems.extend(unions_over_time(&known, claim, conditions));
    }
    if claim.coverage == OnePoint && claim.sampling == Fixed {
        theorems.push(narrowest_in_advance(&theorems, direct_count));
    } else {
        theorems.extend(smaller_with_half_of_delta(&theorems, direct_count));
    }
    if claim.noise == Bounded {
        theorems.extend(for_bounded_noise(&theorems));
    }
    theorems
}

/// The theorems on which a counterexample is tried, since an attack that refutes one is at fault.
///
/// They are the plain ones for the claim. None of those reads γ, so one that does is added, unless
/// the claim is for all times. It cannot back a claim: in real use γ is that of the candidates, and
/// the inputs may lie off them.
pub(crate) fn controls(claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let mut theorems = backing(claim, conditions);
    theorems.retain(|theorem| !theorem.is_compound);
    if !claim.coverage.includes(AllCandidatesAllTimes) {
        let with_gain = HalfWidth::Typed(&["b + R*sqrt(2*gamma/lambda)/sqrt(delta)*sd_gp"]);
        theorems.push(Theorem::new("Markov's inequality with γ", &with_gain));
    }
    theorems
}

/// The known theorems, and a union over the candidates for each that is for one point.
pub(crate) fn with_claims(sides: Sides) -> Vec<Derived> {
    // A two-sided theorem backs a one-sided claim too.
    let lists_for_one_point: &[_] = match sides {
        Sides::One => &[ONE_END, ONE_POINT],
        Sides::Two => &[ONE_POINT],
    };
    let mut all = Vec::new();
    for list in lists_for_one_point {
        all.extend(list.iter().map(as_stated));
        all.extend(list.iter().map(union_over_candidates));
    }
    all.extend(MANY_POINTS.iter().map(as_stated));
    all
}

fn as_stated(known: &Known) -> Derived {
    Derived { theorem: Theorem::new(known.name, &known.half_width), claim: known.claim }
}

/// Section "All candidates": each candidate gets δ/N.
fn union_over_candidates(known: &Known) -> Derived {
    let name = format!("{} with a union over the candidates", known.name);
    Derived {
        theorem: as_stated(known).theorem.with_delta_over("N", name),
        claim: Guarantee { coverage: AllCandidates, ..known.claim },
    }
}

/// Section "All times": a theorem for one D holds at all times, if each D gets a share of δ.
fn unions_over_time(known: &[Derived], claim: Guarantee, conditions: &Conditions) -> Vec<Theorem> {
    let coverage = if claim.coverage == AllTimes { AllPoints } else { AllCandidates };
    let claim_at_one_time = Guarantee { coverage, ..claim };
    let mut unions = Vec::new();
    for Derived { theorem, claim } in known {
        // Here `claim` is the theorem's own. One that holds at all times needs no union.
        if !claim.implies(claim_at_one_time) || claim.coverage == AllTimes {
            continue;
        }
        for Schedule { share, divisor } in SCHEDULES {
            let name = format!("{}, with the share {share} for each D", theorem.name);
            unions.push(theorem.with_delta_over(divisor, name));
        }
        // A side condition may limit D to some T, and then each time can take δ/T.
        if conditions.reads(Symbol::Observations) {
            unions.push(theorem.up_to_horizon(conditions));
        }
    }
    unions
}

/// Section "The smaller of two": at one point of a fixed design, it is known before any noise is
/// drawn which theorem is the narrowest. So that one keeps the whole of δ.
fn narrowest_in_advance(theorems: &[Theorem], direct_count: usize) -> Theorem {
    let mut formulas = Vec::new();
    for (first, second) in pairs(theorems, direct_count) {
        formulas.extend(Theorem::formulas_for_smaller_of(first, second));
    }
    Theorem::narrowest_of(theorems.to_vec(), formulas)
}

/// Section "The smaller of two": in general both must hold, so each gets δ/2.
fn smaller_with_half_of_delta(theorems: &[Theorem], direct_count: usize) -> Vec<Theorem> {
    let halve = |theorem: &Theorem| theorem.with_delta_over("2", theorem.name.clone());
    let halved = Vec::from_iter(theorems.iter().map(halve));
    let mut smaller = Vec::new();
    for (first, second) in pairs(&halved, direct_count) {
        let name = format!("{} or {}, with half of δ each", first.name, second.name);
        smaller.push(Theorem::smaller_of(first, second, name));
    }
    smaller
}

/// Each of the first `direct_count` theorems, which hold as they are, with each later one.
fn pairs(theorems: &[Theorem], direct_count: usize) -> Vec<(&Theorem, &Theorem)> {
    let mut pairs = Vec::new();
    for (index, first) in theorems[..direct_count].iter().enumerate() {
        pairs.extend(theorems[index + 1..].iter().map(|second| (first, second)));
    }
    pairs
}

/// Section "Bounded noise": a half-width that never fails, and each theorem capped by it.
fn for_bounded_noise(theorems: &[Theorem]) -> Vec<Theorem> {
    let sure = Theorem::new("the Cauchy–Schwarz inequality", &HalfWidth::Typed(&[SURE]));
    let mut added = vec![sure.clone()];
    for theorem in theorems {
        let name = format!("{}, capped by {}", theorem.name, sure.name);
        added.push(Theorem::smaller_of(theorem, &sure, name));
    }
    added
}

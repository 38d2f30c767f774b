//! Each theorem is derived in the manual, and survives the attacks.

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;

use crate::core::bound::Coverage::*;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::core::bound::{Bound, Guarantee};
use crate::suite::check::Check;
use crate::suite::check::compare::theorems::known::{ONE_END, SCHEDULES, Schedule};
use crate::suite::check::compare::theorems::{Derived, Theorem, backing, with_claims};
use crate::suite::formula::{BuiltInFormula, Conditions, Formula, Quantities, Sides};
use crate::tests::depth::{depth, effort, sampled};

const OVER_TIME: Guarantee = Guarantee::new(AllCandidatesAllTimes, Fixed, Gaussian);

/// A theorem, with the claim and the side conditions under which it must hold.
struct Statement {
    theorem: Theorem,
    claim: Guarantee,
    conditions: Conditions,
}

/// Each known theorem under its own claim, with a horizon for one of them.
fn known() -> Vec<Statement> {
    let mut all = Vec::new();
    for (number, Derived { theorem, claim }) in with_claims(Sides::One).into_iter().enumerate() {
        // The theorems for one end come first, and then their unions over the candidates.
        let sides = if number < 2 * ONE_END.len() { Sides::One } else { Sides::Two };
        all.push(Statement { theorem, claim, conditions: Conditions::default().with_sides(sides) });
    }
    let conditions = Conditions::default().with_assumption("D <= 30").unwrap();
    let mut over_time = backing(OVER_TIME, &conditions).into_iter();
    let theorem = over_time.find(|theorem| theorem.name.ends_with("allowed")).unwrap();
    all.push(Statement { theorem, claim: OVER_TIME, conditions });
    all
}

fn assert_survives(name: &str, check: Check) {
    let outcome = check.run().unwrap();
    // The control would hide a refutation, but for its warning.
    assert_eq!(outcome.counterexample, None, "{name}");
    assert!(!outcome.warnings.concat().contains("at fault"), "{name}: {:?}", outcome.warnings);
    assert!(outcome.comparison.backed_by.is_some(), "{name}: {}", outcome.comparison);
}

/// As a function and as each of its formulas, on `WKR_DEPTH` seeds. A plain run tries a sample. Each
/// check refutes by chance with probability 1e-6 at most.
#[test]
fn every_known_theorem_survives_the_attacks() {
    sampled(known(), 12).into_par_iter().for_each(|Statement { theorem, claim, conditions }| {
        let typed = |text: &String| Arc::new(Formula::new("mine", text).unwrap()) as Arc<dyn Bound>;
        for bound in theorem.formulas.iter().map(typed).chain(theorem.as_bound(&conditions)) {
            let check = Check::new(bound).with_claim(claim).with_conditions(conditions.clone());
            for seed in 1..=depth() {
                assert_survives(&theorem.name, check.clone().with_seed(seed));
            }
        }
    });
}

/// A sample, and all of them at a `WKR_DEPTH` of 100.
#[test]
fn theorems_that_are_put_together_survive_the_attacks() {
    let depth = depth() as usize;
    let none = Conditions::default();
    let mut all = Vec::new();
    let claims = [
        Guarantee::new(OnePoint, Fixed, Bounded),
        Guarantee::new(AllCandidates, Fixed, Gaussian),
        OVER_TIME,
        Guarantee::new(AllCandidatesAllTimes, Fixed, FiniteVariance),
        Guarantee::new(AllTimes, Adaptive, Bounded),
    ];
    for claim in claims.into_iter().take(effort(2, claims.len())) {
        let sample = backing(claim, &none).into_iter().rev().step_by((100 / depth).max(1));
        all.extend(sample.take(depth * depth).map(|theorem| (theorem, claim)));
    }
    all.into_par_iter().for_each(|(theorem, claim)| {
        assert_survives(
            &theorem.name,
            Check::new(theorem.as_bound(&none).unwrap()).with_claim(claim),
        );
    });
}

/// A proof ends at a formula, which is put together as text. The half-width is put together as a function.
#[test]
fn no_formula_is_narrower_than_its_theorem() {
    let horizon = Conditions::default().with_assumption("D <= 30*N*(1 + delta)").unwrap();
    let one_end = Conditions::default().with_sides(Sides::One);
    let mut compared = 0;
    for noise in [Gaussian, Bounded, FiniteVariance] {
        for (coverage, conditions) in [(OnePoint, &one_end), (AllCandidatesAllTimes, &horizon)] {
            let any = Arc::new(Formula::new("mine", "b").unwrap());
            let mut probes = Check::new(any).with_conditions(conditions.clone()).probes(100);
            probes.retain(|x| x.sd_wk > 0.0 && x.delta < 0.999);
            for theorem in backing(Guarantee::new(coverage, Fixed, noise), conditions) {
                for formula in theorem.formulas.iter().map(|text| BuiltInFormula::new(text)) {
                    for x in &probes {
                        let typed = formula.value(x).max(0.0);
                        let exact = theorem.half_width(x, x.level);
                        assert!(
                            typed >= exact * (1.0 - 1e-9),
                            "{}: {typed} < {exact} at {x:?}",
                            theorem.name
                        );
                        compared += 1;
                    }
                }
            }
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn every_theorem_is_named_in_the_manual() {
    let manual = include_str!("../../docs/auditing/theorems.md");
    for Derived { theorem: Theorem { name, .. }, .. } in with_claims(Sides::One) {
        assert!(manual.contains(&name), "{name}");
    }
}

/// Shares fall with D, so the integral from the last term on bounds the rest.
#[test]
fn the_shares_of_each_schedule_sum_to_nearly_one_and_no_more() {
    const LAST: f64 = 1e5;
    let rests = [
        (LAST + 1.0).recip(),
        6.0 / (PI * PI * (LAST + 0.5)),
        2.0 / (2.613 * LAST.sqrt()),
        0.5 / (1.203 * LAST * LAST),
        (3.39 * LAST.ln()).recip(),
        0.0,
    ];
    for (Schedule { share, divisor }, rest) in SCHEDULES.into_iter().zip(rests) {
        let divisor = BuiltInFormula::new(divisor);
        let usual = Quantities::new(1.0, 1.0, 1.0, 0.1);
        let at = |time: u32| Quantities { observations: time.into(), ..usual };
        let shares = (1..=LAST as u32).rev().map(|time| divisor.value(&at(time)).recip());
        let total = shares.sum::<f64>() + rest;
        assert!((0.999..1.0 + 1e-14).contains(&total), "{share}: {total}");
    }
}

//! Each theorem is derived in the manual, and survives the attacks.

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;

use crate::core::bound::Coverage::*;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::core::bound::{Bound, Guarantee};
use crate::suite::check::Check;
use crate::suite::check::compare::theorems::known::{ONE_END, SCHEDULES};
use crate::suite::check::compare::theorems::{Theorem, backing, with_claims};
use crate::suite::formula::{Conditions, Far, Formula, Quantities, Sides};
use crate::tests::depth::depth;

const OVER_TIME: Guarantee = Guarantee::new(AllCandidatesAllTimes, Fixed, Gaussian);

/// Each known theorem under its own claim, with a horizon for one of them.
fn known() -> Vec<(Theorem, Guarantee, Conditions)> {
    let with_sides = |(number, (theorem, claim))| {
        let sides = if number < 2 * ONE_END.len() { Sides::One } else { Sides::Two };
        (theorem, claim, Conditions::default().with_sides(sides))
    };
    let mut all = Vec::from_iter(with_claims(Sides::One).into_iter().enumerate().map(with_sides));
    let short = Conditions::default().with_assumption("D <= 30").unwrap();
    let horizon = backing(OVER_TIME, &short).into_iter().find(|own| own.name.ends_with("allowed"));
    all.push((horizon.unwrap(), OVER_TIME, short));
    all
}

fn assert_survives(name: &str, check: Check) {
    let outcome = check.run().unwrap();
    // The control would hide a refutation, but for its warning.
    assert_eq!(outcome.counterexample, None, "{name}");
    assert!(!outcome.warnings.concat().contains("at fault"), "{name}: {:?}", outcome.warnings);
    assert!(outcome.comparison.backed_by.is_some(), "{name}: {}", outcome.comparison);
}

/// As a function and as each of its formulas, on `WKR_DEPTH` seeds. Each check refutes by chance with
/// probability 1e-6 at most.
#[test]
fn every_known_theorem_survives_the_attacks() {
    known().into_par_iter().for_each(|(theorem, claim, conditions)| {
        let typed = |text: &String| Arc::new(Formula::new("own", text).unwrap()) as Arc<dyn Bound>;
        for bound in theorem.formulas.iter().map(typed).chain(theorem.as_bound(&conditions)) {
            let check = Check::new(bound).with_claim(claim).with_conditions(conditions.clone());
            (1..=depth())
                .for_each(|seed| assert_survives(&theorem.name, check.clone().with_seed(seed)));
        }
    });
}

/// A sample, and all of them at a `WKR_DEPTH` of 100.
#[test]
fn theorems_that_are_put_together_survive_the_attacks() {
    let (depth, none, mut all) = (depth() as usize, Conditions::default(), Vec::new());
    let claims = [
        Guarantee::new(OnePoint, Fixed, Bounded),
        Guarantee::new(AllCandidates, Fixed, Gaussian),
        OVER_TIME,
        Guarantee::new(AllCandidatesAllTimes, Fixed, FiniteVariance),
        Guarantee::new(AllTimes, Adaptive, Bounded),
    ];
    for claim in claims {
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
            let any = Arc::new(Formula::new("own", "b").unwrap());
            let mut probes = Check::new(any).with_conditions(conditions.clone()).probes(100);
            probes.retain(|x| x.sd_wk > 0.0 && x.delta < 0.999);
            for theorem in backing(Guarantee::new(coverage, Fixed, noise), conditions) {
                for formula in theorem.formulas.iter().map(|own| Far::new(own)) {
                    for x in &probes {
                        let (typed, own) =
                            (formula.value(x).max(0.0), theorem.half_width(x, x.level));
                        assert!(
                            typed >= own * (1.0 - 1e-9),
                            "{}: {typed} < {own} at {x:?}",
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
    for (Theorem { name, .. }, _) in with_claims(Sides::One) {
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
    for ((name, divisor), rest) in SCHEDULES.into_iter().zip(rests) {
        let (divisor, usual) = (Far::new(divisor), Quantities::new(1.0, 1.0, 1.0, 0.1));
        let at = |time: u32| Quantities { observations: time.into(), ..usual };
        let shares = (1..=LAST as u32).rev().map(|time| divisor.value(&at(time)).recip());
        let total = shares.sum::<f64>() + rest;
        assert!((0.999..1.0 + 1e-14).contains(&total), "{name}: {total}");
    }
}

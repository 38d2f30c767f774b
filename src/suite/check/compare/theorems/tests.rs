//! Each theorem is derived in the manual, and survives the attacks.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::*;
use crate::core::bound::NoiseClass::*;
use crate::core::bound::Sampling::*;
use crate::suite::check::Check;

fn depth() -> u64 {
    std::env::var("WKR_DEPTH").map_or(1, |depth| depth.parse().unwrap())
}

/// Each known theorem under its own claim, with a horizon for one of them.
fn known() -> Vec<(Theorem, Guarantee, Conditions)> {
    let with_sides = |(number, (theorem, claim))| {
        let sides = if number < 2 * ONE_END.len() { Sides::One } else { Sides::Two };
        (theorem, claim, Conditions::default().with_sides(sides))
    };
    let mut all = Vec::from_iter(with_claims(Sides::One).into_iter().enumerate().map(with_sides));
    let short = Conditions::default().with_assumption("D <= 30").unwrap();
    let union = &with_claims(Sides::Two)[ONE_POINT.len()].0;
    all.push((
        up_to_horizon(union, &short),
        Guarantee::new(AllCandidatesAllTimes, Fixed, Gaussian),
        short,
    ));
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
        Guarantee::new(AllCandidatesAllTimes, Fixed, Gaussian),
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

#[test]
fn every_theorem_is_named_in_its_section_of_the_manual() {
    let manual = include_str!("../../../../../docs/auditing/theorems.md");
    for Known { name, section, .. } in ONE_END.into_iter().chain(ONE_POINT).chain(MANY_POINTS) {
        let mut sections = manual.split("\n## ");
        let text = sections.find(|text| text.starts_with(section)).expect(section);
        assert!(text.contains(name), "{name}");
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

//! Each theorem is derived in the manual, and survives the attacks.

use rayon::prelude::*;

use super::*;
use crate::suite::check::Check;

/// Each known theorem under its own claim, and a sample of those that are put together. All of them
/// are tried at a `WKR_DEPTH` of 100. Each is refuted by chance with probability 1e-6 at most.
#[test]
fn every_theorem_survives_the_attacks() {
    let depth: usize = std::env::var("WKR_DEPTH").map_or(1, |depth| depth.parse().unwrap());
    let (none, one) = (Conditions::default(), Conditions::default().with_sides(Sides::One));
    let short = Conditions::default().with_assumption("D <= 30").unwrap();
    let plain = |known: &Known, conditions| {
        (Theorem::new(known.name.to_owned(), known.width), known.claim, conditions)
    };
    let mut all = Vec::from_iter(KNOWN.iter().map(|known| plain(known, &none)));
    all.extend(ONE_SIDED.iter().map(|known| plain(known, &one)));
    let over_time = Guarantee::new(AllCandidatesAllTimes, Fixed, Gaussian);
    all.push((up_to_horizon(&KNOWN[3]), over_time, &short));
    let claims = [
        Guarantee::new(OnePoint, Fixed, Bounded),
        Guarantee::new(AllCandidates, Fixed, Gaussian),
        over_time,
        Guarantee::new(AllCandidatesAllTimes, Fixed, FiniteVariance),
        Guarantee::new(AllTimes, Adaptive, Bounded),
    ];
    for claim in claims {
        let sample = backing(claim, &none).into_iter().rev().step_by((100 / depth).max(1));
        all.extend(sample.take(depth * depth).map(|theorem| (theorem, claim, &none)));
    }
    all.into_par_iter().for_each(|(theorem, claim, conditions)| {
        let name = theorem.name.clone();
        let check = Check::new(theorem.as_bound(conditions).unwrap())
            .with_claim(claim)
            .with_conditions(conditions.clone());
        let outcome = check.run().unwrap();
        // The control would hide a refutation, but for its warning.
        assert_eq!((outcome.counterexample, outcome.warnings), (None, Vec::new()), "{name}");
        assert!(outcome.comparison.backed_by.is_some(), "{name}: {}", outcome.comparison);
    });
}

#[test]
fn every_theorem_is_named_in_its_section_of_the_manual() {
    let manual = include_str!("../../../../../docs/auditing/theorems.md");
    for Known { name, section, .. } in KNOWN.into_iter().chain(ONE_SIDED) {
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
    for ((name, schedule), rest) in SCHEDULES.into_iter().zip(rests) {
        let shares = (1..=LAST as u32).rev().map(|time| (-schedule(time.into())).exp());
        let total = shares.sum::<f64>() + rest;
        assert!((0.999..1.0 + 1e-14).contains(&total), "{name}: {total}");
    }
}

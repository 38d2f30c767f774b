//! Proofs of typed formulas. `src/tests/checker.rs` tests the checker itself.

use rayon::prelude::*;
use wiener_kernel::Error;
use wiener_kernel::check::Proof;

use super::zoo::{Entry, Zoo, all_lists, literature};
use super::*;

use {Coverage::*, NoiseClass::*, Sampling::*};

const THEOREM_1: Guarantee = Guarantee::new(OnePoint, Fixed, SubGaussian);
const OVER_TIME: Guarantee = Guarantee::new(AllCandidatesAllTimes, Fixed, SubGaussian);

fn proof(half_width: &str, claim: Guarantee, conditions: &[&str]) -> Option<Proof> {
    let assumed =
        conditions.iter().try_fold(formula(half_width, claim), |all, own| all.with_assumption(own));
    assumed.unwrap().prove().unwrap()
}

/// A plain run only samples them, and then holds no shares.
#[test]
fn most_valid_formulas_are_backed_and_most_of_those_proved() {
    let run = |entry: &Entry| without_faulty_attack(entry.check().run().expect(&entry.name));
    let outcomes: Vec<Outcome> = sampled(literature().valid, 30).par_iter().map(run).collect();
    outcomes.iter().for_each(|own| assert_eq!(own.counterexample, None, "{}", own.bound));
    let backed = outcomes.iter().filter(|own| own.standing == Standing::Backed).count();
    let (proved, all) = (outcomes.iter().filter(|own| own.proved).count(), outcomes.len());
    println!("{backed} of {all} are backed, and {proved} of those proved");
    assert!(effort(proved > 0, 10 * backed >= 7 * all && 10 * proved >= 8 * backed));
}

/// They touch Chebyshev's inequality near δ = 1, where its formula loses digits.
#[test]
fn the_sharp_forms_of_chebyshevs_inequality_are_backed() {
    for entry in
        literature().valid.iter().filter(|own| ["markov-mse", "selberg"].contains(&&own.name[..]))
    {
        assert_eq!(entry.check().compare().unwrap().backed_by.unwrap(), "Chebyshev's inequality");
    }
}

/// An error is a refusal of the claim, as of a ridge that grows with D.
#[test]
fn no_invalid_formula_is_proved() {
    let Zoo { invalid, doubtful, remote, .. } = all_lists();
    sampled([invalid, doubtful, remote].concat(), 4).par_iter().for_each(|entry| {
        match entry.check().prove() {
            Err(Error::Combination { .. }) => {
                assert!(entry.name.starts_with("ridge"), "{}", entry.name)
            }
            other => assert_eq!(other.unwrap(), None, "{}", entry.name),
        }
    });
}

#[test]
fn no_invalid_formula_of_the_literature_is_backed() {
    sampled(literature().invalid, 25).par_iter().for_each(|entry| {
        let standing = entry.check().run().map(|own| own.standing);
        assert_ne!(standing, Ok(Standing::Backed), "{}", entry.name);
    });
}

/// These differ from a theorem by less than any search resolves, or only where no probe lies.
#[test]
fn the_least_shortfall_leaves_a_formula_unproved() {
    for (right, wrong, condition) in [
        (
            "b + sqrt(2*ln(2/delta))*sd_wk",
            "b + sqrt(2*ln(1.99999999999999999999/delta))*sd_wk",
            "N >= 1",
        ),
        (
            "b + sqrt(2*ln(2/delta))*sd_wk + 1e-90",
            "b + sqrt(2*ln(2/delta))*sd_wk - 1e-90",
            "N >= 1",
        ),
        ("b + 2.716203032*sd_wk", "b + 2.716203031*sd_wk", "delta = 0.05"),
        ("b + max(1e90, sd_wk/delta)", "b + min(1e90, sd_wk/delta)", "D >= 1"),
        (
            "b + sqrt(2*ln(2/delta))*q_norm*7",
            "b + sqrt(2*ln(2/delta))*q_norm*6.999999999999",
            "R <= 7",
        ),
    ] {
        assert!(proof(right, THEOREM_1, &[condition]).is_some(), "{right}");
        assert_eq!(proof(wrong, THEOREM_1, &[condition]), None, "{wrong}");
    }
}

#[test]
fn a_proof_includes_the_case_without_weights_unless_it_says_otherwise() {
    let only_where =
        |half_width: &str, claim| proof(half_width, claim, &[]).map(|own| own.only_where);
    assert_eq!(only_where("b + sqrt(2*ln(2*N*(D + 1)^2/delta))*sd_wk", OVER_TIME), Some(None));
    assert_eq!(only_where("b + sqrt(2*ln(4*N*D^2/delta))*sd_wk", OVER_TIME), Some(Some("D ≥ 1")));
    assert_eq!(only_where("(b/sd_wk + z(delta/2))*sd_wk", POINTWISE), Some(Some("σ_WK > 0")));
    // Each is right wherever a reading has a weight, and too narrow at D = 0.
    for wrong in ["min(1, D)*b", "min(1, exp(ln(D)))*b", "b*D", "min(b, 1/(1/D))*max(1, b)"] {
        assert_eq!(only_where(&format!("{wrong} + z(delta/2)*sd_wk"), POINTWISE), None, "{wrong}");
    }
    // The second allows D = 0, though at no B that the search tries.
    let with_data = "min(1, D)*b + z(delta/2)*sd_wk";
    assert_eq!(proof(with_data, POINTWISE, &["D >= 1"]).unwrap().only_where, None);
    assert_eq!(proof(with_data, POINTWISE, &["D >= 130 - ln(B)"]), None);
}

/// With half of δ, the horizon is still that of the whole δ. No search finds the gap between the two.
#[test]
fn a_horizon_that_names_delta_keeps_its_meaning_in_a_share() {
    let claim = Guarantee::new(AllTimes, Adaptive, FiniteVariance);
    let horizon = |delta| format!("max(1, 1e6 - 1e14*abs({delta}^2 + {delta} - 0.0437))");
    for (delta, is_proved) in [("delta", true), ("(delta/2)", false)] {
        let half_width = format!(
            "min(b + sqrt(2*D*(D + 1)/delta)*sd_wk, b + sqrt(2*D*{}/delta)*sd_wk)",
            horizon(delta)
        );
        let found = proof(&half_width, claim, &[&format!("D <= {}", horizon("delta"))]);
        assert_eq!(found.is_some(), is_proved, "{half_width}");
    }
}

#[test]
fn a_proof_uses_the_claim_and_nothing_stronger() {
    let one_end = formula("b + sqrt(2*L)*sd_wk", THEOREM_1);
    assert_eq!(one_end.prove().unwrap(), None);
    assert_eq!(
        one_end.with_sides(Sides::One).prove().unwrap().unwrap().theorem,
        "Chernoff's bound for one end"
    );
    let as_printed = formula("B*sqrt(sd_gp^2 - sd_wk^2) + sqrt(2*ln(2/delta))*sd_wk", THEOREM_1);
    for (ridge, is_proved) in [("R^2", true), ("0.999*R^2", false)] {
        assert_eq!(
            as_printed.clone().with_ridge(ridge).unwrap().prove().unwrap().is_some(),
            is_proved
        );
    }
    let horizon = "b + sqrt(2*ln(200*N/delta))*sd_wk";
    for (limit, is_proved) in
        [("D <= 100", true), ("100 > D", true), ("D <= 101", false), ("D >= 100", false)]
    {
        assert_eq!(proof(horizon, OVER_TIME, &[limit]).is_some(), is_proved, "{limit}");
    }
    assert_eq!(Check::new(named("wiener")).prove().unwrap(), None);
}

/// The comparison is a second route to each line, by numbers alone.
#[test]
fn each_line_of_a_derivation_can_be_typed_and_is_no_wider_than_the_last() {
    let mut compared = 0;
    for entry in literature().valid.into_iter().step_by(effort(29, 3)) {
        let Some(Proof { lines, .. }) = entry.check().prove().unwrap() else { continue };
        let main = lines.iter().take_while(|line| line.starts_with(' '));
        let formulas =
            main.map(|line| line.trim_start_matches([' ', '≥']).split("   ").next().unwrap());
        let formulas = Vec::from_iter(formulas.map(|own| Formula::new("line", own).unwrap()));
        assert_eq!(
            formulas[0].understood().replace(['(', ')'], ""),
            entry.typed().understood().replace(['(', ')'], "")
        );
        for pair in formulas.windows(2) {
            // Near δ = 1, ln(1/δ) is rounded up by more than L. A width of 1e100 counts as infinite.
            let within = ["D >= 1", "delta <= 0.99", "B <= 1e9", "R <= 1e9"];
            let check = within
                .iter()
                .try_fold(entry.check_of(pair[0].clone()), |all, own| all.with_assumption(own));
            let next: Arc<dyn bound::Bound> = Arc::new(pair[1].clone());
            let comparison = check.unwrap().compare_with(&next).unwrap();
            assert!(comparison.backed_by.is_some(), "{pair:?}: {comparison}");
            compared += 1;
        }
    }
    assert!(compared >= 3);
}

#[test]
fn a_power_is_raised_only_where_that_keeps_its_meaning() {
    let found = proof("b + z(delta/2)*sd_wk + D^2 + D^2.5 + D^2^3", POINTWISE, &[]).unwrap();
    assert_eq!(found.lines[0].trim(), "b + z(δ/2)·σ_WK + D² + D^2.5 + D^2³");
}

/// Each would take for ever if it were multiplied out, or if its signs were worked out twice at each level.
#[test]
fn a_huge_formula_ends_without_a_proof_or_with_one() {
    let nested = (0..24).fold("D".to_owned(), |inner, _| format!("sqrt((1 + {inner})^9)"));
    let choices = format!("abs(min({}))", ["B - R", "ln(R)", "D - N"].repeat(30).join(", "));
    for (addend, is_proved) in [
        ("(B + R + D + N)^999", false),
        ("exp(1e300*D)", false),
        (&nested, false),
        (&choices, false),
        ("D^999", true),
    ] {
        let half_width = format!("b + z(delta/2)*sd_wk + {addend}");
        assert_eq!(proof(&half_width, POINTWISE, &[]).is_some(), is_proved, "{addend}");
    }
}

//! Claims with side conditions.

use wiener_kernel::Error;
use wiener_kernel::bound::Predictor;
use wiener_kernel::formula::{Conditions, Sides};

use super::zoo::Zoo;
use super::*;

#[test]
fn claims_with_conditions_get_their_standings() {
    let Zoo { valid, invalid, .. } = toml::from_str(include_str!("conditions.toml")).unwrap();
    type IsWithin = fn(&dyn Fn(&str) -> f64) -> bool;
    let ranges: [(&str, IsWithin); 6] = [
        ("unit-noise-doubled", |get| get("R") <= 2.0),
        ("linucb-adaptive", |get| get("B") <= 1.0 && get("R") <= 0.5 && get("lambda") == 1.0),
        ("ridge-at-least-half", |get| get("lambda") >= 0.5),
        ("hadamard-unit-kernel", |get| get("k_max") <= 100.0),
        ("strict-edge", |get| get("R") < 2.0),
        ("one-candidate-more", |get| get("N") == 11.0),
    ];
    for (name, _) in ranges {
        assert!(invalid.iter().any(|entry| entry.name == name), "there is no entry {name}");
    }
    sampled(invalid, 20).into_iter().for_each(|entry| {
        let found = entry
            .check()
            .run()
            .map(without_faulty_attack)
            .unwrap()
            .counterexample
            .expect(&entry.name);
        assert!(found.ci_low > found.delta, "{found}");
        if let Some((name, is_within)) = ranges.iter().find(|(name, _)| *name == entry.name) {
            assert!(is_within(&|symbol| found.symbols.get(symbol).unwrap()), "{name}: {found}");
        }
        assert_eq!(entry.check().compare().unwrap().backed_by, None, "{}", entry.name);
    });
    sampled(valid, 20).into_iter().for_each(|entry| {
        assert_eq!(
            entry.check().run().map(without_faulty_attack).unwrap().standing,
            Standing::Backed,
            "{}",
            entry.name
        );
    });
}

#[test]
fn a_width_that_ends_at_the_edge_of_its_condition_is_backed() {
    let cases = [
        ("B*sqrt(sd_gp^2 - sd_wk^2)", "lambda = R^2"),
        ("B*sqrt(sd_gp^2 - 2*sd_wk^2)", "2*R^2 = lambda"),
        ("b + sqrt(lambda - R^2)", "lambda >= R^2"),
        ("b + sqrt(ln(B/R))", "R <= B"),
        ("b + sqrt(lambda - 2*R)", "lambda = 2*R"),
    ];
    for (seed, (bias, condition)) in
        (1..).zip(cases.into_iter().cycle().take(effort(3, 15) as usize))
    {
        let check = formula(&format!("{bias} + sqrt(2*ln(2/delta))*sd_wk"), POINTWISE);
        let outcome = check
            .with_assumption(condition)
            .unwrap()
            .with_seed(seed)
            .run()
            .map(without_faulty_attack)
            .unwrap();
        assert_eq!(outcome.standing, Standing::Backed, "{bias}, seed {seed}");
    }
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn conditions_that_nothing_meets_are_an_error() {
    for unmet in ["2 <= R <= 1", "D = 1.5", "delta > 1", "R < R", "N < 1", "sqrt(-B) <= 1"] {
        let check = formula("b + sd_wk/delta", POINTWISE).with_assumption(unmet).unwrap();
        for error in [check.run().unwrap_err(), check.compare().unwrap_err()] {
            assert!(error.to_string().contains("no values were found"), "{unmet}: {error}");
        }
    }
    let refusal = |text| Conditions::default().with_assumption(text).unwrap_err().to_string();
    assert!(refusal("sd_gp <= 1").contains("`k_max` alone") && refusal("R").contains("`<=`"));
}

#[test]
fn a_refutation_names_the_assumption_that_would_exclude_it() {
    let cases: [(&str, &[&str]); 5] = [
        ("b + z(delta/2)*q_norm", &["R <= 1"]),
        ("b + z(delta/2)*R*sd_gp", &["lambda >= 1"]),
        ("b + z(delta/2)*sd_gp", &["lambda >= R^2"]),
        ("b/B + z(delta/2)*sd_wk", &["B <= 1"]),
        ("b + 0.9*z(delta/2)*sd_wk", &[]),
    ];
    for (text, expected) in cases {
        let found = formula(text, POINTWISE)
            .run()
            .map(without_faulty_attack)
            .unwrap()
            .counterexample
            .unwrap();
        assert_eq!(found.excluded_by, expected, "{text}");
    }
}

#[test]
fn in_use_a_bound_refuses_what_breaks_a_condition_and_gives_each_end_half_of_delta() {
    let model = model(wiener_kernel::kernel::Polynomial::new(1.0, 0.0, 1).unwrap(), 0.1, 2.0);
    let model = model.with_ridge(0.01).unwrap();
    let predicted = |conditions: Conditions, delta| {
        let bound = conditions.imposed_on(named("wiener-exact"));
        let predictor = Predictor::new(model.clone(), bound, delta, line(&[1.0, 2.0]))?;
        Ok::<_, Error>(predictor.predict(&line(&[1.0, 3.0]), &[0.0; 2], &line(&[4.0]))?.intervals)
    };
    let under = |text| predicted(Conditions::default().with_assumption(text).unwrap(), 0.1);
    for met in ["lambda >= R^2", "lambda = R^2", "D <= N", "k_max <= 16", "1 < B < 3"] {
        assert!(under(met).is_ok(), "{met}");
    }
    for broken in ["lambda > R^2", "D < 2", "k_max <= 15", "delta <= 0.05", "L >= 3", "N = 1"] {
        let error = under(broken).unwrap_err();
        assert!(matches!(&error, Error::Condition { assumption: Some(own), .. } if own == broken));
    }
    let one_sided = predicted(Conditions::default().with_sides(Sides::One), 0.1).unwrap();
    assert_same_intervals(&one_sided, &predicted(Conditions::default(), 0.05).unwrap(), 1e-11);
}

#[test]
fn a_claim_for_all_times_refuses_an_equation_that_ties_anything_to_the_time() {
    let check = |coverage, condition: &str| {
        let claim = Guarantee::new(coverage, Sampling::Adaptive, NoiseClass::SubGaussian);
        let check = formula("(B + R*sqrt((log_det + 2*L)/lambda))*sd_gp", claim);
        check.with_assumption(condition).unwrap()
    };
    let ties =
        ["lambda = 0.1*D", "1 <= D = lambda/R^2", "delta*D^2 = 0.1", "N = D", "B - ln(D) = 0"];
    for coverage in [Coverage::AllTimes, Coverage::AllCandidatesAllTimes] {
        for check in ties.map(|tie| check(coverage, tie)) {
            for error in [check.run().unwrap_err(), check.compare().unwrap_err()] {
                assert!(error.to_string().contains("change with D"), "{error}");
            }
        }
    }
    for (coverage, condition) in [(Coverage::AllPoints, ties[0]), (Coverage::AllTimes, "D = 7")] {
        assert!(check(coverage, condition).compare().unwrap().backed_by.is_some(), "{condition}");
    }
}

#[test]
fn a_horizon_counts_however_far_it_is() {
    let claim =
        Guarantee::new(Coverage::AllCandidatesAllTimes, Sampling::Fixed, NoiseClass::SubGaussian);
    let backing = |share: &str, condition: &str| {
        let check = formula(&format!("b + sqrt(2*ln(2*N/({share})))*sd_wk"), claim);
        check.with_assumption(condition).unwrap().compare().unwrap().backed_by
    };
    assert!(backing("delta^2", "D <= 1/delta").is_some());
    assert!(backing("delta*exp(-B)", "exp(B) >= D").is_some());
    assert_eq!(backing("delta^2", "D <= 1/delta^1.01"), None);
}

//! Bounds and attacks from outside the crate.

use wiener_kernel::Result;
use wiener_kernel::audit::conformance;
use wiener_kernel::bound::{Bound, Interval, Posterior, Prediction, Predictor};
use wiener_kernel::check::{Attack, Parameter, Setting, Target, Trials};
use wiener_kernel::regression::{Estimate, Model};

use super::*;

/// A built-in bound with each interval changed, that says only what it is told to of being linear.
struct Changed(Arc<dyn Bound>, fn(&Posterior<'_>, Interval) -> Interval, bool);

impl Bound for Changed {
    fn name(&self) -> &str {
        "changed"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        self.0.guarantee()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(self.0.intervals(posterior)?.into_iter().map(|own| self.1(posterior, own)).collect())
    }
    fn is_linear(&self) -> bool {
        self.2
    }
    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        self.0.other_ridges(model)
    }
}

fn narrowed(interval: Interval, factor: f64) -> Interval {
    Interval::around(interval.centre(), factor * interval.width() / 2.0)
}

#[test]
fn a_bound_that_is_not_known_to_be_linear_is_refuted_by_fresh_trials() {
    for name in sampled(["wiener-uniform", "mixture-dual", "wiener-optimal"], 3) {
        let bound = Changed(named(name), |_, own| narrowed(own, 0.93), false);
        let found = Check::new(Arc::new(bound))
            .run()
            .map(without_faulty_attack)
            .unwrap()
            .counterexample
            .expect(name);
        assert!(found.method == Method::Trials && found.ci_low > found.delta, "{found}");
    }
}

#[test]
fn an_exactly_tight_bound_survives_trials_too() {
    for seed in 1..=effort(1, 5 * depth()) {
        let bound = Changed(named("wiener-exact"), |_, own| own, false);
        assert_eq!(
            Check::new(Arc::new(bound))
                .with_seed(seed)
                .run()
                .map(without_faulty_attack)
                .unwrap()
                .counterexample,
            None
        );
    }
}

#[test]
fn a_false_claim_to_be_linear_does_not_refute_a_valid_bound() {
    let check = Check::new(Arc::new(Changed(named("mixture-dual"), |_, own| own, true)));
    assert_eq!(
        effort(check.clone().with_only(&["scales"]), check)
            .run()
            .map(without_faulty_attack)
            .unwrap()
            .counterexample,
        None
    );
}

#[test]
fn a_mistake_on_either_side_alone_is_found() {
    let low: fn(&Posterior<'_>, Interval) -> Interval =
        |_, own| Interval { lower: narrowed(own, 0.9).lower, upper: f64::INFINITY };
    let high: fn(&Posterior<'_>, Interval) -> Interval =
        |_, own| Interval { lower: f64::NEG_INFINITY, upper: narrowed(own, 0.9).upper };
    for change in [low, high] {
        let outcome = Check::new(Arc::new(Changed(named("mixture"), change, true))).run();
        assert_eq!(outcome.unwrap().verdict, Verdict::Refuted);
    }
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_users_attack_refutes_a_wrong_bound_and_not_a_right_one() {
    let wrong = own_attack::check("b + z(delta/2)*R/sqrt(D + 1)").unwrap();
    let found = wrong.run().map(without_faulty_attack).unwrap().counterexample.unwrap();
    assert!(found.attack == "between" && found.parameters.get("n").is_some());
    assert!(wrong.example(&found).unwrap_err().to_string().contains("keeps no record"));
    let right = own_attack::check("b + z(delta/2)*sd_wk").unwrap();
    assert_eq!(right.run().map(without_faulty_attack).unwrap().counterexample, None);
}

/// f = 0 is read once, in a regression of the attack's own. It asks for the parameter of this name.
struct OneReading(&'static str);

impl Attack for OneReading {
    fn name(&self) -> &str {
        "one-reading"
    }
    fn objection(&self, _claim: Guarantee) -> Option<String> {
        None
    }
    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        Vec::from_iter((claim != POINTWISE).then(|| Parameter::real("offset", 1e-3, 1.0)))
    }
    fn observations(&self, _setting: &Setting) -> f64 {
        1.0
    }
    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let (model, x) = (target.model(), line(&[1.0 + target.setting().get(self.0)]));
        let predictor =
            Predictor::new(model.clone(), target.bound().clone(), target.delta(), x.clone())?;
        let Prediction { sd_wk, intervals, .. } = predictor.predict(&x, &[0.0], &x)?;
        Ok(Box::new(move |draw| {
            let moved = Interval::around(sd_wk[0] * draw.normal(), intervals[0].width() / 2.0);
            Ok(f64::from(target.leaves_out(moved, 0.0)))
        }))
    }
    fn explain(&self, _target: &Target<'_>) -> Result<String> {
        Ok(String::new())
    }
}

#[test]
fn an_attack_may_fit_its_own_regression_but_not_misspell_a_parameter() {
    let run = |factor: f64, name| {
        let check = formula(&format!("b + {factor}*z(delta/2)*sd_wk"), POINTWISE);
        check.with_attack(OneReading(name)).with_only(&["one-reading"]).run()
    };
    assert_eq!(run(0.7, "offset").unwrap().verdict, Verdict::Refuted);
    // The slack is measured through `leaves_out`, which must apply the search's factor.
    let wide = run(2.0, "offset").unwrap();
    assert!(wide.verdict == Verdict::Survived && (0.3..0.51).contains(&wide.slack), "{wide:?}");
    let error = run(1.0, "ofset").unwrap_err().to_string();
    assert!(error.contains("\"ofset\"") && error.contains("\"offset\""), "{error}");
}

/// Hoeffding's bound, which describes itself by this text.
struct Described(&'static str);

impl Bound for Described {
    fn name(&self) -> &str {
        "described"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Some(POINTWISE)
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        bound::Wiener.intervals(posterior)
    }
    fn formula(&self) -> &str {
        self.0
    }
}

#[test]
fn the_words_for_people_do_not_change_a_comparison() {
    let compared = |text| Check::new(Arc::new(Described(text))).compare().unwrap();
    assert!(compared("").backed_by.is_some());
    for text in ["b + 2*sd_wk", "b + min(7e5, L)*sd_wk", "see the paper"] {
        assert_eq!(compared(text), compared(""), "{text}");
    }
}

/// A valid bound that says it uses no weights, widened by this function.
struct Undeclared(fn(&Posterior<'_>, &Estimate) -> f64, Option<Guarantee>);

impl Bound for Undeclared {
    fn name(&self) -> &str {
        "undeclared"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        self.1
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let usual =
            bound::Mixture.intervals(posterior)?.into_iter().zip(posterior.estimates().iter());
        let widened = |(usual, x): (Interval, Estimate)| {
            Interval::around(usual.centre(), usual.width() / 2.0 + self.0(posterior, &x))
        };
        Ok(usual.map(widened).collect())
    }
    fn is_linear(&self) -> bool {
        true
    }
    fn reads_weights(&self) -> bool {
        false
    }
    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        vec![2.0 * model.ridge()]
    }
}

#[test]
fn a_bound_that_uses_the_weights_and_denies_it_is_told_the_cause_and_the_cure() {
    let uses: [fn(&Posterior<'_>, &Estimate) -> f64; 7] = [
        |_, x| x.worst_bias(),
        |_, x| 1e-9 * x.sd_wk(),
        |_, x| x.raw_variance_wk().abs(),
        |posterior, x| if posterior.delta() < 1e-8 { x.sd_wk() } else { 0.0 },
        |posterior, x| if posterior.estimates().observations() > 5000 { x.sd_wk() } else { 0.0 },
        |_, x| x.worst_bias().min(0.01 * x.sd_gp()),
        |posterior, _| posterior.other_ridges()[0].get(0).unwrap().worst_bias(),
    ];
    let is_explained =
        |text: &str| text.contains("`sd_wk`") && text.contains("Remove its `reads_weights`");
    let warnings = |bound| {
        Check::new(Arc::new(bound))
            .with_only(&["spikes"])
            .run()
            .map(|outcome| without_faulty_attack(outcome).warnings)
    };
    let claim = bound::Wiener.guarantee();
    for (number, widening) in uses.into_iter().enumerate() {
        for claim in [claim, None] {
            let failure = conformance(Undeclared(widening, claim)).unwrap_err().to_string();
            assert!(is_explained(&failure), "{number}: {failure}");
        }
    }
    assert!(is_explained(&warnings(Undeclared(uses[0], claim)).unwrap_err().to_string()));
    assert_eq!(warnings(Undeclared(|_, x| x.sd_gp() + x.mean_error(), claim)).unwrap(), [""; 0]);
}

#[test]
fn a_bound_may_add_to_the_number_of_candidates() {
    let widen: fn(&Posterior<'_>, Interval) -> Interval =
        |posterior, own| narrowed(own, 1.0 + ((posterior.candidates() + 1) as f64).recip());
    let check = Check::new(Arc::new(Changed(named("wiener-uniform"), widen, true)));
    assert_eq!(
        check.with_only(&["sphere"]).run().map(without_faulty_attack).unwrap().standing,
        Standing::Backed
    );
}

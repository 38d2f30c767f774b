//! The comparison with theorems, and the attacks that it aims.

use wiener_kernel::Result;
use wiener_kernel::bound::{Bound, Interval, Posterior};
use wiener_kernel::formula::Symbol;
use wiener_kernel::regression::Estimate;

use super::*;

const ANYTIME: Guarantee =
    Guarantee::new(Coverage::AllTimes, Sampling::Adaptive, NoiseClass::SubGaussian);
const MIXTURE: &str = "sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp";

#[test]
fn a_lower_order_term_that_is_shaved_is_not_backed() {
    let shaved = formula(&MIXTURE.replace("2*L", "1.9*L"), ANYTIME);
    for seed in 1..=effort(1, 3 * depth()) {
        assert_eq!(shaved.clone().with_seed(seed).compare().unwrap().backed_by, None);
    }
}

#[test]
fn a_shortfall_is_found_however_small_or_far_out() {
    let factors = [
        "(1 - 1e-10)",
        "min(1, 1e17/(D + 1))",
        "min(1, max(0.9, 1e45*R))",
        "min(1, max(0.9, 1e250*delta))",
        "min(1, max(0.9, 1e19/N))",
        "min(1, max(0.9, 1e12/(log_det + 1e-9)))",
        "min(1, max(0.9, 1e20*B, 1e20/lambda, 1e14/(D + 1), 1e60*delta))",
        "min(1, max(0.9, 1e40*B/R, 1e20/lambda, 1e17/(D + 1), 1e17/N, 1e200*delta, 1e9*k_xx))",
        "min(1, 0.9 + abs(D - 123457))",
        "min(1, 0.999 + (L - 17)^2 + ln((D + 1)/300)^2)",
        "min(1, 0.9 + abs(sd_gp^2/k_xx - 0.3)*20)",
    ];
    sampled(factors, 4).into_iter().for_each(|factor| {
        let check = formula(&format!("b + {factor}*z(delta/2)*sd_wk"), POINTWISE);
        for seed in 1..=depth() {
            let comparison = check.clone().with_seed(seed).compare().unwrap();
            assert!(comparison.nearest.is_some(), "{factor}, seed {seed}");
        }
    });
    let claim = Guarantee::new(Coverage::AllCandidates, Sampling::Fixed, NoiseClass::Gaussian);
    let capped = formula("b + z(delta/(2*min(N, 1e30)))*sd_wk", claim);
    assert_eq!(capped.compare().unwrap().backed_by, None);
}

#[test]
fn an_open_claim_names_a_place_at_which_a_hand_gets_its_ratio() {
    let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Bounded);
    let outcome =
        formula("b + z(delta/11.4)*sd_wk", claim).run().map(without_faulty_attack).unwrap();
    assert_eq!((outcome.standing, outcome.verdict), (Standing::Open, Verdict::Survived));
    let nearest = outcome.comparison.nearest.unwrap();
    let [b, sd, delta] = ["b", "sd_wk", "delta"].map(|name| nearest.at.get(name).unwrap());
    let width = nearest.ratio * (b + (2.0 * (2.0 / delta).ln()).sqrt() * sd);
    assert!(nearest.theorem == "Hoeffding's inequality" && nearest.ratio < 0.97);
    assert_close(tail((width - b) / sd), delta / 11.4, 1e-9);
}

#[test]
fn the_attacks_follow_a_shortfall_past_their_usual_ranges() {
    for cap in sampled(["1e20/R", "1e25*lambda", "1e15/(D + 1)", "1e15/N", "1e40*delta"], 4) {
        let text = format!("b + min(1, max(0.8, {cap}))*z(delta/2)*sd_wk");
        assert_eq!(
            formula(&text, POINTWISE).run().map(without_faulty_attack).unwrap().standing,
            Standing::Refuted,
            "{cap}"
        );
    }
}

/// Each is exactly tight, and is made open by a dip at a k(x,x) that no attack tries.
#[test]
fn attacks_that_are_aimed_far_out_refute_no_valid_bound() {
    use {Coverage::*, NoiseClass::*};
    let tight = [
        ("b + z(delta/2)*sd_wk", Guarantee::new(OnePoint, Sampling::Fixed, Gaussian)),
        ("b + sqrt(D)*sd_wk", Guarantee::new(OnePoint, Sampling::Adaptive, Bounded)),
        ("b + sqrt(D/delta)*sd_wk", Guarantee::new(AllPoints, Sampling::Adaptive, FiniteVariance)),
        (MIXTURE, ANYTIME),
    ];
    let far = [
        "1e29/R, 1e29*B",
        "1e29*R, 1e29/B",
        "1e29/lambda, 1e17/(D + 1)",
        "1e29*lambda, 1e99*delta",
    ];
    let all = tight.into_iter().flat_map(|bound| far.map(|far| (bound, far)));
    sampled(all, 16).into_iter().for_each(|((text, claim), far)| {
        let dipped = format!("({text})*min(1, max(0.5, 1e70/k_xx, {far}))");
        let outcome = formula(&dipped, claim).run().map(without_faulty_attack).unwrap();
        assert_eq!(outcome.counterexample, None, "{dipped}");
        assert!(outcome.comparison.nearest.is_some(), "{dipped}");
    });
}

struct Own(fn(&Posterior<'_>, &Estimate) -> f64);

impl Bound for Own {
    fn name(&self) -> &str {
        "own"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Some(ANYTIME)
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        Ok(posterior.around_mean(|x| self.0(posterior, x)))
    }
}

/// `abbasi-yadkori` with this value for the log-determinant.
fn with_log_det(posterior: &Posterior<'_>, x: &Estimate, log_det: f64) -> f64 {
    let (model, level) = (posterior.model(), -posterior.delta().ln());
    let radius = model.noise_sd() * ((log_det + 2.0 * level) / model.ridge()).sqrt();
    (model.norm_bound() + radius) * x.sd_gp()
}

#[test]
fn a_multiple_of_a_theorem_is_called_that_much_wider_even_where_its_width_is_cut_off() {
    let widest = |own: Own| Check::new(Arc::new(own)).compare().unwrap().widest_ratio.unwrap();
    fn mixture(posterior: &Posterior<'_>, x: &Estimate) -> f64 {
        let bias = posterior.model().norm_bound() * x.sd_gp();
        let (model, level) = (posterior.model(), -posterior.delta().ln());
        let squared = (posterior.estimates().log_det() + 2.0 * level) / model.ridge();
        bias.hypot(model.noise_sd() * squared.sqrt() * x.sd_gp())
    }
    assert_close(widest(Own(mixture)), 1.0, 1e-6);
    // From √2 up, the self-normalised bound would back it too.
    assert_close(widest(Own(|posterior, x| 1.2 * mixture(posterior, x))), 1.2, 1e-6);
}

#[test]
fn only_a_width_that_is_a_function_of_the_symbols_is_compared() {
    let compared = |bound: Arc<dyn Bound>| Check::new(bound).compare().unwrap();
    let right = Own(|posterior, x| with_log_det(posterior, x, posterior.estimates().log_det()));
    assert!(compared(Arc::new(right)).backed_by.is_some());
    let reads_readings = Own(|posterior, x| {
        with_log_det(
            posterior,
            x,
            posterior.estimates().log_det() + posterior.estimates().data_fit().1,
        )
    });
    let reads_kernel = Own(|posterior, x| {
        let variance = posterior.model().kernel().covariance(&[1.0], &[1.0]);
        with_log_det(posterior, x, posterior.estimates().log_det() + variance)
    });
    let blurred = Formula::new("own", &format!("0.5*{MIXTURE} + 1e300 - 1e300")).unwrap();
    let cases: [(Arc<dyn Bound>, &str); 4] = [
        (Arc::new(reads_readings), "the readings"),
        (Arc::new(reads_kernel), "the kernel"),
        (named("mixture-dual"), "other ridges"),
        (Arc::new(blurred.with_claim(ANYTIME)), "rounding"),
    ];
    for (bound, reason) in cases {
        let comparison = compared(bound);
        assert!(
            comparison.backed_by.is_none()
                && comparison.not_compared_because.unwrap().contains(reason)
        );
    }
}

#[test]
fn what_is_known_of_the_candidates_says_nothing_of_inputs_off_them() {
    let by_gain = Own(|posterior, x| {
        let gain = posterior.max_information_gain(posterior.estimates().observations());
        with_log_det(posterior, x, 2.0 * gain.unwrap())
    });
    assert!(Check::new(Arc::new(by_gain)).compare().unwrap().nearest.is_some());
}

/// Each is wide enough for any D, N and δ that a regression can be given, and wrong in the limit.
#[test]
fn no_constant_stands_in_for_growth() {
    let union =
        Guarantee::new(Coverage::AllCandidatesAllTimes, Sampling::Fixed, NoiseClass::Gaussian);
    for (text, claim) in [
        ("b + 100*sd_wk", POINTWISE),
        ("b + sqrt(2*ln(1e45*N/delta))*sd_wk", union),
        ("b + sqrt(2*ln(1e25*(D + 1)^2/delta))*sd_wk", union),
        ("(B + 1e12*R*sqrt((1 + L)/lambda))*sd_gp", ANYTIME),
    ] {
        assert!(formula(text, claim).compare().unwrap().nearest.is_some(), "{text}");
    }
}

#[test]
fn a_dip_is_found_however_its_place_is_spelled() {
    for place in ["7e5", "7e+5", "700*1000", "(699999 + 1)", "sqrt(49e10)", "-(-7E5)"] {
        let text = format!("b + z(delta/2)*sd_wk*(1 - 0.5*exp(-(D - {place})^2))");
        let nearest = formula(&text, POINTWISE).compare().unwrap().nearest.expect(place);
        assert_eq!(nearest.at.get("D"), Some(7e5), "{place}");
    }
}

#[test]
fn a_wrong_entry_in_a_table_of_quantiles_is_not_backed() {
    for wrong in sampled([0.01, 0.2, 0.05, 0.025, 0.005, 0.001, 1e-6], 2) {
        let function = Formula::from_fn("table", move |symbols| {
            let delta = symbols.shared(Symbol::Delta)?.unwrap();
            let beta = if delta == wrong { 1.0 } else { (2.0 * (2.0 / delta).ln()).sqrt() };
            let pairs = symbols.each(Symbol::WorstBias).zip(symbols.each(Symbol::SdWk));
            Ok(pairs.map(|(bias, sd)| bias + beta * sd).collect())
        });
        let check = Check::new(Arc::new(function.unwrap())).with_claim(POINTWISE);
        let nearest = check.compare().unwrap().nearest;
        assert_eq!(nearest.and_then(|nearest| nearest.at.get("delta")), Some(wrong));
    }
}

/// The normal quantile is below √(2L) at every δ, and by less and less.
#[test]
fn the_normal_quantile_backs_a_width_at_any_level() {
    let claim = Guarantee::new(Coverage::AllCandidates, Sampling::Fixed, NoiseClass::Gaussian);
    for (text, claim) in
        [("b + sqrt(2*L)*sd_wk", POINTWISE), ("b + sqrt(2*(ln(N) + L))*sd_wk", claim)]
    {
        assert!(formula(text, claim).compare().unwrap().backed_by.is_some(), "{text}");
    }
    // This one touches the folded normal's quantile to second order in a small bias.
    let root =
        formula("z(delta/2)*sqrt(b^2 + sd_wk^2)", POINTWISE).with_assumption("delta <= 0.05");
    assert!(root.unwrap().compare().unwrap().backed_by.is_some());
}

/// Each falls short only where δ is too small for a double.
#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn a_width_that_overflows_is_not_taken_for_a_wide_one() {
    let capped = |level: &str| format!("b + sqrt(2*min({level}, 1000 + 0.99*{level}))*sd_wk");
    let levels =
        ["(L + 1)", "ln(2/delta)", "(1 - ln(delta))", "ln(1 + 2/delta)", "2*ln(sqrt(2/delta))"];
    for level in levels {
        let short = formula(&capped(level), POINTWISE).compare().unwrap();
        assert_eq!(short.backed_by, None, "{level}");
    }
    let quantile = formula("b + min(z(delta/2), 10 + 0.9*z(delta/2))*sd_wk", POINTWISE);
    assert_eq!(quantile.compare().unwrap().backed_by, None);
    for level in sampled(levels, 3) {
        let whole = formula(&format!("b + sqrt(2*{level})*sd_wk"), POINTWISE).compare().unwrap();
        assert!(whole.backed_by.is_some(), "{level}");
    }
}

#[test]
fn a_backed_claim_says_that_it_is_not_proved_and_how_far_the_search_went() {
    let typed = formula(MIXTURE, ANYTIME).compare().unwrap().to_string();
    assert!(typed.contains("but not proved") && typed.contains("up to 1e100,"), "{typed}");
    assert!(typed.ends_with("for δ ≤ ½ at most 0.1% wider."), "{typed}");
    let built_in = Check::new(named("mixture")).compare().unwrap().to_string();
    assert!(built_in.contains("up to 1e19,"), "{built_in}");
}

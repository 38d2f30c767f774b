//! **Finding 3.** At one x and a fixed design Theorem 1 is correct, and conservative: Hoeffding's
//! inequality and the triangle inequality both give something away.

use wiener_kernel::simulate::Design;

use crate::kit::runner::statement;
use crate::kit::settings::audit;
use crate::support::reference::cases;
use crate::support::*;

statement! { "Finding 3":
    the_worst_case_miss_rate_is_that_of_the_reference_and_far_below_delta,
    the_exact_and_the_optimal_interval_take_up_the_slack,
}

fn the_worst_case_miss_rate_is_that_of_the_reference_and_far_below_delta() {
    for case in cases("good") {
        let audit = audit(&case.model, &case.at, &["wiener"], case.delta)
            .with_design(Design::Points(case.x.clone()));
        let rates = audit.with_trials(1).run().unwrap().remove(0).along.exact_miss_rate.unwrap();
        for (rate, expected) in rates.into_iter().zip(case.values("wiener_worst_miss_rate")) {
            assert_close(rate, expected, 1e-6);
            assert!(rate < case.delta / 5.0);
        }
    }
}

fn the_exact_and_the_optimal_interval_take_up_the_slack() -> String {
    let case = cases("good").remove(0);
    let count = case.x.len();
    assert_eq!((count, case.delta), (30, 0.001));
    let candidates = wiener_kernel::Points::line(-5.0, 5.0, 101).unwrap();
    let audit =
        audit(&case.model, &candidates, &["wiener", "wiener-exact", "wiener-optimal"], 0.001);
    let findings = audit.with_design(Design::Points(case.x)).with_trials(1).run().unwrap();
    let rates: Vec<f64> = findings.iter().map(|finding| finding.exact_miss_rate.unwrap()).collect();
    let savings: Vec<f64> =
        findings.iter().map(|finding| 1.0 - finding.mean_width / findings[0].mean_width).collect();

    assert_close(rates[0], 4.9e-5, 0.02);
    assert_close(rates[1], 0.001, 1e-6);
    assert_close(rates[2], 0.001, 1e-6);
    assert!((savings[1] - 0.16).abs() < 0.01 && (savings[2] - 0.22).abs() < 0.01);
    let [exact, optimal] = [1, 2].map(|bound| 100.0 * savings[bound]);
    format!(
        "on {count} points at δ = {}, the worst-case miss rate is {:.1e}; `wiener-exact` is {exact:.0}% narrower, and `wiener-optimal` {optimal:.0}%",
        case.delta, rates[0]
    )
}

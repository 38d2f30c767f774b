//! **Remark 1.** Theorem 1 of Fiedler et al. coincides with Abbasi-Yadkori's bound for a ridge up
//! to 1, and is more conservative above.

use std::cell::Cell;

use crate::kit::evidence::Margin;
use crate::kit::generate::*;
use crate::kit::runner::statement;
use crate::support::*;

statement! { "Remark 1":
    fiedler_anytime_is_abbasi_yadkori_up_to_ridge_1_and_wider_above,
}

fn fiedler_anytime_is_abbasi_yadkori_up_to_ridge_1_and_wider_above() -> String {
    let (margin, equal) = (Margin::of("ratio of the two widths"), Cell::new(0));
    let tried = for_all(case(any_kernel, MODERATE_NOISE), |case| {
        let [first, second] = ["abbasi-yadkori", "fiedler-anytime"]
            .map(|bound| half_widths(&case.model(1.0), bound, 0.01, &case.x, &case.at));
        if case.noise_sd > 1.0 {
            first.iter().zip(second).for_each(|(&first, second)| margin.below(first, second));
        } else {
            assert_eq!(first, second);
            equal.update(|count| count + 1);
        }
    });
    assert!(equal.get() > 0, "no case has a ridge of at most 1");
    format!("{tried}; equal in the {} with σ_M ≤ 1, and above that {margin}", equal.get())
}

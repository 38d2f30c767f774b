//! **Remark 4.** σ_WK²(x) ≤ σ_GP²(x) is strict, except where φ(x) = 0, that is, k(x,x) = 0.
//!
//! It needs σ_M > 0: without noise both vanish at the data.

use num_traits::Zero;
use wiener_kernel::kernel::Polynomial;
use wiener_kernel::regression::Fit;

use crate::kit::exact::{FeatureSpace, check};
use crate::support::*;

#[test]
fn the_variances_are_equal_exactly_where_the_features_vanish() {
    fn property(space: FeatureSpace) -> bool {
        let ((variance_gp, variance_wk), estimate) = (space.variances(), space.estimate());
        let vanishes = space.phi().iter().all(Zero::is_zero);
        (variance_wk == variance_gp) == vanishes
            && (estimate.raw_variance_wk() < estimate.raw_variance_gp()) != vanishes
    }
    check(property as fn(FeatureSpace) -> bool);
}

#[test]
fn both_vanish_at_the_origin_of_a_linear_kernel() {
    let fit = Fit::new(
        &model(Polynomial::new(1.0, 0.0, 1).unwrap(), 0.5, 1.0),
        &line(&[1.0, 2.0]),
        &[1.0, 2.0],
    )
    .unwrap();
    let estimate = fit.estimates(&line(&[0.0])).unwrap().get(0).unwrap();
    assert_eq!((estimate.raw_variance_gp(), estimate.raw_variance_wk()), (0.0, 0.0));
}

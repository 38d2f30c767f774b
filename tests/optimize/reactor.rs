//! The Williams–Otto reactor of the tutorial.

use crate::support::effort;
use crate::{campaign, plant};

#[test]
fn the_plant_has_its_published_optimum_and_safe_point() {
    let [profit, x_a, x_g] = plant::steady_state(4.3894, 80.495);
    assert!(
        (profit - 75.82).abs() < 0.01 && (x_a - 0.12).abs() < 1e-5 && (x_g - 0.08).abs() < 1e-5
    );
    assert!(
        (plant::steady_state(6.9, 83.0)[0] + 65.69).abs() < 0.01 && plant::is_safe(&[6.9, 83.0])
    );
    assert!(!plant::is_safe(&[4.0, 100.0]) && !plant::is_safe(&[4.0, 70.0]));
}

/// The guarantee allows each run an unsafe step with probability 0.01. The bound is far from tight
/// here, so this is a seeded record of what happens and not a consequence of the theorem.
#[test]
fn campaigns_stay_safe_and_find_a_good_profit() {
    let (unsafe_steps, median_profit) =
        campaign::summary(&campaign::problem().unwrap(), effort(10, 100)).unwrap();
    assert_eq!(unsafe_steps, 0);
    assert!((68.0..=74.54).contains(&median_profit), "{median_profit}");
}

//! How near each attack came to refuting a claim.
//!
//! An attack searches for settings in which the bound misses often. Its **calls** are the highest
//! miss rates that it found, one for each band of δ. Their **ratio** is the miss rate over δ, and
//! one above 1 refutes the claim. Both axes hold logarithms to the base 10.

use wiener_kernel::check::{Call, Outcome};

use super::title;
use crate::plot::draw::palette::{GREY, PALETTE};
use crate::plot::draw::{Panel, Point, Scale, Shape, Span};

/// The lower end of the y axis, its *floor*, lies between the ratios 1e-6 and 0.1. An attack that
/// never comes near must not stretch the axis for the others, so lower calls are drawn on the floor.
const LOWEST_FLOOR: f64 = -6.0;
const HIGHEST_FLOOR: f64 = -1.0;
/// The x axis reaches down to δ = 1e-9 at least.
const LOG_DELTA_SHOWN: f64 = -9.0;

/// A curve for each attack: its ratio against δ.
pub fn closest_calls(subject: &str, outcome: &Outcome) -> Panel {
    let calls: Vec<&Call> = outcome.attacks.iter().flat_map(|attack| &attack.calls).collect();
    let near_heights = calls.iter().map(|call| height(call)).filter(|&y| y > LOWEST_FLOOR);
    let floor = near_heights.fold(HIGHEST_FLOOR, f64::min).floor();
    // The first power of ten above both the highest ratio and 1.
    let top = outcome.closest_call.ratio().log10().max(0.0).floor() + 1.0;
    let y_label = if calls.iter().any(|call| height(call) < floor) {
        "miss rate / δ (or less, at the floor)"
    } else {
        "miss rate / δ"
    };
    let mut panel = Panel::new(title(subject, "the attacks' closest calls"), "δ", y_label)
        .with_scales(Scale::Logarithmic, Scale::Logarithmic)
        .with_y_span(Span { low: floor, high: top });

    // The line of the ratio 1, as far as δ = 1.
    let left = calls.iter().map(|call| call.delta.log10()).fold(LOG_DELTA_SHOWN, f64::min);
    panel.add(Shape::Dashes(vec![(left, 0.0), (0.0, 0.0)]), GREY, "refuted above");

    let colours = PALETTE.into_iter().filter(|&colour| colour != GREY).cycle();
    for (attack, colour) in outcome.attacks.iter().zip(colours) {
        let place = |call: &Call| (call.delta.log10(), height(call).max(floor));
        let points: Vec<Point> = attack.calls.iter().map(place).collect();
        if !points.is_empty() {
            panel.add(Shape::Line(points.clone()), colour, &attack.name);
            panel.add(Shape::Dots(points), colour, "");
        }
    }
    panel
}

fn height(call: &Call) -> f64 {
    call.ratio().log10()
}

//! Chooses the theorems that a proof should aim at.
//!
//! The search is slow, so the width is first compared with each theorem at some *probes*, which are
//! random values for the symbols. A theorem that is wider at any probe cannot be reached. Of the
//! others, the closest is likely to have the shortest proof.

use crate::suite::check::compare::theorems::Theorem;
use crate::suite::formula::{Formula, Leeway, Quantities};

/// Near δ = 1, rounding alone can make a width this share of a theorem's.
const ALMOST_ONE: f64 = 1.0 - 1e-5;
/// The most that one probe adds to a distance, so that a single wild ratio does not decide it.
const FAR: f64 = 10.0;

/// One of a theorem's formulas.
pub(super) struct Target<'a> {
    pub theorem: &'a str,
    pub formula: &'a str,
    distance: usize,
}

/// The targets that the `width` is not below at any probe, the closest first.
pub(super) fn closest_targets<'a>(
    width: &Formula,
    theorems: &'a [Theorem],
    probes: &[Quantities],
) -> Vec<Target<'a>> {
    let widths = Vec::from_iter(probes.iter().map(|probe| upper_value(width, probe).max(0.0)));
    // Only a width that takes a minimum itself needs the smaller of two theorems.
    let has_min = width.understood().contains("min(");

    let mut targets = Vec::new();
    for theorem in theorems.iter().filter(|theorem| has_min || !theorem.is_compound) {
        // A theorem comes with formulas, none of which is narrower than it. So a width that is
        // below the theorem is below them all, and they need not be parsed. `level` is ln(1/δ).
        let of_theorem = probes.iter().map(|probe| theorem.half_width(probe, probe.level));
        if distance_above(&widths, of_theorem).is_none() {
            continue;
        }
        for text in &theorem.formulas {
            let Ok(formula) = Formula::new("theorem", text) else { continue };
            let of_formula = probes.iter().map(|probe| upper_value(&formula, probe));
            if let Some(distance) = distance_above(&widths, of_formula) {
                targets.push(Target { theorem: &theorem.name, formula: text, distance });
            }
        }
    }
    targets.sort_by_key(|target| target.distance);
    targets
}

/// The formula's value at exactly these symbols, rounded up by interval arithmetic.
pub(super) fn upper_value(formula: &Formula, at: &Quantities) -> f64 {
    formula.value_at(at, Leeway::NONE).high
}

/// The sum of ln(width/target) over the probes, or `None` if a width is below its target. It is a
/// whole number, so that rounding does not order targets that are alike.
fn distance_above(widths: &[f64], targets: impl Iterator<Item = f64>) -> Option<usize> {
    let mut distance = 0.0;
    for (width, target) in widths.iter().zip(targets) {
        let ratio = width / target.max(0.0);
        if ratio <= ALMOST_ONE {
            return None;
        }
        // An undefined ratio counts as far.
        distance += ratio.ln().min(FAR);
    }
    Some(distance as usize)
}

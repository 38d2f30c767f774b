//! How far some values are from meeting a side condition `small <= large`.
//!
//! A search moves a symbol until this *excess* is 0. It only guides, so it need not be exact. But it
//! must keep its slope over hundreds of decades, which is why it is a logarithm.

use super::balance::BothSides;
use super::nearby::Nearby;
use super::quantities::Quantities;
use super::relation::Relation;

/// A search aims this far inside the edge of an inequality, so that rounding does not undo it.
const INSIDE: f64 = 2.5e-13;
/// Past this logarithm a number is out of the range of doubles.
const FAR_LOGARITHM: f64 = 700.0;

impl Relation {
    /// ln(small/large), or something else of that sign where there is no such logarithm. For an
    /// inequality it is 0 just inside the edge.
    pub fn excess(&self, at: &Quantities) -> f64 {
        let excess = match self.quick_values(at) {
            Some(BothSides { small, large }) if (small / large).is_normal() => (small / large).ln(),
            _ => self.careful_excess(at),
        };
        excess + if self.is_equation() { 0.0 } else { INSIDE }
    }

    /// For sides that are not positive, have lost digits, or are out of the range of doubles.
    fn careful_excess(&self, at: &Quantities) -> f64 {
        let BothSides { small, large } =
            self.careful_values(&Nearby::exactly(at)).map(|side| side.wide());
        if !small.is_positive() || !large.is_positive() {
            // This grows like a logarithm, and takes either sign.
            return (small.value.middle() - large.value.middle()).asinh();
        }
        let ratio = small.value.middle() / large.value.middle();
        if ratio.is_normal() && small.value.is_sharp() && large.value.is_sharp() {
            ratio.ln()
        } else {
            difference_of_logarithms(small.log_size().middle(), large.log_size().middle())
        }
    }
}

/// Two that are both far out are compared by their ratio, since their own last digits are large.
fn difference_of_logarithms(first: f64, second: f64) -> f64 {
    let is_far = first.min(second) > FAR_LOGARITHM || first.max(second) < -FAR_LOGARITHM;
    if is_far { first.signum() * (first / second).ln() } else { first - second }
}

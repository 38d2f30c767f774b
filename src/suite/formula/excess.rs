//! How far some values are from meeting a side condition `small <= large`.
//!
//! This *excess* is ln(small/large): positive where the condition is broken, and 0 on its *edge*,
//! where the sides are equal. A search moves a symbol until it is 0. The excess only guides, so it
//! need not be exact. But it must keep its slope over hundreds of decades, hence the logarithm.
//!
//! The sides are worked out in interval arithmetic, and the middle of each interval is taken. The
//! *quick* kind serves for most values, and the *careful* kind (`careful.rs`) for the rest.

use super::balance::BothSides;
use super::nearby::Nearby;
use super::quantities::Quantities;
use super::relation::Relation;

/// A search aims this far inside the edge of an inequality, so that rounding does not undo it.
const INSIDE: f64 = 2.5e-13;
/// Past this logarithm a number is out of the range of doubles.
const FAR_LOGARITHM: f64 = 700.0;

impl Relation {
    /// ln(small/large). Where that is out of reach, it is some other number with the sign of
    /// small − large. For an inequality it is shifted, so that it is 0 just inside the edge.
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
            self.careful_values(&Nearby::unmoved(at)).map(|side| side.wide());
        if !small.is_positive() || !large.is_positive() {
            // There is no logarithm. asinh of the difference has the right sign, and grows like one.
            return (small.value.middle() - large.value.middle()).asinh();
        }
        let ratio = small.value.middle() / large.value.middle();
        let have_digits = small.value.is_sharp() && large.value.is_sharp();
        if ratio.is_normal() && have_digits {
            ratio.ln()
        } else {
            // The logarithm of a side is known even if the side has overflowed or underflowed.
            difference_of_logarithms(small.log_size().middle(), large.log_size().middle())
        }
    }
}

/// `first` − `second`, unless both are far out on the same side. Their last digits may then be worth
/// more than the precision that a search asks for. So their ratio is taken, as ±ln(first/second),
/// with the sign that their difference has.
fn difference_of_logarithms(first: f64, second: f64) -> f64 {
    let is_far = first.min(second) > FAR_LOGARITHM || first.max(second) < -FAR_LOGARITHM;
    if is_far { first.signum() * (first / second).ln() } else { first - second }
}

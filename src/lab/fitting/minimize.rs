//! BFGS within limits on each variable, for the few variables of a kernel.

use nalgebra::{DMatrix, DVector};

/// The search ends after two steps in a row that each gain less than this.
const GAIN: f64 = 2e-3;

/// A local minimum near `start`, with its value. `cost` gives a value and its gradient, or `None`
/// where it has none.
pub(super) fn minimize(
    cost: impl Fn(&[f64]) -> Option<(f64, Vec<f64>)>,
    start: &[f64],
    limits: &[(f64, f64)],
) -> Option<(f64, Vec<f64>)> {
    let size = start.len();
    let within =
        |x: DVector<f64>| DVector::from_fn(size, |i, _| x[i].clamp(limits[i].0, limits[i].1));
    let at = |x: &DVector<f64>| {
        cost(x.as_slice()).map(|(value, slope)| (value, DVector::from_vec(slope)))
    };
    let mut x = within(DVector::from_column_slice(start));
    let (mut value, mut slope) = at(&x)?;
    let (mut inverse, mut stalls) = (DMatrix::<f64>::identity(size, size), 0);
    for iteration in 0..150 {
        // A variable that presses against its limit stays out of the step.
        let is_held = |i: usize| x[i] == if slope[i] > 0.0 { limits[i].0 } else { limits[i].1 };
        let free = DVector::from_fn(size, |i, _| f64::from(!is_held(i)));
        let direction = -(&inverse * slope.component_mul(&free)).component_mul(&free);
        let longest = (1.5 / direction.amax()).min(1.0);
        let step = (0..10).find_map(|halvings| {
            let next = within(&x + &direction * longest * 0.4f64.powi(halvings));
            let needed = value + 1e-4 * slope.dot(&(&next - &x)).min(0.0);
            at(&next).filter(|(own, _)| *own < needed).map(|found| (next, found))
        });
        let Some((next, (next_value, next_slope))) = step else { break };
        let (moved, change) = (&next - &x, (&next_slope - &slope).component_mul(&free));
        let curvature = moved.dot(&change);
        if curvature > 1e-10 {
            if iteration == 0 {
                inverse *= (curvature / change.norm_squared()).max(0.05);
            }
            let left = DMatrix::identity(size, size) - &moved * change.transpose() / curvature;
            inverse = &left * inverse * left.transpose() + &moved * moved.transpose() / curvature;
        } else {
            inverse *= 2.0;
        }
        stalls = if value - next_value < GAIN { stalls + 1 } else { 0 };
        (x, value, slope) = (next, next_value, next_slope);
        if stalls == 2 {
            break;
        }
    }
    Some((value, x.as_slice().to_vec()))
}

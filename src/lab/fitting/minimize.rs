//! BFGS within limits on each variable, for the few variables of a kernel.
//!
//! Each iteration goes downhill along −H·gradient, where H estimates the inverse of the Hessian. It
//! shortens that step until the cost falls by enough, and then corrects H by what the step showed.
//! A step that would pass a limit is cut off there.

use nalgebra::{DMatrix, DVector};

/// It bounds the time of a search that keeps gaining a little.
const MOST_ITERATIONS: usize = 150;
/// A step *stalls* if it gains less than this. In a log likelihood, so little means nothing.
const LEAST_GAIN: f64 = 2e-3;
/// The search ends after so many stalls in a row. One may be just a poor estimate H.
const MOST_STALLS: usize = 2;

/// No variable moves further in one step. They are logarithms, so this is a factor of about 4.5.
const LONGEST_MOVE: f64 = 1.5;
/// A step that fails is shortened by this factor. After so many tries the search ends.
const SHORTENING: f64 = 0.4;
const MOST_TRIES: i32 = 10;
/// A step must gain this share of what the gradient promises. That is Armijo's rule, at its usual value.
const SUFFICIENT_SHARE: f64 = 1e-4;

/// The correction of H divides by the curvature along the step, so it needs more than this.
const LEAST_CURVATURE: f64 = 1e-10;
/// Without curvature, H grows by this factor so that the next step is longer.
const GROWTH_WHERE_FLAT: f64 = 2.0;
/// The first step sets the scale of H, but no lower than this. A steep start would slow all later steps.
const LEAST_FIRST_SCALE: f64 = 0.05;

/// The range of one variable.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub low: f64,
    pub high: f64,
}

/// A function's value at one point, with its gradient.
pub(super) struct Evaluation {
    pub cost: f64,
    pub gradient: Vec<f64>,
}

/// The best point that a search has found.
pub(super) struct Minimum {
    pub cost: f64,
    pub at: Vec<f64>,
}

/// A local minimum near `start`. `evaluate` gives `None` where the function has no value, and so
/// does the search if that is so at the start.
pub(super) fn minimize(
    evaluate: impl Fn(&[f64]) -> Option<Evaluation>,
    start: &[f64],
    limits: &[Limits],
) -> Option<Minimum> {
    let function = Bounded { evaluate, limits };
    let mut current = function.at(DVector::from_column_slice(start))?;
    let mut inverse_hessian = DMatrix::<f64>::identity(start.len(), start.len());
    let mut stalls = 0;
    for iteration in 0..MOST_ITERATIONS {
        let free = function.free_variables(&current);
        let free_gradient = current.gradient.component_mul(&free);
        let direction = -(&inverse_hessian * free_gradient).component_mul(&free);
        let Some(next) = function.line_search(&current, &direction) else { break };

        let step = &next.x - &current.x;
        let gradient_change = (&next.gradient - &current.gradient).component_mul(&free);
        let curvature = step.dot(&gradient_change);
        if curvature > LEAST_CURVATURE {
            if iteration == 0 {
                // This estimates the inverse of the second derivative along the first step.
                let scale = curvature / gradient_change.norm_squared();
                inverse_hessian *= scale.max(LEAST_FIRST_SCALE);
            }
            inverse_hessian = corrected(inverse_hessian, &step, &gradient_change);
        } else {
            inverse_hessian *= GROWTH_WHERE_FLAT;
        }

        stalls = if current.cost - next.cost < LEAST_GAIN { stalls + 1 } else { 0 };
        current = next;
        if stalls == MOST_STALLS {
            break;
        }
    }
    Some(Minimum { cost: current.cost, at: current.x.as_slice().to_vec() })
}

/// The BFGS formula for the step s and the change y of the gradient:
/// (I − syᵀ/sᵀy)·H·(I − syᵀ/sᵀy)ᵀ + ssᵀ/sᵀy.
fn corrected(inverse_hessian: DMatrix<f64>, s: &DVector<f64>, y: &DVector<f64>) -> DMatrix<f64> {
    let curvature = s.dot(y);
    let projection = DMatrix::identity(s.len(), s.len()) - s * y.transpose() / curvature;
    &projection * inverse_hessian * projection.transpose() + s * s.transpose() / curvature
}

/// A function with limits on its variables.
struct Bounded<'a, F> {
    evaluate: F,
    limits: &'a [Limits],
}

/// A point within the limits, with the function there.
struct Iterate {
    x: DVector<f64>,
    cost: f64,
    gradient: DVector<f64>,
}

impl<F: Fn(&[f64]) -> Option<Evaluation>> Bounded<'_, F> {
    /// The function at the nearest point to `x` that is within the limits.
    fn at(&self, mut x: DVector<f64>) -> Option<Iterate> {
        for (variable, limits) in x.iter_mut().zip(self.limits) {
            *variable = variable.clamp(limits.low, limits.high);
        }
        let Evaluation { cost, gradient } = (self.evaluate)(x.as_slice())?;
        Some(Iterate { x, cost, gradient: DVector::from_vec(gradient) })
    }

    /// A mask with 0 for each variable that presses against its limit, and 1 for the others.
    fn free_variables(&self, current: &Iterate) -> DVector<f64> {
        DVector::from_fn(current.x.len(), |i, _| {
            let Limits { low, high } = self.limits[i];
            let limit_downhill = if current.gradient[i] > 0.0 { low } else { high };
            if current.x[i] == limit_downhill { 0.0 } else { 1.0 }
        })
    }

    /// The first of ever shorter steps in this `direction` that gains enough.
    fn line_search(&self, current: &Iterate, direction: &DVector<f64>) -> Option<Iterate> {
        let longest = (LONGEST_MOVE / direction.amax()).min(1.0);
        for failures in 0..MOST_TRIES {
            let step = direction * longest * SHORTENING.powi(failures);
            let Some(next) = self.at(&current.x + step) else { continue };
            // A step that was cut off at a limit may point uphill. It must still lower the cost.
            let promised_change = current.gradient.dot(&(&next.x - &current.x)).min(0.0);
            if next.cost < current.cost + SUFFICIENT_SHARE * promised_change {
                return Some(next);
            }
        }
        None
    }
}

//! The least largest residual max|Φθ − f| over ‖θ‖ ≤ 1, by a barrier method. The matrix Φ has a row
//! for each of the given values f.
//!
//! The unknowns are θ and a limit ε on the residuals. Each of the n values gives two linear
//! constraints, ε ± residual ≥ 0, whose left sides are the *slacks*. For a weight t, Newton's method
//! minimises
//!
//! t·ε − Σ ln(slack) − ln(1 − ‖θ‖²).
//!
//! At that minimum, ε is within (2n + 1)/t of the least. So t grows tenfold at a time, and each
//! minimum is the start for the next. See Boyd and Vandenberghe, *Convex Optimization*, chapter 11.

use nalgebra::{DMatrix, DVector};

/// In the end ε is within 10 to minus this power of the least.
const DIGITS: i32 = 8;
/// The values are at most 1 in size. So with θ = 0, this ε leaves every slack positive.
const STARTING_LIMIT: f64 = 2.0;
/// For one weight. It only bounds the time of a search that does not converge.
const MOST_NEWTON_STEPS: usize = 200;
/// Newton's method has converged once its step promises no more gain than this.
const LEAST_PROMISE: f64 = 1e-3;
/// A step must gain this share of what it promises, which is Armijo's rule.
const SUFFICIENT_SHARE: f64 = 0.1;
/// A step that fails is halved, up to so many times. It is then about 10⁻¹² of its length.
const MOST_HALVINGS: i32 = 40;

/// For the `features` Φ, and `values` f of at most 1 in size. The result is attained by some θ.
pub(super) fn least_largest_residual(features: &DMatrix<f64>, values: &DVector<f64>) -> f64 {
    let (count, rank) = features.shape();
    let barrier = Barrier::new(features, values);
    let mut point = DVector::zeros(rank).push(STARTING_LIMIT);
    for digits in 0..=DIGITS {
        let weight = (2 * count + 1) as f64 * 10f64.powi(digits);
        for _ in 0..MOST_NEWTON_STEPS {
            let Some(step) = barrier.damped_newton_step(&point, weight) else { break };
            point += step;
        }
    }
    let theta = point.rows(0, rank);
    (features * theta - values).amax()
}

/// The constraints. A *point* is θ with ε appended, and its slacks are `normals`·point − `offsets`.
struct Barrier {
    normals: DMatrix<f64>,
    offsets: DVector<f64>,
    /// The length of θ, and so the position of ε in a point.
    rank: usize,
}

impl Barrier {
    fn new(features: &DMatrix<f64>, values: &DVector<f64>) -> Self {
        let (count, rank) = features.shape();
        // Value i has the rows 2i and 2i + 1, for ε + residual and ε − residual.
        let sign = |row: usize| if row.is_multiple_of(2) { 1.0 } else { -1.0 };
        let normals = DMatrix::from_fn(2 * count, rank + 1, |row, column| {
            if column == rank { 1.0 } else { sign(row) * features[(row / 2, column)] }
        });
        let offsets = DVector::from_fn(2 * count, |row, _| sign(row) * values[row / 2]);
        Self { normals, offsets, rank }
    }

    fn slacks(&self, point: &DVector<f64>) -> DVector<f64> {
        &self.normals * point - &self.offsets
    }

    /// −Σ ln(slack) − ln(1 − ‖θ‖²). Outside the constraints it is NaN, so no step goes there.
    fn value(&self, point: &DVector<f64>) -> f64 {
        let slack_of_the_norm = 1.0 - point.rows(0, self.rank).norm_squared();
        let slacks = self.slacks(point).push(slack_of_the_norm);
        -slacks.iter().map(|slack| slack.ln()).sum::<f64>()
    }

    /// The gradient and the Hessian of `weight`·ε plus the barrier.
    fn derivatives(&self, point: &DVector<f64>, weight: f64) -> (DVector<f64>, DMatrix<f64>) {
        // −ln(slack) has the gradient −normal/slack, and the outer square of that as its Hessian.
        let slacks = self.slacks(point);
        let scaled_normals = DMatrix::from_fn(slacks.len(), point.len(), |row, column| {
            self.normals[(row, column)] / slacks[row]
        });
        // With c = 2/(1 − ‖θ‖²), −ln(1 − ‖θ‖²) has the gradient cθ and the Hessian c²θθᵀ + cI.
        let mut theta = point.clone();
        theta[self.rank] = 0.0;
        let c = 2.0 / (1.0 - theta.norm_squared());

        let mut gradient = c * &theta - scaled_normals.row_sum_tr();
        gradient[self.rank] += weight;
        let mut hessian =
            scaled_normals.transpose() * &scaled_normals + c * c * &theta * theta.transpose();
        for index in 0..self.rank {
            hessian[(index, index)] += c;
        }
        (gradient, hessian)
    }

    /// Newton's step, halved until it gains enough. It is `None` at the minimum, and where rounding
    /// allows no more progress.
    fn damped_newton_step(&self, point: &DVector<f64>, weight: f64) -> Option<DVector<f64>> {
        let (gradient, hessian) = self.derivatives(point, weight);
        let step = -hessian.cholesky()?.solve(&gradient);
        let promised_change = gradient.dot(&step);
        let is_promising = promised_change < -LEAST_PROMISE;
        if !is_promising {
            return None;
        }
        let barrier_here = self.value(point);
        let gains_enough = |&length: &f64| {
            let barrier_change = self.value(&(point + length * &step)) - barrier_here;
            let change = barrier_change + weight * length * step[self.rank];
            change < SUFFICIENT_SHARE * length * promised_change
        };
        let length = (0..MOST_HALVINGS).map(|halvings| 0.5f64.powi(halvings)).find(gains_enough)?;
        Some(length * step)
    }
}

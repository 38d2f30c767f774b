//! How near a function of norm B can come to given values.

use nalgebra::{DMatrix, DVector};

use super::features::{Features, TRUNCATION};
use crate::base::error::{at_least, finite, positive, same_count};
use crate::core::kernel::Kernel;
use crate::core::regression::Model;
use crate::{Points, Result, limits};

/// For each of `norm_bounds`, the least ε such that a function of that norm is within ε of `values`
/// at every point of `x`: the trade-off between `norm_bound` and `allowance`.
///
/// Each ε is attained, and exceeds the least by about 1e-5·B·√k(x,x) at most. It speaks of these
/// points alone, so they should include all candidates. Take the prior mean off the values first.
/// Noise in them counts as part of ε.
///
/// ```
/// use wiener_kernel::Points;
/// use wiener_kernel::evidence::least_allowances;
/// use wiener_kernel::kernel::{Shape, Stationary};
///
/// let x = Points::line(-5.0, 5.0, 101)?;
/// let cubic: Vec<f64> = x.iter().map(|x| 0.01 * x[0].powi(3) - 0.2 * x[0].powi(2) + 0.2 * x[0]).collect();
/// let kernel = Stationary::new(Shape::SquaredExponential, 4.21, 3.59)?;
/// let least = least_allowances(kernel, &x, &cubic, &[3.0, 4.0])?;
/// assert!(least[0] < 0.09 && least[1] < 0.013);
/// # Ok::<(), wiener_kernel::Error>(())
/// ```
pub fn least_allowances(
    kernel: impl Kernel + 'static,
    x: &Points,
    values: &[f64],
    norm_bounds: &[f64],
) -> Result<Vec<f64>> {
    same_count("values", values.len(), at_least("x.len()", x.len(), 1)?, "point of `x`")?;
    values.iter().try_for_each(|&value| finite("values", value).map(drop))?;
    let model = Model::new(kernel, 0.0, 1.0)?;
    let Features { matrix: features, prior_sd, .. } =
        Features::at(&model, x, limits::APPROXIMATION)?;
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let least = |&norm_bound: &f64| {
        let reach = positive("norm_bound", norm_bound)? * prior_sd;
        if largest == 0.0 || features.is_empty() {
            return Ok(largest);
        }
        let scaled =
            DVector::from_iterator(values.len(), values.iter().map(|value| value / largest));
        let distance = largest * nearest(&(&features * (norm_bound / largest)), &scaled);
        // The last features are known to few digits, which this covers. The function 0 needs nothing.
        Ok((distance + TRUNCATION.sqrt() * reach).min(largest))
    };
    norm_bounds.iter().map(least).collect()
}

/// The least max|Φθ − f| over ‖θ‖ ≤ 1, for values f of at most 1 in size. It follows the central
/// path of t·ε − Σ ln(ε² − residual²) − ln(1 − ‖θ‖²), on which ε is within (2n + 1)/t of the least.
fn nearest(features: &DMatrix<f64>, values: &DVector<f64>) -> f64 {
    let (count, rank) = features.shape();
    // The last variable is ε. Each row gives the room on one side of one value.
    let sides = DMatrix::from_fn(2 * count, rank + 1, |row, column| {
        if column == rank { 1.0 } else { [1.0, -1.0][row % 2] * features[(row / 2, column)] }
    });
    let offsets = DVector::from_fn(2 * count, |row, _| [1.0, -1.0][row % 2] * values[row / 2]);
    let barrier = |point: &DVector<f64>| {
        let rooms = (&sides * point - &offsets).push(1.0 - point.rows(0, rank).norm_squared());
        -rooms.iter().map(|room| room.ln()).sum::<f64>()
    };
    let mut point = DVector::zeros(rank).push(2.0);
    for weight in (0..=8).map(|decade| (2 * count + 1) as f64 * 10f64.powi(decade)) {
        for _ in 0..200 {
            let (rooms, mut theta) = (&sides * &point - &offsets, point.clone());
            theta[rank] = 0.0;
            let pull = 2.0 / (1.0 - theta.norm_squared());
            let scaled = DMatrix::from_fn(2 * count, rank + 1, |row, column| {
                sides[(row, column)] / rooms[row]
            });
            let mut gradient = pull * &theta - scaled.row_sum_tr();
            gradient[rank] += weight;
            let mut hessian =
                scaled.transpose() * &scaled + pull * pull * &theta * theta.transpose();
            (0..rank).for_each(|index| hessian[(index, index)] += pull);
            let Some(step) = hessian.cholesky().map(|factor| -factor.solve(&gradient)) else {
                break;
            };
            let (expected, now) = (gradient.dot(&step), barrier(&point));
            let gains = |&length: &f64| {
                barrier(&(&point + length * &step)) - now + weight * length * step[rank]
                    < 0.1 * length * expected
            };
            let length = (0..40).map(|halvings| 0.5f64.powi(halvings)).find(gains);
            let Some(length) = length.filter(|_| expected < -1e-3) else { break };
            point += length * step;
        }
    }
    (features * point.rows(0, rank) - values).amax()
}

//! The shortest vector θ for which each entry of Φθ is near a given value.
//!
//! This is a dual active-set method. It starts from θ = 0, and meets the most violated limit in each
//! step. ‖θ‖ only grows on the way, so a θ that is too long shows early.
//!
//! Φ is the matrix `rows`. A *limit* is one side of |(Φθ)ᵢ − valueᵢ| ≤ toleranceᵢ. Its *normal* is
//! row i of Φ, with the sign that points to the allowed side.

use nalgebra::{DMatrix, DVector};

use super::{add_scaled, dot};

/// A step aims this share inside a limit, so that rounding cannot break that limit again.
const INSIDE: f64 = 1e-6;
/// A limit is seldom taken up more than twice. This many times means that rounding has taken over.
const MOST_STEPS_PER_VALUE: usize = 10;

/// The shortest θ with |(`rows`·θ)ᵢ − `values`ᵢ| ≤ `tolerances`ᵢ. It is `None` if there is no such
/// θ of length up to `longest`, or if rounding keeps the search from ending.
pub(crate) fn shortest_within(
    rows: &DMatrix<f64>,
    values: &DVector<f64>,
    tolerances: &DVector<f64>,
    longest: f64,
) -> Option<DVector<f64>> {
    let mut theta = DVector::zeros(rows.ncols());
    let mut active = ActiveLimits::default();
    for _ in 0..=MOST_STEPS_PER_VALUE * values.len() {
        let residuals = values - rows * &theta;
        let (worst, excess) = (residuals.abs() - tolerances).argmax();
        if excess <= 0.0 {
            return Some(theta);
        }
        let normal = residuals[worst].signum() * rows.row(worst).transpose();
        let shortfall = excess + INSIDE * tolerances[worst];
        // This moves θ onto that limit, and makes the limit active.
        active.meet(theta.as_mut_slice(), normal.as_slice(), shortfall)?;
        if theta.norm() > longest {
            return None;
        }
    }
    None
}

/// The limits that θ lies on. The matrix with their normals as columns is kept as its factors QR.
#[derive(Default)]
struct ActiveLimits {
    /// The columns of Q, which are orthonormal.
    basis: Vec<Vec<f64>>,
    /// The columns of R, each down to the diagonal.
    triangle: Vec<Vec<f64>>,
    /// The Lagrange multiplier of each limit. None is negative.
    multipliers: Vec<f64>,
}

/// A normal, as its coordinates in Q and the part that is orthogonal to Q.
struct Split {
    along: Vec<f64>,
    across: Vec<f64>,
}

impl ActiveLimits {
    /// Raises `normal`·θ by the `shortfall`, and lets go of each limit that no longer presses.
    /// It gives `None` if the limits contradict each other.
    fn meet(&mut self, theta: &mut [f64], normal: &[f64], mut shortfall: f64) -> Option<()> {
        let mut multiplier = 0.0;
        loop {
            let split = self.split(normal);
            // θ moves along `across`, which keeps it on the active limits. Per unit of `step`,
            // `normal`·θ rises by `gain`, and each active multiplier falls by its `relief`.
            let gain = dot(&split.across, &split.across);
            let relief = self.solve(&split.along);
            // The whole step, unless a multiplier reaches 0 first. That limit is then released.
            let mut step = shortfall / gain;
            let mut released = None;
            for (limit, &rate) in relief.iter().enumerate() {
                if rate > 0.0 && self.multipliers[limit] / rate < step {
                    step = self.multipliers[limit] / rate;
                    released = Some(limit);
                }
            }
            if !step.is_finite() {
                return None;
            }
            add_scaled(theta, step, &split.across);
            add_scaled(&mut self.multipliers, -step, &relief);
            multiplier += step;
            shortfall -= step * gain;
            match released {
                Some(limit) => self.remove(limit),
                None => {
                    self.push(split, multiplier);
                    return Some(());
                }
            }
        }
    }

    fn split(&self, normal: &[f64]) -> Split {
        let mut along = vec![0.0; self.basis.len()];
        let mut across = normal.to_vec();
        // The second pass of Gram–Schmidt removes what rounding left in the first.
        for _ in 0..2 {
            for (coordinate, direction) in along.iter_mut().zip(&self.basis) {
                let part = dot(direction, &across);
                *coordinate += part;
                add_scaled(&mut across, -part, direction);
            }
        }
        Split { along, across }
    }

    /// R⁻¹·`right`.
    fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = right.to_vec();
        for (index, column) in self.triangle.iter().enumerate().rev() {
            let entry = solution[index] / column[index];
            solution[index] = entry;
            add_scaled(&mut solution[..index], -entry, &column[..index]);
        }
        solution
    }

    fn push(&mut self, Split { mut along, across }: Split, multiplier: f64) {
        let length = dot(&across, &across).sqrt();
        along.push(length);
        self.triangle.push(along);
        self.basis.push(across.iter().map(|entry| entry / length).collect());
        self.multipliers.push(multiplier);
    }

    /// Drops this limit. Each later column of R is then one entry too long, which a Givens rotation
    /// mends.
    fn remove(&mut self, limit: usize) {
        self.multipliers.remove(limit);
        self.triangle.remove(limit);
        for row in limit..self.triangle.len() {
            let diagonal = self.triangle[row][row];
            let below = self.triangle[row][row + 1];
            let cosine = diagonal / diagonal.hypot(below);
            let sine = below / diagonal.hypot(below);
            let rotated = |a: f64, b: f64| (cosine * a + sine * b, cosine * b - sine * a);
            for column in &mut self.triangle[row..] {
                (column[row], column[row + 1]) = rotated(column[row], column[row + 1]);
            }
            self.triangle[row].pop();
            let (earlier, later) = self.basis.split_at_mut(row + 1);
            for (a, b) in earlier[row].iter_mut().zip(&mut later[0]) {
                (*a, *b) = rotated(*a, *b);
            }
        }
        self.basis.pop();
    }
}

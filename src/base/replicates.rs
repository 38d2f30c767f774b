//! Observations at the same input, merged without loss.
//!
//! n readings at one input act as their mean would with the ridge λ/n, and share its weight equally.

use crate::base::require::{finite, same_count};
use crate::{Error, Points, Result};

/// The readings at one input.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Group {
    pub count: usize,
    /// Their mean, less the prior mean.
    pub mean: f64,
    /// Their sum of squares about their mean.
    pub scatter: f64,
}

impl Group {
    /// Welford's update. The `reading` is already less the prior mean.
    pub fn add(&mut self, reading: f64) {
        self.count += 1;
        let step = reading - self.mean;
        self.mean += step / self.count as f64;
        self.scatter += step * (reading - self.mean);
    }

    /// The readings of both.
    pub fn joined(self, other: Self) -> Self {
        let count = self.count + other.count;
        let step = other.mean - self.mean;
        let share = other.count as f64 / count as f64;
        // (difference of the means)²·n₁n₂/(n₁ + n₂).
        let between = step * step * self.count as f64 * share;
        Self {
            count,
            mean: self.mean + step * share,
            scatter: self.scatter + other.scatter + between,
        }
    }
}

/// Data with one entry for each distinct input.
#[derive(Debug, Clone)]
pub(crate) struct Replicates {
    pub points: Points,
    pub groups: Vec<Group>,
    /// The group of each row of the original data.
    pub membership: Vec<usize>,
}

impl Replicates {
    /// Sorts as it merges, so that the order of the rows does not reach even the last bit.
    pub fn merge(x: &Points, y: &[f64], prior_mean: f64) -> Result<Self> {
        same_count("y", y.len(), x.len(), "point of `x`")?;
        y.iter().try_for_each(|&reading| finite("y", reading).map(drop))?;
        let mut order: Vec<usize> = (0..y.len()).collect();
        order.sort_by(|&a, &b| (&x[a], y[a]).partial_cmp(&(&x[b], y[b])).unwrap_or(a.cmp(&b)));
        let mut merged =
            Self { points: x.empty_like(), groups: Vec::new(), membership: vec![0; y.len()] };
        for rows in order.chunk_by(|&a, &b| x[a] == x[b]) {
            let mut group = Group::default();
            for &row in rows {
                group.add(y[row] - prior_mean);
                merged.membership[row] = merged.groups.len();
            }
            merged.points.push(&x[rows[0]]);
            merged.groups.push(group);
        }
        Ok(merged)
    }

    /// Data for when only the inputs matter: one reading of the prior mean at each point. Equal
    /// points are not merged, and the order stays.
    pub fn blank(points: &Points) -> Self {
        let groups = vec![Group { count: 1, ..Group::default() }; points.len()];
        Self { points: points.clone(), groups, membership: (0..points.len()).collect() }
    }

    /// For a ridge of 0: counts each input once, since without noise a repeat says nothing new.
    /// Repeats that differ cannot be interpolated, and are refused. `y` is what `merge` was given.
    pub fn without_repeats(mut self, y: &[f64]) -> Result<Self> {
        if let Some(input) = self.groups.iter().position(|group| group.scatter > 0.0) {
            let rows: Vec<usize> =
                (0..y.len()).filter(|&row| self.membership[row] == input).collect();
            let other = rows.iter().map(|&row| y[row]).find(|&other| other != y[rows[0]]);
            let readings = [y[rows[0]], other.unwrap_or(y[rows[0]])];
            let x = self.points[input].to_vec();
            return Err(Error::UnequalRepeats { x, readings, output: None });
        }
        self.groups.iter_mut().for_each(|group| group.count = 1);
        Ok(self)
    }

    pub fn scatter(&self) -> f64 {
        self.groups.iter().map(|group| group.scatter).sum()
    }
}

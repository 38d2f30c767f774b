//! Which inputs count as the same. Every rule that pools readings asks here.
//!
//! A laboratory logs an input as it was measured, so runs that were meant to be equal need not have
//! equal numbers. The *gap* between two inputs is the most that a function of norm B can differ
//! between them (`gaps.rs`), and a *reach* is a limit on that gap.
//!
//! An *operating point* is a group of several distinct inputs that are all within one reach of each
//! other, and of no other input. A chain of inputs, each near the next, is none. So the groups do
//! not depend on the order of the rows.

use super::gaps::{ALIKE, gaps, prior_variances, rounding_error};
use crate::base::replicates::Replicates;
use crate::core::regression::Model;
use crate::{Points, Result, limits};

/// The reaches, as shares of the noise scale R. The finer ones find an operating point that has
/// near neighbours.
pub(super) const REACHES: [f64; 4] = [ALIKE, 1.0 / 16.0, 1.0 / 128.0, 1.0 / 1024.0];

#[derive(Debug, Clone, PartialEq)]
pub(super) struct OperatingPoint {
    /// Positions among the distinct inputs, in rising order.
    pub inputs: Vec<usize>,
    /// The widest gap between them, rounded up.
    pub spread: f64,
}

/// The rows of `x`, grouped by operating point. Each row is in one group, that of its widest
/// operating point. An input that is in none forms a group by itself.
pub(crate) fn rows_by_operating_point(model: &Model, x: &Points) -> Result<Vec<Vec<usize>>> {
    // Only the distinct inputs are needed, and which of them each row has. So all readings are 0.
    let Replicates { points, membership, .. } = Replicates::merge(x, &vec![0.0; x.len()], 0.0)?;
    // A fit follows. What it would refuse is refused now, and not after this long search: too many
    // inputs, too little memory for their matrix, or a kernel with a bad k(x,x).
    limits::OBSERVATIONS.check(&[points.len()])?;
    limits::ask_for_memory(&[points.len(); 2])?;
    model.prior_variances(&points)?;

    // A group is named after its first input. The widest groups come last here, and so prevail.
    let mut group_of_input = Vec::from_iter(0..points.len());
    for OperatingPoint { inputs, .. } in operating_points(model, &points).iter().rev() {
        for &input in inputs {
            group_of_input[input] = inputs[0];
        }
    }
    let mut groups = vec![Vec::new(); points.len()];
    for (row, &input) in membership.iter().enumerate() {
        groups[group_of_input[input]].push(row);
    }
    groups.retain(|rows| !rows.is_empty());
    Ok(groups)
}

/// The operating points among distinct `points`, those of the widest reach first. A narrow one may
/// lie within a wide one.
pub(super) fn operating_points(model: &Model, points: &Points) -> Vec<OperatingPoint> {
    let variances = prior_variances(model, points);
    let mut found: Vec<OperatingPoint> = Vec::new();
    for neighbourhoods in neighbourhoods_by_reach(model, points, &variances) {
        for inputs in neighbourhoods.isolated_groups() {
            if found.iter().any(|known| known.inputs == inputs) {
                continue;
            }
            let widest = widest_gap(model, points, &variances, &inputs);
            // Sharing a first neighbour does not yet put every pair within the reach.
            if widest <= neighbourhoods.reach {
                let spread = widest + rounding_error(model, variances[inputs[0]]);
                found.push(OperatingPoint { inputs, spread });
            }
        }
    }
    found
}

/// What lies within one reach of each input. An input counts as its own neighbour.
struct Neighbourhoods {
    reach: f64,
    /// For each input, its neighbour with the lowest position.
    first: Vec<usize>,
    /// For each input, how many neighbours it has.
    sizes: Vec<usize>,
}

impl Neighbourhoods {
    fn of_lone_inputs(reach: f64, inputs: usize) -> Self {
        Self { reach, first: (0..inputs).collect(), sizes: vec![1; inputs] }
    }

    fn link(&mut self, earlier: usize, later: usize) {
        self.sizes[earlier] += 1;
        self.sizes[later] += 1;
        self.first[later] = self.first[later].min(earlier);
    }

    /// The groups of inputs that share their first neighbour, and in which each input has as many
    /// neighbours as the group has members. If those are all near each other, none is near an outsider.
    fn isolated_groups(&self) -> Vec<Vec<usize>> {
        let mut inputs = Vec::from_iter(0..self.sizes.len());
        inputs.retain(|&input| self.sizes[input] > 1);
        inputs.sort_by_key(|&input| self.first[input]);
        inputs
            .chunk_by(|&a, &b| self.first[a] == self.first[b])
            .filter(|group| group.iter().all(|&input| self.sizes[input] == group.len()))
            .map(<[usize]>::to_vec)
            .collect()
    }
}

/// One pass over all pairs of inputs serves every reach.
fn neighbourhoods_by_reach(
    model: &Model,
    points: &Points,
    variances: &[f64],
) -> [Neighbourhoods; REACHES.len()] {
    let mut by_reach =
        REACHES.map(|share| Neighbourhoods::of_lone_inputs(share * model.noise_sd(), points.len()));
    for later in 1..points.len() {
        let gaps = gaps(model, &points[later], &points.slice(0..later), variances);
        for (earlier, gap) in gaps.into_iter().enumerate() {
            for neighbourhoods in by_reach.iter_mut().take_while(|next| gap <= next.reach) {
                neighbourhoods.link(earlier, later);
            }
        }
    }
    by_reach
}

/// Between any two of the `inputs`, which are positions among the `points`.
fn widest_gap(model: &Model, points: &Points, variances: &[f64], inputs: &[usize]) -> f64 {
    let members = points.select(inputs.iter().copied());
    let variances = Vec::from_iter(inputs.iter().map(|&input| variances[input]));
    members.iter().flat_map(|x| gaps(model, x, &members, &variances)).fold(0.0, f64::max)
}

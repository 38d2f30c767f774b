//! Which inputs are the same setting. Every rule that pools readings asks here.
//!
//! A laboratory logs an input as it was measured, so equal settings need not have equal numbers.
//! Two inputs are alike if no function of norm B differs between them by more than half the noise.

use crate::base::replicates::Replicates;
use crate::core::regression::Model;
use crate::{Points, Result};

/// As a share of R.
pub(crate) const ALIKE: f64 = 1.0 / 2.0;
/// Settings are sought at these shares. The finer ones find a setting that has near neighbours.
pub(crate) const REACHES: [f64; 4] = [ALIKE, 1.0 / 16.0, 1.0 / 128.0, 1.0 / 1024.0];
/// A squared distance in the kernel's features is a difference, which leaves this share open.
const ROUNDING: f64 = 1e-12;

/// Several distinct inputs that are within one reach of each other, and of no other input.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Setting {
    pub inputs: Vec<usize>,
    /// The most that a function of norm B differs between them.
    pub spread: f64,
}

/// The most that a function of norm B can differ between `x` and each of the `points`, of these k(x,x).
pub(crate) fn gaps(model: &Model, x: &[f64], points: &Points, variances: &[f64]) -> Vec<f64> {
    let own = model.kernel().covariance(x, x);
    let gap = |(covariance, other): (f64, &f64)| {
        let square = (1.0 - ROUNDING / 2.0) * (own + other) - 2.0 * covariance;
        model.norm_bound() * if square < 0.0 { 0.0 } else { square.sqrt() }
    };
    model.covariances(x, points).into_iter().zip(variances).map(gap).collect()
}

/// The settings among distinct `points`, the widest first. A narrow one may lie within a wide one.
///
/// Inputs that form a chain, each alike the next, are no setting. So none depends on the order of the rows.
pub(crate) fn settings(model: &Model, points: &Points) -> Vec<Setting> {
    let variances = Vec::from_iter(points.iter().map(|x| model.kernel().covariance(x, x)));
    let reaches = REACHES.map(|share| share * model.noise_sd());
    // For each point and reach: the first point within it, and how many there are.
    let mut near = Vec::from_iter((0..points.len()).map(|point| [(point, 1); REACHES.len()]));
    for point in 1..points.len() {
        let gaps = gaps(model, &points[point], &points.slice(0..point), &variances);
        for (earlier, gap) in gaps.into_iter().enumerate() {
            for level in (0..REACHES.len()).take_while(|&level| gap <= reaches[level]) {
                near[earlier][level].1 += 1;
                let (first, count) = &mut near[point][level];
                (*first, *count) = (earlier.min(*first), *count + 1);
            }
        }
    }
    let mut found: Vec<Setting> = Vec::new();
    for (level, reach) in reaches.into_iter().enumerate() {
        let mut order = Vec::from_iter((0..points.len()).filter(|&point| near[point][level].1 > 1));
        order.sort_by_key(|&point| near[point][level].0);
        for inputs in order.chunk_by(|&a, &b| near[a][level].0 == near[b][level].0) {
            let is_new = found.iter().all(|known| known.inputs != inputs);
            if !is_new || inputs.iter().any(|&point| near[point][level].1 != inputs.len()) {
                continue;
            }
            let members = points.select(inputs.iter().copied());
            let variances = Vec::from_iter(inputs.iter().map(|&input| variances[input]));
            let between = members.iter().flat_map(|x| gaps(model, x, &members, &variances));
            let widest = between.fold(0.0, f64::max);
            let open = model.norm_bound() * (2.0 * ROUNDING * variances[0]).sqrt();
            if widest <= reach {
                found.push(Setting { inputs: inputs.to_vec(), spread: widest + open });
            }
        }
    }
    found
}

/// The rows of `x` by setting, each row once and in its widest. An input that is in none is its own.
pub(crate) fn rows_by_setting(model: &Model, x: &Points) -> Result<Vec<Vec<usize>>> {
    let data = Replicates::merge(x, &vec![0.0; x.len()], 0.0)?;
    crate::limits::OBSERVATIONS.check(&[data.points.len()])?;
    // A fit follows, which should not have to wait for this search to be refused.
    crate::limits::ask_for_memory(&[data.points.len(); 2])?;
    model.prior_variances(&data.points)?;
    let mut leaders = Vec::from_iter(0..data.points.len());
    for Setting { inputs, .. } in settings(model, &data.points).iter().rev() {
        inputs.iter().for_each(|&input| leaders[input] = inputs[0]);
    }
    let mut rows = vec![Vec::new(); leaders.len()];
    data.membership.iter().enumerate().for_each(|(row, &input)| rows[leaders[input]].push(row));
    rows.retain(|rows| !rows.is_empty());
    Ok(rows)
}

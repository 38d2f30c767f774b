//! What the data show of each input: its scale, its grid, and its ties to the others.

use nalgebra::{DMatrix, DVector};

use crate::Points;
use crate::study::words::rounded;

/// About how many candidates the grid gets.
const GRID_BUDGET: f64 = 10_000.0;
/// Past this many inputs that vary, such a grid would be little more than corners.
pub const MOST_ON_A_GRID: usize = 8;

pub struct Input<'a> {
    pub name: &'a str,
    /// Its distinct values, in rising order.
    levels: Vec<f64>,
}

impl<'a> Input<'a> {
    pub fn all(names: &[&'a str], x: &Points) -> Vec<Self> {
        let input = |(index, &name): (usize, &&'a str)| {
            let mut levels = x.column(index);
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            Self { name, levels }
        };
        names.iter().enumerate().map(input).collect()
    }

    pub fn varies(&self) -> bool {
        self.levels.len() > 1
    }

    pub fn range(&self) -> (f64, f64) {
        (self.levels[0], self.levels[self.levels.len() - 1])
    }

    /// Whether its positive values span two decades, and crowd at the low end of a linear scale.
    pub fn spans_decades(&self) -> bool {
        let positive = &self.levels[self.levels.partition_point(|&level| level <= 0.0)..];
        let &[low, _, .., high] = positive else { return false };
        self.levels[0] >= 0.0
            && positive.len() > 2
            && high >= 99.0 * low
            && positive[positive.len() / 2] < 0.2 * high
    }

    pub fn is_logarithmic(&self) -> bool {
        self.spans_decades() && self.levels[0] > 0.0
    }

    pub fn is_whole(&self) -> bool {
        self.varies() && self.levels.iter().all(|level| level.fract() == 0.0 && level.abs() < 1e15)
    }

    /// The `points` of its grid, among so many inputs that vary. It reaches both ends of the range.
    pub fn points(&self, varying: usize) -> usize {
        let most =
            (GRID_BUDGET.powf(1.0 / varying.max(1) as f64) + 1e-9).clamp(2.0, 101.0) as usize;
        let ((min, max), count) = (self.range(), self.levels.len());
        let is_even = self.levels.windows(3).all(|three| {
            (three[2] - 2.0 * three[1] + three[0]).abs() <= 1e-9 * (three[1] - three[0])
        });
        // An input that was only ever set to a few even steps keeps those.
        if count == 1 || (is_even && 2 * count <= 3 * most && most < 100) {
            return count;
        }
        if !self.is_whole() || self.is_logarithmic() {
            return most;
        }
        // The finest whole step that gives about so many points. Failing that, the grid is stretched.
        let (span, stretched) =
            (max - min, (20.0 * GRID_BUDGET).powf(1.0 / varying as f64) as usize);
        let (about, fewest) = (most * 3 / 2, span.min(most as f64 / 2.0).ceil() as usize);
        let counts = (fewest..about)
            .rev()
            .chain(about..stretched.min(20 * most))
            .chain((most / 4..fewest).rev());
        counts
            .filter(|&steps| steps > 0)
            .find(|&steps| span % steps as f64 == 0.0)
            .map_or(most, |steps| steps + 1)
    }

    pub fn has_whole_grid(&self, varying: usize) -> bool {
        let (min, max) = self.range();
        self.is_whole()
            && !self.is_logarithmic()
            && (max - min) % (self.points(varying) - 1) as f64 == 0.0
    }
}

/// The inputs as the kernel sees them.
pub fn on_their_scales(inputs: &[Input<'_>], x: &Points) -> crate::Result<Points> {
    let logarithmic: Vec<bool> = inputs.iter().map(Input::is_logarithmic).collect();
    let values = x.iter().flat_map(|x| {
        x.iter().zip(&logarithmic).map(|(&x, &is_log)| if is_log { x.log10() } else { x })
    });
    Points::new(inputs.len(), values.collect())
}

/// Each input that the ones before it determine, in words.
pub fn dependences(inputs: &[Input<'_>], x: &Points) -> Vec<String> {
    let mut rows: Vec<&[f64]> = x.iter().collect();
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    rows.dedup();
    let column = |input: usize| DVector::from_iterator(rows.len(), rows.iter().map(|x| x[input]));
    let (mut free, mut found) = (Vec::<usize>::new(), Vec::new());
    for input in (0..inputs.len()).filter(|&input| inputs[input].varies()) {
        let others: Vec<_> =
            free.iter().map(|&other| (inputs[other].name, column(other))).collect();
        let own = column(input);
        let monotone = || {
            let (name, _) = others
                .iter()
                .find(|(_, other)| inputs[input].levels.len() > 7 && move_together(&own, other))?;
            Some(format!("`{}` is a function of `{name}`", inputs[input].name))
        };
        match linear(inputs[input].name, &own, &others).or_else(monotone) {
            Some(dependence) => found.push(dependence),
            None => free.push(input),
        }
    }
    found
}

/// The relation, if a constant and the `others` give `own` to 3% of its spread.
fn linear(name: &str, own: &DVector<f64>, others: &[(&str, DVector<f64>)]) -> Option<String> {
    // With few rows to spare, any inputs would fit.
    if others.is_empty() || own.len() < others.len() + 4 {
        return None;
    }
    let centred = |column: &DVector<f64>| column.add_scalar(-column.mean());
    let columns = Vec::from_iter(others.iter().map(|(_, column)| centred(column).normalize()));
    let design = DMatrix::from_columns(&columns);
    let target = centred(own).normalize();
    let shares = design.tr_mul(&design).cholesky()?.solve(&design.tr_mul(&target));
    if (&design * &shares - target).norm() > 0.03 {
        return None;
    }
    let (mut constant, mut terms) = (own.mean(), String::new());
    for ((other, column), share) in
        others.iter().zip(&shares).filter(|(_, share)| share.abs() > 0.03)
    {
        let slope = share * centred(own).norm() / centred(column).norm();
        constant -= slope * column.mean();
        let sign = if slope < 0.0 { "−" } else { "+" };
        terms += &format!(" {sign} {}·`{other}`", rounded(slope.abs(), 3));
    }
    let constant = if constant.abs() < 1e-9 * own.amax() { 0.0 } else { constant };
    Some(format!("`{name}` is about {}{terms}", rounded(constant, 3)))
}

/// Whether one rises, or falls, exactly when the other rises.
fn move_together(a: &DVector<f64>, b: &DVector<f64>) -> bool {
    let mut pairs: Vec<(f64, f64)> = a.iter().copied().zip(b.iter().copied()).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.dedup();
    [1.0, -1.0].iter().any(|sign| {
        pairs.windows(2).all(|two| two[1].0 > two[0].0 && sign * (two[1].1 - two[0].1) > 0.0)
    })
}

//! What the data show of each input: its scale, its grid, and its ties to the others.

use nalgebra::{DMatrix, DVector};

use crate::Points;
use crate::study::words::rounded;

/// About how many candidates the grid gets.
const GRID_BUDGET: f64 = 10_000.0;
/// Past this many inputs that vary, such a grid would be little more than corners.
pub const MOST_ON_A_GRID: usize = 8;
/// A linear relation may miss by this share of an input's spread, which allows for rounding.
const LINEAR_TOLERANCE: f64 = 0.03;
/// Unrelated inputs fit within t with a chance of about t to the power of the spare settings.
/// Where there are few of those, the tolerance shrinks to keep that chance this low.
const LINEAR_CHANCE: f64 = 3e-5;
/// So many values of unrelated inputs fall into the same or the opposite order once in 60 times.
const FEWEST_IN_ORDER: usize = 5;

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

    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    pub fn has_even_steps(&self) -> bool {
        self.levels.windows(3).all(|three| {
            (three[2] - 2.0 * three[1] + three[0]).abs() <= 1e-9 * (three[1] - three[0])
        })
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
        // An input that was only ever set to a few even steps keeps those.
        if count == 1 || (self.has_even_steps() && 2 * count <= 3 * most && most < 100) {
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

/// The inputs that vary, by whether the ones before them determine them.
#[derive(Default)]
pub struct Dependences {
    /// The positions of those that are not determined.
    pub free: Vec<usize>,
    /// How each of the rest is, in words.
    pub relations: Vec<String>,
    /// The positions of the parts of a mixture: three or more inputs with a constant weighted sum.
    pub in_mixtures: Vec<usize>,
}

/// One input as a constant plus multiples of others.
struct Linear {
    words: String,
    /// Which of the others it falls with.
    falls_with: Vec<usize>,
}

pub fn dependences(inputs: &[Input<'_>], x: &Points) -> Dependences {
    let mut settings: Vec<&[f64]> = x.iter().collect();
    settings.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    settings.dedup();
    let column =
        |input: usize| DVector::from_iterator(settings.len(), settings.iter().map(|x| x[input]));
    let mut found = Dependences::default();
    for input in (0..inputs.len()).filter(|&input| inputs[input].varies()) {
        let others: Vec<_> =
            found.free.iter().map(|&other| (inputs[other].name, column(other))).collect();
        let own = column(input);
        let name = inputs[input].name;
        if let Some(Linear { words, falls_with }) = linear(name, &own, &others) {
            found.relations.push(words);
            if falls_with.len() > 1 {
                found.in_mixtures.push(input);
                found.in_mixtures.extend(falls_with.iter().map(|&other| found.free[other]));
            }
        } else if let Some((source, _)) =
            others.iter().find(|(_, other)| is_function(&own, other, x.len()))
        {
            found.relations.push(format!("`{name}` is a function of `{source}`"));
        } else {
            found.free.push(input);
        }
    }
    found
}

/// The relation, if a constant and the `others` give `own` more closely than chance would.
fn linear(name: &str, own: &DVector<f64>, others: &[(&str, DVector<f64>)]) -> Option<Linear> {
    let spare_settings = own.len().saturating_sub(others.len() + 1);
    if others.is_empty() || spare_settings == 0 {
        return None;
    }
    let tolerance = LINEAR_CHANCE.powf(1.0 / spare_settings as f64).min(LINEAR_TOLERANCE);
    let centred = |column: &DVector<f64>| column.add_scalar(-column.mean());
    let columns = Vec::from_iter(others.iter().map(|(_, column)| centred(column).normalize()));
    let design = DMatrix::from_columns(&columns);
    let target = centred(own).normalize();
    let shares = design.tr_mul(&design).cholesky()?.solve(&design.tr_mul(&target));
    if (&design * &shares - target).norm() > tolerance {
        return None;
    }
    let (mut constant, mut terms) = (own.mean(), String::new());
    for ((other, column), share) in
        others.iter().zip(&shares).filter(|(_, share)| share.abs() > LINEAR_TOLERANCE)
    {
        let slope = share * centred(own).norm() / centred(column).norm();
        constant -= slope * column.mean();
        let sign = if slope < 0.0 { "−" } else { "+" };
        terms += &format!(" {sign} {}·`{other}`", rounded(slope.abs(), 3));
    }
    let constant = if constant.abs() < 1e-9 * own.amax() { 0.0 } else { constant };
    Some(Linear {
        words: format!("`{name}` is about {}{terms}", rounded(constant, 3)),
        falls_with: (0..others.len()).filter(|&other| shares[other] < -LINEAR_TOLERANCE).collect(),
    })
}

/// Whether each level of `other` comes with one value of `own`. Both list the distinct settings of so many `rows`.
fn is_function(own: &DVector<f64>, other: &DVector<f64>, rows: usize) -> bool {
    let mut pairs: Vec<[f64; 2]> = other.iter().zip(own).map(|(&from, &to)| [from, to]).collect();
    pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    pairs.dedup();
    if pairs.windows(2).any(|two| two[0][0] == two[1][0]) {
        return false;
    }
    // Levels that never recur pass that test whatever `own` is. So they must recur, or keep their order.
    let levels = pairs.len();
    let recurs_in_other_settings = own.len() >= 2 * levels;
    let rises = pairs.is_sorted_by(|a, b| a[1] < b[1]);
    let falls = pairs.is_sorted_by(|a, b| a[1] > b[1]);
    recurs_in_other_settings || ((rises || falls) && (levels >= FEWEST_IN_ORDER || rows > levels))
}

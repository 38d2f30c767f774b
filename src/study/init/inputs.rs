//! What the data show of one input: its range, and whether its scale is logarithmic.
//!
//! An input's *levels* are the distinct values that it has in the data.

use crate::Points;

/// The ratio of the largest level to the smallest that counts as two decades, with room for rounding.
const TWO_DECADES: f64 = 99.0;
/// Levels crowd at the low end if their median is below this share of the largest. Even steps have ½.
const CROWDED_MEDIAN: f64 = 0.2;
/// Steps are even if they differ by this share at most, which allows for the rounding of decimals.
const STEP_TOLERANCE: f64 = 1e-9;
/// A little past this size, every floating-point number is whole.
const LARGEST_WHOLE: f64 = 1e15;

pub struct Input<'a> {
    pub name: &'a str,
    /// In rising order. There is at least one.
    levels: Vec<f64>,
}

impl<'a> Input<'a> {
    /// One for each column of `x`, which must not be empty.
    pub fn all(names: &[&'a str], x: &Points) -> Vec<Self> {
        names.iter().enumerate().map(|(column, name)| Self::new(name, x.column(column))).collect()
    }

    fn new(name: &'a str, mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self { name, levels: values }
    }

    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    pub fn varies(&self) -> bool {
        self.level_count() > 1
    }

    pub fn min(&self) -> f64 {
        self.levels[0]
    }

    pub fn max(&self) -> f64 {
        self.levels[self.level_count() - 1]
    }

    pub fn has_even_steps(&self) -> bool {
        self.levels.array_windows().all(|&[low, middle, high]| {
            // This is (high − middle) − (middle − low).
            let change_of_step = high - 2.0 * middle + low;
            change_of_step.abs() <= STEP_TOLERANCE * (middle - low)
        })
    }

    /// Whether it is never negative, and its positive levels span two decades and crowd at the low end.
    pub fn spans_decades(&self) -> bool {
        let first_positive = self.levels.partition_point(|&level| level <= 0.0);
        let positive = &self.levels[first_positive..];
        // Two levels show nothing of the scale.
        let &[lowest, _, .., highest] = positive else { return false };
        let median = positive[positive.len() / 2];
        self.min() >= 0.0 && highest >= TWO_DECADES * lowest && median < CROWDED_MEDIAN * highest
    }

    /// Whether the study gives it `scale = "log"`.
    pub fn is_logarithmic(&self) -> bool {
        self.spans_decades() && self.min() > 0.0
    }

    /// Whether it varies over whole numbers only, as a count does.
    pub fn is_whole(&self) -> bool {
        let is_whole = |level: &f64| level.fract() == 0.0 && level.abs() < LARGEST_WHOLE;
        self.varies() && self.levels.iter().all(is_whole)
    }
}

pub fn count_varying(inputs: &[Input<'_>]) -> usize {
    inputs.iter().filter(|input| input.varies()).count()
}

/// The points `x` as the kernel sees them: a logarithmic input is replaced by its logarithm.
pub fn on_their_scales(inputs: &[Input<'_>], x: &Points) -> crate::Result<Points> {
    let are_logarithmic = Vec::from_iter(inputs.iter().map(Input::is_logarithmic));
    let mut coordinates = Vec::new();
    for point in x.iter() {
        for (&value, &is_logarithmic) in point.iter().zip(&are_logarithmic) {
            coordinates.push(if is_logarithmic { value.log10() } else { value });
        }
    }
    Points::new(inputs.len(), coordinates)
}

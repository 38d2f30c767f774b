//! Finds inputs that other inputs determine, such as one temperature in two units, or the last part of
//! a mixture.
//!
//! Each input is held against the *free* ones before it, which are those that nothing determines.
//! Replicates prove no relation, so the tests use the *settings*: the distinct rows of inputs.
//! An input's *levels* are its distinct values.

use std::cmp::Ordering;

use nalgebra::{DMatrix, DVector};

use super::inputs::Input;
use crate::Points;
use crate::study::words::rounded;

/// A linear relation may miss by this share of an input's spread, which allows for rounding.
const LINEAR_TOLERANCE: f64 = 0.03;
/// Unrelated inputs fit within a tolerance t with a chance of about tⁿ, where n counts the settings
/// beyond the relation's coefficients. Where n is small, t shrinks to keep that chance this low.
const LINEAR_CHANCE: f64 = 3e-5;
/// A constant term below this share of the input's size is rounding, and is shown as 0.
const NEGLIGIBLE_CONSTANT: f64 = 1e-9;
/// So many values of unrelated inputs fall into the same or the opposite order once in 60 times.
const FEWEST_IN_ORDER: usize = 5;

/// The inputs that vary, by whether the ones before them determine them.
pub struct Dependences {
    /// The positions of those that are not determined.
    pub free: Vec<usize>,
    /// How each of the rest is determined, in words such as "`b` is a function of `a`".
    pub relations: Vec<String>,
    /// The positions of the parts of a mixture: three or more inputs with a constant weighted sum.
    pub in_mixtures: Vec<usize>,
}

/// One input, with its value at each setting.
struct Column<'a> {
    position: usize,
    name: &'a str,
    values: DVector<f64>,
}

/// One input as a constant plus multiples of free ones.
struct LinearRelation {
    words: String,
    /// The positions of the inputs whose multiple is negative.
    falls_with: Vec<usize>,
}

impl Dependences {
    pub fn find(inputs: &[Input<'_>], x: &Points) -> Self {
        let mut free = Vec::new();
        let mut relations = Vec::new();
        let mut in_mixtures = Vec::new();
        for column in varying_columns(inputs, x) {
            if let Some(LinearRelation { words, falls_with }) = column.linear_relation(&free) {
                relations.push(words);
                // With a + b + c constant, c falls with both a and b.
                if falls_with.len() > 1 {
                    in_mixtures.push(column.position);
                    in_mixtures.extend(falls_with);
                }
            } else if let Some(source) =
                free.iter().find(|source| column.is_function_of(source, x.len()))
            {
                relations.push(format!("`{}` is a function of `{}`", column.name, source.name));
            } else {
                free.push(column);
            }
        }
        Self { free: free.iter().map(|column| column.position).collect(), relations, in_mixtures }
    }
}

fn varying_columns<'a>(inputs: &[Input<'a>], x: &Points) -> Vec<Column<'a>> {
    let mut settings: Vec<&[f64]> = x.iter().collect();
    settings.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    settings.dedup();
    let mut columns = Vec::new();
    for (position, input) in inputs.iter().enumerate().filter(|(_, input)| input.varies()) {
        let values = DVector::from_vec(settings.iter().map(|setting| setting[position]).collect());
        columns.push(Column { position, name: input.name, values });
    }
    columns
}

impl Column<'_> {
    fn centred(&self) -> DVector<f64> {
        self.values.add_scalar(-self.values.mean())
    }

    /// The relation, if a constant and the `sources` give this input more closely than chance would.
    fn linear_relation(&self, sources: &[Self]) -> Option<LinearRelation> {
        let standard_slopes = self.standard_slopes(sources)?;
        let mut constant = self.values.mean();
        let mut terms = String::new();
        let mut falls_with = Vec::new();
        for (source, standard_slope) in sources.iter().zip(&standard_slopes) {
            // A term within the tolerance may be rounding.
            if standard_slope.abs() > LINEAR_TOLERANCE {
                // Back in the inputs' units: slope = β·‖y − ȳ‖/‖x − x̄‖, constant = ȳ − Σ slope·x̄.
                let slope = standard_slope * self.centred().norm() / source.centred().norm();
                constant -= slope * source.values.mean();
                let sign = if slope < 0.0 { "−" } else { "+" };
                terms += &format!(" {sign} {}·`{}`", rounded(slope.abs(), 3), source.name);
                if *standard_slope < 0.0 {
                    falls_with.push(source.position);
                }
            }
        }
        if constant.abs() < NEGLIGIBLE_CONSTANT * self.values.amax() {
            constant = 0.0;
        }
        let words = format!("`{}` is about {}{terms}", self.name, rounded(constant, 3));
        Some(LinearRelation { words, falls_with })
    }

    /// The least-squares slopes with every column centred and of length 1, if they fit within the tolerance.
    fn standard_slopes(&self, sources: &[Self]) -> Option<DVector<f64>> {
        let spare_settings = self.values.len().saturating_sub(sources.len() + 1);
        if sources.is_empty() || spare_settings == 0 {
            return None;
        }
        // The t that solves tⁿ = `LINEAR_CHANCE` for n spare settings, if that is the stricter.
        let tolerance = LINEAR_CHANCE.powf(1.0 / spare_settings as f64).min(LINEAR_TOLERANCE);
        let columns = Vec::from_iter(sources.iter().map(|source| source.centred().normalize()));
        let design = DMatrix::from_columns(&columns);
        let target = self.centred().normalize();
        // The normal equations: XᵀX β = Xᵀy.
        let slopes = design.tr_mul(&design).cholesky()?.solve(&design.tr_mul(&target));
        let residual = (&design * &slopes - target).norm();
        if residual > tolerance { None } else { Some(slopes) }
    }

    /// Whether each level of `source` comes with one value of this input, and not by accident.
    /// `row_count` counts the rows of the data, replicates included.
    fn is_function_of(&self, source: &Self, row_count: usize) -> bool {
        #[derive(PartialEq)]
        struct Pair {
            level: f64,
            value: f64,
        }
        let pairs = source.values.iter().zip(&self.values);
        let mut pairs = Vec::from_iter(pairs.map(|(&level, &value)| Pair { level, value }));
        pairs.sort_by(|a, b| a.level.total_cmp(&b.level));
        pairs.dedup();
        // A level that is still listed twice comes with two values.
        if pairs.array_windows().any(|[a, b]| a.level == b.level) {
            return false;
        }
        // Levels that never recur pass that test whatever the values are. So the levels must recur in
        // other settings, or the values must keep their order.
        let level_count = pairs.len();
        let levels_recur = self.values.len() >= 2 * level_count;
        let rises = pairs.is_sorted_by(|a, b| a.value < b.value);
        let falls = pairs.is_sorted_by(|a, b| a.value > b.value);
        // With fewer levels, the order counts only if some level has several rows.
        let order_is_telling = level_count >= FEWEST_IN_ORDER || row_count > level_count;
        levels_recur || ((rises || falls) && order_is_telling)
    }
}

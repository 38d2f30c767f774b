//! Whether the candidates of a starting study are a grid or the rows of its data, and what to tell the
//! user about its inputs.
//!
//! A *starting study* is the study file that `wkr init` writes. A *doubt* is a warning for its
//! user. In their texts, a *setting* is a point: one value for each input.

use std::path::PathBuf;

use super::dependence::Dependences;
use super::grid::Grid;
use super::inputs::{Input, count_varying};
use crate::Points;
use crate::study::data::Source;

/// Past this many inputs that vary, a grid of an affordable size would be little more than corners.
const MOST_ON_A_GRID: usize = 8;

pub enum Candidates {
    /// All combinations of some points along each input. `grid.rs` says how many.
    Grid(Grid),
    /// The rows of the data stand in for a grid.
    Rows {
        /// The file that the study names for them.
        path: PathBuf,
        /// Their values, in one list for each input.
        lists: Vec<Vec<f64>>,
        why_no_grid: String,
    },
}

impl Candidates {
    /// For the points `x` of the table at `source`.
    pub fn choose(inputs: &[Input<'_>], x: &Points, source: Source<'_>) -> Self {
        let reasons = reasons_against_grid(inputs, x);
        if reasons.is_empty() {
            return Self::Grid(Grid::over(inputs));
        }
        // A study's paths are relative to itself, and where it will be saved is not known.
        let absolute_path = match source {
            Source::File(path) => path.canonicalize().ok(),
            _ => None,
        };
        // A table that is no file has no path, so the study gets a placeholder.
        Self::Rows {
            path: absolute_path.unwrap_or("candidates.csv".into()),
            lists: (0..inputs.len()).map(|input| x.column(input)).collect(),
            why_no_grid: reasons.join("; "),
        }
    }

    /// The values of each input, unless the candidates are a grid.
    pub fn listed(&self) -> Option<&[Vec<f64>]> {
        match self {
            Self::Grid(_) => None,
            Self::Rows { lists, .. } => Some(lists),
        }
    }

    /// What the user should know about this choice, and then about each input.
    pub fn doubts(&self, inputs: &[Input<'_>]) -> Vec<String> {
        let mut doubts = Vec::new();
        if let Self::Rows { why_no_grid, .. } = self {
            doubts.push(format!(
                "{why_no_grid}. So the rows of the data are the `candidates`. To add a setting, give it a row without a result, \
                 or list all that you would run in a file of their own"
            ));
        }
        for input in inputs {
            if let Some(doubt) = self.doubt_about(input) {
                doubts.push(format!("the input `{}` {doubt}", input.name));
            }
        }
        doubts
    }

    fn doubt_about(&self, input: &Input<'_>) -> Option<&'static str> {
        let doubt = if !input.varies() {
            "never varies, so the data say nothing of it. Its `lengthscale` is a placeholder that lets nothing carry over to other values"
        } else if input.spans_decades() && !input.is_logarithmic() {
            "spans decades but reaches 0, which has no logarithm. Replace 0 by a value too small to matter, and run `init` again for `scale = \"log\"`"
        } else if input.is_whole() && input.is_logarithmic() {
            "spans decades, so its grid is logarithmic, and not of whole numbers. If it is a count, list the settings in `candidates`"
        } else if input.is_whole()
            && matches!(self, Self::Grid(grid) if !grid.is_whole_along(input))
        {
            "has whole numbers, but no grid of those reaches both ends. If it is a count, list the settings in `candidates`"
        } else {
            return None;
        };
        Some(doubt)
    }
}

fn reasons_against_grid(inputs: &[Input<'_>], x: &Points) -> Vec<String> {
    let mut reasons = Vec::new();
    // Each `relation` says in words how other inputs determine one, as in a mixture.
    for relation in Dependences::find(inputs, x).relations {
        reasons.push(format!(
            "the inputs depend on each other: {relation} in every row, and a grid would have combinations that break that"
        ));
    }
    if count_varying(inputs) > MOST_ON_A_GRID {
        reasons.push("a grid over so many inputs would be all corners".to_owned());
    }
    reasons
}

//! Designs: where the trials of an audit take their observations.
//!
//! The candidates are the points at which the audit tests the intervals.

use rand::RngExt;

use crate::base::numeric::{Purpose, stream};
use crate::base::require::{at_least, same_count};
use crate::core::kernel::Kernel;
use crate::engine::strategy::Strategy;
use crate::{Axis, Error, Points, Result, limits};

/// How the inputs of a trial are chosen.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Design {
    /// So many points on an even grid over the candidates' range. With several inputs, the number
    /// must be a whole power, such as 7² = 49.
    Even(usize),
    /// So many candidates, drawn with replacement once for the whole audit.
    Random(usize),
    /// The same, drawn anew in each trial. All truths and bounds meet the same one.
    Redrawn(usize),
    /// These points, in this order.
    Points(Points),
    /// So many steps of an optimizer that uses the audited bound.
    Optimizer(Strategy, usize),
    /// So many steps of an adversary that sees the noise. It samples one candidate until the bound
    /// fails there, and then the candidate least correlated with it for as long as the failure lasts.
    Adversarial(usize),
}

impl Design {
    /// The number of observations in a trial.
    pub(crate) fn size(&self) -> Result<usize> {
        let size = match self {
            Self::Even(size) | Self::Random(size) | Self::Redrawn(size) => *size,
            Self::Points(points) => points.len(),
            Self::Optimizer(_, steps) | Self::Adversarial(steps) => *steps,
        };
        if self.is_adaptive() {
            limits::STEPS.check(&[size])?;
            at_least("steps", size, 1)
        } else {
            limits::DESIGN.check(&[size])?;
            at_least("size", size, 1)
        }
    }

    /// Whether the inputs depend on the readings, and so on the bound.
    pub(crate) fn is_adaptive(&self) -> bool {
        matches!(self, Self::Optimizer(..) | Self::Adversarial(_))
    }

    /// Whether the inputs are the same in every trial.
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self, Self::Even(_) | Self::Random(_) | Self::Points(_))
    }

    pub(crate) fn is_optimizer(&self) -> bool {
        matches!(self, Self::Optimizer(..))
    }

    pub(crate) fn is_redrawn(&self) -> bool {
        matches!(self, Self::Redrawn(_))
    }

    /// The inputs, if they are the same in every trial.
    pub(crate) fn fixed_points(
        &self,
        candidates: &Points,
        kernel: &dyn Kernel,
        seed: u64,
    ) -> Result<Option<Points>> {
        let size = self.size()?;
        let points = match self {
            Self::Even(_) => even_grid(candidates, kernel, size)?,
            // The design that trial 0 would draw serves all trials.
            Self::Random(_) => candidates.select(Self::sites(size, candidates.len(), seed, 0)),
            Self::Points(points) => {
                same_count("design", points.inputs(), candidates.inputs(), "input")?;
                points.clone()
            }
            Self::Optimizer(..) | Self::Adversarial(_) | Self::Redrawn(_) => return Ok(None),
        };
        Ok(Some(points))
    }

    /// The random design of one `trial`, as `size` positions among so many `candidates`.
    pub(crate) fn sites(size: usize, candidates: usize, seed: u64, trial: u64) -> Vec<usize> {
        let mut stream = stream(seed, Purpose::Design, trial);
        (0..size).map(|_| stream.random_range(0..candidates)).collect()
    }
}

/// A grid of `size` points over the candidates' range. It is even on the scale that the kernel sees.
fn even_grid(candidates: &Points, kernel: &dyn Kernel, size: usize) -> Result<Points> {
    let ranges = candidates.ranges();
    let varying_inputs = ranges.iter().filter(|(min, max)| min < max).count() as u32;
    if varying_inputs == 0 {
        // All candidates are the same point.
        return Ok(candidates.select(vec![0; size]));
    }
    let side = side_of_grid(size, varying_inputs)?;

    let mut axes = Vec::new();
    for (input, &(min, max)) in ranges.iter().enumerate() {
        let varies = min < max;
        let is_logarithmic = varies && kernel.is_logarithmic(input);
        let axis = if side == 1 || !varies {
            let middle = if is_logarithmic { (min * max).sqrt() } else { min.midpoint(max) };
            Axis::new(middle, middle, 1)
        } else if is_logarithmic {
            Axis::logarithmic(min, max, side)
        } else {
            Axis::new(min, max, side)
        };
        axes.push(axis?);
    }
    Points::grid(&axes)
}

/// The number of points along each input: the whole number whose power `inputs` is `size`.
fn side_of_grid(size: usize, inputs: u32) -> Result<usize> {
    let grid_size = |side: usize| side.saturating_pow(inputs);
    let mut side = 1;
    while grid_size(side + 1) <= size {
        side += 1;
    }
    if grid_size(side) == size {
        return Ok(side);
    }
    let below = grid_size(side);
    let above = grid_size(side + 1);
    let requirement =
        format!("a whole power for an even design in {inputs} inputs, such as {below} or {above}");
    Err(Error::parameter("size", size, requirement))
}

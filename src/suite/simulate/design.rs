//! Where an audit takes its observations.

use rand::RngExt;

use crate::base::error::{at_least, same_count};
use crate::base::numeric::{Purpose, stream};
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
        let (name, size, limit) = match self {
            Self::Even(size) | Self::Random(size) | Self::Redrawn(size) => {
                ("size", *size, limits::DESIGN)
            }
            Self::Points(points) => ("size", points.len(), limits::DESIGN),
            Self::Optimizer(_, steps) | Self::Adversarial(steps) => {
                ("steps", *steps, limits::STEPS)
            }
        };
        limit.check(&[size])?;
        at_least(name, size, 1)
    }

    /// The inputs, if they are the same in every trial.
    pub(crate) fn fixed_points(
        &self,
        candidates: &Points,
        kernel: &dyn Kernel,
        seed: u64,
    ) -> Result<Option<Points>> {
        let size = self.size()?;
        Ok(Some(match self {
            Self::Even(_) => even(candidates, kernel, size)?,
            Self::Random(_) => candidates.select(Self::sites(size, candidates.len(), seed, 0)),
            Self::Points(points) => {
                same_count("design", points.inputs(), candidates.inputs(), "input")?;
                points.clone()
            }
            Self::Optimizer(..) | Self::Adversarial(_) | Self::Redrawn(_) => return Ok(None),
        }))
    }

    /// The positions among so many `candidates` of the random design of one `trial`.
    pub(crate) fn sites(size: usize, candidates: usize, seed: u64, trial: u64) -> Vec<usize> {
        let mut stream = stream(seed, Purpose::Design, trial);
        (0..size).map(|_| stream.random_range(0..candidates)).collect()
    }
}

fn even(candidates: &Points, kernel: &dyn Kernel, size: usize) -> Result<Points> {
    let ranges = candidates.ranges();
    let varying = ranges.iter().filter(|(min, max)| min < max).count() as u32;
    if varying == 0 {
        return Ok(candidates.select(vec![0; size]));
    }
    let side =
        (1..=size).take_while(|side| side.saturating_pow(varying) <= size).last().unwrap_or(1);
    if side.pow(varying) != size {
        let (below, above) = (side.pow(varying), (side + 1).saturating_pow(varying));
        let requirement = format!(
            "a whole power for an even design in {varying} inputs, such as {below} or {above}"
        );
        return Err(Error::parameter("size", size, requirement));
    }
    let axis = |(input, &(min, max)): (usize, &(f64, f64))| match (
        side > 1 && min < max,
        kernel.is_logarithmic(input),
    ) {
        (true, false) => Axis::new(min, max, side),
        (true, true) => Axis::logarithmic(min, max, side),
        (false, is_log) => {
            let middle = if is_log && min < max { (min * max).sqrt() } else { min.midpoint(max) };
            Axis::new(middle, middle, 1)
        }
    };
    Points::grid(&ranges.iter().enumerate().map(axis).collect::<Result<Vec<_>>>()?)
}

//! A *plan* is one experiment on a user's running code: a model, points, a noise law and a way to
//! sample. In each *call*, the code is given a model and data, and returns intervals.
//!
//! Its *sites* are the inputs that are read. Its *questions* are further points at which the code is
//! asked for an interval. Both together are its *candidates*.
//!
//! A claim for a fixed number D of readings lets no trial stop early. Such a trial takes the readings
//! that are left at a *filler*: a point that teaches nothing about any other.

use std::ops::{Index, IndexMut};

use super::call::{Call, Given, KernelType};
use crate::core::bound::Coverage::{AllCandidatesAllTimes, AllPoints};
use crate::core::bound::{Guarantee, Sampling};
use crate::suite::check::refute::noise::Law;
use crate::suite::formula::Quantities;
use crate::{Points, Result};

/// So many lengthscales away, every kernel is below 1e-21 of its peak.
const FILLER_DISTANCE: f64 = 50.0;

/// The largest of 1, 2, 3, 4, 6, 8, 12, … up to `count`. Some code is compiled anew for each shape
/// of its arrays, so numbers of readings keep to these.
pub(crate) fn usual_size(count: usize) -> usize {
    // These are the numbers with only their two leading binary digits set.
    let dropped_digits = count.max(1).ilog2().saturating_sub(1);
    count >> dropped_digits << dropped_digits
}

/// One of a plan's numbers, which a search varies. `plan[Ridge]` is λ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Number {
    NormBound,
    NoiseSd,
    Ridge,
    KernelSd,
    Delta,
    /// D.
    Readings,
    /// The number N of candidates that the code is told, unless the call asks for more points.
    Candidates,
    Lengthscale,
}

use Number::*;

pub(crate) const NUMBERS: [Number; 8] =
    [NormBound, NoiseSd, Ridge, KernelSd, Delta, Readings, Candidates, Lengthscale];

/// How a trial chooses its inputs, and where it is judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Design {
    /// The sites are read in turn, whatever the readings are.
    Fixed,
    /// A fixed design whose sites lie around the first question, so that all have the same weight there.
    Surrounding,
    /// A trial ends at the first of several times at which the interval should miss.
    Stopping,
    /// Each site is read once, and then only those whose noise pulled μ down.
    Aligning,
    /// The one point that is asked for is chosen after the readings.
    Hindsight,
}

impl Design {
    /// Whether the claim speaks of inputs that are chosen in this way.
    pub fn is_in(self, claim: Guarantee) -> bool {
        let is_adaptive = claim.sampling == Sampling::Adaptive;
        match self {
            Self::Fixed | Self::Surrounding => true,
            Self::Stopping => is_adaptive || claim.coverage.includes(AllCandidatesAllTimes),
            Self::Aligning => is_adaptive,
            Self::Hindsight => claim.coverage.includes(AllPoints),
        }
    }

    /// Whether its noise is steered towards a miss. The others draw plain noise.
    pub fn is_steered(self) -> bool {
        matches!(self, Self::Fixed | Self::Surrounding | Self::Stopping)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Plan {
    pub design: Design,
    /// The law of the noise.
    pub law: Law,
    pub kernel_type: KernelType,
    /// In the order of [`NUMBERS`].
    values: [f64; NUMBERS.len()],
    /// The inputs. They are read in turn, over and over.
    pub sites: Vec<Vec<f64>>,
    /// The points that are asked for beside the sites.
    pub questions: Vec<Vec<f64>>,
    /// Whether a trial that stops early takes the rest of its readings at the filler.
    pub has_filler: bool,
}

impl Index<Number> for Plan {
    type Output = f64;
    fn index(&self, number: Number) -> &f64 {
        &self.values[number as usize]
    }
}

impl IndexMut<Number> for Plan {
    fn index_mut(&mut self, number: Number) -> &mut f64 {
        &mut self.values[number as usize]
    }
}

impl Plan {
    /// One reading at the origin, with every number at 1.
    pub fn new(design: Design, law: Law) -> Self {
        Self {
            design,
            law,
            kernel_type: KernelType::Matern12,
            values: [1.0; NUMBERS.len()],
            sites: vec![vec![0.0]],
            questions: Vec::new(),
            has_filler: false,
        }
    }

    pub fn readings(&self) -> usize {
        self[Readings] as usize
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.sites[0].len()
    }

    /// The inputs of the first `count` readings.
    pub fn inputs(&self, count: usize) -> Vec<Vec<f64>> {
        self.sites.iter().cycle().take(count).cloned().collect()
    }

    /// The sites and the questions.
    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.sites.iter_mut().chain(&mut self.questions)
    }

    /// Under the linear kernel it is the origin, and otherwise far out along the first axis.
    pub fn filler(&self) -> Vec<f64> {
        let mut filler = vec![0.0; self.dimension()];
        if self.kernel_type != KernelType::Linear {
            let points = self.sites.iter().chain(&self.questions);
            let furthest = points.map(|point| point[0]).fold(0.0, f64::max);
            filler[0] = (furthest + FILLER_DISTANCE * self[Lengthscale]).ceil();
        }
        filler
    }

    /// With fewer readings than sites, the last sites are never read.
    fn sites_read(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.sites.iter().take(self.readings())
    }

    /// The questions, and then every input, each once. The inputs belong here because a claim for
    /// the candidates may assume that only candidates are read.
    pub fn candidates(&self) -> Vec<Vec<f64>> {
        let filler = self.has_filler.then(|| self.filler());
        let mut candidates = Vec::new();
        for point in self.questions.iter().chain(self.sites_read()).chain(&filler) {
            if !candidates.contains(point) {
                candidates.push(point.clone());
            }
        }
        candidates
    }

    /// The model that the code is told of.
    pub fn given(&self) -> Given {
        // `Hindsight` asks for one point, and the other designs for all candidates.
        let points_asked =
            if self.design == Design::Hindsight { 1 } else { self.candidates().len() };
        Given {
            norm_bound: self[NormBound],
            noise_sd: self[NoiseSd],
            ridge: self[Ridge],
            delta: self[Delta],
            candidates: (self[Candidates] as u64).max(points_asked as u64),
            kernel_type: self.kernel_type,
            sd: self[KernelSd],
            lengthscale: self[Lengthscale],
        }
    }

    /// A call with readings of 0 at `x`.
    pub fn blank_call(&self, x: &[Vec<f64>], at: &[Vec<f64>]) -> Result<Call> {
        Ok(Call {
            x: Points::from_rows(x)?,
            y: vec![0.0; x.len()],
            at: Points::from_rows(at)?,
            model: self.given(),
        })
    }

    /// The values of the symbols that side conditions read.
    pub fn quantities(&self) -> Quantities {
        let Given { norm_bound, noise_sd, ridge, delta, candidates, sd, .. } = self.given();
        // k(x,x) is sd²·‖x‖² under the linear kernel, and sd² under the others.
        let is_linear = self.kernel_type == KernelType::Linear;
        let largest_square = if is_linear { self.largest_squared_length() } else { 1.0 };
        Quantities {
            kernel_sd: sd,
            lengthscale: self[Lengthscale],
            dimension: self.dimension() as f64,
            largest_coordinate: self.largest_coordinate(),
            observations: self[Readings],
            candidates: candidates as f64,
            largest_variance: sd * sd * largest_square,
            ..Quantities::new(norm_bound, noise_sd, ridge, delta)
        }
    }

    /// The largest ‖x‖² of an input or a question.
    fn largest_squared_length(&self) -> f64 {
        let points = self.sites_read().chain(&self.questions);
        points.map(|point| point.iter().map(|x| x * x).sum()).fold(0.0, f64::max)
    }

    /// The largest size of a coordinate in any call.
    fn largest_coordinate(&self) -> f64 {
        let filler = self.has_filler.then(|| self.filler());
        let points = self.sites_read().chain(&self.questions).chain(&filler);
        let largest = points.flatten().map(|x| x.abs()).fold(0.0, f64::max);
        if self.design == Design::Hindsight && self.kernel_type == KernelType::Linear {
            // This design may ask in any direction, as far out as the longest point.
            largest.max(self.largest_squared_length().sqrt())
        } else {
            largest
        }
    }
}

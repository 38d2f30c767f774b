//! One experiment on the code: a model, points, a noise law and a way to sample.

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
    let dropped = count.max(1).ilog2().saturating_sub(1);
    count >> dropped << dropped
}

/// One of a plan's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Number {
    NormBound,
    NoiseSd,
    Ridge,
    KernelSd,
    Delta,
    Readings,
    /// N is this, or else the number of points if that is more.
    Candidates,
    Lengthscale,
}

use Number::*;

pub(crate) const NUMBERS: [Number; 8] =
    [NormBound, NoiseSd, Ridge, KernelSd, Delta, Readings, Candidates, Lengthscale];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Design {
    Fixed,
    /// A fixed design whose sites all bear alike on the first question, which is the one aimed at.
    Surrounding,
    /// A trial ends at the first of several times at which the interval should miss.
    Stopping,
    /// Each site is read once, and then only those whose noise pulled the wrong way.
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
    pub law: Law,
    pub kernel_type: KernelType,
    values: [f64; NUMBERS.len()],
    /// The inputs. They are read in turn, over and over.
    pub sites: Vec<Vec<f64>>,
    /// The points that are asked for beside the sites.
    pub questions: Vec<Vec<f64>>,
    /// A point that teaches nothing, if readings there must fill up to a D that was fixed in advance.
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
        let (sites, questions) = (vec![vec![0.0]], Vec::new());
        let (kernel_type, values) = (KernelType::Matern12, [1.0; NUMBERS.len()]);
        Self { design, law, kernel_type, values, sites, questions, has_filler: false }
    }

    pub fn readings(&self) -> usize {
        self[Readings] as usize
    }

    pub fn site(&self, reading: usize) -> &Vec<f64> {
        &self.sites[reading % self.sites.len()]
    }

    pub fn filler(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.sites[0].len()];
        if self.kernel_type != KernelType::Linear {
            let furthest =
                self.sites.iter().chain(&self.questions).fold(0.0, |most, x| x[0].max(most));
            point[0] = (furthest + FILLER_DISTANCE * self[Lengthscale]).ceil();
        }
        point
    }

    /// The questions, and then every input, since a claim for the candidates reads only those.
    pub fn candidates(&self) -> Vec<Vec<f64>> {
        let (mut all, filler) = (Vec::new(), self.has_filler.then(|| self.filler()));
        let read = self.sites.iter().take(self.readings());
        for point in self.questions.iter().chain(read).chain(&filler) {
            if !all.contains(point) {
                all.push(point.clone());
            }
        }
        all
    }

    pub fn given(&self) -> Given {
        let [norm_bound, noise_sd, ridge, sd, delta, _, least, lengthscale] = self.values;
        let points = if self.design == Design::Hindsight { 1 } else { self.candidates().len() };
        let (candidates, kernel_type) = ((least as u64).max(points as u64), self.kernel_type);
        Given { norm_bound, noise_sd, ridge, delta, candidates, kernel_type, sd, lengthscale }
    }

    /// With readings of 0.
    pub fn call(&self, x: &[Vec<f64>], at: &[Vec<f64>]) -> Result<Call> {
        let (y, model) = (vec![0.0; x.len()], self.given());
        Ok(Call { x: Points::from_rows(x)?, y, at: Points::from_rows(at)?, model })
    }

    pub fn quantities(&self) -> Quantities {
        let Given { norm_bound, noise_sd, ridge, delta, candidates, sd, .. } = self.given();
        let points = self.sites.iter().take(self.readings()).chain(&self.questions);
        let longest =
            points.clone().map(|point| point.iter().map(|x| x * x).sum()).fold(0.0, f64::max);
        let largest_square = if self.kernel_type == KernelType::Linear { longest } else { 1.0 };
        let filler = self.has_filler.then(|| self.filler());
        let coordinates = points.chain(&filler).flatten().map(|x| x.abs());
        // That design may ask in any direction, as far out as the longest point.
        let is_turned = self.design == Design::Hindsight && self.kernel_type == KernelType::Linear;
        Quantities {
            kernel_sd: sd,
            lengthscale: self[Lengthscale],
            dimension: self.sites[0].len() as f64,
            largest_coordinate: coordinates
                .fold(if is_turned { longest.sqrt() } else { 0.0 }, f64::max),
            observations: self[Readings],
            candidates: candidates as f64,
            largest_variance: sd * sd * largest_square,
            ..Quantities::new(norm_bound, noise_sd, ridge, delta)
        }
    }

    pub fn points(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.sites.iter_mut().chain(&mut self.questions)
    }
}

//! One experiment on the code: a model, points, a noise law and a way to sample.

use super::call::{Call, Given, KernelType};
use crate::base::error::significant;
use crate::suite::check::refute::noise::Law;
use crate::suite::formula::Quantities;
use crate::{Points, Result};

/// Where a plan keeps its numbers.
pub(crate) const NORM_BOUND: usize = 0;
pub(crate) const NOISE_SD: usize = 1;
pub(crate) const RIDGE: usize = 2;
pub(crate) const SD: usize = 3;
pub(crate) const DELTA: usize = 4;
pub(crate) const READINGS: usize = 5;
/// N is this, or else the number of points if that is more.
pub(crate) const CANDIDATES: usize = 6;
pub(crate) const LENGTHSCALE: usize = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Design {
    Fixed,
    /// A trial ends at the first of several times at which the interval should miss.
    Stopping,
    /// Each site is read once, and then only those whose noise pulled the wrong way.
    Aligning,
    /// The one point that is asked for is chosen after the readings.
    Hindsight,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Plan {
    pub design: Design,
    pub law: Law,
    pub kernel_type: KernelType,
    pub values: [f64; 8],
    /// They are read in turn, over and over.
    pub sites: Vec<Vec<f64>>,
    /// The points that are asked for beside the sites.
    pub questions: Vec<Vec<f64>>,
    /// A point that teaches nothing, if readings there must fill up to a D that was fixed in advance.
    pub has_filler: bool,
}

impl Plan {
    pub fn readings(&self) -> usize {
        self.values[READINGS] as usize
    }

    pub fn site(&self, reading: usize) -> &Vec<f64> {
        &self.sites[reading % self.sites.len()]
    }

    pub fn filler(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.sites[0].len()];
        if self.kernel_type != KernelType::Linear {
            let furthest =
                self.sites.iter().chain(&self.questions).fold(0.0, |most, own| own[0].max(most));
            point[0] = (furthest + 50.0 * self.values[LENGTHSCALE]).ceil();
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
        let longest = points.map(|point| point.iter().map(|x| x * x).sum()).fold(0.0, f64::max);
        Quantities {
            norm_bound,
            noise_sd,
            ridge,
            delta,
            level: -delta.ln(),
            observations: self.values[READINGS],
            candidates: candidates as f64,
            largest_variance: sd
                * sd
                * if self.kernel_type == KernelType::Linear { longest } else { 1.0 },
        }
    }

    /// Plans that are one step easier to follow by hand, the largest steps first.
    pub fn simpler(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let mut add = |change: &dyn Fn(&mut Self)| {
            let mut plan = self.clone();
            change(&mut plan);
            plan.sites.truncate(plan.readings());
            all.extend(Some(plan).filter(|plan| plan != self));
        };
        if self.design == Design::Stopping {
            add(&|plan| (plan.design, plan.has_filler) = (Design::Fixed, false));
        }
        let count = self.readings();
        for fewer in
            [1, 2, count / 2, count * 3 / 4].into_iter().filter(|&own| (1..count).contains(&own))
        {
            add(&|plan| plan.values[READINGS] = fewer as f64);
        }
        for site in (0..self.sites.len()).filter(|_| (2..=8).contains(&self.sites.len())) {
            add(&|plan| {
                plan.sites.remove(site);
                plan.values[READINGS] = (count - count.div_ceil(self.sites.len())).max(1) as f64;
            });
        }
        (0..self.questions.len())
            .for_each(|question| add(&|plan| drop(plan.questions.remove(question))));
        if self.sites[0].len() > 1 {
            add(&|plan| plan.points().for_each(|point| point.truncate(point.len() - 1)));
        }
        for delta in
            [0.05, 0.01, 1e-3, 1e-6, 1e-9].into_iter().take_while(|&own| own != self.values[DELTA])
        {
            add(&|plan| plan.values[DELTA] = delta);
        }
        add(&|plan| {
            plan.values[NORM_BOUND] =
                significant(self.values[NORM_BOUND] / self.values[NOISE_SD], 6);
            plan.values[NOISE_SD] = 1.0;
        });
        for index in [CANDIDATES, NOISE_SD, SD, RIDGE, NORM_BOUND, LENGTHSCALE] {
            let own = self.values[index];
            let power = significant(10f64.powf(own.log10().round()), 1);
            for value in
                [1.0, power, significant(own, 1)].into_iter().take_while(|&value| value != own)
            {
                add(&|plan| plan.values[index] = value);
            }
        }
        if self.kernel_type != KernelType::Linear {
            let shift = |point: &mut Vec<f64>| {
                point
                    .iter_mut()
                    .zip(&self.sites[0])
                    .for_each(|(x, first)| *x = significant(*x - first, 6))
            };
            add(&|plan| plan.points().for_each(shift));
        }
        for digits in [1, 2] {
            add(&|plan| plan.points().flatten().for_each(|x| *x = significant(*x, digits)));
        }
        all
    }

    pub fn points(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.sites.iter_mut().chain(&mut self.questions)
    }
}

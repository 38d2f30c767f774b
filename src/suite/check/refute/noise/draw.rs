//! The randomness of one trial. It deals in sums, and spells out each reading only for a record.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::{Binomial, ChiSquared, StandardNormal};

use super::law::pick;
use super::{Law, Outcomes};
use crate::Result;
use crate::base::numeric::Stream;
use crate::base::numeric::normal::{tail, tail_quantile};
use crate::core::bound::Interval;
use crate::suite::check::{Scene, Target};

/// The random numbers of a trial.
#[derive(Debug)]
pub struct Draw {
    stream: Stream,
    /// The numbers drawn so far. Budgets count these, since a clock would break determinism.
    pub(crate) work: u64,
    pub(crate) record: Option<Record>,
}

/// A trial's data, one reading at a time.
#[derive(Debug, Clone, Default)]
pub struct Record {
    /// The axis, or `None` for the origin, with the true value and the noise in units of R.
    pub readings: Vec<(Option<usize>, f64, f64)>,
    pub question: Option<(Scene, Asked)>,
}

/// The point at which a trial is judged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Asked {
    Axis(usize),
    /// So much of the first axis, and so much of one that is never read.
    Between(f64, f64),
    /// The unit vector with equal shares of all axes.
    Diagonal,
    /// The unit vector along the readings.
    AlongReadings,
    /// The corner of a cube that has the readings' signs. All corners are candidates.
    NearestCorner,
    /// The last axis. Its one reading is really of so much of it, and so much of the unit vector
    /// along the other readings.
    Steered(f64, f64),
    /// The axes are really inputs at this spacing on a line, and the point lies this far past the last.
    Ahead {
        spacing: f64,
        distance: f64,
    },
}

impl Draw {
    pub(crate) fn new(stream: Stream) -> Self {
        Self { stream, work: 0, record: None }
    }

    /// A standard normal number.
    pub fn normal(&mut self) -> f64 {
        self.work += 1;
        self.stream.sample(StandardNormal)
    }

    /// A number from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.work += 1;
        self.stream.random()
    }

    /// The sum of so many squared standard normal numbers.
    pub fn chi_squared(&mut self, count: f64) -> f64 {
        self.work += 3;
        ChiSquared::new(count).map_or(0.0, |law| self.stream.sample(law))
    }

    /// The sum of so many signs, each positive with this probability.
    pub(crate) fn signs(&mut self, count: f64, probability: f64) -> f64 {
        self.work += 8;
        let heads =
            Binomial::new(count as u64, probability).map_or(0, |law| self.stream.sample(law));
        2.0 * heads as f64 - count
    }

    /// The sum of so many noise terms. Beside spikes, all further noise is signs.
    pub(crate) fn sum(&mut self, law: Law, count: f64) -> f64 {
        if law == Law::Gaussian { count.sqrt() * self.normal() } else { self.signs(count, 0.5) }
    }

    /// Reads one place `count` times with noise of this sum, and returns the noise's scatter about
    /// its mean.
    pub(crate) fn read(
        &mut self,
        law: Law,
        (axis, truth): (Option<usize>, f64),
        count: f64,
        sum: f64,
    ) -> f64 {
        if self.record.is_none() || count == 0.0 {
            return match law {
                _ if count <= 1.0 => 0.0,
                Law::Gaussian => self.chi_squared(count - 1.0),
                _ => count - sum * sum / count,
            };
        }
        let (mean, size) = (sum / count, count as usize);
        let mut noise = vec![mean; size];
        if size > 1 && law == Law::Gaussian {
            noise.fill_with(|| self.normal());
            let shift = mean - noise.iter().sum::<f64>() / count;
            noise.iter_mut().for_each(|term| *term += shift);
        } else if size > 1 {
            noise.fill(-1.0);
            noise[..(count + sum).round() as usize / 2].fill(1.0);
            noise.shuffle(&mut self.stream);
        }
        if let Some(record) = &mut self.record {
            record.readings.extend(noise.iter().map(|&term| (axis, truth, term)));
        }
        noise.iter().map(|term| (term - mean).powi(2)).sum()
    }

    /// Reads the origin `count` times, and returns the sum of squares.
    pub(crate) fn idle(&mut self, law: Law, count: f64) -> f64 {
        let sum = self.sum(law, count);
        self.read(law, (None, 0.0), count, sum) + sum * sum / count.max(1.0)
    }

    /// Takes `count` readings of 0, each at its `place`.
    pub(crate) fn read_silent(&mut self, count: f64, place: impl Fn(usize) -> Option<usize>) {
        if let Some(record) = &mut self.record {
            record.readings.extend((0..count as usize).map(|index| (place(index), 0.0, 0.0)));
        }
    }

    /// Reads `count` axes from `first` on once each, where the truth is 0 and the noise has this
    /// sum of squares.
    pub(crate) fn read_each(&mut self, law: Law, first: usize, count: f64, energy: f64) {
        if self.record.is_some() {
            let noise: Vec<f64> = (0..count as usize).map(|_| self.sum(law, 1.0)).collect();
            let scale = (energy / noise.iter().map(|term| term * term).sum::<f64>()).sqrt();
            for (index, term) in noise.into_iter().enumerate() {
                self.read(law, (Some(first + index), 0.0), 1.0, scale * term);
            }
        }
    }

    /// Ends a trial of this weight.
    pub(crate) fn judge(
        &mut self,
        target: &Target<'_>,
        (scene, asked): (Scene, Asked),
        weight: f64,
    ) -> Result<f64> {
        self.work += 50;
        let missed = target.misses(&scene)?;
        if let Some(record) = &mut self.record {
            record.question = Some((scene, asked));
        }
        Ok(if missed { weight } else { 0.0 })
    }
}

impl Outcomes {
    pub fn draw(&self, draw: &mut Draw) -> f64 {
        match self {
            Self::Normal(sd) => sd * draw.normal(),
            Self::Atoms(atoms) => pick(atoms.iter().copied(), draw.uniform()),
        }
    }

    /// A draw, given that it is inside `range`, which must be possible.
    pub fn draw_inside(&self, range: Interval, draw: &mut Draw) -> f64 {
        loop {
            let value = self.draw(draw);
            if range.contains(value) {
                return value;
            }
        }
    }

    /// A draw, given that it is outside `range`.
    pub fn draw_outside(&self, range: Interval, draw: &mut Draw) -> f64 {
        let share = (1.0 - draw.uniform()) * self.outside(range);
        match self {
            Self::Normal(_) if range.lower > range.upper => self.draw(draw),
            Self::Normal(sd) => {
                let below = tail(-range.lower / sd);
                let quantile = |p: f64| sd * tail_quantile(p.clamp(1e-300, 1.0 - f64::EPSILON));
                if share <= below { -quantile(share) } else { quantile(share - below) }
            }
            Self::Atoms(atoms) => {
                pick(atoms.iter().copied().filter(|atom| !range.contains(atom.0)), share)
            }
        }
    }
}

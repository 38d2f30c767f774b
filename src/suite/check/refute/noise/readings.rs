//! How a trial of an attack takes its readings, and how it ends.
//!
//! The regression needs only two numbers of the noise at a point: its *sum*, and its *scatter*,
//! which is the sum of squares about the mean. So an attack draws the sum first, and these methods
//! draw the rest given that sum. Single readings are drawn only if the trial keeps a record of them.
//!
//! Noise is in units of R. A spike is always a single reading, and any further noise beside it is
//! ±1. So here every law but the Gaussian one stands for terms of ±1.

use super::draw::Draw;
use super::law::Law;
use super::record::{Asked, Question, Reading};
use crate::Result;
use crate::suite::check::{Scene, Target};

/// The work that is charged for a call of the bound, in random numbers.
const WORK_OF_JUDGING: u64 = 50;

/// Where a reading is taken.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    /// The axis whose unit vector is read, or `None` for the origin.
    axis: Option<usize>,
    truth: f64,
}

impl Place {
    /// Under the linear kernel k(x,x) = 0 there, so a reading raises D and teaches nothing.
    pub const ORIGIN: Self = Self { axis: None, truth: 0.0 };

    /// The unit vector of an axis, with the truth 0.
    pub fn axis(axis: usize) -> Self {
        Self { axis: Some(axis), truth: 0.0 }
    }

    pub fn with_truth(self, truth: f64) -> Self {
        Self { truth, ..self }
    }
}

impl Draw {
    /// The sum of so many noise terms.
    pub(crate) fn sum(&mut self, law: Law, count: f64) -> f64 {
        if law == Law::Gaussian { count.sqrt() * self.normal() } else { self.signs(count, 0.5) }
    }

    /// The sum of the squares of so many noise terms.
    pub(crate) fn squares(&mut self, law: Law, count: f64) -> f64 {
        if law == Law::Gaussian { self.chi_squared(count) } else { count }
    }

    /// Reads a place `count` times with noise of this `sum`, and returns the noise's scatter.
    pub(crate) fn read(&mut self, law: Law, place: Place, count: f64, sum: f64) -> f64 {
        if self.record.is_none() || count == 0.0 {
            return self.scatter_given_sum(law, count, sum);
        }
        let terms = self.terms_given_sum(law, count, sum);
        for &term in &terms {
            self.note(place, term);
        }
        let mean = sum / count;
        terms.iter().map(|term| (term - mean).powi(2)).sum()
    }

    /// Like `read`, but it returns the sum of the noise's squares: scatter + sum²/count, which is 0
    /// for no readings.
    pub(crate) fn read_for_squares(&mut self, law: Law, place: Place, count: f64, sum: f64) -> f64 {
        self.read(law, place, count, sum) + sum * sum / count.max(1.0)
    }

    /// Reads the origin `count` times, and returns the sum of the noise's squares.
    pub(crate) fn read_origin(&mut self, law: Law, count: f64) -> f64 {
        let sum = self.sum(law, count);
        self.read_for_squares(law, Place::ORIGIN, count, sum)
    }

    /// Reads a place once, with this noise.
    pub(crate) fn note(&mut self, place: Place, noise: f64) {
        if let Some(record) = &mut self.record {
            record.readings.push(Reading { axis: place.axis, truth: place.truth, noise });
        }
    }

    /// Takes `count` readings without noise. `place` gives the place of each, from 0 on.
    pub(crate) fn read_without_noise(&mut self, count: f64, place: impl Fn(usize) -> Place) {
        if self.record.is_none() {
            return;
        }
        for index in 0..count as usize {
            self.note(place(index), 0.0);
        }
    }

    /// Reads `count` axes once each, from the axis `first` on. The truth there is 0, and the noise
    /// has this sum of `squares`.
    pub(crate) fn read_each_axis(&mut self, law: Law, first: usize, count: f64, squares: f64) {
        if self.record.is_none() {
            return;
        }
        // The direction of a Gaussian vector is independent of its length. Signs keep their size.
        let terms: Vec<f64> = (0..count as usize).map(|_| self.sum(law, 1.0)).collect();
        let drawn_squares: f64 = terms.iter().map(|term| term * term).sum();
        let scale = (squares / drawn_squares).sqrt();
        for (index, term) in terms.into_iter().enumerate() {
            self.note(Place::axis(first + index), scale * term);
        }
    }

    /// Ends a trial. The `target` is the bound under attack, and the `scene` sums up the readings.
    /// It returns the trial's `weight` if the bound misses there, and otherwise 0. `asked` is the
    /// point that is judged, which only a record needs.
    pub(crate) fn judge(
        &mut self,
        target: &Target<'_>,
        scene: Scene,
        asked: Asked,
        weight: f64,
    ) -> Result<f64> {
        self.work += WORK_OF_JUDGING;
        let missed = target.misses(&scene)?;
        if let Some(record) = &mut self.record {
            record.question = Some(Question { scene, asked });
        }
        Ok(if missed { weight } else { 0.0 })
    }

    fn scatter_given_sum(&mut self, law: Law, count: f64, sum: f64) -> f64 {
        if count <= 1.0 {
            0.0
        } else if law == Law::Gaussian {
            // The scatter of Gaussian noise is independent of its sum.
            self.chi_squared(count - 1.0)
        } else {
            // Each square is 1.
            count - sum * sum / count
        }
    }

    fn terms_given_sum(&mut self, law: Law, count: f64, sum: f64) -> Vec<f64> {
        let mean = sum / count;
        let size = count as usize;
        if size <= 1 {
            return vec![mean; size];
        }
        if law == Law::Gaussian {
            // Gaussian terms, given their sum, are free ones that are all moved to that mean.
            let free: Vec<f64> = (0..size).map(|_| self.normal()).collect();
            let shift = mean - free.iter().sum::<f64>() / count;
            return free.into_iter().map(|term| term + shift).collect();
        }
        let positive = (count + sum).round() as usize / 2;
        let mut signs = vec![-1.0; size];
        signs[..positive].fill(1.0);
        self.shuffle(&mut signs);
        signs
    }
}

//! Data on orthogonal axes, for which the regression has a closed form.

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::closed_form::ClosedForm;
use super::path::Path;
use super::shift::Shift;
use crate::Result;
use crate::core::bound::Domain;
use crate::engine::predict::Backstage;

/// Some axes that were each read equally often, and how the point x that is asked for lies to them.
///
/// The kernel is linear, and each axis is read at its unit vector. With x = Σ uᵢeᵢ and the mean
/// reading ȳᵢ of each axis, the sums run over these axes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Axes {
    /// How many there are.
    pub count: f64,
    /// The readings of each, which may be 0.
    pub readings: f64,
    /// Σ uᵢ².
    pub overlap: f64,
    /// Σ uᵢȳᵢ.
    pub along: f64,
    /// Σ ȳᵢ².
    pub energy: f64,
}

/// All that the regression needs of some data, with the true value at the point that is asked for.
/// Its cost does not grow with the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Scene {
    axes: Vec<Axes>,
    idle: f64,
    scatter: f64,
    pub(crate) truth: f64,
    /// Infinite for a net that stands for all directions.
    pub(crate) candidates: f64,
    /// The number of inputs and the longest one's square, where the axes only stand in for them.
    other_inputs: Option<(f64, f64)>,
    /// The data, where they lie on a line and the axes only give the domain.
    path: Option<Path>,
    pub(crate) shift: Shift,
}

impl Scene {
    /// `candidates` is the N that the bound is told. It counts the origin too, if that is read.
    /// The `axes` are the domain behind γ, so list those that are not read yet too.
    pub fn new(axes: Vec<Axes>, truth: f64, candidates: f64) -> Self {
        Self {
            axes,
            idle: 0.0,
            scatter: 0.0,
            truth,
            candidates,
            other_inputs: None,
            path: None,
            shift: Shift::NONE,
        }
    }

    /// Data on a path that has so many inputs in the end. Those and the question span the domain.
    pub(crate) fn of_path(path: Path, inputs: f64, truth: f64, candidates: f64) -> Self {
        let domain = Axes { count: inputs + 1.0, ..Axes::default() };
        Self { path: Some(path), ..Self::new(vec![domain], truth, candidates) }
    }

    /// Adds readings at the origin, where k(x,x) = 0. They raise D and teach nothing.
    pub fn with_idle(self, idle: f64) -> Self {
        Self { idle, ..self }
    }

    /// Sets the sum of squares of the readings about their axis's mean, and of the idle ones.
    pub fn with_scatter(self, scatter: f64) -> Self {
        Self { scatter, ..self }
    }

    pub(crate) fn with_other_inputs(self, count: f64, longest_square: f64) -> Self {
        Self { other_inputs: Some((count, longest_square)), ..self }
    }

    /// Moves the question. Every candidate gets a copy that is moved likewise.
    pub(crate) fn shifted(mut self, shift: Shift) -> Self {
        if shift == Shift::NONE {
            return self;
        }
        let Shift { length, across, truth } = shift;
        for axes in &mut self.axes {
            (axes.overlap, axes.along) = (length * length * axes.overlap, length * axes.along);
        }
        if across > 0.0 {
            self.axes.push(Axes { count: 1.0, overlap: across * across, ..Axes::default() });
        }
        let truth = length * self.truth + truth;
        Self { truth, candidates: 2.0 * self.candidates, shift, ..self }
    }

    /// With r = λ/k(eᵢ,eᵢ), n readings of an axis each have the weight 1/(n + r).
    pub(crate) fn regression(&self, ridge: f64, variance: f64, sign: f64) -> ClosedForm {
        if let Some(path) = &self.path {
            let of_means = path.regression(ridge, variance, sign);
            return ClosedForm { data_fit: of_means.data_fit + self.scatter / ridge, ..of_means };
        }
        let mut sum = ClosedForm {
            ridge,
            observations: self.idle,
            data_fit: self.scatter / ridge,
            ..ClosedForm::default()
        };
        let ratio = ridge / variance;
        for &Axes { count, readings, overlap, along, energy } in &self.axes {
            let weight = (readings + ratio).recip();
            sum.observations += count * readings;
            sum.log_det += count * (readings / ratio).ln_1p();
            sum.data_fit += energy * readings * weight / variance;
            sum.prior_variance += overlap * variance;
            sum.offset += sign * along * readings * weight;
            sum.variance += overlap * ridge * weight;
            sum.weights_squared += overlap * readings * weight * weight;
        }
        sum.observations = self.other_inputs.map_or(sum.observations, |(count, _)| count);
        sum
    }

    /// Every vector of the scene's space that is no longer than an input or than x.
    pub(crate) fn domain(&self, ridge: f64, variance: f64) -> Ball {
        let sum = |part: fn(&Axes) -> f64| self.axes.iter().map(part).sum::<f64>();
        let longest = self.other_inputs.map_or(1.0, |(_, square)| square.max(1.0));
        let variance = variance * sum(|axes| axes.overlap).max(longest);
        let dimension = sum(|axes| axes.count);
        let backstage =
            Backstage { dimension: dimension as usize, ..Backstage::new(self.candidates as usize) };
        Ball { dimension, variance, ridge, backstage, was_counted: false.into() }
    }
}

#[derive(Debug)]
pub(crate) struct Ball {
    dimension: f64,
    variance: f64,
    ridge: f64,
    backstage: Backstage,
    /// Whether the bound read N as a whole number.
    pub was_counted: AtomicBool,
}

impl Domain for Ball {
    fn count(&self) -> usize {
        self.was_counted.store(true, Relaxed);
        self.backstage.finite_count()
    }

    fn largest_prior_variance(&self) -> f64 {
        self.variance
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }

    /// The true maximum, so that a formula cannot hide in the slack of a greedy estimate.
    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let rank = self.dimension.min(count as f64).max(1.0);
        Ok(0.5 * rank * (count as f64 * self.variance / (rank * self.ridge)).ln_1p())
    }
}

//! The data of one trial in summary, and their regression in closed form.
//!
//! The kernel is linear, and each input is the unit vector eᵢ of some axis. Different axes do not
//! correlate, so the regression falls apart into one small problem for each. A few sums then say
//! all about 10¹² readings. The *question* is the point x whose interval is judged.
//!
//! One attack reads along a line instead. `path.rs` has the regression for that.
//!
//! N is the number of candidates, and γ the maximum information gain over the domain.
//! `closed_form.rs` explains the values of a regression, such as the weights q and the data fit.

use super::ball::Ball;
use super::closed_form::ClosedForm;
use super::path::Path;
use super::shift::Shift;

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

impl Axes {
    /// One axis whose unit vector is the question itself, with the `mean` of its readings.
    pub(super) fn asked_point(readings: f64, mean: f64) -> Self {
        Self { count: 1.0, readings, overlap: 1.0, along: mean, energy: mean * mean }
    }

    /// Axes that are not read, and are orthogonal to the question. They only enlarge the domain.
    pub(super) fn unread(count: f64) -> Self {
        Self { count, ..Self::default() }
    }

    /// One axis that is never read, on which the question has this `coordinate`.
    pub(super) fn unread_part_of_question(coordinate: f64) -> Self {
        Self { overlap: coordinate * coordinate, ..Self::unread(1.0) }
    }

    /// Axes that are orthogonal to the question and were each read once, with this sum of squares.
    pub(super) fn read_aside(count: f64, energy: f64) -> Self {
        Self { count, readings: 1.0, energy, ..Self::default() }
    }
}

/// All that the regression needs of some data, with the true value at the point that is asked for.
/// Its cost does not grow with the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Scene {
    axes: Vec<Axes>,
    /// The number of readings at the origin.
    idle: f64,
    /// The sum of squares of the readings about their axis's mean, and of the idle ones.
    scatter: f64,
    /// The true value at the question.
    pub(crate) truth: f64,
    /// N. It is infinite for a net that stands for all directions.
    pub(crate) candidates: f64,
    /// See [`with_other_inputs`](Self::with_other_inputs).
    other_inputs: Option<(f64, f64)>,
    /// The data, if they lie on a line. The axes then only give the domain.
    path: Option<Path>,
    /// How the question was moved.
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

    /// Data on a path that has so many `inputs` in the end. Those and the question span the domain.
    pub(super) fn of_path(path: Path, inputs: f64, truth: f64, candidates: f64) -> Self {
        let domain = vec![Axes::unread(inputs + 1.0)];
        Self { path: Some(path), ..Self::new(domain, truth, candidates) }
    }

    /// Adds readings at the origin, where k(x,x) = 0. They raise D and teach nothing.
    pub fn with_idle(self, idle: f64) -> Self {
        Self { idle, ..self }
    }

    /// Sets the sum of squares of the readings about their axis's mean, and of the idle ones.
    pub fn with_scatter(self, scatter: f64) -> Self {
        Self { scatter, ..self }
    }

    /// Says that the axes only stand in for other inputs that give the same regression. D and the
    /// domain then come from the real inputs: their `count`, and the squared length of the longest.
    pub(super) fn with_other_inputs(self, count: f64, longest_square: f64) -> Self {
        Self { other_inputs: Some((count, longest_square)), ..self }
    }

    /// Moves the question x to `length`·x + `across`·e′, for an axis e′ that is never read. Every
    /// candidate gets a copy that is moved likewise, so N doubles. `shift.truth` is f(`across`·e′).
    pub(super) fn shifted(mut self, shift: Shift) -> Self {
        if shift == Shift::NONE {
            return self;
        }
        for axes in &mut self.axes {
            axes.overlap *= shift.length * shift.length;
            axes.along *= shift.length;
        }
        if shift.across > 0.0 {
            self.axes.push(Axes::unread_part_of_question(shift.across));
        }
        self.truth = shift.length * self.truth + shift.truth;
        self.candidates *= 2.0;
        self.shift = shift;
        self
    }

    /// Whether N is too large for a `usize`.
    pub(super) fn has_countless_candidates(&self) -> bool {
        self.candidates >= usize::MAX as f64
    }

    /// The regression at the question, once every reading is multiplied by `sign`.
    /// `prior_variance` is k(eᵢ,eᵢ).
    pub(super) fn regression(&self, ridge: f64, prior_variance: f64, sign: f64) -> ClosedForm {
        let Some(path) = &self.path else {
            return self.regression_on_axes(ridge, prior_variance, sign);
        };
        let of_means = path.regression(ridge, prior_variance, sign);
        ClosedForm { data_fit: of_means.data_fit + self.scatter / ridge, ..of_means }
    }

    /// With r = λ/k(eᵢ,eᵢ), the n readings of an axis each have the weight w = 1/(n + r) at eᵢ. So
    ///
    /// ```text
    /// μ = Σ uᵢ·n·w·ȳᵢ      σ_GP² = Σ uᵢ²·λ·w      ‖q‖² = Σ uᵢ²·n·w²
    /// ln det = Σ ln(1 + n/r)      data fit = scatter/λ + Σ n·w·ȳᵢ²/k(eᵢ,eᵢ)
    /// ```
    fn regression_on_axes(&self, ridge: f64, prior_variance: f64, sign: f64) -> ClosedForm {
        let mut sum = ClosedForm {
            ridge,
            observations: self.idle,
            data_fit: self.scatter / ridge,
            ..ClosedForm::default()
        };
        let ridge_ratio = ridge / prior_variance;
        for &Axes { count, readings, overlap, along, energy } in &self.axes {
            let weight = (readings + ridge_ratio).recip();
            sum.observations += count * readings;
            sum.log_det += count * (readings / ridge_ratio).ln_1p();
            sum.data_fit += energy * readings * weight / prior_variance;
            sum.prior_variance += overlap * prior_variance;
            sum.offset += sign * along * readings * weight;
            sum.variance += overlap * ridge * weight;
            sum.weights_squared += overlap * readings * weight * weight;
        }
        if let Some((real_count, _)) = self.other_inputs {
            sum.observations = real_count;
        }
        sum
    }

    /// The smallest ball in the scene's space that holds the unit vectors, the inputs and the question.
    pub(super) fn domain(&self, ridge: f64, prior_variance: f64) -> Ball {
        let dimension: f64 = self.axes.iter().map(|axes| axes.count).sum();
        let question_square: f64 = self.axes.iter().map(|axes| axes.overlap).sum();
        let input_square = match self.other_inputs {
            Some((_, longest_square)) => longest_square.max(1.0),
            None => 1.0,
        };
        let largest_variance = prior_variance * question_square.max(input_square);
        Ball::new(dimension, largest_variance, ridge, self.candidates)
    }
}

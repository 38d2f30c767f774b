//! The points of a recorded trial, as coordinates.
//!
//! A [`Record`] names its inputs by *axes*: orthogonal unit vectors, numbered from 0. They are laid
//! out in one of two ways.
//!
//! - In general each axis is a dimension, and the kernel is linear.
//! - Where a stationary kernel gives the same regression, the axes are points on a [`Line`]. That
//!   takes one coordinate, however many they are.
//!
//! The *question* is the point at which the bound is judged. [`Asked`] says where it lies, and a
//! [`Shift`] may then move it off the inputs. It may reach into one more axis, which is never read
//! and is the last dimension.

use crate::core::kernel::Shape;
use crate::suite::check::Scene;
use crate::suite::check::refute::noise::{Asked, Record};
use crate::suite::check::refute::shift::Shift;

/// If the question's coordinate on the unread axis is smaller, that axis gets no dimension.
const LEAST_SHARE_ACROSS: f64 = 1e-300;

/// The kernel of points that lie on a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub shape: Shape,
    pub lengthscale: f64,
}

impl Line {
    /// Whole numbers do not correlate under this kernel, so they can stand for orthogonal axes.
    const ISOLATING: Self = Self { shape: Shape::SquaredExponential, lengthscale: 0.01 };
    /// The kernel of the attack whose inputs approach the question, which asks [`Asked::Ahead`].
    const APPROACHING: Self = Self { shape: Shape::Matern12, lengthscale: 1.0 };
}

pub(super) struct Layout<'a> {
    record: &'a Record,
    asked: Asked,
    shift: Shift,
    /// The number of axes that are read, and at least 1.
    pub axes: usize,
    /// The kernel, if the axes are points on a line.
    pub line: Option<Line>,
}

impl<'a> Layout<'a> {
    pub fn new(record: &'a Record, scene: &Scene, asked: Asked) -> Self {
        let last_axis = record.readings.iter().filter_map(|reading| reading.axis).max();
        let axes = last_axis.map_or(1, |last| last + 1);
        let line = match asked {
            Asked::Ahead { .. } => Some(Line::APPROACHING),
            // An isolating line has no point between two axes, and none with k(x,x) = 0.
            Asked::Axis(_) if scene.shift == Shift::NONE && !reads_the_origin(record) => {
                Some(Line::ISOLATING)
            }
            _ => None,
        };
        Self { record, asked, shift: scene.shift, axes, line }
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        if self.line.is_some() {
            1
        } else if self.uses_the_unread_axis() {
            self.axes + 1
        } else {
            self.axes
        }
    }

    /// The coordinates of each reading's input, one point after another.
    pub fn inputs(&self) -> Vec<f64> {
        self.record.readings.iter().flat_map(|reading| self.input(reading.axis)).collect()
    }

    /// The coordinates of the question.
    pub fn question(&self) -> Vec<f64> {
        let unshifted = match self.asked {
            Asked::Axis(axis) => self.point_of_axis(axis),
            Asked::Steered { .. } => self.point_of_axis(self.last_axis()),
            Asked::Between { along, across } => {
                let mut point = self.origin();
                // With a single dimension `across` is 0, and `along` overwrites it.
                point[self.dimension() - 1] = across;
                point[0] = along;
                point
            }
            Asked::Ahead { .. } => vec![0.0],
            Asked::Diagonal => self.unit_vector(vec![1.0; self.axes]),
            Asked::AlongReadings => self.unit_vector(self.noise_sums()),
            Asked::NearestCorner => {
                self.unit_vector(self.noise_sums().into_iter().map(f64::signum).collect())
            }
        };
        self.shifted(unshifted)
    }

    /// The coordinates of `count` candidates, one point after another: what may be asked, what is
    /// read, and then the same again until there are enough.
    pub fn candidates(&self, count: usize) -> Vec<f64> {
        let questions = self.possible_questions().into_iter();
        let axes = (0..self.axes).map(|axis| self.input(Some(axis)));
        let origin = if reads_the_origin(self.record) { Some(self.input(None)) } else { None };
        questions.chain(axes).chain(origin).cycle().take(count).flatten().collect()
    }

    /// The points that the trial might have asked for. Plain axes are left out, being inputs.
    fn possible_questions(&self) -> Vec<Vec<f64>> {
        match self.asked {
            Asked::NearestCorner => {
                let corners = 1 << self.axes;
                (0..corners).map(|index| self.shifted(self.corner(index))).collect()
            }
            Asked::Axis(_) if self.shift == Shift::NONE => Vec::new(),
            Asked::Axis(_) => {
                (0..self.axes).map(|axis| self.shifted(self.point_of_axis(axis))).collect()
            }
            _ => vec![self.question()],
        }
    }

    /// Where a reading of this axis is really taken. `None` stands for the origin.
    fn input(&self, axis: Option<usize>) -> Vec<f64> {
        match (self.asked, axis) {
            (Asked::Steered { along_axis, along_readings }, Some(axis))
                if axis == self.last_axis() =>
            {
                self.steered_input(along_axis, along_readings)
            }
            (Asked::Ahead { spacing, distance }, _) => {
                // The question lies at 0, and the inputs come towards it from the left.
                let steps_back = axis.map_or(0, |axis| self.last_axis() - axis);
                vec![0.0 - distance - spacing * steps_back as f64]
            }
            (_, Some(axis)) => self.point_of_axis(axis),
            (_, None) => self.origin(),
        }
    }

    /// `along_readings`·u + `along_axis`·e, for the last axis e and the unit vector u along the
    /// noise at the other axes.
    fn steered_input(&self, along_axis: f64, along_readings: f64) -> Vec<f64> {
        let u = self.unit_vector(self.noise_sums()[..self.last_axis()].to_vec());
        let e = self.point_of_axis(self.last_axis());
        u.iter().zip(e).map(|(u, e)| along_readings * u + along_axis * e).collect()
    }

    /// A corner of the cube, at length 1. Each set bit of `index` makes one coordinate negative.
    fn corner(&self, index: usize) -> Vec<f64> {
        let sign = |axis: usize| if (index >> axis) & 1 == 1 { -1.0 } else { 1.0 };
        self.unit_vector((0..self.axes).map(sign).collect())
    }

    /// Its unit vector, or on a line the whole number that stands for it.
    fn point_of_axis(&self, axis: usize) -> Vec<f64> {
        if self.line.is_some() {
            return vec![axis as f64 + 1.0];
        }
        (0..self.dimension()).map(|index| if index == axis { 1.0 } else { 0.0 }).collect()
    }

    fn origin(&self) -> Vec<f64> {
        vec![0.0; self.dimension()]
    }

    fn last_axis(&self) -> usize {
        self.axes - 1
    }

    fn uses_the_unread_axis(&self) -> bool {
        self.shift.across > 0.0
            || matches!(self.asked, Asked::Between { across, .. } if across >= LEAST_SHARE_ACROSS)
    }

    /// The sum of the noise at each axis.
    fn noise_sums(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.axes];
        for reading in &self.record.readings {
            if let Some(axis) = reading.axis {
                sums[axis] += reading.noise;
            }
        }
        sums
    }

    /// The vector at length 1, with 0 in the dimensions that it lacks.
    fn unit_vector(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        vector.resize(self.dimension(), 0.0);
        vector.into_iter().map(|x| x / length).collect()
    }

    /// The question after its [`Shift`]: shortened, and moved along the unread axis.
    fn shifted(&self, mut point: Vec<f64>) -> Vec<f64> {
        for coordinate in &mut point {
            *coordinate *= self.shift.length;
        }
        point[self.dimension() - 1] += self.shift.across;
        point
    }
}

fn reads_the_origin(record: &Record) -> bool {
    record.readings.iter().any(|reading| reading.axis.is_none())
}

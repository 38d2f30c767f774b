//! The points of a recorded trial, as coordinates.

use crate::core::kernel::Shape;
use crate::suite::check::Scene;
use crate::suite::check::refute::noise::{Asked, Record};
use crate::suite::check::refute::shift::Shift;

/// Whole numbers on a line do not correlate at this lengthscale.
const ISOLATING: f64 = 0.01;

/// The kernel of points that lie on a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub shape: Shape,
    pub lengthscale: f64,
}

pub(super) struct Layout<'a> {
    record: &'a Record,
    asked: Asked,
    shift: Shift,
    /// Those that are read. One more follows if the question crosses into it.
    pub axes: usize,
    /// If the axes are points on a line, which takes one coordinate however many they are.
    pub line: Option<Line>,
}

impl<'a> Layout<'a> {
    pub fn new(record: &'a Record, scene: &Scene, asked: Asked) -> Self {
        let places = || record.readings.iter().map(|reading| reading.0);
        let axes = places().flatten().max().map_or(1, |last| last + 1);
        let is_plain = matches!(asked, Asked::Axis(_)) && scene.shift == Shift::NONE;
        let is_isolated = is_plain && places().all(|axis| axis.is_some());
        let line = match asked {
            Asked::Ahead { .. } => Some(Line { shape: Shape::Matern12, lengthscale: 1.0 }),
            _ if is_isolated => {
                Some(Line { shape: Shape::SquaredExponential, lengthscale: ISOLATING })
            }
            _ => None,
        };
        Self { record, asked, shift: scene.shift, axes, line }
    }

    pub fn inputs(&self) -> usize {
        let crosses = self.shift.across > 0.0 || matches!(self.asked, Asked::Between(_, 1e-300..));
        if self.line.is_some() { 1 } else { self.axes + usize::from(crosses) }
    }

    /// The input of each reading.
    pub fn read(&self) -> impl Iterator<Item = Vec<f64>> {
        self.record.readings.iter().map(|reading| self.input(reading.0))
    }

    pub fn question(&self) -> Vec<f64> {
        self.shifted(match self.asked {
            Asked::Axis(axis) => self.axis(Some(axis)),
            Asked::Steered(..) => self.axis(Some(self.axes - 1)),
            Asked::Between(along, across) => {
                let mut point = vec![0.0; self.inputs()];
                point[self.inputs() - 1] = across;
                point[0] = along;
                point
            }
            Asked::Ahead { .. } => vec![0.0],
            Asked::Diagonal => self.unit(vec![1.0; self.axes]),
            Asked::AlongReadings => self.unit(self.noise()),
            Asked::NearestCorner => self.unit(self.noise().into_iter().map(f64::signum).collect()),
        })
    }

    /// The coordinates of so many: what may be asked, what is read, and then the same again.
    pub fn candidates(&self, count: usize) -> Vec<f64> {
        let signs =
            |code: usize| (0..self.axes).map(move |bit| 1.0 - 2.0 * (code >> bit & 1) as f64);
        let asked: Vec<Vec<f64>> = match self.asked {
            Asked::NearestCorner => (0..1 << self.axes)
                .map(|code| self.shifted(self.unit(signs(code).collect())))
                .collect(),
            Asked::Axis(_) if self.shift == Shift::NONE => Vec::new(),
            Asked::Axis(_) => {
                (0..self.axes).map(|axis| self.shifted(self.axis(Some(axis)))).collect()
            }
            _ => vec![self.question()],
        };
        let origin = self.record.readings.iter().any(|reading| reading.0.is_none()).then_some(None);
        let read = (0..self.axes).map(Some).chain(origin).map(|axis| self.input(axis));
        asked.into_iter().chain(read).cycle().take(count).flatten().collect()
    }

    fn input(&self, axis: Option<usize>) -> Vec<f64> {
        match self.asked {
            Asked::Steered(across, along) if axis == Some(self.axes - 1) => {
                let direction = self.unit(self.noise()[..self.axes - 1].to_vec());
                direction.iter().zip(self.axis(axis)).map(|(u, e)| along * u + across * e).collect()
            }
            Asked::Ahead { spacing, distance } => {
                let steps_back = axis.map_or(0, |axis| self.axes - 1 - axis);
                vec![0.0 - distance - spacing * steps_back as f64]
            }
            _ => self.axis(axis),
        }
    }

    /// Its unit vector, or the origin.
    fn axis(&self, axis: Option<usize>) -> Vec<f64> {
        match axis {
            Some(axis) if self.line.is_some() => vec![axis as f64 + 1.0],
            _ => (0..self.inputs()).map(|input| f64::from(Some(input) == axis)).collect(),
        }
    }

    /// Summed for each axis.
    fn noise(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.axes];
        for &(axis, _, noise) in &self.record.readings {
            axis.into_iter().for_each(|axis| sums[axis] += noise);
        }
        sums
    }

    fn unit(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        vector.resize(self.inputs(), 0.0);
        vector.into_iter().map(|x| x / length).collect()
    }

    fn shifted(&self, mut point: Vec<f64>) -> Vec<f64> {
        point.iter_mut().for_each(|x| *x *= self.shift.length);
        point[self.inputs() - 1] += self.shift.across;
        point
    }
}

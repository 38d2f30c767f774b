//! A user's data and intervals, over one input or two.

use plotters::style::RGBColor;
use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::study::words::exact;
use wiener_kernel::study::{Data, Study};

use super::chart::{Panel, Shape, figure, shade, span};
use super::{BLACK, BLUE, GREEN, RED};
use crate::console::{Console, tell};
use crate::failure::Result;

/// Maps are binned to at most this many cells a side.
const MOST_CELLS: usize = 70;
/// Fewer points than this along an input are shown apart, since nothing is known between them.
const FEWEST_JOINED: usize = 20;

pub struct View<'a> {
    pub study: &'a Study,
    pub data: &'a Data,
    pub points: &'a Points,
    /// For each output, at each of `points`.
    pub intervals: Vec<&'a [Interval]>,
    /// The same for the mean, if it is known.
    pub means: Vec<&'a [f64]>,
    /// Which of `points` are certified, and the next action, which may be empty.
    pub decision: Option<(&'a [bool], &'a [f64])>,
}

impl View<'_> {
    pub fn save(&self, console: &Console, name: &str) -> Result<()> {
        match self.points.inputs() {
            1 => console.save_text(name, || self.curves())?,
            2 => console.save_text(name, || self.maps())?,
            _ if console.out().is_none() => {}
            inputs => {
                tell(format!("no plot: plots show one or two inputs, and this study has {inputs}"))
            }
        }
        Ok(())
    }

    /// Where an input's value stands on its axis.
    fn place(&self, input: usize, value: f64) -> f64 {
        if self.is_logarithmic(input) { value.log10() } else { value }
    }

    fn is_logarithmic(&self, input: usize) -> bool {
        self.study.outputs()[0].model().kernel().is_logarithmic(input)
    }

    fn curves(&self) -> Result<String> {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by(|&a, &b| self.points[a][0].total_cmp(&self.points[b][0]));
        let x: Vec<f64> = order.iter().map(|&index| self.place(0, self.points[index][0])).collect();
        let bound = self.study.bound().bound().name();
        let label = format!("{bound} interval, δ = {}", exact(self.study.delta()));
        let (low, high) = span(x.iter().copied(), 0.0);
        let step = (high - low) / (FEWEST_JOINED - 1) as f64;
        let joined =
            x.len() >= FEWEST_JOINED && x.windows(2).all(|pair| pair[1] - pair[0] <= 2.0 * step);
        let mut panels = Vec::new();
        for (output, (limits, intervals)) in
            self.study.limits().into_iter().zip(&self.intervals).enumerate()
        {
            let mut panel =
                Panel::new("", self.study.input_names()[0], self.study.output_names()[output])
                    .with_logarithms(self.is_logarithmic(0), false);
            let along = || x.iter().copied().zip(order.iter().copied());
            let ends =
                |(x, index): (f64, usize)| (x, intervals[index].lower, intervals[index].upper);
            let band = along().map(ends).collect();
            panel.add(if joined { Shape::Band(band) } else { Shape::Bars(band) }, BLUE, &label);
            let (inputs, readings) = self.data.measured(output)?;
            let dots = inputs.iter().map(|x| self.place(0, x[0])).zip(readings).collect();
            panel.add(Shape::Dots(dots), BLACK, "data");
            let mean = self.means.get(output);
            let middle = |index: usize| mean.map_or(intervals[index].centre(), |mean| mean[index]);
            let line = along().map(|(x, index)| (x, middle(index))).collect();
            let line = if joined { Shape::Line(line) } else { Shape::Dots(line) };
            panel.add(line, BLUE, if mean.is_some() { "mean" } else { "centre" });
            for limit in limits {
                let level = vec![(x[0], limit), (x[x.len() - 1], limit)];
                panel.add(Shape::Dashes(level), RED, "limit");
            }
            if let Some((safe, action)) = self.decision {
                let safe: Vec<bool> = order.iter().map(|&index| safe[index]).collect();
                let certified = x.iter().zip(&safe).filter(|(_, safe)| **safe);
                let marks = certified.map(|(x, _)| (x - step / 10.0, x + step / 10.0));
                let marks = if joined { rug(&x, &safe) } else { Shape::Rug(marks.collect()) };
                panel.add(marks, GREEN, "certified safe");
                if let Some(action) = action.first().map(|&action| self.place(0, action)) {
                    let nearest = order[x.partition_point(|&x| x < action).min(x.len() - 1)];
                    panel.add(Shape::Diamond((action, middle(nearest))), RED, "next action");
                }
            }
            panels.push(panel);
        }
        figure(&panels, 1, (720, 360))
    }

    /// For each output, maps of both ends of its interval. The safe set follows them.
    fn maps(&self) -> Result<String> {
        let names = self.study.input_names();
        let places =
            |input: usize| self.points.iter().map(|x| self.place(input, x[input])).collect();
        let bins = [0, 1].map(places).map(Bins::new);
        let place = |x: &[f64]| (self.place(0, x[0]), self.place(1, x[1]));
        let map = |title: &str, colour: &dyn Fn(usize) -> RGBColor, key: (RGBColor, &str)| {
            let cell = |(index, x): (usize, &[f64])| {
                ((bins[0].index(place(x).0), bins[1].index(place(x).1)), index)
            };
            // The last point of a cell stands for it, so a cell shows as safe only if all its points are.
            let mut points: Vec<(usize, &[f64])> = self.points.iter().enumerate().collect();
            points.sort_by_key(|&(index, _)| self.decision.is_some_and(|(safe, _)| !safe[index]));
            let cells: std::collections::BTreeMap<_, _> = points.into_iter().map(cell).collect();
            let rectangle = |((across, up), index): ((usize, usize), usize)| {
                let corner = |side: usize| (bins[0].edge(across + side), bins[1].edge(up + side));
                ([0, 1].map(corner), colour(index))
            };
            let mut panel = Panel::new(title, names[0], names[1])
                .with_logarithms(self.is_logarithmic(0), self.is_logarithmic(1));
            panel.add(Shape::Cells(cells.into_iter().map(rectangle).collect()), key.0, key.1);
            panel.add(Shape::Dots(self.data.x.iter().map(place).collect()), BLACK, "data");
            if let Some((_, action @ [_, _])) = self.decision {
                panel.add(Shape::Diamond(place(action)), RED, "next action");
            }
            panel
        };
        let mut panels = Vec::new();
        for (name, intervals) in self.study.output_names().into_iter().zip(&self.intervals) {
            for side in ["lower", "upper"] {
                let end = |interval: &Interval| {
                    if side == "lower" { interval.lower } else { interval.upper }
                };
                let (low, high) = span(intervals.iter().map(end), 0.0);
                let colour = |index: usize| shade((end(&intervals[index]) - low) / (high - low));
                let title = format!("{name}: {side} end of the interval");
                panels.push(map(&title, &colour, (BLACK, "")).with_colour_scale(low, high));
            }
        }
        if let Some((safe, _)) = self.decision {
            let colour = |index: usize| if safe[index] { GREEN } else { RGBColor(225, 225, 225) };
            panels.push(map("safe set", &colour, (GREEN, "certified safe")));
        }
        figure(&panels, 2, (430, 330))
    }
}

/// The runs of neighbouring safe points among the sorted `x`, each reaching halfway to the next point.
pub fn rug(x: &[f64], safe: &[bool]) -> Shape {
    let edge = |index: usize| x[index.saturating_sub(1)].midpoint(x[index.min(x.len() - 1)]);
    let indices: Vec<usize> = (0..x.len()).collect();
    let runs = indices.chunk_by(|&a, &b| safe[a] == safe[b]).filter(|run| safe[run[0]]);
    Shape::Rug(runs.map(|run| (edge(run[0]), edge(run[0] + run.len()))).collect())
}

/// Even bins over one input, centred on the points if those form a grid.
struct Bins {
    first_edge: f64,
    width: f64,
    count: usize,
}

impl Bins {
    fn new(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = span(values.iter().copied(), 0.0);
        let count = values.len().clamp(FEWEST_JOINED, MOST_CELLS);
        let width = (high - low) / (count - 1) as f64;
        Self { first_edge: low - width / 2.0, width, count }
    }

    fn index(&self, value: f64) -> usize {
        (((value - self.first_edge) / self.width) as usize).min(self.count - 1)
    }

    fn edge(&self, index: usize) -> f64 {
        self.first_edge + index as f64 * self.width
    }
}

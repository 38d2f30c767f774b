//! The picture of a study with one input. Each output gets a panel with its intervals, its data and
//! its limits. A suggestion adds the safe set and the next action.
//!
//! A `View` (`view.rs`) has all that is shown. A point's *place* is where it stands on the axis: its
//! input, or the logarithm of that.

use wiener_kernel::study::words::exact;

use super::view::{FEWEST_JOINED, Suggestion, View, scale_of_input};
use crate::failure::Result;
use crate::plot::draw::palette::{BLACK, BLUE, GREEN, RED};
use crate::plot::draw::{Bar, Panel, Point, Scale, Shape, Size, Span, figure};

const PANEL_SIZE: Size = Size { width: 720, height: 360 };

/// The points of the view, from left to right.
struct InputAxis {
    scale: Scale,
    /// The position of each in the view's lists.
    order: Vec<usize>,
    /// Where each stands on the axis.
    places: Vec<f64>,
    /// The distance between neighbours, if [`FEWEST_JOINED`] points were spread evenly.
    even_step: f64,
}

impl InputAxis {
    fn of(view: &View<'_>) -> Self {
        let scale = scale_of_input(view.study, 0);
        let input_at = |index: usize| view.points[index][0];
        let mut order: Vec<usize> = (0..view.points.len()).collect();
        order.sort_by(|&a, &b| input_at(a).total_cmp(&input_at(b)));
        let places: Vec<f64> = order.iter().map(|&index| scale.place(input_at(index))).collect();
        let even_step = Span::of(places.iter().copied()).length() / (FEWEST_JOINED - 1) as f64;
        Self { scale, order, places, even_step }
    }

    /// Whether there are enough points, and no wide gap, to join them by lines.
    fn is_dense(&self) -> bool {
        let mut gaps = self.places.windows(2).map(|pair| pair[1] - pair[0]);
        self.places.len() >= FEWEST_JOINED && gaps.all(|gap| gap <= 2.0 * self.even_step)
    }

    /// From left to right, each point's place and its value. The `values` are in the view's order.
    fn along<T: Copy>(&self, values: &[T]) -> impl Iterator<Item = (f64, T)> {
        self.places.iter().zip(&self.order).map(|(&x, &index)| (x, values[index]))
    }

    fn level_line(&self, y: f64) -> Vec<Point> {
        vec![(self.places[0], y), (self.places[self.places.len() - 1], y)]
    }
}

pub fn picture(view: &View<'_>) -> Result<String> {
    let axis = InputAxis::of(view);
    let mut panels = Vec::new();
    for output in 0..view.intervals.len() {
        panels.push(panel(view, &axis, output)?);
    }
    figure(&panels, 1, PANEL_SIZE)
}

fn panel(view: &View<'_>, axis: &InputAxis, output: usize) -> Result<Panel> {
    let study = view.study;
    let mut panel = Panel::new("", study.input_names()[0], study.output_names()[output])
        .with_scales(axis.scale, Scale::Linear);

    let intervals = view.intervals[output];
    let bars = axis.along(intervals).map(|(x, ends)| Bar { x, low: ends.lower, high: ends.upper });
    let bars = bars.collect();
    let label = format!("{} interval, δ = {}", study.bound().bound().name(), exact(study.delta()));
    panel.add(if axis.is_dense() { Shape::Band(bars) } else { Shape::Bars(bars) }, BLUE, &label);

    let (inputs, readings) = view.data.measured(output)?;
    let data = inputs.iter().map(|x| axis.scale.place(x[0])).zip(readings).collect();
    panel.add(Shape::Dots(data), BLACK, "data");

    let means = view.means.get(output);
    let middle: Vec<Point> = match means {
        Some(means) => axis.along(means).collect(),
        None => axis.along(intervals).map(|(x, interval)| (x, interval.centre())).collect(),
    };
    let shape =
        if axis.is_dense() { Shape::Line(middle.clone()) } else { Shape::Dots(middle.clone()) };
    panel.add(shape, BLUE, if means.is_some() { "mean" } else { "centre" });

    for &limit in &study.limits()[output] {
        panel.add(Shape::Dashes(axis.level_line(limit)), RED, "limit");
    }
    if let Some(Suggestion { is_safe, action }) = view.suggestion {
        panel.add(safe_set(axis, is_safe), GREEN, "certified safe");
        if let Some(&input) = action.first() {
            panel.add(
                Shape::Diamond(on_curve(&middle, axis.scale.place(input))),
                RED,
                "next action",
            );
        }
    }
    Ok(panel)
}

fn safe_set(axis: &InputAxis, is_safe: &[bool]) -> Shape {
    if axis.is_dense() {
        let from_left: Vec<bool> = axis.along(is_safe).map(|(_, is_safe)| is_safe).collect();
        return Shape::rug_under(&axis.places, &from_left);
    }
    // Points that stand apart each get a short mark.
    let reach = axis.even_step / 10.0;
    let safe_points = axis.along(is_safe).filter(|&(_, is_safe)| is_safe);
    Shape::Rug(safe_points.map(|(x, _)| Span { low: x - reach, high: x + reach }).collect())
}

/// At `x`, and as high as the first point of the `curve` that is not to its left, or else the last.
fn on_curve(curve: &[Point], x: f64) -> Point {
    let next = curve.partition_point(|&(place, _)| place < x);
    let (_, height) = curve[next.min(curve.len() - 1)];
    (x, height)
}

//! A panel: a title, two axes, and layers of shapes that are drawn in the order of their adding.
//!
//! Lengths are in pixels. `ZOOM` turns them into the finer units of plotters.
//! The *area* is the panel's whole part of the figure. The *plane* is the inside of its axes.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use wiener_kernel::study::words::printable;

use super::axis::{Axis, Scale};
use super::colour_scale;
use super::geometry::{Point, Span};
use super::layer::{Layer, THIN};
use super::pen::{Area, CHARACTER_WIDTH, Plane, ZOOM, characters, fitting_font, font, stroke};
use super::shape::Shape;
use crate::failure::Result;

/// The share of the y axis that is left free at each end. The x axis gets a third of that.
const PADDING: f64 = 0.04;

const MARGIN: i32 = 8;
const TITLE_HEIGHT: i32 = 26;
/// A title may be this much wider than the plane below it.
const TITLE_OVERHANG: i32 = 20;
const LEAST_RIGHT_MARGIN: i32 = 16;
const COLOUR_SCALE_WIDTH: i32 = 72;
/// The room for the x axis with its texts, and for the y axis without those of its ticks.
const X_AXIS_HEIGHT: i32 = 40;
const Y_AXIS_WIDTH: i32 = 32;
/// The y axis has room for so many characters at least, so that most panels line up.
const LEAST_Y_CHARACTERS: i32 = 4;

const LABEL_FONT: i32 = 16;
const TICK_FONT: i32 = 14;
const TICK_LENGTH: i32 = 4;
/// More ticks would crowd the grid.
const MOST_X_TICKS: i32 = 11;
const MOST_Y_TICKS: i32 = 8;
/// Each tick along x gets room for its text, up to so many characters, and for a gap.
const MOST_X_CHARACTERS: i32 = 16;
const GAP_BETWEEN_TEXTS: i32 = 18;
/// The text of a given tick shrinks to fit its share of the axis, but to no less than this width.
const LEAST_TEXT_WIDTH: i32 = 45;

const GRID_COLOUR: RGBColor = RGBColor(228, 228, 228);
const GRID_WIDTH: f64 = 0.6;

type Chart<'a, 'svg> =
    ChartContext<'a, SVGBackend<'svg>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

#[derive(Default)]
pub struct Panel {
    title: String,
    x: AxisRequest,
    y: AxisRequest,
    layers: Vec<Layer>,
    x_ticks: XTicks,
    y_text: Option<fn(f64) -> String>,
    colour_scale: Option<Span>,
}

#[derive(Default)]
struct AxisRequest {
    label: String,
    scale: Scale,
    /// Without it, the axis holds all the shapes.
    span: Option<Span>,
}

#[derive(Default)]
enum XTicks {
    #[default]
    RoundNumbers,
    WholeNumbers,
    Given(Vec<Tick>),
}

pub struct Tick {
    pub x: f64,
    pub text: String,
}

impl Panel {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let axis = |label| AxisRequest { label: printable(label), ..AxisRequest::default() };
        Self { title: printable(title), x: axis(x_label), y: axis(y_label), ..Self::default() }
    }

    /// An empty `label` keeps the shape out of the legend.
    pub fn add(&mut self, shape: Shape, colour: RGBColor, label: &str) {
        self.layers.push(Layer { shape, colour, label: printable(label) });
    }

    pub fn with_x_span(mut self, span: Span) -> Self {
        self.x.span = Some(span);
        self
    }

    pub fn with_y_span(mut self, Span { low, high }: Span) -> Self {
        // `Span::of` widens a span of no length, on which plotters would hang.
        self.y.span = Some(Span::of([low, high]));
        self
    }

    /// The scales change only the texts of the ticks. Shapes must be given at [`Scale::place`].
    pub fn with_scales(mut self, x: Scale, y: Scale) -> Self {
        self.x.scale = x;
        self.y.scale = y;
        self
    }

    /// Labels whole numbers only along x.
    pub fn with_whole_x_ticks(self) -> Self {
        Self { x_ticks: XTicks::WholeNumbers, ..self }
    }

    /// Takes these, from left to right, in place of round numbers. An empty list changes nothing.
    pub fn with_x_ticks(self, ticks: Vec<Tick>) -> Self {
        if ticks.is_empty() { self } else { Self { x_ticks: XTicks::Given(ticks), ..self } }
    }

    /// Labels each tick along y with this text in place of its number.
    pub fn with_y_text(self, text_at: fn(f64) -> String) -> Self {
        Self { y_text: Some(text_at), ..self }
    }

    /// Shows which `values` the shades of a heat map stand for.
    pub fn with_colour_scale(self, values: Span) -> Self {
        Self { colour_scale: Some(values), ..self }
    }

    pub(super) fn layers(&self) -> &[Layer] {
        &self.layers
    }

    pub(super) fn draw(&self, area: &Area<'_>) -> Result<()> {
        let x_axis = self.axis(&self.x, |(x, _)| x, self.padding() / 3.0);
        let y_axis = self.axis(&self.y, |(_, y)| y, self.padding());
        let mut chart = self.lay_out(area, x_axis, y_axis)?;
        self.draw_axes_and_grid(&mut chart, x_axis, y_axis)?;
        let plane = chart.plotting_area();
        if let XTicks::Given(ticks) = &self.x_ticks {
            draw_given_ticks(plane, ticks, y_axis.span.low)?;
        }
        for layer in &self.layers {
            layer.draw(plane, y_axis.span)?;
        }
        self.draw_title_and_colour_scale(area, plane)
    }

    /// A heat map fills its panel to the frame.
    fn padding(&self) -> f64 {
        let is_map = self.layers.iter().any(|layer| matches!(layer.shape, Shape::Tiles(_)));
        if is_map { 0.0 } else { PADDING }
    }

    fn axis(&self, request: &AxisRequest, coordinate: fn(Point) -> f64, padding: f64) -> Axis {
        let points = self.layers.iter().flat_map(|layer| layer.shape.extent());
        let span = request.span.unwrap_or_else(|| Span::padded(points.map(coordinate), padding));
        Axis { span, scale: request.scale }
    }

    fn lay_out<'a, 'svg>(&self, area: &'a Area<'svg>, x: Axis, y: Axis) -> Result<Chart<'a, 'svg>> {
        let top_margin = if self.title.is_empty() { MARGIN } else { TITLE_HEIGHT };
        let right_margin = match self.colour_scale {
            Some(_) => COLOUR_SCALE_WIDTH,
            // Half of the last tick's text may stick out.
            None => LEAST_RIGHT_MARGIN.max((CHARACTER_WIDTH / 2) * x.longest_text()),
        };
        let y_axis_width =
            Y_AXIS_WIDTH + CHARACTER_WIDTH * y.longest_text().max(LEAST_Y_CHARACTERS);
        Ok(ChartBuilder::on(area)
            .margin(MARGIN * ZOOM)
            .margin_top(top_margin * ZOOM)
            .margin_right(right_margin * ZOOM)
            .x_label_area_size(X_AXIS_HEIGHT * ZOOM)
            .y_label_area_size(y_axis_width * ZOOM)
            .build_cartesian_2d(x.span.low..x.span.high, y.span.low..y.span.high)?)
    }

    fn draw_axes_and_grid(
        &self,
        chart: &mut Chart<'_, '_>,
        x_axis: Axis,
        y_axis: Axis,
    ) -> Result<()> {
        let room_per_tick =
            GAP_BETWEEN_TEXTS + CHARACTER_WIDTH * x_axis.longest_text().min(MOST_X_CHARACTERS);
        let ticks_that_fit = (width_of(chart.plotting_area()) / room_per_tick).min(MOST_X_TICKS);
        let x_ticks = match self.x_ticks {
            // plotters draws none of these. `draw_given_ticks` does.
            XTicks::Given(_) => 0,
            XTicks::RoundNumbers | XTicks::WholeNumbers => x_axis.ticks(ticks_that_fit),
        };
        let x_text = |&x: &f64| match self.x_ticks {
            XTicks::WholeNumbers if (x - x.round()).abs() > 1e-6 => String::new(),
            _ => x_axis.text_at(x),
        };
        let y_text = |&y: &f64| match self.y_text {
            Some(text_at) => text_at(y),
            None => y_axis.text_at(y),
        };
        Ok(chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(stroke(GRID_COLOUR, GRID_WIDTH))
            .axis_style(stroke(BLACK, THIN))
            .set_all_tick_mark_size(TICK_LENGTH * ZOOM)
            .x_labels(x_ticks)
            .y_labels(y_axis.ticks(MOST_Y_TICKS))
            .x_label_formatter(&x_text)
            .y_label_formatter(&y_text)
            .label_style(font(TICK_FONT))
            .axis_desc_style(font(LABEL_FONT))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?)
    }

    fn draw_title_and_colour_scale(&self, area: &Area<'_>, plane: &Plane<'_>) -> Result<()> {
        // These ranges count from the corner of the whole figure, but the area draws from its own.
        let (across, down) = plane.get_pixel_range();
        let (area_left, area_top) = area.get_base_pixel();

        let font = fitting_font(LABEL_FONT, &self.title, width_of(plane) + TITLE_OVERHANG);
        let middle = across.start.midpoint(across.end) - area_left;
        area.draw_text(&self.title, &font, (middle, TITLE_HEIGHT / 2 * ZOOM))?;

        if let Some(values) = self.colour_scale {
            let left = across.end - area_left + MARGIN * ZOOM;
            colour_scale::draw(area, values, left, down.start - area_top..down.end - area_top)?;
        }
        Ok(())
    }
}

/// Draws the ticks of `with_x_ticks`, below the plane's lowest y, which is `bottom`. A text that
/// would run into the one before it is left out.
fn draw_given_ticks(plane: &Plane<'_>, ticks: &[Tick], bottom: f64) -> Result<()> {
    let room_per_tick = (width_of(plane) / ticks.len() as i32).max(LEAST_TEXT_WIDTH);
    let mut end_of_last_text = i32::MIN;
    for Tick { x, text } in ticks {
        let foot = (*x, bottom);
        let mark = PathElement::new([(0, 0), (0, TICK_LENGTH * ZOOM)], stroke(BLACK, THIN));
        plane.draw(&(EmptyElement::at(foot) + mark))?;

        let font = fitting_font(TICK_FONT, text, room_per_tick);
        // A character is about half as wide as high.
        let half_width = (font.font.get_size() * f64::from(characters(text)) / 4.0) as i32;
        let (middle, _) = plane.map_coordinate(&foot);
        if middle - half_width >= end_of_last_text {
            let label = Text::new(printable(text), (0, TICK_FONT * ZOOM), font);
            plane.draw(&(EmptyElement::at(foot) + label))?;
            end_of_last_text = middle + half_width;
        }
    }
    Ok(())
}

/// In pixels.
fn width_of(plane: &Plane<'_>) -> i32 {
    let (width, _) = plane.dim_in_pixel();
    width as i32 / ZOOM
}

//! Panels with their axes, and figures of them under a legend, drawn with plotters.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use wiener_kernel::study::words::{exact, printable, rounded};

pub use super::layer::Shape;
use super::layer::{Area, Layer, Plane, Point, font};
use super::style::ZOOM;
use crate::failure::Result;

#[derive(Default)]
pub struct Panel {
    title: String,
    labels: [String; 2],
    layers: Vec<Layer>,
    x_range: Option<(f64, f64)>,
    y_range: Option<(f64, f64)>,
    logarithmic: [bool; 2],
    counts_across: bool,
    /// Places along x with their texts, in place of round numbers.
    pub x_ticks: Vec<(f64, String)>,
    /// The text of a tick along y, in place of its number.
    pub y_text: Option<fn(&f64) -> String>,
    colour_scale: Option<(f64, f64)>,
}

impl Panel {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let labels = [x_label, y_label].map(printable);
        Self { title: printable(title), labels, ..Self::default() }
    }

    /// An empty `label` keeps the shape out of the legend.
    pub fn add(&mut self, shape: Shape, colour: RGBColor, label: &str) {
        self.layers.push(Layer { shape, colour, label: printable(label) });
    }

    pub fn with_x_range(self, low: f64, high: f64) -> Self {
        Self { x_range: Some((low, high)), ..self }
    }

    pub fn with_y_range(self, low: f64, high: f64) -> Self {
        Self { y_range: Some((low, high)), ..self }
    }

    /// Says which axes hold the base-10 logarithms of their values.
    pub fn with_logarithms(self, x: bool, y: bool) -> Self {
        Self { logarithmic: [x, y], ..self }
    }

    /// Labels whole numbers only along x.
    pub fn with_counts_across(self) -> Self {
        Self { counts_across: true, ..self }
    }

    /// Shows the values that [`shade`] 0 and 1 stand for.
    pub fn with_colour_scale(self, low: f64, high: f64) -> Self {
        Self { colour_scale: Some((low, high)), ..self }
    }

    fn ranges(&self) -> [(f64, f64); 2] {
        let points: Vec<Point> =
            self.layers.iter().flat_map(|layer| layer.shape.extent()).collect();
        let is_map = self.layers.iter().any(|layer| matches!(layer.shape, Shape::Cells(_)));
        let padding = if is_map { 0.0 } else { 0.04 };
        let x = self.x_range.unwrap_or(span(points.iter().map(|point| point.0), padding / 3.0));
        let y = self.y_range.map_or_else(
            || span(points.iter().map(|point| point.1), padding),
            |(low, high)| span([low, high], 0.0),
        );
        [x, y]
    }

    fn draw(&self, area: &Area<'_>) -> Result<()> {
        let [x, y] = self.ranges();
        let ticks = [tick_text(x, self.logarithmic[0]), tick_text(y, self.logarithmic[1])];
        let longest = |axis: usize, (low, high): (f64, f64)| {
            // Over several decades, 0.001 is a longer tick than 1e−6 and 10 at the ends.
            let values = match self.logarithmic[axis] && high - low > 2.0 {
                true => (low.ceil() as i32..=high.floor() as i32).map(f64::from).collect(),
                false => vec![low, high],
            };
            values.iter().map(|value| ticks[axis](value).chars().count() as i32).fold(0, i32::max)
        };
        let count = |axis: usize, (low, high): (f64, f64), most: i32| {
            // Over several decades, the ticks keep to whole ones.
            let decades = Some((high - low + 1.0) as i32)
                .filter(|&count| self.logarithmic[axis] && count > 2);
            decades.map_or(most, |decades| most.min(decades)).max(2) as usize
        };
        let mut chart = ChartBuilder::on(area)
            .margin(8 * ZOOM)
            .margin_top(if self.title.is_empty() { 8 } else { 26 } * ZOOM)
            .margin_right(
                if self.colour_scale.is_some() { 72 } else { 16.max(3 * longest(0, x)) } * ZOOM,
            )
            .x_label_area_size(40 * ZOOM)
            .y_label_area_size((32 + 7 * longest(1, y).max(4)) * ZOOM)
            .build_cartesian_2d(x.0..x.1, y.0..y.1)?;
        let width = chart.plotting_area().dim_in_pixel().0 as i32 / ZOOM;
        let most_across = (width / (18 + 7 * longest(0, x).min(16))).min(11);
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228).stroke_width(ZOOM as u32 * 2 / 3))
            .axis_style(BLACK.stroke_width(ZOOM as u32))
            .set_all_tick_mark_size(4 * ZOOM)
            .x_labels(if self.x_ticks.is_empty() { count(0, x, most_across) } else { 0 })
            .y_labels(count(1, y, 8))
            .x_label_formatter(&|x| {
                let is_between = self.counts_across && (x - x.round()).abs() > 1e-6;
                if is_between { String::new() } else { ticks[0](x) }
            })
            .y_label_formatter(&|y| self.y_text.map_or_else(|| ticks[1](y), |own| own(y)))
            .label_style(font(14))
            .axis_desc_style(font(16))
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()?;
        self.draw_x_ticks(chart.plotting_area(), y.0, width)?;
        self.layers.iter().try_for_each(|layer| layer.draw(chart.plotting_area(), y))?;
        let (across, down) = chart.plotting_area().get_pixel_range();
        let (left, top) = area.get_base_pixel();
        let centred = fitting(16, &self.title, width + 20);
        let middle = across.start.midpoint(across.end) - left;
        area.draw_text(&self.title, &centred, (middle, 13 * ZOOM))?;
        let Some(scale) = self.colour_scale else { return Ok(()) };
        let beside = across.end - left + 8 * ZOOM;
        draw_colour_scale(area, scale, beside, down.start - top..down.end - top)
    }

    /// A text that would run into the last one is left out.
    fn draw_x_ticks(&self, plane: &Plane<'_>, bottom: f64, width: i32) -> Result<()> {
        let mut taken = i32::MIN;
        for (x, text) in &self.x_ticks {
            let style = fitting(14, text, (width / self.x_ticks.len() as i32).max(45));
            let reach = (style.font.get_size() * text.chars().count() as f64 / 4.0) as i32;
            let (at, middle) =
                (|| EmptyElement::at((*x, bottom)), plane.map_coordinate(&(*x, bottom)).0);
            plane.draw(
                &(at()
                    + PathElement::new([(0, 0), (0, 4 * ZOOM)], BLACK.stroke_width(ZOOM as u32))),
            )?;
            if middle - reach >= taken {
                plane.draw(&(at() + Text::new(printable(text), (0, 14 * ZOOM), style)))?;
                taken = middle + reach;
            }
        }
        Ok(())
    }
}

/// The panels in rows of `columns`, each `size` pixels, under one legend.
pub fn figure(panels: &[Panel], columns: usize, size: (i32, i32)) -> Result<String> {
    let (rows, width) = (panels.len().div_ceil(columns), columns as i32 * size.0);
    let (mut keys, mut place) = (Vec::<(&Layer, (i32, i32))>::new(), (20, 14));
    for layer in panels.iter().flat_map(|panel| &panel.layers) {
        if !layer.label.is_empty() && keys.iter().all(|(known, _)| known.label != layer.label) {
            let length = 48 + 7 * layer.label.chars().count() as i32;
            if place.0 > 20 && place.0 + length > width + 20 {
                place = (20, place.1 + 18);
            }
            keys.push((layer, (place.0 * ZOOM, place.1 * ZOOM)));
            place.0 += length;
        }
    }
    let (legend, mut svg) = (place.1 + 10, String::new());
    let height = legend + rows as i32 * size.1;
    {
        let root =
            SVGBackend::with_string(&mut svg, ((width * ZOOM) as u32, (height * ZOOM) as u32))
                .into_drawing_area();
        root.fill(&WHITE)?;
        keys.into_iter().try_for_each(|(layer, place)| layer.draw_key(&root, place))?;
        let areas = root.split_vertically(legend * ZOOM).1.split_evenly((rows, columns));
        panels.iter().zip(&areas).try_for_each(|(panel, area)| panel.draw(area))?;
        root.present()?;
    }
    let size = |zoom: i32| format!("width=\"{}\" height=\"{}\"", width * zoom, height * zoom);
    Ok(svg.replacen(&size(ZOOM), &format!("{} stroke-linejoin=\"round\"", size(1)), 1))
}

/// A colour from dark blue at 0 to yellow at 1, rising evenly in lightness.
pub fn shade(share: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 5] =
        [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];
    let position = 4.0 * share.clamp(0.0, 1.0);
    let stop = (position as usize).min(3);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let (from, to) = (STOPS[stop][channel], STOPS[stop + 1][channel]);
        (from + (position - stop as f64) * (to - from)) as u8
    });
    RGBColor(red, green, blue)
}

/// The range of the values with some padding. It is never empty, since plotters would hang on that.
pub fn span(values: impl IntoIterator<Item = f64>, padding: f64) -> (f64, f64) {
    let (low, high) = values
        .into_iter()
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return (0.0, 1.0);
    }
    let least = (1e-13 * low.abs()).max(1e-200);
    let margin =
        if high - low > least { padding * (high - low) } else { (0.05 * low.abs()).max(0.5) };
    (low - margin, high + margin)
}

fn draw_colour_scale(
    area: &Area<'_>,
    (low, high): (f64, f64),
    left: i32,
    down: std::ops::Range<i32>,
) -> Result<()> {
    let level = |step: i32| down.end - (down.end - down.start) * step / 50;
    for step in 0..50 {
        let corners = [(left, level(step)), (left + 10 * ZOOM, level(step + 1) - ZOOM / 2)];
        area.draw(&Rectangle::new(corners, shade(f64::from(step) / 49.0).filled()))?;
    }
    for step in [0, 25, 50] {
        let value = low + (high - low) * f64::from(step) / 50.0;
        let style = font(14).pos(Pos::new(HPos::Left, VPos::Center));
        let text = rounded(value, 3).replace('-', "−");
        area.draw_text(&text, &style, (left + 13 * ZOOM, level(step)))?;
    }
    Ok(())
}

/// The shortest text that tells the ticks of a range apart.
fn tick_text((low, high): (f64, f64), logarithmic: bool) -> impl Fn(&f64) -> String {
    let unit = 10f64.powf((high - low).log10().floor() - 1.0);
    move |&value| {
        let digits = ((value.abs() / unit).log10().floor().max(0.0) as usize).min(16);
        let text = match (logarithmic, value.abs() < unit / 2.0) {
            (true, _) if (value - value.round()).abs() > 1e-9 => {
                rounded(10f64.powf(value), (1.0 - unit.log10()).clamp(3.0, 16.0) as usize)
            }
            (true, _) if (-3.0..=5.0).contains(&value.round()) => {
                format!("{}", 10f64.powi(value.round() as i32))
            }
            (true, _) => format!("1e{}", value.round()),
            (false, true) => "0".to_owned(),
            (false, false) => exact(format!("{value:.digits$e}").parse().unwrap_or(value)),
        };
        text.replace('-', "−")
    }
}

/// A centred font of this size, or smaller to fit the `width`. A character is about half as wide as high.
fn fitting(size: i32, text: &str, width: i32) -> TextStyle<'static> {
    let largest = 2 * width / text.chars().count().max(1) as i32;
    font(largest.clamp(8, size)).pos(Pos::new(HPos::Center, VPos::Center))
}

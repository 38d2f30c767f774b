//! Panels of lines, bands, dots and cells, drawn with plotters.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use wiener_kernel::study::words::{exact, printable, rounded};

use super::style::{ZOOM, line, marker};
use crate::failure::Result;

const FONT: &str = "Helvetica, Arial, sans-serif";
/// Longer curves are thinned.
const MOST_POINTS: usize = 2000;
/// A curve has a marker at each point if it has so few, and otherwise about half as many.
const MOST_MARKERS: usize = 12;

type Point = (f64, f64);
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Plane<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub enum Shape {
    Line(Vec<Point>),
    Dashes(Vec<Point>),
    /// A line with markers, in the style of the bound at this place.
    Curve(usize, Vec<Point>),
    /// Open markers, each with an arrow down (1) or up (−1) to where the true value lies.
    Limits(usize, Vec<Point>, i32),
    /// x, and the ends of an error bar there.
    Errors(Vec<(f64, f64, f64)>),
    /// x, and the lower and upper edge there.
    Band(Vec<(f64, f64, f64)>),
    /// The same as separate bars, which claim nothing about the x between them.
    Bars(Vec<(f64, f64, f64)>),
    Dots(Vec<Point>),
    /// A point that stands out.
    Diamond(Point),
    /// Ranges of x, marked along the bottom.
    Rug(Vec<(f64, f64)>),
    /// Rectangles by their opposite corners, each with its own colour.
    Cells(Vec<([Point; 2], RGBColor)>),
}

struct Layer {
    shape: Shape,
    colour: RGBColor,
    label: String,
}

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

impl Shape {
    fn extent(&self) -> Vec<Point> {
        match self {
            Self::Line(points) | Self::Dashes(points) | Self::Dots(points) => points.clone(),
            Self::Curve(_, points) | Self::Limits(_, points, _) => points.clone(),
            Self::Band(band) | Self::Bars(band) | Self::Errors(band) => {
                band.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect()
            }
            Self::Diamond(point) => vec![*point],
            Self::Rug(_) => Vec::new(),
            Self::Cells(cells) => cells.iter().flat_map(|cell| cell.0).collect(),
        }
    }
}

impl Layer {
    fn draw(&self, plane: &Plane<'_>, (bottom, top): (f64, f64)) -> Result<()> {
        let (stroke, fill) = (self.colour.stroke_width(ZOOM as u32 * 8 / 5), self.colour.filled());
        let thin = self.colour.stroke_width(ZOOM as u32);
        let inside = |&(x, y): &Point| (x, y.clamp(bottom, top));
        match &self.shape {
            Shape::Line(points) | Shape::Dashes(points) if points.len() == 1 => {
                plane.draw(&Circle::new(inside(&points[0]), 3 * ZOOM, fill))?
            }
            Shape::Line(points) => plane
                .draw(&PathElement::new(thinned(points).map(inside).collect::<Vec<_>>(), stroke))?,
            Shape::Dashes(points) => {
                plane.draw(&dashes(thinned(points).map(inside).collect(), self.colour))?
            }
            Shape::Curve(place, points) => {
                plane.draw(&line(*place, thinned(points).map(inside).collect(), stroke))?;
                let step =
                    if points.len() > MOST_MARKERS { 2 * points.len() / MOST_MARKERS } else { 1 };
                for point in points.iter().skip(place * step / 3 % step).step_by(step) {
                    plane.draw(
                        &(EmptyElement::at(inside(point)) + Polygon::new(marker(*place), fill)),
                    )?;
                }
            }
            Shape::Limits(place, points, down) => {
                let arrow = [(0, 4), (0, 16), (-3, 11), (0, 16), (3, 11)]
                    .map(|(x, y)| (x * ZOOM, y * down * ZOOM));
                for point in points {
                    let outline =
                        EmptyElement::at(inside(point)) + PathElement::new(marker(*place), thin);
                    plane.draw(&(outline + PathElement::new(arrow, thin)))?;
                }
            }
            Shape::Errors(bars) => bars.iter().try_for_each(|&(x, low, high)| {
                plane.draw(&PathElement::new([inside(&(x, low)), inside(&(x, high))], thin))
            })?,
            Shape::Band(band) => {
                let (lower, upper): (Vec<Point>, Vec<Point>) =
                    thinned(band).map(|&(x, low, high)| ((x, low), (x, high))).unzip();
                let outline = Vec::from_iter(lower.iter().chain(upper.iter().rev()).map(inside));
                plane.draw(&Polygon::new(outline, self.colour.mix(0.22)))?;
            }
            Shape::Bars(bars) => {
                let style = self.colour.mix(0.4).stroke_width(7 * ZOOM as u32);
                bars.iter().try_for_each(|&(x, low, high)| {
                    plane.draw(&PathElement::new([inside(&(x, low)), inside(&(x, high))], style))
                })?;
            }
            Shape::Dots(points) => {
                let shown = thinned(points).filter(|point| (bottom..=top).contains(&point.1));
                for &point in shown {
                    plane.draw(&Circle::new(point, 3 * ZOOM, WHITE.mix(0.8).filled()))?;
                    plane.draw(&Circle::new(point, 2 * ZOOM + ZOOM / 4, fill))?;
                }
            }
            Shape::Diamond(point) => {
                let outlined = EmptyElement::at(inside(point))
                    + Polygon::new(diamond((0, 0), 9), WHITE.filled());
                plane.draw(&(outlined + Polygon::new(diamond((0, 0), 7), fill)))?;
            }
            Shape::Rug(ranges) => {
                let height = bottom + 0.03 * (top - bottom);
                thinned(ranges).try_for_each(|&(from, to)| {
                    plane.draw(&Rectangle::new([(from, bottom), (to, height)], fill))
                })?;
            }
            Shape::Cells(cells) => {
                for &(corners, colour) in cells {
                    // A little overlap keeps viewers from showing seams.
                    let [(left, low), (right, high)] =
                        corners.map(|corner| plane.map_coordinate(&corner));
                    let size = (right - left + ZOOM / 2, high - low - ZOOM / 2);
                    let cell = Rectangle::new([(0, 0), size], colour.filled());
                    plane.draw(&(EmptyElement::at(corners[0]) + cell))?;
                }
            }
        }
        Ok(())
    }

    fn draw_key(&self, area: &Area<'_>, (x, y): (i32, i32)) -> Result<()> {
        let (ends, middle) = (vec![(x - 12 * ZOOM, y), (x + 20 * ZOOM, y)], (x + 10 * ZOOM, y));
        let at = |place| {
            EmptyElement::at((x + 4 * ZOOM, y)) + Polygon::new(marker(place), self.colour.filled())
        };
        let corners = [(x, y - 5 * ZOOM), (x + 20 * ZOOM, y + 5 * ZOOM)];
        let block = |opacity: f64| Rectangle::new(corners, self.colour.mix(opacity).filled());
        match self.shape {
            Shape::Curve(place, _) => area
                .draw(&line(place, ends, self.colour.stroke_width(ZOOM as u32 * 8 / 5)))
                .and_then(|()| area.draw(&at(place))),
            Shape::Limits(..) => area.draw(
                &(EmptyElement::at(middle)
                    + PathElement::new(marker(0), self.colour.stroke_width(ZOOM as u32))),
            ),
            Shape::Line(_) | Shape::Errors(_) => {
                area.draw(&PathElement::new(ends, self.colour.stroke_width(2 * ZOOM as u32)))
            }
            Shape::Dashes(_) => area.draw(&dashes(ends, self.colour)),
            Shape::Band(_) | Shape::Bars(_) => area.draw(&block(0.3)),
            Shape::Rug(_) | Shape::Cells(_) => area.draw(&block(1.0)),
            Shape::Dots(_) => area.draw(&Circle::new(middle, 3 * ZOOM, self.colour.filled())),
            Shape::Diamond(_) => area.draw(&Polygon::new(diamond(middle, 7), self.colour.filled())),
        }?;
        let style = font(15).pos(Pos::new(HPos::Left, VPos::Center));
        Ok(area.draw_text(&self.label, &style, (x + 25 * ZOOM, y))?)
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

fn thinned<T>(items: &[T]) -> impl Iterator<Item = &T> {
    let step = items.len().div_ceil(MOST_POINTS).max(1);
    let is_kept = move |index: &usize| index.is_multiple_of(step) || index + 1 == items.len();
    (0..items.len()).filter(is_kept).map(|index| &items[index])
}

fn dashes<Place: Clone>(
    points: Vec<Place>,
    colour: RGBColor,
) -> DashedPathElement<std::vec::IntoIter<Place>, i32> {
    DashedPathElement::new(points, 6 * ZOOM, 4 * ZOOM, colour.stroke_width(ZOOM as u32 * 6 / 5))
}

fn diamond((x, y): (i32, i32), radius: i32) -> Vec<(i32, i32)> {
    [(0, -1), (1, 0), (0, 1), (-1, 0)]
        .map(|(across, down)| (x + across * radius * ZOOM, y + down * radius * ZOOM))
        .to_vec()
}

fn font(size: i32) -> TextStyle<'static> {
    (FONT, size * ZOOM).into_font().color(&BLACK)
}

/// A centred font of this size, or smaller to fit the `width`. A character is about half as wide as high.
fn fitting(size: i32, text: &str, width: i32) -> TextStyle<'static> {
    let largest = 2 * width / text.chars().count().max(1) as i32;
    font(largest.clamp(8, size)).pos(Pos::new(HPos::Center, VPos::Center))
}

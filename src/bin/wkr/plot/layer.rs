//! The shapes that a panel is made of, and how each is drawn.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::style::{ZOOM, line, marker};
use crate::failure::Result;

const FONT: &str = "Helvetica, Arial, sans-serif";
/// Longer curves are thinned.
const MOST_POINTS: usize = 2000;
/// A curve has a marker at each point if it has so few, and otherwise about half as many.
const MOST_MARKERS: usize = 12;

pub type Point = (f64, f64);
pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Plane<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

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

pub struct Layer {
    pub shape: Shape,
    pub colour: RGBColor,
    pub label: String,
}

impl Shape {
    pub fn extent(&self) -> Vec<Point> {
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
    pub fn draw(&self, plane: &Plane<'_>, (bottom, top): (f64, f64)) -> Result<()> {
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

    pub fn draw_key(&self, area: &Area<'_>, (x, y): (i32, i32)) -> Result<()> {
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

pub fn font(size: i32) -> TextStyle<'static> {
    (FONT, size * ZOOM).into_font().color(&BLACK)
}

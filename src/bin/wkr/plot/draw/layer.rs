//! A layer is one shape of a panel, in one colour. This file draws each kind of shape.
//!
//! Lengths are in pixels. `ZOOM` turns them into the finer units of plotters.
//! The *plane* is the inside of a panel, in the coordinates of its axes. `shape.rs` says what each
//! shape means.

use plotters::prelude::*;

use super::geometry::{Bar, Point, Span};
use super::pen::{Plane, Position, ZOOM, stroke};
use super::shape::{Arrow, Shape, Tile};
use super::style::{Dashes, Style};
use crate::failure::Result;

/// Longer lists are thinned, since more points would only make the file larger.
const MOST_POINTS: usize = 2000;
/// A curve of up to so many points has a marker at each. A longer one gets about half this number.
const MOST_MARKERS: usize = 12;

/// The widths of lines.
pub const THIN: f64 = 1.0;
pub const DASHED: f64 = 1.2;
pub const BOLD: f64 = 1.6;
const BROAD_BAR: f64 = 7.0;

pub const PLAIN_DASHES: Dashes = Dashes { dash: 6, gap: 4 };
pub const DOT_RADIUS: i32 = 3;
pub const DIAMOND_RADIUS: i32 = 7;
/// One stroke that draws an arrow below a marker: the shaft, one barb, back, and the other barb.
const ARROW_DOWN: [(i32, i32); 5] = [(0, 4), (0, 16), (-3, 11), (0, 16), (3, 11)];

/// Bands and broad bars let what is behind them show through.
const BAND_OPACITY: f64 = 0.22;
const BAR_OPACITY: f64 = 0.4;
/// A white rim sets each dot off from its background.
const RIM_OPACITY: f64 = 0.8;
/// As a share of the panel's height.
const RUG_HEIGHT: f64 = 0.03;

pub struct Layer {
    pub shape: Shape,
    pub colour: RGBColor,
    /// Its name in the legend. It is empty if it is not listed there.
    pub label: String,
}

impl Layer {
    /// `y_span` is the range of the plane's y axis.
    pub fn draw(&self, plane: &Plane<'_>, y_span: Span) -> Result<()> {
        let colour = self.colour;
        let brush = Brush { plane, y_span, colour };
        match &self.shape {
            Shape::Line(points) | Shape::Dashes(points) if points.len() == 1 => {
                brush.lone_point(points[0])
            }
            Shape::Line(points) => brush.line(points),
            Shape::Dashes(points) => brush.dashes(points),
            Shape::Curve(style, points) => brush.curve(*style, points),
            Shape::Limits(style, points, arrow) => brush.limits(*style, points, *arrow),
            Shape::Errors(bars) => brush.bars(bars, stroke(colour, THIN)),
            Shape::Bars(bars) => brush.bars(bars, stroke(colour.mix(BAR_OPACITY), BROAD_BAR)),
            Shape::Band(bars) => brush.band(bars),
            Shape::Dots(points) => brush.dots(points),
            Shape::Diamond(point) => brush.diamond(*point),
            Shape::Rug(spans) => brush.rug(spans),
            Shape::Tiles(tiles) => brush.tiles(tiles),
        }
    }
}

/// Draws on one plane in one colour.
struct Brush<'a, 'svg> {
    plane: &'a Plane<'svg>,
    y_span: Span,
    colour: RGBColor,
}

impl Brush<'_, '_> {
    /// What lies above or below the panel is drawn on its frame.
    fn clamped(&self, (x, y): Point) -> Point {
        (x, y.clamp(self.y_span.low, self.y_span.high))
    }

    fn path(&self, points: &[Point]) -> Vec<Point> {
        thinned(points).map(|&point| self.clamped(point)).collect()
    }

    fn lone_point(&self, point: Point) -> Result<()> {
        let dot = Circle::new(self.clamped(point), DOT_RADIUS * ZOOM, self.colour.filled());
        Ok(self.plane.draw(&dot)?)
    }

    fn line(&self, points: &[Point]) -> Result<()> {
        Ok(self.plane.draw(&PathElement::new(self.path(points), stroke(self.colour, BOLD)))?)
    }

    fn dashes(&self, points: &[Point]) -> Result<()> {
        Ok(self
            .plane
            .draw(&PLAIN_DASHES.through(self.path(points), stroke(self.colour, DASHED)))?)
    }

    fn curve(&self, style: Style, points: &[Point]) -> Result<()> {
        self.plane.draw(&style.dashes().through(self.path(points), stroke(self.colour, BOLD)))?;
        let step = if points.len() > MOST_MARKERS { 2 * points.len() / MOST_MARKERS } else { 1 };
        // Each curve's markers start a third of a step after the previous curve's, to overlap less.
        let first = style.index * step / 3 % step;
        for &point in points.iter().skip(first).step_by(step) {
            let marker = Polygon::new(style.marker(), self.colour.filled());
            self.plane.draw(&(EmptyElement::at(self.clamped(point)) + marker))?;
        }
        Ok(())
    }

    fn limits(&self, style: Style, points: &[Point], arrow: Arrow) -> Result<()> {
        let thin = stroke(self.colour, THIN);
        let arrow_path = ARROW_DOWN.map(|(across, down)| match arrow {
            Arrow::Down => (across * ZOOM, down * ZOOM),
            Arrow::Up => (across * ZOOM, -down * ZOOM),
        });
        for &point in points {
            let marker = PathElement::new(style.marker(), thin);
            let arrow = PathElement::new(arrow_path, thin);
            self.plane.draw(&(EmptyElement::at(self.clamped(point)) + marker + arrow))?;
        }
        Ok(())
    }

    fn bars(&self, bars: &[Bar], stroke: ShapeStyle) -> Result<()> {
        for bar in bars {
            let ends = [self.clamped(bar.foot()), self.clamped(bar.head())];
            self.plane.draw(&PathElement::new(ends, stroke))?;
        }
        Ok(())
    }

    fn band(&self, bars: &[Bar]) -> Result<()> {
        let bars: Vec<&Bar> = thinned(bars).collect();
        let lower_edge = bars.iter().map(|bar| self.clamped(bar.foot()));
        let upper_edge = bars.iter().map(|bar| self.clamped(bar.head()));
        let outline: Vec<Point> = lower_edge.chain(upper_edge.rev()).collect();
        Ok(self.plane.draw(&Polygon::new(outline, self.colour.mix(BAND_OPACITY)))?)
    }

    /// Dots above or below the panel are left out.
    fn dots(&self, points: &[Point]) -> Result<()> {
        let rim_radius = DOT_RADIUS * ZOOM;
        let core_radius = rim_radius * 3 / 4;
        for &(x, y) in thinned(points) {
            if (self.y_span.low..=self.y_span.high).contains(&y) {
                self.plane.draw(&Circle::new(
                    (x, y),
                    rim_radius,
                    WHITE.mix(RIM_OPACITY).filled(),
                ))?;
                self.plane.draw(&Circle::new((x, y), core_radius, self.colour.filled()))?;
            }
        }
        Ok(())
    }

    fn diamond(&self, point: Point) -> Result<()> {
        let rim = Polygon::new(diamond_around((0, 0), DIAMOND_RADIUS + 2), WHITE.filled());
        let core = Polygon::new(diamond_around((0, 0), DIAMOND_RADIUS), self.colour.filled());
        Ok(self.plane.draw(&(EmptyElement::at(self.clamped(point)) + rim + core))?)
    }

    fn rug(&self, spans: &[Span]) -> Result<()> {
        let bottom = self.y_span.low;
        let top = bottom + RUG_HEIGHT * self.y_span.length();
        for span in thinned(spans) {
            let corners = [(span.low, bottom), (span.high, top)];
            self.plane.draw(&Rectangle::new(corners, self.colour.filled()))?;
        }
        Ok(())
    }

    fn tiles(&self, tiles: &[Tile]) -> Result<()> {
        // A little overlap keeps viewers from showing seams.
        let overlap = ZOOM / 2;
        for tile in tiles {
            // These positions count downwards, so the top is the smaller.
            let (left, bottom) = self.plane.map_coordinate(&tile.lower_left);
            let (right, top) = self.plane.map_coordinate(&tile.upper_right);
            let far_corner = (right - left + overlap, top - bottom - overlap);
            let rectangle = Rectangle::new([(0, 0), far_corner], tile.colour.filled());
            self.plane.draw(&(EmptyElement::at(tile.lower_left) + rectangle))?;
        }
        Ok(())
    }
}

/// About [`MOST_POINTS`] at most, evenly spaced, with the first and the last.
fn thinned<T>(items: &[T]) -> impl Iterator<Item = &T> {
    let step = items.len().div_ceil(MOST_POINTS).max(1);
    let is_kept = move |index: &usize| index.is_multiple_of(step) || index + 1 == items.len();
    (0..items.len()).filter(is_kept).map(|index| &items[index])
}

pub fn diamond_around((x, y): Position, radius: i32) -> Vec<Position> {
    let reach = radius * ZOOM;
    vec![(x, y - reach), (x + reach, y), (x, y + reach), (x - reach, y)]
}

//! The legend above a figure: each label once, beside a small sample of its shape.
//!
//! Lengths are in pixels. `ZOOM` turns them into the finer units of plotters.

use plotters::prelude::*;

use super::layer::{
    BOLD, DASHED, DIAMOND_RADIUS, DOT_RADIUS, Layer, PLAIN_DASHES, THIN, diamond_around,
};
use super::pen::{Area, CHARACTER_WIDTH, Position, ZOOM, characters, left_aligned_font, stroke};
use super::shape::Shape;
use super::style::Style;
use crate::failure::Result;

const LEFT_MARGIN: i32 = 20;
/// From the top to the middle of the first row, between rows, and from the last row to the panels.
const TOP_MARGIN: i32 = 14;
const ROW_HEIGHT: i32 = 18;
const BOTTOM_MARGIN: i32 = 10;

const SAMPLE_WIDTH: i32 = 20;
/// The sample of a line starts further left, so that its dashes show.
const LINE_OVERHANG: i32 = 12;
/// The samples of bands and bars are pale, as they are in the panels.
const PALE: f64 = 0.3;
const LABEL_INDENT: i32 = 25;
const LABEL_FONT: i32 = 15;
/// What an entry takes beside its label: its sample, and a gap before the next.
const ENTRY_OVERHEAD: i32 = 48;

pub struct Legend<'a> {
    entries: Vec<Entry<'a>>,
    pub height: i32,
}

struct Entry<'a> {
    layer: &'a Layer,
    /// The left end of its sample.
    start: Position,
}

impl<'a> Legend<'a> {
    /// Lays the entries out like words, in rows of this `width`.
    pub fn of(layers: impl Iterator<Item = &'a Layer>, width: i32) -> Self {
        let mut entries: Vec<Entry<'a>> = Vec::new();
        let mut across = 0;
        let mut down = TOP_MARGIN;
        for layer in layers {
            let is_listed = entries.iter().any(|entry| entry.layer.label == layer.label);
            if layer.label.is_empty() || is_listed {
                continue;
            }
            let length = ENTRY_OVERHEAD + CHARACTER_WIDTH * characters(&layer.label);
            if across > 0 && across + length > width {
                across = 0;
                down += ROW_HEIGHT;
            }
            entries.push(Entry { layer, start: ((LEFT_MARGIN + across) * ZOOM, down * ZOOM) });
            across += length;
        }
        Self { entries, height: down + BOTTOM_MARGIN }
    }

    pub fn draw(&self, area: &Area<'_>) -> Result<()> {
        for &Entry { layer, start: (x, y) } in &self.entries {
            draw_sample(area, layer, (x, y))?;
            let font = left_aligned_font(LABEL_FONT);
            area.draw_text(&layer.label, &font, (x + LABEL_INDENT * ZOOM, y))?;
        }
        Ok(())
    }
}

fn draw_sample(area: &Area<'_>, layer: &Layer, (left, y): Position) -> Result<()> {
    let colour = layer.colour;
    let right = left + SAMPLE_WIDTH * ZOOM;
    let middle = (left.midpoint(right), y);
    let line_start = left - LINE_OVERHANG * ZOOM;
    let line = vec![(line_start, y), (right, y)];
    let block = |opacity: f64| {
        Rectangle::new([(left, y - 5 * ZOOM), (right, y + 5 * ZOOM)], colour.mix(opacity).filled())
    };
    match layer.shape {
        Shape::Curve(style, _) => {
            area.draw(&style.dashes().through(line, stroke(colour, BOLD)))?;
            let marker = Polygon::new(style.marker(), colour.filled());
            area.draw(&(EmptyElement::at((line_start.midpoint(right), y)) + marker))?;
        }
        Shape::Limits(..) => {
            let marker = PathElement::new(Style::PLAIN.marker(), stroke(colour, THIN));
            area.draw(&(EmptyElement::at(middle) + marker))?;
        }
        Shape::Line(_) | Shape::Errors(_) => {
            area.draw(&PathElement::new(line, stroke(colour, 2.0)))?
        }
        Shape::Dashes(_) => area.draw(&PLAIN_DASHES.through(line, stroke(colour, DASHED)))?,
        Shape::Band(_) | Shape::Bars(_) => area.draw(&block(PALE))?,
        Shape::Rug(_) | Shape::Tiles(_) => area.draw(&block(1.0))?,
        Shape::Dots(_) => area.draw(&Circle::new(middle, DOT_RADIUS * ZOOM, colour.filled()))?,
        Shape::Diamond(_) => {
            area.draw(&Polygon::new(diamond_around(middle, DIAMOND_RADIUS), colour.filled()))?;
        }
    }
    Ok(())
}

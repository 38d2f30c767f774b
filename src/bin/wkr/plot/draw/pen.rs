//! Strokes and text, in the units that plotters draws in.
//!
//! plotters rounds to whole units. So everything is drawn [`ZOOM`] times as large, and the SVG
//! scales it back down. A **pixel** here is always one of the finished picture.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// The units of plotters in one pixel.
pub const ZOOM: i32 = 10;

const FONT: &str = "Helvetica, Arial, sans-serif";
/// In pixels. Text that must fit somewhere shrinks no further than this.
const SMALLEST_FONT: i32 = 8;
/// In pixels, for the text of ticks and of the legend. Fonts cannot be measured here, so a character
/// is taken to be half as wide as it is high.
pub const CHARACTER_WIDTH: i32 = 7;

/// A part of the picture, in zoomed units from its top left corner.
pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
/// The inside of a panel, in the coordinates of its axes.
pub type Plane<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
/// Across and down, in zoomed units.
pub type Position = (i32, i32);

/// A line that is so many `pixels` wide.
pub fn stroke(colour: impl Color, pixels: f64) -> ShapeStyle {
    colour.stroke_width((pixels * f64::from(ZOOM)).round() as u32)
}

/// Black text that is so many `pixels` high.
pub fn font(pixels: i32) -> TextStyle<'static> {
    (FONT, pixels * ZOOM).into_font().color(&BLACK)
}

/// The same for text that starts at its position.
pub fn left_aligned_font(pixels: i32) -> TextStyle<'static> {
    font(pixels).pos(Pos::new(HPos::Left, VPos::Center))
}

/// The same for a centred `text`, but smaller if it would be more than `width` pixels wide.
pub fn fitting_font(pixels: i32, text: &str, width: i32) -> TextStyle<'static> {
    // A character is about half as wide as high.
    let largest = 2 * width / characters(text).max(1);
    font(largest.clamp(SMALLEST_FONT, pixels)).pos(Pos::new(HPos::Center, VPos::Center))
}

pub fn characters(text: &str) -> i32 {
    text.chars().count() as i32
}

/// A number's text, with true minus signs for its hyphens.
pub fn with_minus_signs(text: &str) -> String {
    text.replace('-', "−")
}

//! Pictures, as SVG. `chart` draws each `layer`, in a `style` for each bound; the other modules say what.

pub mod audit;
mod chart;
pub mod check;
mod layer;
pub mod paper;
pub mod study;
mod style;
pub mod sweep;

use plotters::style::RGBColor;

/// Okabe and Ito's colours, which people with colour blindness can tell apart, then five more.
const PALETTE: [RGBColor; 12] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(110, 110, 110),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(140, 86, 75),
    RGBColor(0, 0, 0),
];
const BLUE: RGBColor = PALETTE[0];
const RED: RGBColor = PALETTE[1];
const GREEN: RGBColor = PALETTE[2];
const ORANGE: RGBColor = PALETTE[3];
const GREY: RGBColor = PALETTE[5];
const BLACK: RGBColor = PALETTE[11];

/// In pixels. At the 8.5 cm of a paper's column, the smallest text is then over 7 points.
const COLUMN: i32 = 380;

/// Of the bound at this place among those that are shown.
fn colour_of(place: usize) -> RGBColor {
    PALETTE[place % PALETTE.len()]
}

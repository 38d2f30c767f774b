//! Pictures, as SVG. `chart` draws; the other modules say what.

pub mod audit;
mod chart;
pub mod paper;
pub mod study;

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

/// A bound has the same colour in every picture.
fn colour_of(bound: &str) -> RGBColor {
    let position = wiener_kernel::bound::all().iter().position(|known| known.name() == bound);
    PALETTE[position.unwrap_or(0) % PALETTE.len()]
}

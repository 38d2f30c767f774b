//! The colours of all pictures.

use plotters::style::RGBColor;

pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const RED: RGBColor = RGBColor(213, 94, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const GREY: RGBColor = RGBColor(110, 110, 110);
pub const BLACK: RGBColor = RGBColor(0, 0, 0);

/// Okabe and Ito's colours, which people with colour blindness can tell apart, then five more.
pub const PALETTE: [RGBColor; 12] = [
    BLUE,
    RED,
    GREEN,
    ORANGE,
    RGBColor(204, 121, 167),
    GREY,
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(140, 86, 75),
    BLACK,
];

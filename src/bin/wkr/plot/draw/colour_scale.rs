//! The colours of a heat map, and the bar beside it that says which value each stands for.

use std::ops::Range;

use plotters::prelude::*;
use wiener_kernel::study::words::rounded;

use super::geometry::Span;
use super::pen::{Area, ZOOM, left_aligned_font, with_minus_signs};
use crate::failure::Result;

/// The bar is a stack of so many blocks, which is enough to look smooth.
const BLOCKS: i32 = 50;
/// In pixels.
const BAR_WIDTH: i32 = 10;
const TEXT_INDENT: i32 = 13;
const TEXT_FONT: i32 = 14;

/// Viridis: from dark blue at 0 to yellow at 1, rising evenly in lightness.
pub fn shade(share: f64) -> RGBColor {
    // An infinite range gives no share, and plotters would panic on that.
    if share.is_nan() { BLACK } else { ViridisRGB::get_color(share) }
}

/// Draws the bar for these `values`. `left` and `top_to_bottom` are in the units of the `area`, of
/// which `ZOOM` make one pixel.
pub fn draw(area: &Area<'_>, values: Span, left: i32, top_to_bottom: Range<i32>) -> Result<()> {
    let Range { start: top, end: bottom } = top_to_bottom;
    let foot_of = |block: i32| bottom - (bottom - top) * block / BLOCKS;
    // A little overlap keeps viewers from showing seams.
    let overlap = ZOOM / 2;
    for block in 0..BLOCKS {
        let corners =
            [(left, foot_of(block)), (left + BAR_WIDTH * ZOOM, foot_of(block + 1) - overlap)];
        let colour = shade(f64::from(block) / f64::from(BLOCKS - 1));
        area.draw(&Rectangle::new(corners, colour.filled()))?;
    }
    for block in [0, BLOCKS / 2, BLOCKS] {
        let value = values.low + values.length() * f64::from(block) / f64::from(BLOCKS);
        let text = with_minus_signs(&rounded(value, 3));
        let position = (left + TEXT_INDENT * ZOOM, foot_of(block));
        area.draw_text(&text, &left_aligned_font(TEXT_FONT), position)?;
    }
    Ok(())
}

//! A figure: a grid of panels under one legend, as the text of an SVG file.

use plotters::prelude::*;

use super::legend::Legend;
use super::panel::Panel;
use super::pen::ZOOM;
use crate::failure::Result;

/// A width in pixels. At the 8.5 cm of a paper's column, the smallest text is then over 7 points.
pub const PAPER_COLUMN: i32 = 380;

/// In pixels.
#[derive(Clone, Copy)]
pub struct Size {
    pub width: i32,
    pub height: i32,
}

/// The `panels` fill one row of so many `columns` after another.
pub fn figure(panels: &[Panel], columns: usize, panel_size: Size) -> Result<String> {
    let rows = panels.len().div_ceil(columns);
    let width = columns as i32 * panel_size.width;
    let legend = Legend::of(panels.iter().flat_map(Panel::layers), width);
    let height = legend.height + rows as i32 * panel_size.height;

    let mut svg = String::new();
    {
        let zoomed_size = ((width * ZOOM) as u32, (height * ZOOM) as u32);
        let root = SVGBackend::with_string(&mut svg, zoomed_size).into_drawing_area();
        root.fill(&WHITE)?;
        legend.draw(&root)?;
        let (_, below_legend) = root.split_vertically(legend.height * ZOOM);
        for (panel, area) in panels.iter().zip(below_legend.split_evenly((rows, columns))) {
            panel.draw(&area)?;
        }
        root.present()?;
    }
    Ok(scaled_down(&svg, Size { width, height }))
}

/// The figure was drawn [`ZOOM`] times as large as its `size`, since plotters has only whole
/// coordinates. The SVG keeps those in its view box, so only its stated size changes.
/// Lines get round corners on the way.
fn scaled_down(svg: &str, Size { width, height }: Size) -> String {
    let as_drawn = format!(r#"width="{}" height="{}""#, width * ZOOM, height * ZOOM);
    let as_shown = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
    svg.replacen(&as_drawn, &as_shown, 1)
}

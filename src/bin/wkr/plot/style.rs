//! Lines and markers that tell bounds apart without colour. A bound's place among those shown picks them.

use std::f64::consts::TAU;

use plotters::element::DashedPathElement;
use plotters::prelude::ShapeStyle;

/// plotters rounds to whole pixels, so it draws this much larger and the SVG scales back down.
pub const ZOOM: i32 = 10;
/// The lengths of a dash and of a gap, in pixels.
const DASHES: [(i32, i32); 5] = [(10_000, 0), (7, 3), (2, 2), (12, 3), (4, 6)];
/// The number of corners, and the share of a turn at which the first lies.
const MARKERS: [(i32, f64); 6] = [(16, 0.0), (4, 0.125), (3, 0.75), (4, 0.0), (3, 0.25), (5, 0.75)];

pub fn line<Place: Clone>(
    place: usize,
    points: Vec<Place>,
    style: ShapeStyle,
) -> DashedPathElement<std::vec::IntoIter<Place>, i32> {
    let (dash, gap) = DASHES[place % DASHES.len()];
    DashedPathElement::new(points, dash * ZOOM, gap * ZOOM, style)
}

/// The outline of a marker around (0, 0). Those with few corners reach further, to look as large.
pub fn marker(place: usize) -> Vec<(i32, i32)> {
    let (corners, start) = MARKERS[place % MARKERS.len()];
    let radius = (3.0 + 7.0 / f64::from(corners)) * f64::from(ZOOM);
    let corner = |index: i32| {
        let (down, across) = (TAU * (start + f64::from(index) / f64::from(corners))).sin_cos();
        ((radius * across) as i32, (radius * down) as i32)
    };
    (0..=corners).map(corner).collect()
}

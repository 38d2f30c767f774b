//! The colour, the dashes and the marker of each curve in a picture. Curves differ in all three, so
//! that they can be told apart in greyscale.

use std::f64::consts::TAU;

use plotters::element::DashedPathElement;
use plotters::style::{RGBColor, ShapeStyle};

use super::palette::PALETTE;
use super::pen::{Position, ZOOM};

/// The lengths of a dash and of a gap, in pixels.
#[derive(Clone, Copy)]
pub struct Dashes {
    pub dash: i32,
    pub gap: i32,
}

/// The first is a solid line, since its one dash is longer than any curve.
const DASHES: [Dashes; 5] = [
    Dashes { dash: 10_000, gap: 0 },
    Dashes { dash: 7, gap: 3 },
    Dashes { dash: 2, gap: 2 },
    Dashes { dash: 12, gap: 3 },
    Dashes { dash: 4, gap: 6 },
];

impl Dashes {
    pub fn through<Coordinates: Clone>(
        self,
        points: Vec<Coordinates>,
        stroke: ShapeStyle,
    ) -> DashedPathElement<std::vec::IntoIter<Coordinates>, i32> {
        DashedPathElement::new(points, self.dash * ZOOM, self.gap * ZOOM, stroke)
    }
}

/// A regular polygon.
#[derive(Clone, Copy)]
struct Marker {
    corners: i32,
    /// Where the first corner lies, as a share of a turn, clockwise from the right.
    first_corner: f64,
}

const MARKERS: [Marker; 6] = [
    Marker { corners: 16, first_corner: 0.0 },  // circle
    Marker { corners: 4, first_corner: 0.125 }, // square
    Marker { corners: 3, first_corner: 0.75 },  // triangle, pointing up
    Marker { corners: 4, first_corner: 0.0 },   // diamond
    Marker { corners: 3, first_corner: 0.25 },  // triangle, pointing down
    Marker { corners: 5, first_corner: 0.75 },  // pentagon
];

/// The looks of one curve.
#[derive(Clone, Copy)]
pub struct Style {
    /// The curve's place among those that are shown, from 0.
    pub(super) index: usize,
}

impl Style {
    /// A solid line with circles.
    pub const PLAIN: Self = Self::nth(0);
    /// A dotted line with triangles.
    pub const DOTTED: Self = Self::nth(2);

    pub const fn nth(index: usize) -> Self {
        Self { index }
    }

    pub fn colour(self) -> RGBColor {
        PALETTE[self.index % PALETTE.len()]
    }

    pub(super) fn dashes(self) -> Dashes {
        DASHES[self.index % DASHES.len()]
    }

    /// The closed outline of its marker, around (0, 0).
    pub(super) fn marker(self) -> Vec<Position> {
        let Marker { corners, first_corner } = MARKERS[self.index % MARKERS.len()];
        // Those with few corners reach further, to look as large.
        let radius = (3.0 + 7.0 / f64::from(corners)) * f64::from(ZOOM);
        let corner = |index: i32| {
            let angle = TAU * (first_corner + f64::from(index) / f64::from(corners));
            let (down, across) = angle.sin_cos();
            ((radius * across) as i32, (radius * down) as i32)
        };
        (0..=corners).map(corner).collect()
    }
}

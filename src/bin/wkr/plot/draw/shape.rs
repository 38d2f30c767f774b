//! The shapes that a panel can show, in the coordinates of its axes. `layer.rs` draws them.

use plotters::style::RGBColor;

use super::geometry::{Bar, Point, Span};
use super::style::Style;

pub enum Shape {
    Line(Vec<Point>),
    Dashes(Vec<Point>),
    /// A line with markers.
    Curve(Style, Vec<Point>),
    /// Open markers for values that are only known to lie beyond them, where the arrow points.
    Limits(Style, Vec<Point>, Arrow),
    /// Thin error bars.
    Errors(Vec<Bar>),
    /// The area between the lower and the upper ends.
    Band(Vec<Bar>),
    /// Broad, separate bars. Unlike a band, they claim nothing about the x between them.
    Bars(Vec<Bar>),
    Dots(Vec<Point>),
    /// A point that stands out.
    Diamond(Point),
    /// Ranges of x, marked along the bottom.
    Rug(Vec<Span>),
    /// A heat map.
    Tiles(Vec<Tile>),
}

#[derive(Clone, Copy)]
pub enum Arrow {
    Down,
    Up,
}

/// One rectangle of a heat map.
pub struct Tile {
    pub lower_left: Point,
    pub upper_right: Point,
    pub colour: RGBColor,
}

impl Shape {
    /// A rug under the marked ones among the sorted `x`. Each reaches halfway to its neighbours.
    pub fn rug_under(x: &[f64], is_marked: &[bool]) -> Self {
        // The border before the point at `index`. The outermost borders are the end points.
        let border = |index: usize| x[index.saturating_sub(1)].midpoint(x[index.min(x.len() - 1)]);
        let mut spans = Vec::new();
        let mut start = 0;
        for run in is_marked.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            if is_marked[start] {
                spans.push(Span { low: border(start), high: border(end) });
            }
            start = end;
        }
        Self::Rug(spans)
    }

    /// The points that the axes must reach to show all of it.
    pub(super) fn extent(&self) -> Vec<Point> {
        match self {
            Self::Line(points) | Self::Dashes(points) | Self::Dots(points) => points.clone(),
            Self::Curve(_, points) | Self::Limits(_, points, _) => points.clone(),
            Self::Band(bars) | Self::Bars(bars) | Self::Errors(bars) => {
                bars.iter().flat_map(|bar| [bar.foot(), bar.head()]).collect()
            }
            Self::Diamond(point) => vec![*point],
            Self::Rug(_) => Vec::new(),
            Self::Tiles(tiles) => {
                tiles.iter().flat_map(|tile| [tile.lower_left, tile.upper_right]).collect()
            }
        }
    }
}

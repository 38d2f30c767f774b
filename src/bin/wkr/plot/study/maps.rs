//! The picture of a study with two inputs. Each output gets a heat map of the lower end of its
//! interval, and one of the upper end. A suggestion adds a map of the safe set.
//!
//! The points need not form a grid. So the plane is cut into **tiles**, and one of the points in each
//! tile gives it its colour.
//! A `View` (`view.rs`) has all that is shown. A point's *place* along an axis is its input, or the
//! logarithm of that.

use std::collections::BTreeMap;

use plotters::style::RGBColor;

use super::view::{FEWEST_JOINED, Suggestion, View, scale_of_input};
use crate::failure::Result;
use crate::plot::draw::palette::{BLACK, GREEN, RED};
use crate::plot::draw::{Panel, Point, Scale, Shape, Size, Span, Tile, figure, shade};

const PANEL_SIZE: Size = Size { width: 430, height: 330 };
/// Along each input. More would show more detail, but make the file larger.
const MOST_BINS: usize = 70;
const NOT_CERTIFIED: RGBColor = RGBColor(225, 225, 225);

pub fn picture(view: &View<'_>) -> Result<String> {
    let grid = Grid::of(view);
    let mut panels = Vec::new();
    for (name, intervals) in view.study.output_names().into_iter().zip(&view.intervals) {
        let lower_ends: Vec<f64> = intervals.iter().map(|interval| interval.lower).collect();
        let upper_ends: Vec<f64> = intervals.iter().map(|interval| interval.upper).collect();
        panels.push(grid.heat_map(&format!("{name}: lower end of the interval"), &lower_ends));
        panels.push(grid.heat_map(&format!("{name}: upper end of the interval"), &upper_ends));
    }
    if let Some(suggestion) = view.suggestion {
        panels.push(grid.safe_set(suggestion.is_safe));
    }
    figure(&panels, 2, PANEL_SIZE)
}

/// The tiles that all maps of a view share.
struct Grid<'a> {
    view: &'a View<'a>,
    columns: Bins,
    rows: Bins,
    /// For the column and row of each tile that holds a point, the point that stands for it.
    representatives: BTreeMap<(usize, usize), usize>,
}

impl<'a> Grid<'a> {
    fn of(view: &'a View<'a>) -> Self {
        let columns = Bins::along(view, 0);
        let rows = Bins::along(view, 1);
        // The last point of a tile stands for it. Those that are not certified come last, so a tile
        // shows as safe only if all its points are.
        let mut order: Vec<usize> = (0..view.points.len()).collect();
        if let Some(Suggestion { is_safe, .. }) = view.suggestion {
            order.sort_by_key(|&index| !is_safe[index]);
        }
        let mut representatives = BTreeMap::new();
        for index in order {
            let point = &view.points[index];
            representatives.insert((columns.bin_of(point), rows.bin_of(point)), index);
        }
        Self { view, columns, rows, representatives }
    }

    /// `values` has one for each point.
    fn heat_map(&self, title: &str, values: &[f64]) -> Panel {
        let span = Span::of(values.iter().copied());
        let tiles = self.tiles(|index| shade((values[index] - span.low) / span.length()));
        let mut panel = self.empty_panel(title).with_colour_scale(span);
        panel.add(tiles, BLACK, "");
        self.add_data_and_action(&mut panel);
        panel
    }

    fn safe_set(&self, is_safe: &[bool]) -> Panel {
        let tiles = self.tiles(|index| if is_safe[index] { GREEN } else { NOT_CERTIFIED });
        let mut panel = self.empty_panel("safe set");
        panel.add(tiles, GREEN, "certified safe");
        self.add_data_and_action(&mut panel);
        panel
    }

    fn empty_panel(&self, title: &str) -> Panel {
        let names = self.view.study.input_names();
        Panel::new(title, names[self.columns.input], names[self.rows.input])
            .with_scales(self.columns.scale, self.rows.scale)
    }

    fn tiles(&self, colour_of_point: impl Fn(usize) -> RGBColor) -> Shape {
        let mut tiles = Vec::new();
        for (&(column, row), &index) in &self.representatives {
            tiles.push(Tile {
                lower_left: (self.columns.start_of(column), self.rows.start_of(row)),
                upper_right: (self.columns.start_of(column + 1), self.rows.start_of(row + 1)),
                colour: colour_of_point(index),
            });
        }
        Shape::Tiles(tiles)
    }

    fn add_data_and_action(&self, panel: &mut Panel) {
        let data = self.view.data.x.iter().map(|point| self.place_of(point)).collect();
        panel.add(Shape::Dots(data), BLACK, "data");
        if let Some(Suggestion { action, .. }) = self.view.suggestion
            && !action.is_empty()
        {
            panel.add(Shape::Diamond(self.place_of(action)), RED, "next action");
        }
    }

    fn place_of(&self, point: &[f64]) -> Point {
        (self.columns.place_of(point), self.rows.place_of(point))
    }
}

/// Even bins along the axis of one input, centred on the points if those form a grid.
struct Bins {
    input: usize,
    scale: Scale,
    start: f64,
    width: f64,
    count: usize,
}

impl Bins {
    fn along(view: &View<'_>, input: usize) -> Self {
        let scale = scale_of_input(view.study, input);
        let mut places: Vec<f64> =
            view.points.iter().map(|point| scale.place(point[input])).collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        // A few distinct values still get narrow bins, with empty ones between them.
        let count = places.len().clamp(FEWEST_JOINED, MOST_BINS);
        let span = Span::of(places);
        let width = span.length() / (count - 1) as f64;
        Self { input, scale, start: span.low - width / 2.0, width, count }
    }

    fn place_of(&self, point: &[f64]) -> f64 {
        self.scale.place(point[self.input])
    }

    fn bin_of(&self, point: &[f64]) -> usize {
        let bin = ((self.place_of(point) - self.start) / self.width) as usize;
        bin.min(self.count - 1)
    }

    fn start_of(&self, bin: usize) -> f64 {
        self.start + bin as f64 * self.width
    }
}

//! Drawing, with the crate plotters. Nothing here knows of bounds or audits.
//!
//! A **figure** is a grid of panels under one legend. A **panel** has two axes and some layers.
//! A **layer** is one shape, such as a line or a band, with its colour and its label in the legend.

mod axis;
mod colour_scale;
mod figure;
mod geometry;
mod layer;
mod legend;
pub mod palette;
mod panel;
mod pen;
mod shape;
mod style;

pub use axis::Scale;
pub use colour_scale::shade;
pub use figure::{PAPER_COLUMN, Size, figure};
pub use geometry::{Bar, Point, Span};
pub use panel::{Panel, Tick};
pub use shape::{Arrow, Shape, Tile};
pub use style::Style;

//! Pictures, as SVG.
//!
//! The public modules say what each picture shows. The module `draw` knows how to draw one.

pub mod audit;
pub mod check;
mod draw;
pub mod paper;
pub mod study;
pub mod sweep;

//! The one way in for every file: `text` decodes, `dialect`, `sheet` and `number` read tables,
//! and `study` reads TOML.

pub mod audit;
pub mod data;
mod dialect;
pub mod number;
#[cfg(test)]
mod properties;
pub mod saved;
pub mod sheet;
pub mod study;
pub mod text;

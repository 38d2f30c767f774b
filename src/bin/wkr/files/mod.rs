//! The one way in for every file: `text` decodes, `sheet` and `number` read tables, `study` reads TOML.

pub mod audit;
pub mod data;
pub mod number;
#[cfg(test)]
mod properties;
pub mod saved;
pub mod sheet;
pub mod study;
pub mod text;

//! The search for a setting that refutes a claim. It decides nothing: `refute/` confirms each find.
//!
//! - `moves`: how a number is drawn and nudged. `simpler`: values that read better.
//! - `within`: how numbers are moved into the side conditions, each along a `line`.
//! - `settings` applies those to an attack. The comparison and the check of code use them too.
//! - `climb`: one search, with a `log` of what went wrong on its way.
//! - `aim`: its start near a shortfall that the comparison found.
//! - `shrink`: from a suspect to a small one. `unusual`: the customary ranges that exclude it.

pub(super) mod aim;
pub(super) mod climb;
mod line;
pub(super) mod log;
pub(super) mod moves;
mod settings;
pub(super) mod shrink;
mod simpler;
pub(super) mod unusual;
pub(super) mod within;

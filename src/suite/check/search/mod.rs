//! The search for a setting that refutes a claim. It decides nothing: `refute/` confirms each find.
//!
//! - `moves`, `within`: how a number is drawn, nudged, simplified and kept within the side conditions.
//!   The comparison and the check of code share these. `settings` applies them to an attack.
//! - `climb`: one search. `aim`: its start near a shortfall that the comparison found.
//! - `shrink`: from a suspect to a small one. `unusual`: the customary ranges that exclude it.

pub(super) mod aim;
pub(super) mod climb;
pub(super) mod moves;
mod settings;
pub(super) mod shrink;
pub(super) mod unusual;
pub(super) mod within;

//! What only searches.

pub(super) mod aim;
pub(super) mod climb;
pub(super) mod moves;
mod settings;
pub(super) mod shrink;
pub(super) mod unusual;
pub(super) mod within;

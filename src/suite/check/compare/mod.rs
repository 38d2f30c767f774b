//! The comparison with theorems.

pub(super) mod descent;
mod moves;
pub(super) mod nearest;
pub(super) mod place;
pub(super) mod theorems;
pub(super) mod width;

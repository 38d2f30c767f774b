//! The comparison with theorems.

pub(super) mod descent;
pub(super) mod nearest;
pub(super) mod place;
pub(super) mod theorems;
pub(super) mod width;

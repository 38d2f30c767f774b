//! The results.

pub(super) mod example;
pub(super) mod outcome;
pub(super) mod parameters;
pub(super) mod standing;

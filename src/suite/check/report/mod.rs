//! What a check gives back: its `outcome`, the claim's `standing`, and an `example` as plain data.

pub(super) mod example;
pub(super) mod outcome;
pub(super) mod parameters;
pub(super) mod standing;

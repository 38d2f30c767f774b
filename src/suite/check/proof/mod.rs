//! Proofs that a typed half-width is never below a theorem's.

pub(crate) mod checker;

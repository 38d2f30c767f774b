//! What tests a bound.
//!
//! - `formula`: a bound and its side conditions, from text.
//! - `simulate`: noise, designs, true functions, and the paper's experiment.
//! - `audit`: the miss rate of a bound on one problem.
//! - `check`: a search of all problems for one that refutes a claim.

pub mod audit;
pub mod check;
pub mod formula;
pub mod simulate;

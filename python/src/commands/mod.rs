//! One function for each command of `wkr`. `predict` and `suggest` are methods in `study.rs`.
//!
//! Each takes its arguments from the function of the same name in `_calls.py`, and runs as a job.

pub mod audit;
pub mod check;
pub mod diff;
pub mod init;
pub mod reproduce;

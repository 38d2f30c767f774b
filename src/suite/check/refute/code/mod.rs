//! What must be right for a refutation of running code to be true.
//!
//! A `plan` is one experiment, and `aimed` or `plain` runs a trial of it through the `caller`.
//! `steering` weights its noise, `judge` decides whether it missed, and `confirm` tests the rate.

pub(crate) mod aimed;
pub(crate) mod call;
pub(crate) mod caller;
pub(crate) mod confirm;
pub(crate) mod judge;
pub(crate) mod plain;
pub(crate) mod plan;
pub(crate) mod request;
pub(crate) mod steering;

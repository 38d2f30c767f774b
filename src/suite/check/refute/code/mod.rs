//! The same for running code.

pub(crate) mod aimed;
pub(crate) mod call;
pub(crate) mod confirm;
pub(crate) mod judge;
pub(crate) mod plain;
pub(crate) mod plan;
pub(crate) mod request;
pub(crate) mod steering;

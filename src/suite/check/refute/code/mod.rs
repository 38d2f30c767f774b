//! What must be right for a refutation of running code to be true.
//!
//! - `request`: the claim about the code.
//! - `call`: what the code is asked and answers. Every call goes through the `caller`.
//! - `plan`: one experiment on the code. A *trial* runs it once, with fresh noise.
//! - `aimed`: trials whose truth and noise are chosen to make the code miss. They measure the code
//!   at each `stage` of the data, to guess at each `miss_edge`: where the noise makes it miss.
//!   `steering` draws their noise past such an edge, and weights it.
//! - `plain`: trials with plain noise, whose inputs or question follow that noise.
//! - `judge`: whether a trial missed by more than rounding.
//! - `confirm`: whether the miss rate of fresh trials is above δ.

pub(crate) mod aimed;
pub(crate) mod call;
pub(crate) mod caller;
pub(crate) mod confirm;
pub(crate) mod judge;
mod miss_edge;
pub(crate) mod plain;
pub(crate) mod plan;
pub(crate) mod request;
mod stage;
pub(crate) mod steering;

//! The noise of the attacks, in units of R.

mod draw;
mod law;
mod walk;

pub use draw::Draw;
pub(crate) use draw::{Asked, Record};
pub(crate) use law::{Law, MOST_SIGNS, Outcomes, pick, spike_mass};
pub(crate) use walk::{Step, Walk, log_cosh};

//! The noise of the attacks, in units of R.

mod draw;
mod law;
mod walk;

pub use draw::Draw;
pub(super) use draw::{Asked, Record};
pub(super) use law::{Law, MOST_SIGNS, Outcomes, pick, spike_mass};
pub(super) use walk::{Step, Walk};

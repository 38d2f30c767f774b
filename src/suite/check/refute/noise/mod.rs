//! The noise of the attacks, in units of R.
//!
//! - What it is: `law` has the four laws, and `spikes` says how often a class of noise allows a
//!   large value. `outcomes` is the law of the mean noise at one point.
//! - How a trial draws it: `draw` has the random numbers, and `readings` reads points with them.
//!   A `record` spells the readings out, for a counterexample that can be written to a file.
//! - How it adds up over time: `walk` draws a sum of `increment`s until it leaves a range, and
//!   `exit_rate` estimates how often that happens. `first_event` draws the first of many rare
//!   events. `times` has the few times at which an estimate looks.

mod draw;
mod exit_rate;
mod first_event;
mod increment;
mod law;
mod outcomes;
mod readings;
mod record;
mod spikes;
mod times;
mod walk;

pub use draw::Draw;
pub(crate) use exit_rate::exit_probability;
pub(crate) use first_event::Timeline;
pub(crate) use increment::Increment;
pub(crate) use increment::log_cosh;
pub(crate) use law::{Law, MOST_SIGNS};
pub(crate) use outcomes::{Outcomes, pick};
pub(crate) use readings::Place;
pub(crate) use record::{Asked, Question, Reading, Record};
pub(crate) use spikes::spike_mass;
pub(crate) use times::distinct_times;
pub(crate) use walk::{Exit, Walk};

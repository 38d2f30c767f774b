//! Choosing the next action, through the library.

mod choices;
mod evidence;
mod logs;
mod patterns;
mod reactor;
mod safeopt;
mod stopping;
mod units;

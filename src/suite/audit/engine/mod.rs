//! The engine of an audit: it runs trials, and counts those in which a bound misses.
//!
//! # Terms
//!
//! - A *truth* is a true function f. The *candidates* are the points at which the bound must cover
//!   it, and the *design* is the points at which it is read.
//! - A *trial* is one draw of the noise, and of the design if that is redrawn. All truths and all
//!   bounds of an audit face the same trials.
//! - A *miss* is an interval that does not hold the truth. The audit's *scope* says which intervals
//!   count: see [`Scope`](super::Scope).
//! - A *case* is one bound in one audit. A *family* is cases that differ in δ alone.
//! - A *stage* is a design that is factored once, and then turns any readings into intervals.
//! - A bound is *linear* if its centre is linear in the readings, and its width ignores them.
//!
//! # Map
//!
//! Start at `case`, which picks one of three engines by the design:
//!
//! - `fixed`: one design for all trials.
//! - `redrawn`: a random design for each trial.
//! - `stepwise`: one observation at a time, as an optimizer or an adversary needs.
//!
//! What they work with:
//!
//! - `truths`: the values of the true functions. `worst_case` builds the hardest one for a bound.
//!   `table` reads one from the user's table, whose rounding `digits` works out.
//! - `trial`: the draws of one trial, and the rule for a miss.
//! - `stage`: from readings to intervals.
//! - `counts` and `breakdown`: the sums that trials leave behind, in `fixed_point` numbers.
//!
//! What makes them fast:
//!
//! - `family`: the cases of a family go through their trials together.
//! - `linear` measures the weights of a linear bound. On a fixed design its misses are then
//!   half-spaces of the noise (`events`). That allows `exact` rates, `importance` sampling, and a
//!   `screen` that rules out most misses without computing them.

mod breakdown;
mod case;
mod counts;
mod digits;
mod events;
mod exact;
mod family;
mod fixed;
mod fixed_point;
mod importance;
mod linear;
mod redrawn;
mod screen;
mod stage;
mod stepwise;
mod table;
mod trial;
mod truths;
mod worst_case;

pub(super) use breakdown::Means;
pub(super) use case::Case;
pub(super) use counts::{Counts, MissCount};
pub(super) use family::Family;
pub(super) use importance::Importance;
pub(crate) use linear::LinearForm;
pub(crate) use stage::Stage;
pub(super) use truths::Truths;

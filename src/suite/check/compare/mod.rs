//! The comparison of a width with theorems, which can back a claim.
//!
//! A *place* is one set of values that the symbols can take together. A claim is backed if no place
//! is found at which its width is below a theorem's. So a weak search here backs wrong bounds.
//!
//! - `theorems`: the known half-widths. `place`: all values that the symbols can take.
//! - `width`: the bound's half-width at a place. `weights`: whether it uses what it says it does not.
//! - `moves`, `samples`, `descent`: the search among places.
//! - `backing`: the steps in order. Start here. `nearest`: the words for an open claim.

mod backing;
mod descent;
mod moves;
mod nearest;
mod place;
mod samples;
pub(crate) mod theorems;
mod weights;
mod width;

//! The comparison of a width with theorems, which can back a claim.
//!
//! A *place* is one set of values that the symbols can take together. A claim is backed if no place
//! is found at which its width is below a theorem's. So a weak search here backs wrong bounds.
//!
//! - `backing`: the steps in order. Start here.
//! - `theorems`: the known half-widths. `reference`: a width's ratio to one of them.
//! - `coordinate` and `place`: all values that the symbols can take.
//! - `width`: the bound's half-width at a place.
//! - `moves`, `samples` and `descent`: the search among places.
//! - `nearest`, `description` and `profiles`: what is said of a claim that stays open.
//! - `weights`: whether a bound uses the weights though it says that it does not.

mod backing;
mod coordinate;
mod descent;
mod description;
mod moves;
mod nearest;
mod place;
mod profiles;
mod reference;
mod samples;
pub(crate) mod theorems;
mod weights;
mod width;

//! The tests of private code. `cargo test --test unit` runs them. Those that need the helpers of
//! `support/` are in `unit/`, and the others stand beside their code in `src/`.
//!
//! They compile the library a second time, so a plain run leaves them out.
#![allow(dead_code, unused_imports, reason = "only the tests are called")]
#![allow(clippy::enum_variant_names, clippy::wrong_self_convention, reason = "released names")]

#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/core/mod.rs"]
mod core;
#[path = "../src/engine/mod.rs"]
mod engine;
#[path = "../src/lab/mod.rs"]
mod lab;
#[path = "../src/suite/mod.rs"]
mod suite;

#[path = "support/depth.rs"]
mod depth;
#[path = "support/tree.rs"]
mod tree;

#[path = "unit/arithmetic.rs"]
mod arithmetic;
#[path = "unit/checker.rs"]
mod checker;
#[path = "unit/precise.rs"]
mod precise;
#[path = "unit/proofs.rs"]
mod proofs;
#[path = "unit/theorems.rs"]
mod theorems;

use base::error::{Error, Result};
use base::limits;
use base::points::{Axis, Points};
use suite::check;

//! The unit tests of private code, which stand beside it in `src/`. `cargo test --test unit` runs them.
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
#[path = "../src/suite/mod.rs"]
mod suite;

use base::error::{Error, Result};
use base::limits;
use base::points::{Axis, Points};
use suite::check;

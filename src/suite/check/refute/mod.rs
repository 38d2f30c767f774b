//! All that must be right for a refutation to be true. Nothing here imports a search.
//!
//! A *claim* says that a bound misses the truth with probability δ at most. An *attack* (`attack`)
//! is a family of problems, and a *setting* (`setting`) gives each of its parameters a value.
//! A setting refutes the claim if four things hold.
//!
//! 1. The claim covers the problem. Each attack in `attacks/` objects to the claims that do not,
//!    keeps its truth within the norm bound, and draws noise of the claim's class from `noise/`.
//!    That must hold over the whole range of each `parameter`. `choices` and `model` read the
//!    setting, and `claimed` applies the claim's side conditions.
//! 2. The bound sees the right regression. `scene`, `path` and `shift` describe the data and work
//!    it out. `closed_form` and `ball` put it into the form that a bound expects.
//! 3. A miss is no rounding error. `target/` calls the bound and decides.
//! 4. The rate is above δ. `confirm` takes an exact rate, or runs fresh trials for `evidence` to
//!    test.
//!
//! `code/` has the same four for running code.
//!
//! A caller owes two things: a random stream that no other test uses (`../streams.rs`), and a true
//! count of its tests, which share the false-alarm rate.
//! `cargo test --lib` holds every attack to the real regression, the norm bound and its trials.

pub(super) mod attack;
pub(super) mod attacks;
mod ball;
mod choices;
mod claimed;
pub(super) mod closed_form;
pub(super) mod code;
pub(super) mod confirm;
pub(super) mod evidence;
mod model;
pub(super) mod noise;
pub(super) mod parameter;
pub(super) mod path;
pub(super) mod scene;
pub(super) mod setting;
pub(super) mod shift;
pub(super) mod target;

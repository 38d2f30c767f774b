//! All that must be right for a refutation to be true. Nothing here imports a search.
//!
//! 1. The claim covers the problem. Each file of `attacks/` objects to the claims that do not, keeps
//!    its truth within the norm bound, and draws noise of the claim's class from `noise/`. That must
//!    hold over the whole range of each `parameter`. `claimed` applies the side conditions.
//! 2. The bound sees the right regression: `scene`, `path`, `shift` and `closed_form` work it out.
//! 3. A miss is no rounding error: `target` decides, with `edge`.
//! 4. The rate is above δ: `confirm` takes an exact rate, or runs fresh trials for `evidence` to test.
//!
//! `code/` has the same four for running code. A caller owes two things: a stream that no other test
//! uses (`../streams.rs`), and a true count of its tests, which share the false-alarm rate.
//! `cargo test --test unit` holds every attack to the real regression, the norm bound and its trials.

pub(super) mod attack;
pub(super) mod attacks;
mod claimed;
pub(super) mod closed_form;
pub(super) mod code;
pub(super) mod confirm;
pub(super) mod evidence;
pub(super) mod noise;
pub(super) mod parameter;
pub(super) mod path;
pub(super) mod scene;
pub(super) mod setting;
pub(super) mod shift;
pub(super) mod target;

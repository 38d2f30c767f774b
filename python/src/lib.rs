//! The compiled half of the Python package. It makes the calls of `wiener_kernel::study`, and does
//! none of their work. The other half, in `python/package`, checks the user's arguments first.
//!
//! - What Python calls: `commands/`, `study.rs` and `bound.rs`.
//! - What calls Python back: `callable.rs` and `symbols.rs` for a half-width, `code.rs` for running code.
//! - How a call runs: `job.rs`, `watch.rs` and `exit.rs`.
//! - What passes between the languages: `convert.rs`, `options.rs`, `table.rs`, `memory.rs` and
//!   `messages.rs`.

mod bound;
mod callable;
mod code;
mod commands;
mod convert;
mod exit;
mod job;
mod memory;
mod messages;
mod options;
mod study;
mod symbols;
mod table;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        bound::PyBound,
        commands::{audit::audit, check::check, diff::diff, init::init, reproduce::reproduce},
        exit::before_exit,
        study::PyStudy,
        symbols::PySymbols,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

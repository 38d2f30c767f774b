//! The compiled half of the Python package: the calls of `wiener_kernel::study`, and nothing of their work.

mod bound;
mod callable;
mod code;
mod commands;
mod convert;
mod exit;
mod job;
mod messages;
mod study;
mod symbols;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        bound::PyBound,
        commands::{audit, check, diff, reproduce},
        exit::before_exit,
        commands::init::init,
        study::PyStudy,
        symbols::PySymbols,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

//! Raises `MemoryError` before a large copy. Where an allocation fails, Rust would abort Python.

use pyo3::PyResult;
use pyo3::exceptions::PyMemoryError;

/// Asks the system for `count` items of `size` bytes, and half as much again for the work around
/// them. The memory is given back at once.
pub fn require_room(count: usize, size: usize) -> PyResult<()> {
    let bytes = count.saturating_mul(size + size / 2);
    let mut probe = Vec::<u8>::new();
    // Without `black_box`, the compiler may drop an allocation that nobody uses.
    if std::hint::black_box(&mut probe).try_reserve_exact(bytes).is_ok() {
        return Ok(());
    }
    let megabytes = bytes.div_ceil(1_000_000);
    Err(PyMemoryError::new_err(format!(
        "this needs about {megabytes} MB of memory, which the system does not grant; \
         use fewer points"
    )))
}

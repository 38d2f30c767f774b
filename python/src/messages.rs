//! Failures as Python's exceptions, with keywords where the command line has flags.

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use wiener_kernel::Error;
use wiener_kernel::study::{Cause, Failure, OptionName};

/// How Python's messages write an option.
pub fn keyword(option: OptionName) -> &'static str {
    match option {
        OptionName::Assume => "`assume`",
        OptionName::Ridge => "`ridge`",
        OptionName::TimeLimit => "`time_limit`",
        OptionName::Input => "`input`",
        // Python has no keyword for `--decimal`, so the message ends with other advice.
        OptionName::Decimal => "by passing the table as numbers",
    }
}

/// An `OSError`, a `MemoryError`, or else a `ValueError`.
pub fn raised(failure: Failure) -> PyErr {
    let message = failure.spelled(keyword);
    match failure.cause() {
        Cause::Io(error) => std::io::Error::new(error.kind(), message).into(),
        Cause::Refused(Error::Memory { .. }) => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

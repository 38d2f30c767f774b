//! Failures and warnings as Python has them, with keywords in place of the command line's flags.

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use wiener_kernel::Error;
use wiener_kernel::study::{Cause, Failure};

/// A message opens with the flag at fault, and closes with its advice. Between the two it may quote
/// the user, whose text must stay as it is.
const OPENINGS: [(&str, &str); 2] = [("--ridge: ", "`ridge`: "), ("--assume: ", "`assume`: ")];
const CLOSINGS: [(&str, &str); 2] = [
    ("with --input", "with `input`"),
    ("with --decimal point or --decimal comma", "by passing the table as numbers"),
];

pub fn raised(failure: Failure) -> PyErr {
    let message = failure.to_string();
    match failure.cause() {
        Cause::Io(error) => std::io::Error::new(error.kind(), message).into(),
        Cause::Refused(Error::Memory { .. }) => PyMemoryError::new_err(message),
        // The call follows this advice, so it is known by its words and not by its place.
        Cause::Refused(Error::Code { .. }) => PyValueError::new_err(
            message.replace("--time-limit allows more", "`time_limit` allows more"),
        ),
        _ => PyValueError::new_err(in_keywords(&message)),
    }
}

pub fn in_keywords(message: &str) -> String {
    let opened = OPENINGS
        .iter()
        .find_map(|(flag, keyword)| Some(format!("{keyword}{}", message.strip_prefix(flag)?)));
    let message = opened.as_deref().unwrap_or(message);
    let closed = CLOSINGS
        .iter()
        .find_map(|(flag, keyword)| Some(format!("{}{keyword}", message.strip_suffix(flag)?)));
    closed.unwrap_or_else(|| message.to_owned())
}

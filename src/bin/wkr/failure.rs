//! Bad input, which ends a command with exit status 2.

use std::fmt::Display;

/// The command line only prints an error, so any kind will do.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Adds a place to the error of a result.
pub trait Within<T> {
    /// Says where it happened, such as in which file or flag.
    fn within(self, place: impl Display) -> Result<T>;
}

impl<T, E: Display> Within<T> for std::result::Result<T, E> {
    fn within(self, place: impl Display) -> Result<T> {
        self.map_err(|error| format!("{place}: {error}").into())
    }
}

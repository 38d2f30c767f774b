//! Bad input, with the place where it was found.

use std::fmt::{self, Display};

use crate::Error;

/// A result whose failure is a [`Failure`].
pub type Result<T> = std::result::Result<T, Failure>;

/// Why a file, a table or a request was refused. Its message names the place and what to change.
#[derive(Debug)]
pub struct Failure {
    /// The innermost first.
    places: Vec<String>,
    cause: Box<Cause>,
    by_key: Option<String>,
}

/// What is wrong at the place of a [`Failure`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A value or a computation was refused.
    #[error(transparent)]
    Refused(Error),
    /// A file could not be read.
    #[error(transparent)]
    Io(std::io::Error),
    /// A file or a table does not have the form that it needs.
    #[error("{0}")]
    Malformed(String),
}

impl Failure {
    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// The same for TOML that its author never saw: it names the key at fault, and quotes no line.
    pub fn by_key(self) -> Self {
        match self.by_key {
            Some(message) => Self { places: self.places, ..Self::new(message) },
            None => self,
        }
    }

    pub(crate) fn with_wording_by_key(self, message: String) -> Self {
        Self { by_key: Some(message), ..self }
    }

    pub(crate) fn new(message: impl Display) -> Self {
        Cause::Malformed(message.to_string()).into()
    }

    /// Says where it happened: in which file, or in which part of it.
    pub(crate) fn within(mut self, place: impl Display) -> Self {
        self.places.push(place.to_string());
        self
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.places.iter().rev().try_for_each(|place| write!(formatter, "{place}: "))?;
        self.cause.fmt(formatter)
    }
}

impl std::error::Error for Failure {}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self { places: Vec::new(), cause: Box::new(cause), by_key: None }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Cause::Refused(error).into()
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Cause::Io(error).into()
    }
}

pub(crate) trait Within<T> {
    /// See [`Failure::within`].
    fn within(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> Within<T> for std::result::Result<T, E> {
    fn within(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().within(place))
    }
}

/// Returns a [`Failure`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::study::failure::Failure::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// "; did you mean …" with the known name that is nearest to `name`.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let short = |text: &str| text.chars().take(80).collect::<String>().to_lowercase();
    let likeness = |other: &&str| strsim::jaro_winkler(&short(name), &short(other));
    let best = known.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    best.map(|best| format!("; did you mean `{best}`?")).unwrap_or_default()
}

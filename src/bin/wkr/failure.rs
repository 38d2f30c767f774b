//! Bad input, as a message for the user.

use std::fmt::{self, Display};

pub type Result<T> = std::result::Result<T, Failure>;

/// Anything that ends a command with exit status 2.
#[derive(Debug, Clone, PartialEq)]
pub struct Failure(String);

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    /// Says where it happened: in which file, or in which part of it.
    pub fn within(self, place: impl Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

pub trait Within<T> {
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
        return Err($crate::failure::Failure::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// "; did you mean …" with the known name that is nearest to `name`.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let short = |text: &str| text.chars().take(80).collect::<String>().to_lowercase();
    let likeness = |other: &&str| strsim::jaro_winkler(&short(name), &short(other));
    let best = known.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    best.map(|best| format!("; did you mean `{best}`?")).unwrap_or_default()
}

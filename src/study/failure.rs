//! Bad input, with the place where it was found.
//!
//! A failure starts as a cause, and each caller that knows more adds a place to it. It then reads
//! from the outside in, as in "data.csv: column `y`: the cause".

use std::fmt::{self, Display};

use super::message::{Message, OptionName, Spelling};
use crate::Error;

/// A result whose failure is a [`Failure`].
pub type Result<T> = std::result::Result<T, Failure>;

/// Why a file, a table or a request was refused. Its message names the place and what to change.
#[derive(Debug)]
pub struct Failure {
    /// Where it happened, such as a column and then its file. The innermost comes first.
    places: Vec<Message>,
    cause: Box<Cause>,
    /// The cause in words.
    reason: Message,
    /// The `reason` in other words, which [`by_key`](Self::by_key) switches to.
    reason_by_key: Option<String>,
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
    pub(crate) fn new(reason: impl Display) -> Self {
        Cause::Malformed(reason.to_string()).into()
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// The whole message, for a front end with this `spelling` of options such as `--time-limit`
    /// (see `message.rs`). `to_string` spells them as on the command line.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let parts = self.places.iter().rev().chain([&self.reason]);
        let parts: Vec<String> = parts.map(|part| part.spelled(spelling)).collect();
        parts.join(": ")
    }

    /// Rewords a mistake in TOML that the user never saw, because it was made from a dict or a
    /// sweep. The message then names the key at fault, and quotes no line.
    pub fn by_key(self) -> Self {
        match self.reason_by_key {
            Some(reason) => Self { places: self.places, ..Self::new(reason) },
            None => self,
        }
    }

    /// Keeps the words that [`by_key`](Self::by_key) switches to.
    pub(crate) fn with_wording_by_key(self, reason: String) -> Self {
        Self { reason_by_key: Some(reason), ..self }
    }

    /// Says where it happened: in which file, or in which part of it.
    pub(crate) fn within(mut self, place: impl Display) -> Self {
        self.places.push(place.to_string().into());
        self
    }

    /// Says that it happened in the value of this `option`.
    fn within_option(mut self, option: OptionName) -> Self {
        self.places.push(Message::ending_with("", option));
        self
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.spelled(OptionName::flag))
    }
}

impl std::error::Error for Failure {}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        let reason = cause.to_string().into();
        Self { places: Vec::new(), cause: Box::new(cause), reason, reason_by_key: None }
    }
}

impl From<Message> for Failure {
    fn from(reason: Message) -> Self {
        // The cause can hold only text. The `reason` keeps its option apart, to be spelled later.
        let as_plain_text = Self::new(&reason);
        Self { reason, ..as_plain_text }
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

/// Adds a place to the error of a result.
pub(crate) trait Within<T> {
    /// See [`Failure::within`].
    fn within(self, place: impl Display) -> Result<T>;

    /// See [`Failure::within_option`].
    fn within_option(self, option: OptionName) -> Result<T>;
}

impl<T, E: Into<Failure>> Within<T> for std::result::Result<T, E> {
    fn within(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().within(place))
    }

    fn within_option(self, option: OptionName) -> Result<T> {
        self.map_err(|error| error.into().within_option(option))
    }
}

/// Returns a [`Failure`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::study::failure::Failure::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Names are compared by so many characters at most, since the work grows with the product of
/// their lengths.
const COMPARED_CHARACTERS: usize = 80;

/// "; did you mean …" with the known name that is nearest to `name`, however far that is. Of
/// equally near ones it takes the first. The text is empty if no name is known.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |known: &str| strsim::jaro_winkler(&comparable(name), &comparable(known));
    let most_alike_first = |a: &&str, b: &&str| likeness(b).total_cmp(&likeness(a));
    match known.into_iter().min_by(most_alike_first) {
        Some(best) => format!("; did you mean `{best}`?"),
        None => String::new(),
    }
}

fn comparable(name: &str) -> String {
    name.chars().take(COMPARED_CHARACTERS).collect::<String>().to_lowercase()
}

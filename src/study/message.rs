//! Text for a user that speaks of an option.
//!
//! Each front end has its own way to write an option: `--time-limit` on the command line is
//! `time_limit` in Python. So a message keeps the option apart from its text, until a front end
//! says how to spell it.

use std::fmt::{self, Display};

/// An option that a [`Message`] can speak of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OptionName {
    /// The side conditions of a check.
    Assume,
    /// The ridge of a check.
    Ridge,
    /// How long a program may take for an answer.
    TimeLimit,
    /// The columns that `init` takes for inputs.
    Input,
    /// The decimal mark of a table. Not every front end has an option for it, so it is spelled as
    /// a phrase that completes "say which …".
    Decimal,
}

/// How a front end writes each option.
pub type Spelling = fn(OptionName) -> &'static str;

impl OptionName {
    /// The spelling of the command line.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Assume => "--assume",
            Self::Ridge => "--ridge",
            Self::TimeLimit => "--time-limit",
            Self::Input => "--input",
            Self::Decimal => "with --decimal point or --decimal comma",
        }
    }
}

/// Text that may end with the name of an option. `to_string` spells that as a flag.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    text: String,
    option: Option<OptionName>,
}

impl Message {
    /// The `text`, directly followed by the `option`.
    pub(crate) fn ending_with(text: impl Into<String>, option: OptionName) -> Self {
        Self { text: text.into(), option: Some(option) }
    }

    /// The whole text, for a front end with this `spelling`.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let option = self.option.map_or("", spelling);
        format!("{}{option}", self.text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, option: None }
    }
}

impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.spelled(OptionName::flag))
    }
}

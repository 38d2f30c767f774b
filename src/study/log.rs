//! What a call says beside its result: warnings, progress, and the files that it read.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::failure::{Result, Within};
use super::table::{Mark, text};

/// Something that a person should know before trusting a result. In JSON it is its text.
/// An [`optimize::Warning`](crate::optimize::Warning) is put into words as one of these.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Warning {
    #[serde(skip)]
    concern: Concern,
    text: String,
}

/// What a [`Warning`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concern {
    /// Rows or cells that were skipped, or could be read in another way.
    Table,
    /// A setting that may not be what was meant.
    Setting,
    /// The bound promises less than its use needs.
    Guarantee,
    /// The readings speak against the model or the safe action.
    Evidence,
}

impl Warning {
    /// What it is about.
    pub fn concern(&self) -> Concern {
        self.concern
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Hears of a call while it runs, from any thread.
pub trait Listener: Send + Sync {
    /// A warning, as soon as there is one.
    fn warning(&self, _warning: &Warning) {}

    /// The share of the work that is done, from 0 to 1.
    fn progress(&self, _share: f64) {}

    /// Whether the call should end with [`Error::Stopped`](crate::Error::Stopped). It is asked very often.
    fn wants_to_stop(&self) -> bool {
        false
    }
}

impl fmt::Debug for dyn Listener + '_ {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Listener").finish_non_exhaustive()
    }
}

/// Is passed to each of the calls that make one result. It collects their warnings and the files
/// that they read, and tells them how to read a table's numbers.
#[derive(Debug, Clone, Default)]
pub struct Log {
    /// The decimal mark that the user has stated, for cells such as `1,234` that can mean two numbers.
    pub(super) decimal: Option<Mark>,
    warnings: Vec<Warning>,
    files: Vec<PathBuf>,
    pub(super) listener: Option<Arc<dyn Listener>>,
}

impl Log {
    /// Tells the `listener` of everything as it happens.
    pub fn with_listener(self, listener: Arc<dyn Listener>) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// States the decimal mark, for cells such as `1,234` that can mean two numbers.
    pub fn with_decimal(self, decimal: Option<Mark>) -> Self {
        Self { decimal, ..self }
    }

    /// The warnings so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The files that were read, by their canonical paths.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// An empty log without a listener, for work whose warnings the user should not hear.
    /// It reads tables with the same decimal mark.
    pub(super) fn silent(&self) -> Self {
        Self::default().with_decimal(self.decimal)
    }

    /// The text of a file. The file is noted, so that a front end can refuse to overwrite it.
    pub(super) fn read(&mut self, path: &Path) -> Result<String> {
        if let Ok(canonical) = path.canonicalize() {
            self.files.push(canonical);
        }
        text::read(path).within(path.display())
    }

    pub(super) fn warn(&mut self, concern: Concern, text: impl Display) {
        let warning = Warning { concern, text: text.to_string() };
        if let Some(listener) = &self.listener {
            listener.warning(&warning);
        }
        self.warnings.push(warning);
    }
}

//! Study, audit and table files in; results out. It needs the feature `study`.
//!
//! Each command of `wkr` is one call here. Its result has typed fields, and serialises to the JSON
//! of `docs/reference/commands.md`. A [`Log`] collects the warnings, and can report progress.
//!
//! `predict` and `suggest` are methods of [`Study`]. `audit` starts from [`Audits`], `check` from
//! [`Checks`], and `reproduce` from [`Reproduce`]. `init`, `merge` and `diff` are functions.
//!
//! ```
//! use std::path::Path;
//! use wiener_kernel::study::{Log, Source, Study};
//!
//! let log = &mut Log::default();
//! let study = Study::read(Path::new("examples/study.toml"), None, log)?;
//! let data = study.read_data(Source::File(Path::new("examples/study.csv")), log)?;
//! let advice = study.suggest(&data, log)?;
//! assert!(advice.certified && !advice.must_stop(), "{:?}", advice.warnings);
//! # Ok::<(), wiener_kernel::study::Failure>(())
//! ```

// Beside a module for each command: `file` has the formats, `loaded` the checked `Study`, and
// `given` a user's bound. `table` reads a CSV file, and `data` holds what was read.
mod audit;
mod backing;
mod catalogue;
mod check;
mod claim;
mod data;
mod diff;
mod evidence;
mod failure;
mod file;
mod gate;
mod given;
mod init;
mod loaded;
mod log;
mod message;
mod predict;
mod program;
mod progress;
mod reproduce;
mod result;
mod selection;
mod suggest;
mod table;
mod toml_text;
#[doc(hidden)]
pub mod words;

pub use audit::{
    AuditReport, AuditSetting, Audited, Audits, FinishedCells, PartialReport, Replayed, Replays,
    ShardReport, merge,
};
pub use catalogue::catalogue;
pub use check::{CheckReport, Checked, Checks, CodeReport, TrialStudy};
pub use data::{Data, Entry, Source};
pub use diff::{Change, Diff, diff, diff_saved};
pub use failure::{Cause, Failure, Result};
pub use file::{BoundFile, KernelType, Saved};
pub use gate::Status;
pub use given::GivenBound;
pub use init::{StartingStudy, init, init_from_csv};
pub use loaded::Study;
pub use log::{Concern, Listener, Log, Warning};
pub use message::{Message, OptionName, Spelling};
pub use predict::Predictions;
pub use program::Program;
pub use reproduce::{Reproduce, ReproductionReport, Standing};
pub use result::Named;
pub use suggest::{Advice, Choice};
pub use table::Mark;

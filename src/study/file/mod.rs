//! The files that `docs/reference/files.md` describes, key for key.
//!
//! A type whose name ends in `Table` is one TOML table, as the user wrote it. Its `build` checks it,
//! and gives the library's own type.
//!
//! | file | read by |
//! |---|---|
//! | a study | `study`, with `input`, `output` and `kernel` for its parts, and `reading` for its data |
//! | an audit | the same, and `audit` with `design`, `truth` and `noise` |
//! | a bound | `bound` |
//! | any TOML file | `document`, which has `mistakes` word its errors |
//! | a result that was saved as JSON | `saved`, with `damage` and `difference` |

mod audit;
mod bound;
mod damage;
mod design;
mod difference;
mod document;
mod input;
mod kernel;
mod mistakes;
mod noise;
mod output;
mod reading;
mod saved;
mod study;
mod truth;

pub(super) use audit::AuditTable;
pub use bound::BoundFile;
pub(super) use bound::{Ridge, is_file};
pub(super) use design::DesignType;
pub(super) use difference::first_difference;
pub(super) use document::folder_of;
pub(super) use kernel::KernelTable;
pub use kernel::KernelType;
pub(super) use output::OutputTable;
pub use saved::Saved;
pub(super) use study::StudyFile;
pub(super) use truth::TruthType;

/// For keys that are not written while they have their default.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

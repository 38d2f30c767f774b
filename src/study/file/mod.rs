//! The files that `docs/reference/files.md` describes, key for key.

mod audit;
mod bound;
mod document;
mod kernel;
mod noise;
mod saved;
mod study;

pub(super) use audit::{AuditTable, DesignType, TruthType};
pub use bound::BoundFile;
pub(super) use bound::{Ridge, is_file};
pub(super) use kernel::KernelTable;
pub use kernel::KernelType;
pub use saved::Saved;
pub(super) use saved::first_difference;
pub(super) use study::{OutputTable, StudyFile, folder_of};

//! What is left when an audit of several settings, called cells, is stopped or fails midway.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Serialize, Serializer};

use super::report::{AuditReport, Audited, Entry};
use super::setting::AuditSetting;
use crate::study::result::{Header, Kind};

/// Where a run keeps its cells until all are finished. Its clones share them.
#[derive(Debug, Clone, Default)]
pub struct FinishedCells {
    shared: Arc<Mutex<Cells>>,
}

#[derive(Debug, Default)]
struct Cells {
    /// The number of cells of the whole run.
    planned: usize,
    /// Cells do not finish in their order, so each is kept under its position among all.
    by_position: BTreeMap<usize, Audited>,
}

impl FinishedCells {
    /// What a run left behind, if it finished some cells and gave no result.
    pub fn report(&self) -> Option<PartialReport> {
        let cells = self.cells();
        let audited = Vec::from_iter(cells.by_position.values().cloned());
        if audited.is_empty() {
            return None;
        }
        let has_code = audited.iter().any(|cell| !cell.setting.code.is_empty());
        let finished = AuditReport::new(audited);
        Some(PartialReport { finished, cells: cells.planned, answers_confirmed: !has_code })
    }

    pub(super) fn start(&self, planned: usize) {
        *self.cells() = Cells { planned, by_position: BTreeMap::new() };
    }

    pub(super) fn insert(&self, position: usize, audited: Audited) {
        self.cells().by_position.insert(position, audited);
    }

    /// The finished cells in their order. None stays behind.
    pub(super) fn take(&self) -> Vec<Audited> {
        std::mem::take(&mut self.cells().by_position).into_values().collect()
    }

    fn cells(&self) -> MutexGuard<'_, Cells> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The finished cells of a run that gave no result. It never passes, and `diff` refuses it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PartialReport {
    /// Each has the findings that the whole run would have given.
    pub finished: AuditReport,
    /// The number of cells of the whole run.
    pub cells: usize,
    /// False if a bound is a user's program. A stray line in its output would pair its answers with
    /// the wrong calls, and only the end of a whole run rules that out.
    pub answers_confirmed: bool,
}

impl Serialize for PartialReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            header: Header,
            passed: bool,
            cells: usize,
            answers_confirmed: bool,
            results: Vec<Entry<'a>>,
            settings: Vec<&'a AuditSetting>,
        }
        let json = Json {
            header: Kind::AuditPartial.header(),
            passed: false,
            cells: self.cells,
            answers_confirmed: self.answers_confirmed,
            results: self.finished.entries(),
            settings: self.finished.settings(),
        };
        json.serialize(serializer)
    }
}

//! The findings of an audit as one flat list, from which figures and tables pick.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::{AuditSetting, Audited};

/// What an audit found for one bound in one setting.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub setting: &'a AuditSetting,
    pub finding: &'a Finding,
}

impl<'a> Row<'a> {
    pub fn all_of(audited: &'a [Audited]) -> Vec<Self> {
        let mut rows = Vec::new();
        for Audited { setting, findings, .. } in audited {
            rows.extend(findings.iter().map(|finding| Self { setting, finding }));
        }
        rows
    }
}

/// Each item once, in the order in which they first come.
pub(super) fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

//! The findings of one or more audits.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::setting::Setting;
use crate::audit::Finding;
use crate::study::claim::Claim;
use crate::study::file::BoundFile;
use crate::study::gate;
use crate::study::given::GivenBound;
use crate::study::result::{Header, Kind};

/// The result of [`Audits::run`](super::Audits::run) and of [`merge`](super::merge).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AuditReport {
    /// One for each setting.
    pub audited: Vec<Audited>,
    /// Whether it passes only if every verdict is `holds`. It starts as false.
    pub strict: bool,
}

/// One setting, with a finding for each bound.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Audited {
    /// The setting.
    pub setting: Setting,
    /// In the order of its bounds.
    pub findings: Vec<Finding>,
    pub(super) bounds: Vec<GivenBound>,
    /// Whether they can be called. A merged audit knows its running code only by name.
    pub(super) can_run: bool,
}

#[derive(Serialize)]
pub(super) struct Entry<'a> {
    setting: &'a str,
    sweep: &'a Map<String, Value>,
    #[serde(flatten)]
    finding: &'a Finding,
    claim: Option<Claim>,
    formula: Option<&'a BoundFile>,
}

impl AuditReport {
    pub(super) fn new(audited: Vec<Audited>) -> Self {
        Self { audited, strict: false }
    }

    /// Whether the command ends with status 0.
    pub fn passed(&self) -> bool {
        self.findings().all(|(_, finding)| gate::finding_passes(finding, self.strict))
    }

    /// Each finding with its setting.
    pub fn findings(&self) -> impl Iterator<Item = (&Setting, &Finding)> {
        self.audited
            .iter()
            .flat_map(|own| own.findings.iter().map(|finding| (&own.setting, finding)))
    }

    pub(super) fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries = Vec::new();
        for Audited { setting, findings, bounds, .. } in &self.audited {
            entries.extend(findings.iter().zip(bounds).map(|(finding, bound)| Entry {
                setting: &setting.name,
                sweep: &setting.sweep,
                finding,
                claim: bound.claim(),
                formula: setting.formula_of(&finding.bound),
            }));
        }
        entries
    }

    pub(super) fn settings(&self) -> Vec<&Setting> {
        self.audited.iter().map(|audited| &audited.setting).collect()
    }
}

impl Serialize for AuditReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            header: Header,
            passed: bool,
            strict: bool,
            results: Vec<Entry<'a>>,
            settings: Vec<&'a Setting>,
        }
        let json = Json {
            header: Kind::Audit.header(),
            passed: self.passed(),
            strict: self.strict,
            results: self.entries(),
            settings: self.settings(),
        };
        json.serialize(serializer)
    }
}

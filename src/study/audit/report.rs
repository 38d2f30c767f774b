//! The result of an audit, and its JSON. It has a finding for each bound in each setting: the miss
//! rate, the width and the verdict.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::setting::AuditSetting;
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
    pub setting: AuditSetting,
    /// In the order of its bounds.
    pub findings: Vec<Finding>,
    /// The bound of each finding.
    pub(super) bounds: Vec<GivenBound>,
    /// Whether the bounds can be called. A merged audit knows a user's program only by name.
    pub(super) can_run: bool,
}

/// One item of `results` in the JSON.
#[derive(Serialize)]
pub(super) struct Entry<'a> {
    setting: &'a str,
    /// The value of each swept key in this setting.
    sweep: &'a Map<String, Value>,
    #[serde(flatten)]
    finding: &'a Finding,
    claim: Option<Claim>,
    /// The file that defines the bound, if it has one.
    formula: Option<&'a BoundFile>,
}

impl AuditReport {
    pub(super) fn new(audited: Vec<Audited>) -> Self {
        Self { audited, strict: false }
    }

    /// Whether the command ends with status 0: no bound is `violated` in a promised setting, or,
    /// if `strict`, every bound is shown to hold. `gate.rs` has the rules.
    pub fn passed(&self) -> bool {
        let passes = if self.strict { gate::passes_strictly } else { gate::passes };
        self.findings().all(|(_, finding)| passes(finding))
    }

    /// Each finding with its setting.
    pub fn findings(&self) -> impl Iterator<Item = (&AuditSetting, &Finding)> {
        self.audited.iter().flat_map(|Audited { setting, findings, .. }| {
            findings.iter().map(move |finding| (setting, finding))
        })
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

    pub(super) fn settings(&self) -> Vec<&AuditSetting> {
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
            settings: Vec<&'a AuditSetting>,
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

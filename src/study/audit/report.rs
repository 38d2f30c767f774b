//! The findings of one or more audits.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::setting::Setting;
use crate::audit::Finding;
use crate::study::failure::Result;
use crate::study::file::BoundFile;
use crate::study::given::GivenBound;
use crate::study::log::Log;
use crate::study::result::{Header, Kind};

/// The result of [`Audits::run`](super::Audits::run) and of [`merge`](super::merge).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AuditReport {
    /// One for each setting.
    pub audited: Vec<Audited>,
}

/// One setting, with a finding for each bound.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Audited {
    /// The setting.
    pub setting: Setting,
    /// In the order of its bounds.
    pub findings: Vec<Finding>,
    /// Those that were given in place of the file's.
    pub(super) bounds: Vec<GivenBound>,
}

#[derive(Serialize)]
pub(super) struct Entry<'a> {
    setting: &'a str,
    sweep: &'a Map<String, Value>,
    #[serde(flatten)]
    finding: &'a Finding,
    formula: Option<&'a BoundFile>,
}

impl AuditReport {
    /// Each finding with its setting.
    pub fn findings(&self) -> impl Iterator<Item = (&Setting, &Finding)> {
        self.audited
            .iter()
            .flat_map(|own| own.findings.iter().map(|finding| (&own.setting, finding)))
    }

    pub(super) fn entries(&self) -> Vec<Entry<'_>> {
        let entries = self.findings().map(|(setting, finding)| Entry {
            setting: &setting.name,
            sweep: &setting.sweep,
            finding,
            formula: setting.formula_of(&finding.bound),
        });
        entries.collect()
    }
}

impl Serialize for AuditReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            header: Header,
            results: Vec<Entry<'a>>,
            settings: Vec<&'a Setting>,
        }
        let settings = self.audited.iter().map(|audited| &audited.setting).collect();
        Json { header: Kind::Audit.header(), results: self.entries(), settings }
            .serialize(serializer)
    }
}

impl Audited {
    /// The findings at the audit's own δ and at four others, in rising order of δ. The others
    /// are from shorter audits, which a merged audit of running code cannot make.
    pub fn sweep(&self) -> Result<Vec<Vec<Finding>>> {
        let own = self.setting.study.delta;
        let lowest = (own / 10.0).clamp(1e-280, 0.01);
        let mut sweep = vec![self.findings.clone()];
        let can_run = self.setting.code.is_empty() || !self.bounds.is_empty();
        for step in (0..4).filter(|_| can_run) {
            let mut setting = self.setting.clone();
            setting.study.delta = lowest * (0.5 / lowest).powf(f64::from(step) / 3.0);
            let table = setting.table_mut()?;
            table.trials = (table.trials / 5).clamp(table.trials.min(100), 20_000);
            sweep.push(setting.audit(&self.bounds, &Log::default())?.run()?);
        }
        let delta = |findings: &[Finding]| findings.first().map(|finding| finding.delta);
        sweep.sort_by(|a, b| delta(a).partial_cmp(&delta(b)).unwrap_or(std::cmp::Ordering::Equal));
        Ok(sweep)
    }
}

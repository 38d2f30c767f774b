//! The settings that `wkr audit` runs without a file, each as the audit file that it stands for.

use std::collections::BTreeMap;

use super::setting::AuditSetting;
use crate::audit::suite;
use crate::bound;
use crate::study::failure::Result;
use crate::study::file::{BoundFile, StudyFile};

/// No built-in bound promises anything under heavy tails, so the suite adds this one, which does.
const CHEBYSHEV: &str = include_str!("../../../examples/bounds/chebyshev.toml");

pub(super) fn settings() -> Result<Vec<AuditSetting>> {
    let mut bounds: Vec<String> =
        bound::all().iter().map(|bound| bound.name().to_owned()).collect();
    let mut formulas = BTreeMap::new();
    let chebyshev = BoundFile::parse(CHEBYSHEV)?;
    // Someone may have added a built-in bound of that name.
    if !bounds.contains(&chebyshev.name) {
        bounds.push(chebyshev.name.clone());
        formulas.insert(chebyshev.name.clone(), chebyshev);
    }

    let mut settings = Vec::new();
    // Each scenario is one column of the table that `wkr audit` prints.
    for scenario in suite::columns().iter() {
        let file = StudyFile::of(scenario, &bounds);
        settings.push(AuditSetting::new(file, scenario.name, formulas.clone()));
    }
    Ok(settings)
}

//! The built-in suite, as the audit files that it stands for.

use std::collections::BTreeMap;

use super::setting::Setting;
use crate::audit::suite::{self, Scenario};
use crate::bound;
use crate::study::failure::Result;
use crate::study::file::{BoundFile, StudyFile};

/// No built-in bound promises anything under heavy tails, so this one joins them, unless one
/// has taken its name.
const CHEBYSHEV: &str = include_str!("../../../examples/bounds/chebyshev.toml");

pub(super) fn settings() -> Result<Vec<Setting>> {
    let chebyshev = BoundFile::parse(CHEBYSHEV)?;
    let mut bounds: Vec<String> =
        bound::all().iter().map(|bound| bound.name().to_owned()).collect();
    let joins = !bounds.contains(&chebyshev.name);
    let formulas = BTreeMap::from_iter(joins.then(|| (chebyshev.name.clone(), chebyshev)));
    bounds.extend(formulas.keys().cloned());
    let setting = |column: &Scenario| {
        Setting::of(StudyFile::of(column, &bounds), column.name, formulas.clone())
    };
    Ok(suite::columns().iter().map(setting).collect())
}

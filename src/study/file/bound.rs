//! Bound files: a formula for the half-width of an interval, with its claim.
//!
//! The *claim* says what the formula promises: where it holds (`coverage`), for which designs
//! (`sampling`) and for which `noise`. `docs/auditing/new-bound.md` describes each key.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize};

use super::document;
use crate::bound::{self, Coverage, Guarantee, NoiseClass, Sampling};
use crate::formula::{Conditions, Formula, Sides};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::Log;
use crate::study::words::name_of;

/// A bound file. `to_string` gives it in one line.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BoundFile {
    #[serde(default, skip_serializing)]
    format_version: Option<u32>,
    /// The bound's name. By default it is the file's name, without the ending.
    #[serde(default)]
    pub name: String,
    /// The formula for the half-width, as text.
    pub half_width: String,
    pub(crate) coverage: Option<Coverage>,
    pub(crate) sampling: Option<Sampling>,
    pub(crate) noise: Option<NoiseClass>,
    /// The λ that the formula needs, if it is not the study's.
    pub(crate) ridge: Option<Ridge>,
    /// Side conditions, outside which nothing is claimed.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "one_or_several")]
    pub(crate) assume: Vec<String>,
    /// Whether δ is for each end of the interval, or for both together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sides: Option<Sides>,
}

/// A single condition needs no brackets.
fn one_or_several<'de, D: Deserializer<'de>>(
    given: D,
) -> std::result::Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "`assume` must be a list of conditions, each in quotes")]
    enum Given {
        One(String),
        Several(Vec<String>),
    }
    Ok(match Given::deserialize(given)? {
        Given::One(condition) => vec![condition],
        Given::Several(conditions) => conditions,
    })
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "`ridge` must be a number, or a formula in quotes")]
pub(crate) enum Ridge {
    Formula(String),
    Number(f64),
}

impl fmt::Display for Ridge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(text) => formatter.write_str(text),
            Self::Number(number) => write!(formatter, "{number:?}"),
        }
    }
}

impl BoundFile {
    /// A formula without a claim.
    pub(crate) fn of_formula(name: &str, half_width: &str) -> Self {
        Self { name: name.to_owned(), half_width: half_width.to_owned(), ..Self::default() }
    }

    /// The same with this claim.
    pub fn with_claim(self, claim: Guarantee) -> Self {
        let Guarantee { coverage, sampling, noise, .. } = claim;
        Self { coverage: Some(coverage), sampling: Some(sampling), noise: Some(noise), ..self }
    }

    /// The same without `sides`, so that δ is for both ends together. `predict` then takes the
    /// formula at δ itself, whereas it takes a one-sided formula at δ/2.
    pub fn two_sided(self) -> Self {
        Self { sides: None, ..self }
    }

    /// The file's `sides` and its side conditions (`assume`), parsed.
    pub(crate) fn conditions(&self) -> Result<Conditions> {
        let mut conditions = Conditions::default().with_sides(self.sides.unwrap_or_default());
        for assumption in &self.assume {
            conditions = conditions.with_assumption(assumption).within("`assume`")?;
        }
        Ok(conditions)
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        document::parse(text)
    }

    /// Reads the file at the path `given`, relative to `folder`. `None` if `given` is the name of
    /// a built-in bound.
    pub(crate) fn named(log: &mut Log, folder: &Path, given: &str) -> Result<Option<Self>> {
        // `unknown` is the error that no built-in bound has this name.
        let Err(unknown) = bound::named(given) else { return Ok(None) };
        let path = folder.join(given);
        if !is_file(&path) {
            refuse!("{unknown}, or the path of a bound file");
        }
        let mut file = Self::parse(&log.read(&path)?).within(path.display())?;
        if file.name.is_empty() {
            file.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        // Mistakes are reported now, while the path is known.
        file.build().within(path.display())?;
        file.conditions().within(path.display())?;
        Ok(Some(file))
    }

    /// The formula in plain spelling, with its definitions written out. `None` if it does not parse.
    pub(crate) fn understood(&self) -> Option<String> {
        let formula = Formula::new(&self.name, &self.half_width).ok()?;
        Some(formula.understood().to_owned())
    }

    /// The bound of this file, with its claim and ridge. Its side conditions are not yet imposed.
    pub(crate) fn build(&self) -> Result<Formula> {
        let formula = Formula::new(&self.name, &self.half_width).within("`half_width`")?;
        self.claimed_for(formula)
    }

    /// The `formula` with this file's claim and ridge.
    pub(crate) fn claimed_for(&self, formula: Formula) -> Result<Formula> {
        let formula = match (self.coverage, self.sampling, self.noise) {
            (Some(coverage), Some(sampling), Some(noise)) => {
                formula.with_claim(Guarantee::new(coverage, sampling, noise))
            }
            (None, None, None) => formula,
            _ => refuse!("a claim needs all three of `coverage`, `sampling` and `noise`"),
        };
        match &self.ridge {
            Some(ridge) => formula.with_ridge(&ridge.to_string()).within("`ridge`"),
            None => Ok(formula),
        }
    }
}

/// The formula and its claim in one line.
impl fmt::Display for BoundFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        parts.extend(self.coverage.map(name_of));
        parts.extend(self.sampling.map(name_of));
        parts.extend(self.noise.map(name_of));
        parts.extend(self.ridge.as_ref().map(|ridge| format!("ridge {ridge}")));
        let claim = if parts.is_empty() { "no claim".to_owned() } else { parts.join(", ") };
        write!(formatter, "{} ({claim}{})", self.half_width, self.conditions().unwrap_or_default())
    }
}

/// Whether a bound's name is the path of a file. With the ending `.toml`, the file need not exist.
pub fn is_file(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
        || path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

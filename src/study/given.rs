//! A bound as a user gives it: by name, by a file, or as a formula.

use std::path::Path;
use std::sync::Arc;

use super::claim::Claim;
use super::failure::{Failure, Result, nearest};
use super::file::{BoundFile, is_file};
use super::log::Log;
use crate::Error;
use crate::bound::{self, Bound};
use crate::check::code::CodeBound;
use crate::engine::predict;
use crate::formula::{Conditions, Formula, Sides, Symbols};

/// A bound, with the formula behind it if there is one.
#[derive(Debug, Clone)]
pub struct GivenBound {
    /// The name or the path that it was asked for by.
    pub(super) given: String,
    /// The `plain` one with its `conditions` imposed.
    pub(super) bound: Arc<dyn Bound>,
    pub(super) plain: Arc<dyn Bound>,
    pub(super) conditions: Conditions,
    pub(super) formula: Option<BoundFile>,
    /// The one ridge that its file makes the claim for, if any.
    ridge: Option<String>,
}

impl GivenBound {
    /// A built-in bound's name, or the path of a bound file.
    pub fn named(given: &str, log: &mut Log) -> Result<Self> {
        Self::new(given, BoundFile::named(log, Path::new(""), given)?)
    }

    /// The same, or else a formula for the half-width, which claims nothing and is called `name`.
    pub fn typed(given: &str, name: &str, log: &mut Log) -> Result<Self> {
        if bound::named(given).is_ok() || is_file(Path::new(given)) {
            return Self::named(given, log);
        }
        Formula::new(name, given).map_err(|error| with_built_in_hint(given, error))?;
        Self::new(given, Some(BoundFile::of_formula(name, given)))
    }

    /// The `text` of a bound file, which must have a `name`.
    pub fn parse(text: &str) -> Result<Self> {
        let file = BoundFile::parse(text)?;
        Self::new(&format!("own {}", file.name), Some(file))
    }

    /// The same with a function in place of the file's `half_width`; see [`Formula::from_fn`].
    pub fn parse_for(
        text: &str,
        half_widths: impl Fn(&Symbols<'_>) -> crate::Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Result<Self> {
        let file = BoundFile::parse(text)?;
        let formula = file.claimed_for(Formula::from_fn(&file.name, half_widths)?)?;
        Self::from(Arc::new(formula) as Arc<dyn Bound>).with_conditions_of(&file)
    }

    fn with_conditions_of(self, file: &BoundFile) -> Result<Self> {
        let conditions = file.conditions()?;
        let ridge = file.ridge.as_ref().map(ToString::to_string);
        Ok(Self { bound: conditions.imposed_on(self.plain.clone()), conditions, ridge, ..self })
    }

    pub(super) fn claim(&self) -> Option<Claim> {
        Some(Claim::new(self.bound.guarantee()?, &self.conditions, self.ridge.clone()))
    }

    /// The bound, with its side conditions imposed.
    pub fn bound(&self) -> &Arc<dyn Bound> {
        &self.bound
    }

    /// Its file, unless it is built in or your own.
    pub fn formula(&self) -> Option<&BoundFile> {
        self.formula.as_ref()
    }

    /// What it promises, as a sentence.
    pub fn promise(&self) -> String {
        let name = self.bound.name();
        match self.bound.guarantee() {
            Some(guarantee) if self.is_built_in() => format!("`{name}` holds {guarantee}"),
            Some(guarantee) => {
                // In use, each end has had half of δ.
                let assumed = self.conditions.clone().with_sides(Sides::Two);
                format!("`{name}` is claimed to hold {guarantee}{assumed}")
            }
            None => format!("`{name}` is a heuristic and promises nothing"),
        }
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.formula.is_none() && bound::named(&self.given).is_ok()
    }

    /// The bound of the `formula`, or else the built-in one of this name.
    pub(super) fn new(given: &str, formula: Option<BoundFile>) -> Result<Self> {
        let given = given.to_owned();
        let Some(file) = &formula else {
            return Ok(Self { given: given.clone(), ..Self::from(bound::named(&given)?) });
        };
        let bound: Arc<dyn Bound> = Arc::new(file.build()?);
        let own = Self::from(bound).with_conditions_of(file)?;
        Ok(Self { given, formula, ..own })
    }
}

/// A bound of your own.
impl From<Arc<dyn Bound>> for GivenBound {
    fn from(bound: Arc<dyn Bound>) -> Self {
        let (given, plain) = (format!("own {}", bound.name()), bound.clone());
        Self { given, bound, plain, conditions: Conditions::default(), formula: None, ridge: None }
    }
}

impl From<CodeBound> for GivenBound {
    fn from(code: CodeBound) -> Self {
        Self::from(Arc::new(code) as Arc<dyn Bound>)
    }
}

/// No result stands before the running code among the `bounds` has confirmed its answers.
pub(super) fn confirm_answers(bounds: &[GivenBound]) -> crate::Result<()> {
    bounds.iter().try_for_each(|own| predict::confirm_answers(&*own.bound))
}

/// One word that is no formula may be a misspelt name.
fn with_built_in_hint(given: &str, error: Error) -> Failure {
    if given.len() < 5 || !given.chars().all(|sign| sign.is_ascii_alphabetic() || sign == '-') {
        return error.into();
    }
    let all = bound::all();
    let hint = nearest(given, all.iter().map(|bound| bound.name()));
    Failure::new(format!("{error}\nNor is it a file or a built-in bound{hint}"))
}

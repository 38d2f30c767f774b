//! A bound as a user gives it: by a built-in name, by a bound file, as a formula, or as code.
//!
//! A bound file is TOML with a formula for the half-width. It may also state a claim, and *side
//! conditions* such as `R <= 1`, outside which the claim is not made.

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

/// A shorter word is more likely a misspelt symbol than a misspelt name of a bound.
const SHORTEST_MISSPELT_NAME: usize = 5;

/// A bound, with the formula behind it if there is one.
#[derive(Debug, Clone)]
pub struct GivenBound {
    /// The name, path or formula that the user typed. For a bound made in code it is "own NAME",
    /// which no built-in bound is called.
    pub(super) given: String,
    /// The bound to use. It is the `plain` one with the `conditions` imposed.
    pub(super) bound: Arc<dyn Bound>,
    /// The bound without its side conditions. A check is given this and the `conditions` separately.
    pub(super) plain: Arc<dyn Bound>,
    /// The side conditions, and whether δ is for each end of the interval or for both together.
    pub(super) conditions: Conditions,
    /// The bound file behind it. A typed formula gets one without a claim.
    pub(super) formula: Option<BoundFile>,
    /// The one ridge that its file makes the claim for, if any.
    ridge: Option<String>,
}

impl GivenBound {
    /// From a built-in bound's name, or the path of a bound file.
    pub fn named(given: &str, log: &mut Log) -> Result<Self> {
        let working_folder = Path::new("");
        Self::new(given, BoundFile::named(log, working_folder, given)?)
    }

    /// As [`named`](Self::named), or else from a formula for the half-width. Such a formula claims
    /// nothing, and is called `name`.
    pub fn typed(given: &str, name: &str, log: &mut Log) -> Result<Self> {
        if bound::named(given).is_ok() || is_file(Path::new(given)) {
            return Self::named(given, log);
        }
        if let Err(error) = Formula::new(name, given) {
            return Err(with_built_in_hint(given, error));
        }
        Self::of_file(given, BoundFile::of_formula(name, given))
    }

    /// From the `text` of a bound file, which must have a `name`.
    pub fn parse(text: &str) -> Result<Self> {
        let file = BoundFile::parse(text)?;
        Self::of_file(&made_in_code(&file.name), file)
    }

    /// As [`parse`](Self::parse), with a function in place of the file's `half_width`; see
    /// [`Formula::from_fn`].
    pub fn parse_for(
        text: &str,
        half_widths: impl Fn(&Symbols<'_>) -> crate::Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Result<Self> {
        let file = BoundFile::parse(text)?;
        let formula = Formula::from_fn(&file.name, half_widths)?;
        let bound: Arc<dyn Bound> = Arc::new(file.claimed_for(formula)?);
        Self::from(bound).with_conditions_of(&file)
    }

    /// The bound of the `formula`, or else the built-in one whose name is `given`.
    pub(super) fn new(given: &str, formula: Option<BoundFile>) -> Result<Self> {
        match formula {
            Some(file) => Self::of_file(given, file),
            None => Ok(Self::without_conditions(given, bound::named(given)?)),
        }
    }

    fn of_file(given: &str, file: BoundFile) -> Result<Self> {
        let plain = Self::without_conditions(given, Arc::new(file.build()?));
        let restricted = plain.with_conditions_of(&file)?;
        Ok(Self { formula: Some(file), ..restricted })
    }

    fn without_conditions(given: &str, bound: Arc<dyn Bound>) -> Self {
        Self {
            given: given.to_owned(),
            bound: bound.clone(),
            plain: bound,
            conditions: Conditions::default(),
            formula: None,
            ridge: None,
        }
    }

    fn with_conditions_of(self, file: &BoundFile) -> Result<Self> {
        let conditions = file.conditions()?;
        let bound = conditions.imposed_on(self.plain.clone());
        let ridge = file.ridge.as_ref().map(ToString::to_string);
        Ok(Self { bound, conditions, ridge, ..self })
    }

    /// The bound, with its side conditions imposed.
    pub fn bound(&self) -> &Arc<dyn Bound> {
        &self.bound
    }

    /// Its bound file, which a typed formula has too. `None` if it is built in, a function or code.
    pub fn formula(&self) -> Option<&BoundFile> {
        self.formula.as_ref()
    }

    /// What it promises, as a sentence.
    pub fn promise(&self) -> String {
        let name = self.bound.name();
        let Some(guarantee) = self.bound.guarantee() else {
            return format!("`{name}` is a heuristic and promises nothing");
        };
        if self.is_built_in() {
            return format!("`{name}` holds {guarantee}");
        }
        // A bound that is claimed for each end by itself is used at δ/2, so both ends hold together.
        let conditions = self.conditions.clone().with_sides(Sides::Two);
        format!("`{name}` is claimed to hold {guarantee}{conditions}")
    }

    /// Its guarantee with its side conditions and ridge. `None` for a heuristic, which has none.
    pub(super) fn claim(&self) -> Option<Claim> {
        Some(Claim::new(self.bound.guarantee()?, &self.conditions, self.ridge.clone()))
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.formula.is_none() && bound::named(&self.given).is_ok()
    }
}

/// A bound of your own.
impl From<Arc<dyn Bound>> for GivenBound {
    fn from(bound: Arc<dyn Bound>) -> Self {
        Self::without_conditions(&made_in_code(bound.name()), bound)
    }
}

impl From<CodeBound> for GivenBound {
    fn from(code: CodeBound) -> Self {
        let bound: Arc<dyn Bound> = Arc::new(code);
        Self::from(bound)
    }
}

/// What stands for the typed text of a bound that nobody typed.
fn made_in_code(name: &str) -> String {
    format!("own {name}")
}

/// Fails if one of the `bounds` is a user's running code, and its answers were out of step with
/// the calls. A result must not be reported before this has passed.
pub(super) fn confirm_answers(bounds: &[GivenBound]) -> crate::Result<()> {
    for given in bounds {
        predict::confirm_answers(&*given.bound)?;
    }
    Ok(())
}

/// The `error` of a text that is no formula. If it is one word, it may be a misspelt name.
fn with_built_in_hint(given: &str, error: Error) -> Failure {
    let is_one_word = given.chars().all(|sign| sign.is_ascii_alphabetic() || sign == '-');
    if !is_one_word || given.len() < SHORTEST_MISSPELT_NAME {
        return error.into();
    }
    let built_in = bound::all();
    let hint = nearest(given, built_in.iter().map(|bound| bound.name()));
    Failure::new(format!("{error}\nNor is it a file or a built-in bound{hint}"))
}

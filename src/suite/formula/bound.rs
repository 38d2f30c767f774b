//! [`Formula`], the bound μ ± a half-width that a user has typed or given as a function.
//!
//! This file builds one and says what it claims. `intervals.rs` evaluates it.
//!
//! `symbols.rs` lists what a half-width may read. ‖q‖ is the norm of the weights q = (K + λI)⁻¹k(x)
//! that μ gives to the readings, b is the worst bias, and γ the maximum information gain.

use std::fmt;
use std::sync::Arc;

use super::enclosure::Enclosure;
use super::nearby::Leeway;
use super::parse::parse;
use super::quantities::Quantities;
use super::reach::Reach;
use super::ridge::Ridge;
use super::symbols::Symbol;
use super::typed::Typed;
use super::values::Symbols;
use crate::base::digits::{shown, significant};
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::core::regression::Model;
use crate::{Error, Result};

/// A model has the claim's ridge if it is within this share of it, so that it may be typed rounded.
const SAME_RIDGE: f64 = 1e-9;
/// Two ridges that are not the same differ within so many digits, which a message shows.
const DIGITS_OF_RIDGE: i32 = 12;

/// The bound μ ± a formula, with whatever its author claims for it.
///
/// Rounding errs on the wide side. An infinite half-width is given as 1e100, since readings and
/// limits are never allowed to be larger.
#[derive(Clone)]
pub struct Formula {
    name: String,
    /// As it was typed.
    text: String,
    /// In the plain spelling, which has `delta` for δ and so on (`spelling.rs`).
    understood: String,
    pub(super) half_width: HalfWidth,
    claim: Option<Guarantee>,
    /// The one ridge at which the claim is made, if it is made at only one.
    pub(crate) ridge: Option<Ridge>,
    pub(super) reads_gamma: bool,
    /// Whether it reads ‖q‖, or σ_WK = R·‖q‖.
    pub(super) reads_weight_norm: bool,
}

#[derive(Clone)]
pub(super) enum HalfWidth {
    Typed(Typed),
    Function(Arc<Function>),
}

/// It gives one half-width for each point.
pub(super) type Function = dyn Fn(&Symbols<'_>) -> Result<Vec<f64>> + Send + Sync;

impl HalfWidth {
    /// A function may read anything.
    pub fn reads(&self, symbol: Symbol) -> bool {
        match self {
            Self::Typed(typed) => typed.expression.reads(symbol),
            Self::Function(_) => true,
        }
    }
}

impl Formula {
    /// A formula that claims nothing yet. A mistake in it is an [`Error::Formula`].
    pub fn new(name: &str, half_width: &str) -> Result<Self> {
        let syntax = parse(half_width)?;
        let formula = Self::named(name, HalfWidth::Typed(Typed::new(syntax.expression())))?;
        Ok(Self { text: half_width.to_owned(), understood: syntax.to_string(), ..formula })
    }

    /// The same for a pure function, which gives one half-width for each point. The [`Symbols`] err on
    /// the wide side, but the function's own rounding is its own affair.
    pub fn from_fn(
        name: &str,
        half_widths: impl Fn(&Symbols<'_>) -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::named(name, HalfWidth::Function(Arc::new(half_widths)))
    }

    fn named(name: &str, half_width: HalfWidth) -> Result<Self> {
        if name.trim().is_empty() || name.contains(char::is_control) {
            let requirement = "one line that is not blank";
            return Err(Error::parameter("name", format!("{name:?}"), requirement));
        }
        Ok(Self {
            name: name.to_owned(),
            text: String::new(),
            understood: String::new(),
            claim: None,
            ridge: None,
            reads_gamma: half_width.reads(Symbol::Gamma),
            reads_weight_norm: half_width.reads(Symbol::SdWk)
                || half_width.reads(Symbol::WeightNorm),
            half_width,
        })
    }

    /// Sets what the author claims. [`Check`](crate::check::Check) tests it.
    pub fn with_claim(self, claim: Guarantee) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Makes the claim at this ridge only, a formula of `B` and `R`. Any other is then refused.
    pub fn with_ridge(self, ridge: &str) -> Result<Self> {
        Ok(Self { ridge: Some(Ridge::parse(ridge)?), ..self })
    }

    /// The text in the plain spelling, with its definitions written out. A function has none.
    pub fn understood(&self) -> &str {
        &self.understood
    }

    /// The formula behind a bound, if it was typed. A `Formula` gives itself as its `hook`, and a
    /// wrapper around it passes that on.
    pub(crate) fn behind(bound: &dyn Bound) -> Option<&Self> {
        let formula: &Self = bound.hook()?.downcast_ref()?;
        formula.typed().map(|_| formula)
    }

    fn typed(&self) -> Option<&Typed> {
        match &self.half_width {
            HalfWidth::Typed(typed) => Some(typed),
            HalfWidth::Function(_) => None,
        }
    }

    /// The size of each part that has no symbol, such as 700, 1000 and 700000 for `700*1000`.
    pub(crate) fn literals(&self) -> Vec<f64> {
        self.typed().map(|typed| typed.expression.constants()).unwrap_or_default()
    }

    /// The same with one `min` or `max` replaced by one of its arguments, in every way.
    pub(crate) fn branches(&self) -> Vec<Self> {
        let Some(typed) = self.typed() else { return Vec::new() };
        let as_formula =
            |branch| Self { half_width: HalfWidth::Typed(Typed::new(branch)), ..self.clone() };
        typed.expression.branches().into_iter().map(as_formula).collect()
    }

    /// Two numbers with the half-width between them, for all values within rounding of these, and
    /// within the `leeway`: how far they may be from meeting the side conditions exactly
    /// (`nearby.rs`). It is undefined if the half-width is a function.
    pub(crate) fn value_at(&self, at: &Quantities, leeway: Leeway) -> Enclosure {
        self.typed().map_or(Enclosure::UNDEFINED, |typed| typed.value_at(at, leeway))
    }

    /// Where it has a value: everywhere, only with data, or only where σ_WK > 0 (`reach.rs`).
    pub(crate) fn reach(&self) -> Reach {
        self.typed().map_or(Reach::Everywhere, Typed::reach)
    }

    /// The ridge that the claim needs in this model, if it needs one.
    pub(super) fn claimed_ridge(&self, model: &Model) -> Option<f64> {
        self.ridge.as_ref().map(|ridge| ridge.of(model))
    }

    pub(super) fn refuse_other_ridges(&self, model: &Model) -> Result<()> {
        let Some(needed) = self.claimed_ridge(model) else { return Ok(()) };
        if needed.is_finite() && (model.ridge() - needed).abs() <= SAME_RIDGE * needed {
            return Ok(());
        }
        let reason = format!(
            "makes its claim at `ridge` = {} only, but the ridge is {}",
            shown(significant(needed, DIGITS_OF_RIDGE)),
            shown(significant(model.ridge(), DIGITS_OF_RIDGE)),
        );
        Err(Error::condition(&self.name, reason))
    }
}

impl Bound for Formula {
    fn name(&self) -> &str {
        &self.name
    }

    fn guarantee(&self) -> Option<Guarantee> {
        self.claim
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        self.intervals_within(posterior, Leeway::NONE)
    }

    fn formula(&self) -> &str {
        &self.text
    }

    fn hook(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn admit(&self, model: &Model, _observations: usize, _largest_variance: f64) -> Result<()> {
        self.refuse_other_ridges(model)
    }

    fn required_ridge(&self, model: &Model, _horizon: usize) -> Option<f64> {
        self.claimed_ridge(model)
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        // b is worked out from ‖q‖, and so is whether a point has σ_WK > 0.
        self.reads_weight_norm
            || self.half_width.reads(Symbol::WorstBias)
            || self.reach() == Reach::WithWeights
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, text, claim, .. } = self;
        write!(formatter, "Formula({name:?}, {text:?}, {claim:?})")
    }
}

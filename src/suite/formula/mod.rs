//! From text to a bound: μ ± a formula.
//!
//! ```
//! use wiener_kernel::bound::{Coverage, Guarantee, NoiseClass, Sampling};
//! use wiener_kernel::formula::Formula;
//!
//! let claim = Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::FiniteVariance);
//! let chebyshev = Formula::new("chebyshev", "b + sd_wk/sqrt(delta)")?.with_claim(claim);
//! # Ok::<(), wiener_kernel::Error>(())
//! ```
//!
//! The symbols are `B`, `R`, `lambda`, `delta`, `L`, `D`, `N`, `log_det`, `gamma`, `k_xx`, `k_max`,
//! `sd_gp`, `sd_wk`, `q_norm`, `b` and `pi`. Beside `+ - * / ^` there are `sqrt`, `ln`, `exp`, `abs`, `min`,
//! `max`, and `z(p)`, the point that a standard normal exceeds with probability p.
//!
//! Definitions may come first, and the signs of papers and of Python are read too:
//! `beta = np.sqrt(2*log(2/δ)); b + beta·σ_WK`.

// The map. `parse` gives a `syntax`, which means an `expression`. `typed` makes that a half-width.
//
// - Arithmetic: `enclosure` is quick, `careful` and `wide` take over where it loses a value, and
//   `exact` with `fraction` decides ties.
// - Side conditions: `conditions`, `relation`, `balance` and `ridge`. `nearby` and `widest` are for
//   equations that no double meets.

mod balance;
mod built_in;
mod careful;
mod conditions;
mod decimal;
mod enclosure;
mod exact;
mod expression;
mod fraction;
mod nearby;
mod parse;
mod quantities;
mod reach;
mod relation;
mod ridge;
mod spelling;
mod symbols;
mod syntax;
mod typed;
mod wide;
mod widest;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::{LARGEST, same_count, shown, significant};
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::core::regression::{Estimate, Model};
use crate::engine::predict::Backstage;
use crate::{Error, Result};
use reach::{INFINITE, is_surely_infinite};
use typed::Typed;

pub(crate) use built_in::BuiltInFormula;
pub use conditions::{Conditions, Sides};
pub(crate) use decimal::Decimal;
pub(crate) use enclosure::Enclosure;
pub(crate) use expression::{Binary, Unary};
pub(crate) use nearby::Leeway;
pub(crate) use parse::parse_with;
pub(crate) use quantities::Quantities;
pub(crate) use reach::Reach;
pub(crate) use relation::Relation;
pub(crate) use ridge::Ridge;
pub(crate) use spelling::in_signs;
pub(crate) use symbols::SYMBOLS;
pub use symbols::{Symbol, Symbols};
pub(crate) use syntax::Syntax;
pub(crate) use widest::widened;

/// Rounding has blurred a value whose low end is below this share of its high end.
const BLURRED: f64 = 0.999;

/// The bound μ ± a formula, with whatever its author claims for it.
///
/// Rounding errs on the wide side. An infinite half-width is given as 1e100, which no reading or
/// limit may pass.
#[derive(Clone)]
pub struct Formula {
    name: String,
    text: String,
    understood: String,
    half_width: HalfWidth,
    claim: Option<Guarantee>,
    pub(crate) ridge: Option<Ridge>,
    reads_gamma: bool,
    reads_weight_norm: bool,
}

#[derive(Clone)]
enum HalfWidth {
    Parsed(Typed),
    Function(Arc<Function>),
}

type Function = dyn Fn(&Symbols<'_>) -> Result<Vec<f64>> + Send + Sync;

impl Formula {
    /// A formula that claims nothing yet. A mistake in it is an [`Error::Formula`].
    pub fn new(name: &str, half_width: &str) -> Result<Self> {
        let syntax = parse::parse(half_width)?;
        let formula =
            Self::of(name, half_width, HalfWidth::Parsed(Typed::new(syntax.expression())))?;
        Ok(Self { understood: syntax.to_string(), ..formula })
    }

    /// The same for a pure function, which gives one half-width for each point. The [`Symbols`] err on
    /// the wide side, but the function's own rounding is its own affair.
    pub fn from_fn(
        name: &str,
        half_widths: impl Fn(&Symbols<'_>) -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::of(name, "", HalfWidth::Function(Arc::new(half_widths)))
    }

    fn of(name: &str, text: &str, half_width: HalfWidth) -> Result<Self> {
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(Error::parameter(
                "name",
                format!("{name:?}"),
                "one line that is not blank",
            ));
        }
        Ok(Self {
            name: name.to_owned(),
            text: text.to_owned(),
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

    /// The numbers that it names, however they are spelled.
    pub(crate) fn literals(&self) -> Vec<f64> {
        let HalfWidth::Parsed(typed) = &self.half_width else { return Vec::new() };
        typed.expression.constants()
    }

    /// The same with one `min` or `max` replaced by one of its arguments, in every way.
    pub(crate) fn branches(&self) -> Vec<Self> {
        let HalfWidth::Parsed(typed) = &self.half_width else { return Vec::new() };
        let with =
            |branch| Self { half_width: HalfWidth::Parsed(Typed::new(branch)), ..self.clone() };
        typed.expression.branches().into_iter().map(with).collect()
    }

    /// The formula behind a bound, if it was typed.
    pub(crate) fn behind(bound: &dyn Bound) -> Option<&Self> {
        let formula: &Self = bound.hook()?.downcast_ref()?;
        matches!(formula.half_width, HalfWidth::Parsed(_)).then_some(formula)
    }

    /// The half-width for values that are right but for their last digits, and for the `leeway`.
    pub(crate) fn value_at(&self, at: &Quantities, leeway: Leeway) -> Enclosure {
        let HalfWidth::Parsed(typed) = &self.half_width else { return Enclosure::UNDEFINED };
        typed.value_at(at, leeway)
    }

    /// It is refused outside this.
    pub(crate) fn reach(&self) -> Reach {
        let HalfWidth::Parsed(typed) = &self.half_width else { return Reach::Everywhere };
        typed.reach()
    }

    /// The widest intervals that it gives for symbols within the `leeway`.
    fn intervals_within(&self, posterior: &Posterior<'_>, leeway: Leeway) -> Result<Vec<Interval>> {
        let model = posterior.model();
        self.refuse_other_ridges(model)?;
        let ridge = || self.required_ridge(model, 0).unwrap_or(0.0).max(model.ridge());
        let symbols = Symbols { posterior, subtracted_ridge: self.reads_weight_norm.then(ridge) };
        match &self.half_width {
            HalfWidth::Parsed(typed) => self.typed_intervals(typed, &symbols, leeway),
            HalfWidth::Function(function) => {
                let widths = function(&symbols)?;
                same_count("half_width", widths.len(), symbols.points(), "point")?;
                let interval = |(x, width): (Estimate, f64)| {
                    self.interval(&x, width, |symbol| {
                        symbols.known(symbol).or(symbols.at(symbol, &x))
                    })
                };
                posterior.estimates().iter().zip(widths).map(interval).collect()
            }
        }
    }

    fn typed_intervals(
        &self,
        typed: &Typed,
        symbols: &Symbols<'_>,
        leeway: Leeway,
    ) -> Result<Vec<Interval>> {
        let estimates = symbols.posterior.estimates();
        let gamma = self.reads_gamma.then(|| symbols.gamma()).transpose()?;
        let shared = |symbol| if symbol == Symbol::Gamma { gamma } else { symbols.known(symbol) };
        let rest = typed.expression.given(&shared);
        let reach = typed.reach();
        let interval = |x: Estimate| {
            let value = |symbol| shared(symbol).or_else(|| symbols.at(symbol, &x));
            let quick =
                rest.value(&|symbol| symbols.at(symbol, &x).unwrap_or(Enclosure::UNDEFINED));
            let width = typed.sharpened(quick, &value, leeway);
            if width.low < BLURRED * width.high {
                Backstage::of(symbols.posterior).is_blurred.store(true, Relaxed);
            }
            // An interval that truly is infinite needs no proof.
            let is_refused = reach != Reach::Everywhere
                && !reach.includes(estimates.observations() as f64, x.weight_norm())
                && !is_surely_infinite(width);
            let width = if is_refused && width.high >= 0.0 { f64::NAN } else { width.high };
            self.interval(&x, width, value)
        };
        estimates.iter().map(interval).collect()
    }

    fn refuse_other_ridges(&self, model: &Model) -> Result<()> {
        let Some(needed) = self.required_ridge(model, 0) else { return Ok(()) };
        if needed.is_finite() && (model.ridge() - needed).abs() <= 1e-9 * needed {
            return Ok(());
        }
        let [needed, ridge] = [needed, model.ridge()].map(|ridge| shown(significant(ridge, 12)));
        let reason =
            format!("makes its claim at `ridge` = {needed} only, but the ridge is {ridge}");
        Err(Error::condition(&self.name, reason))
    }

    fn interval(
        &self,
        x: &Estimate,
        width: f64,
        value: impl Fn(Symbol) -> Option<Enclosure>,
    ) -> Result<Interval> {
        match width {
            _ if width > INFINITE => Ok(Interval::around(0.0, LARGEST)),
            _ if width >= 0.0 => Ok(Interval::around(x.mean(), width + x.mean_error())),
            _ => Err(self.improper(width, value)),
        }
    }

    fn improper(&self, width: f64, value: impl Fn(Symbol) -> Option<Enclosure>) -> Error {
        let always = ["B", "R", "lambda", "delta", "D"];
        let setting: Vec<String> = SYMBOLS
            .iter()
            .filter(|(name, symbol)| always.contains(name) || self.half_width.reads(*symbol))
            .filter_map(|&(name, symbol)| {
                Some(format!("{name} = {}", six_digits(value(symbol)?.high)))
            })
            .collect();
        let fault = match width {
            _ if width.is_nan() => "an undefined half-width".to_owned(),
            _ => format!("the negative half-width {}", six_digits(width)),
        };
        let mut setting = setting.join(", ");
        let spread = |symbol| value(symbol).filter(|_| self.half_width.reads(symbol));
        if spread(Symbol::SdGp).zip(spread(Symbol::SdWk)).is_some_and(|(gp, wk)| gp.high < wk.low) {
            setting += ". σ_WK ≤ σ_GP needs lambda >= R^2: assume that, or write the bias as `b`";
        }
        if let Some(only_where) = self.reach().only_where() {
            setting += &format!(". It is a bound only where {only_where}");
        }
        if self.understood.contains("z(1 - ") || self.understood.contains("z(0.9") {
            setting +=
                ". `z(p)` is exceeded with probability p, so the usual quantile is `z(delta/2)`";
        }
        Error::Width { bound: self.name.clone(), fault, setting, output: None }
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
        self.ridge.as_ref().map(|ridge| ridge.of(model))
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn reads_weights(&self) -> bool {
        self.reads_weight_norm
            || self.half_width.reads(Symbol::WorstBias)
            || self.reach() == Reach::WithWeights
    }
}

impl HalfWidth {
    /// A function may read anything.
    fn reads(&self, symbol: Symbol) -> bool {
        match self {
            Self::Parsed(typed) => typed.expression.reads(symbol),
            Self::Function(_) => true,
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, text, claim, .. } = self;
        write!(formatter, "Formula({name:?}, {text:?}, {claim:?})")
    }
}

fn six_digits(value: f64) -> String {
    shown(significant(value, 6))
}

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

mod conditions;
mod enclosure;
mod expression;
mod far;
mod logarithm;
mod parse;
mod quantities;
mod relation;
mod spelling;
mod symbols;
mod syntax;

use std::fmt;
use std::sync::Arc;

use crate::base::error::{LARGEST, same_count, shown, significant};
use crate::core::bound::{Bound, Guarantee, Interval, Note, Posterior};
use crate::core::regression::{Estimate, Model};
use crate::{Error, Result};
use expression::Expression;

pub use conditions::{Conditions, Sides};
pub(crate) use enclosure::Enclosure;
pub(crate) use expression::Binary;
pub(crate) use far::Far;
pub(crate) use parse::parse_with;
pub(crate) use quantities::Quantities;
pub(crate) use relation::Relation;
pub(crate) use spelling::in_signs;
pub(crate) use symbols::SYMBOLS;
pub use symbols::{Symbol, Symbols};
pub(crate) use syntax::Syntax;

/// A value whose low end is this share of its high end has lost little to rounding.
const SHARP: f64 = 0.999;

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
    Parsed(Expression),
    Function(Arc<Function>),
}

type Function = dyn Fn(&Symbols<'_>) -> Result<Vec<f64>> + Send + Sync;

/// A ridge as a formula of B and R.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ridge {
    /// As an equation in the plain spelling.
    pub condition: String,
    expression: Expression,
}

impl Ridge {
    pub fn parse(text: &str) -> Result<Self> {
        let syntax = parse::parse(text)?;
        let expression = syntax.expression();
        let may_vary = |symbol: Symbol| !matches!(symbol, Symbol::NormBound | Symbol::NoiseSd);
        if SYMBOLS.iter().any(|&(_, symbol)| may_vary(symbol) && expression.reads(symbol)) {
            let requirement = "a formula of `B` and `R` alone, since it is fixed before the data";
            return Err(Error::parameter("ridge", format!("{text:?}"), requirement));
        }
        Ok(Self { condition: format!("lambda = {syntax}"), expression })
    }

    pub fn of(&self, model: &Model) -> f64 {
        self.expression.of_model(model)
    }
}

impl Formula {
    /// A formula that claims nothing yet. A mistake in it is an [`Error::Formula`].
    pub fn new(name: &str, half_width: &str) -> Result<Self> {
        let syntax = parse::parse(half_width)?;
        let formula = Self::of(name, half_width, HalfWidth::Parsed(syntax.expression()))?;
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
        let HalfWidth::Parsed(expression) = &self.half_width else { return Vec::new() };
        expression.constants()
    }

    /// The same with one `min` or `max` replaced by one of its arguments, in every way.
    pub(crate) fn branches(&self) -> Vec<Self> {
        let HalfWidth::Parsed(expression) = &self.half_width else { return Vec::new() };
        let with = |branch| Self { half_width: HalfWidth::Parsed(branch), ..self.clone() };
        expression.branches().into_iter().map(with).collect()
    }

    /// The half-width for values that are right but for their last digits.
    pub(crate) fn widest_at(&self, at: &Quantities) -> f64 {
        let HalfWidth::Parsed(expression) = &self.half_width else { return f64::NAN };
        let enclosure = |symbol| at.far_enclosure(symbol);
        let Enclosure { low, high } = expression.value(&enclosure);
        if low >= SHARP * high {
            return high;
        }
        // An overflow must not pass for a wide interval.
        high.min(expression.with_logarithms_apart().value(&enclosure).high)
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
            _ if width > f64::MAX / 4.0 => Ok(Interval::around(0.0, LARGEST)),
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
        let (model, estimates) = (posterior.model(), posterior.estimates());
        self.refuse_other_ridges(model)?;
        let ridge = || self.required_ridge(model, 0).unwrap_or(0.0).max(model.ridge());
        let symbols = Symbols { posterior, subtracted_ridge: self.reads_weight_norm.then(ridge) };
        match &self.half_width {
            HalfWidth::Parsed(expression) => {
                let gamma = self.reads_gamma.then(|| symbols.gamma()).transpose()?;
                let shared =
                    |symbol| if symbol == Symbol::Gamma { gamma } else { symbols.known(symbol) };
                let rest = expression.given(&shared);
                let interval = |x: Estimate| {
                    let value = |symbol| shared(symbol).or(symbols.at(symbol, &x));
                    let mut width = rest
                        .value(&|symbol| symbols.at(symbol, &x).unwrap_or(Enclosure::UNDEFINED));
                    if width.high.is_nan() {
                        width = expression.loose_value(&value);
                    }
                    if width.low < SHARP * width.high {
                        posterior.domain.note(Note::Blurred);
                    }
                    self.interval(&x, width.high, value)
                };
                estimates.iter().map(interval).collect()
            }
            HalfWidth::Function(function) => {
                let widths = function(&symbols)?;
                same_count("half_width", widths.len(), symbols.points(), "point")?;
                let interval = |(x, width): (Estimate, f64)| {
                    self.interval(&x, width, |symbol| {
                        symbols.known(symbol).or(symbols.at(symbol, &x))
                    })
                };
                estimates.iter().zip(widths).map(interval).collect()
            }
        }
    }

    fn formula(&self) -> &str {
        &self.text
    }

    fn as_typed_formula(&self) -> Option<&dyn std::any::Any> {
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
        self.reads_weight_norm || self.half_width.reads(Symbol::WorstBias)
    }
}

impl HalfWidth {
    /// A function may read anything.
    fn reads(&self, symbol: Symbol) -> bool {
        match self {
            Self::Parsed(expression) => expression.reads(symbol),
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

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

// The map.
//
// - The bound: `bound` is `Formula`, and `intervals` evaluates it. `typed` is a half-width that was
//   typed, and `reach` says whether it needs data. `built_in` is for the theorems' own formulas.
// - Text: `scanner` and `spelling` give tokens. `parse` makes a `syntax` of them, which means an
//   `expression`.
// - Values: `symbols` names them, `values` reads them from a posterior, and `quantities` holds a
//   number for each.
// - Arithmetic: `enclosure` is quick. `wide` and `careful` take over where it loses a value. `exact`
//   decides ties, with `fraction` and `decimal`.
// - Side conditions: `conditions` is a list of `relation`s, and `ridge` is a special one. They are
//   evaluated by `balance`, `meeting`, `excess` and `horizon`. `nearby` and `widest` are for
//   equations that no double meets.

mod balance;
mod bound;
mod built_in;
mod careful;
mod conditions;
mod decimal;
mod enclosure;
mod exact;
mod excess;
mod expression;
mod fraction;
mod horizon;
mod intervals;
mod meeting;
mod nearby;
mod parse;
mod quantities;
mod reach;
mod relation;
mod ridge;
mod scanner;
mod spelling;
mod symbols;
mod syntax;
mod typed;
mod values;
mod wide;
mod widest;

pub use bound::Formula;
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
pub use symbols::Symbol;
pub(crate) use syntax::Syntax;
pub use values::Symbols;
pub(crate) use widest::widened;

//! One theorem, and the ways to make new theorems from it.
//!
//! A theorem is a half-width around μ that fails with a probability of at most δ. It is kept in two
//! forms: as a function for the comparison, and as formulas for a proof. Each way to make a new
//! theorem changes both alike. The function takes the *level* ln(1/δ), since a share of δ can underflow.
//!
//! μ is a weighted sum of the readings. If no reading *has a weight*, σ_WK is 0 and no noise
//! reaches μ. b is the worst bias of Lemma 3, and D counts the readings.

use std::sync::Arc;

use super::known::HalfWidth;
use crate::Result;
use crate::core::bound::Bound;
use crate::suite::formula::{BuiltInFormula, Conditions, Formula, Quantities, Symbols};

/// Past δ = ½, the folded normal's half-width b + c·σ_WK can have c < 0. Rounding σ_WK up then
/// narrows it. To make up for that, `as_bound` widens every theorem by this factor.
const ROUNDED_UP: f64 = 1.0 + 1e-12;

/// From the symbols' values and a level, the half-width that fails with the probability exp(−level).
type WidthAtLevel = Arc<dyn Fn(&Quantities, f64) -> f64 + Send + Sync>;

/// A known theorem, or one that is put together from them.
#[derive(Clone)]
pub(crate) struct Theorem {
    pub name: String,
    /// Whether it is the smaller of several.
    pub is_compound: bool,
    /// The texts at which a proof may end. Where σ_WK > 0, none is narrower than the theorem.
    pub formulas: Vec<String>,
    width: WidthAtLevel,
}

impl Theorem {
    pub(super) fn new(name: &str, half_width: &HalfWidth) -> Self {
        let width: WidthAtLevel = match *half_width {
            HalfWidth::Typed(formulas) => {
                let first = BuiltInFormula::new(formulas[0]);
                Arc::new(move |at, level| first.value(&Quantities { level, ..*at }))
            }
            HalfWidth::Solved { multiplier, .. } => {
                Arc::new(move |at, level| at.bias + multiplier(at, level) * at.sd_wk)
            }
        };
        let (HalfWidth::Typed(formulas) | HalfWidth::Solved { formulas, .. }) = *half_width;
        // `understood` is the text with its definitions written out.
        let formulas = formulas.iter().map(|text| BuiltInFormula::new(text).understood).collect();
        Self { name: name.to_owned(), is_compound: false, formulas, width }
    }

    /// Where no reading has a weight, the error is surely at most the bias.
    pub fn half_width(&self, at: &Quantities, level: f64) -> f64 {
        if at.sd_wk == 0.0 { at.bias } else { (self.width)(at, level).max(0.0) }
    }

    /// The theorem as a bound that can be attacked. It gets its symbols as a user's function does.
    pub fn as_bound(&self, conditions: &Conditions) -> Result<Arc<dyn Bound>> {
        let theorem = self.clone();
        let conditions = conditions.clone();
        let half_widths = move |symbols: &Symbols<'_>| {
            let half_width = |at: Quantities| {
                let at = Quantities { log_horizon: conditions.log_horizon(&at), ..at };
                ROUNDED_UP * theorem.half_width(&at, at.level)
            };
            Ok(Quantities::at_each_point(symbols)?.map(half_width).collect())
        };
        Ok(Arc::new(Formula::from_fn("theorem", half_widths)?))
    }

    /// The same at δ/`divisor`, where the divisor is a formula.
    pub(super) fn with_delta_over(&self, divisor: &str, name: String) -> Self {
        let width = self.width.clone();
        let log_divisor = BuiltInFormula::new(&format!("ln({divisor})"));
        Self {
            name,
            is_compound: self.is_compound,
            formulas: self.formulas_with_delta_over(divisor),
            width: Arc::new(move |at, level| width(at, level + log_divisor.value(at))),
        }
    }

    fn formulas_with_delta_over(&self, divisor: &str) -> Vec<String> {
        let share = format!("(delta/({divisor}))");
        self.formulas.iter().map(|formula| formula.replace("delta", &share)).collect()
    }

    /// The same at δ/T, where the side conditions limit D to the *horizon* T.
    pub(super) fn up_to_horizon(&self, conditions: &Conditions) -> Self {
        let mut formulas = Vec::new();
        for limit in conditions.relations.iter().filter_map(|relation| relation.time_limit()) {
            // A δ in the limit T is the whole δ. Written as exp(−L), it is safe from being replaced
            // by a share of δ later.
            let limit = limit.replace("delta", "exp(-L)");
            formulas.extend(self.formulas_with_delta_over(&limit));
        }
        let width = self.width.clone();
        let width: WidthAtLevel = Arc::new(move |at, level| {
            // This is ln T, which is infinite if the conditions set no limit at these values.
            if at.log_horizon.is_finite() {
                width(at, level + at.log_horizon)
            } else {
                f64::INFINITY
            }
        });
        let name = format!("{}, with an equal share of δ for each D that is allowed", self.name);
        Self { name, is_compound: false, formulas, width }
    }

    /// The smaller of two half-widths. The caller must see to it that both hold together.
    pub(super) fn smaller_of(first: &Self, second: &Self, name: String) -> Self {
        let first_width = first.width.clone();
        let second_width = second.width.clone();
        Self {
            name,
            is_compound: true,
            formulas: Self::formulas_for_smaller_of(first, second),
            width: Arc::new(move |at, level| first_width(at, level).min(second_width(at, level))),
        }
    }

    pub(super) fn formulas_for_smaller_of(first: &Self, second: &Self) -> Vec<String> {
        let mut formulas = Vec::new();
        for left in &first.formulas {
            formulas.extend(second.formulas.iter().map(|right| format!("min({left}, {right})")));
        }
        formulas
    }

    /// The smallest of all these half-widths. None of the `formulas` may be narrower than that.
    pub(super) fn narrowest_of(theorems: Vec<Self>, formulas: Vec<String>) -> Self {
        let width: WidthAtLevel = Arc::new(move |at, level| {
            let widths = theorems.iter().map(|theorem| theorem.half_width(at, level));
            widths.fold(f64::INFINITY, f64::min)
        });
        let name = "the narrowest known theorem for each design".to_owned();
        Self { name, is_compound: true, formulas, width }
    }
}

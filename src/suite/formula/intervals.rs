//! The intervals that a [`Formula`] gives for a posterior, or the error if it gives none.
//!
//! A typed half-width is evaluated in interval arithmetic. That gives an *enclosure*, two numbers
//! with the true value between them, and the interval takes the higher.
//!
//! The *leeway* is how far the symbols may be from values that meet the side conditions exactly
//! (`nearby.rs`). The *reach* says whether a formula needs data, or σ_WK > 0, to have a value
//! (`reach.rs`). γ is the maximum information gain, and q the weights that μ gives to the readings.

use std::sync::atomic::Ordering::Relaxed;

use super::bound::{Formula, Function, HalfWidth};
use super::enclosure::Enclosure;
use super::nearby::Leeway;
use super::reach::{INFINITE, Reach, is_surely_infinite};
use super::symbols::{SYMBOLS, Symbol};
use super::typed::Typed;
use super::values::Symbols;
use crate::base::digits::{shown, significant};
use crate::base::require::{LARGEST, same_count};
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::Estimate;
use crate::engine::predict::Backstage;
use crate::{Error, Result};

/// Rounding has blurred a value whose low end is below this share of its high end.
const BLURRED: f64 = 0.999;
/// An error shows these symbols even if the formula does not read them, since they name the setting.
const ALWAYS_SHOWN: [&str; 5] = ["B", "R", "lambda", "delta", "D"];

impl Formula {
    /// The widest intervals that it gives for any symbols within the `leeway` of the posterior's.
    pub(super) fn intervals_within(
        &self,
        posterior: &Posterior<'_>,
        leeway: Leeway,
    ) -> Result<Vec<Interval>> {
        let model = posterior.model();
        self.refuse_other_ridges(model)?;
        let mut symbols = Symbols { posterior, subtracted_ridge: None };
        // A formula that reads ‖q‖ may subtract λ‖q‖² from σ_GP². `Symbols` then raises σ_GP, so that
        // rounding cannot make the difference too small. Its λ may be the model's or the claim's.
        if self.reads_weight_norm {
            let claimed_ridge = self.claimed_ridge(model).unwrap_or(0.0);
            symbols.subtracted_ridge = Some(claimed_ridge.max(model.ridge()));
        }
        match &self.half_width {
            HalfWidth::Typed(typed) => self.intervals_of_text(typed, &symbols, leeway),
            HalfWidth::Function(function) => self.intervals_of_function(&**function, &symbols),
        }
    }

    fn intervals_of_function(
        &self,
        function: &Function,
        symbols: &Symbols<'_>,
    ) -> Result<Vec<Interval>> {
        let half_widths = function(symbols)?;
        same_count("half_width", half_widths.len(), symbols.points(), "point")?;
        let interval = |(point, half_width): (Estimate, f64)| {
            let value_of = |symbol| symbols.at_all_points(symbol).or(symbols.at(symbol, &point));
            self.interval(&point, half_width, value_of)
        };
        symbols.posterior.estimates().iter().zip(half_widths).map(interval).collect()
    }

    fn intervals_of_text(
        &self,
        typed: &Typed,
        symbols: &Symbols<'_>,
        leeway: Leeway,
    ) -> Result<Vec<Interval>> {
        let estimates = symbols.posterior.estimates();
        // γ is dear, so it is worked out only if it is read.
        let gamma = if self.reads_gamma { Some(symbols.gamma()?) } else { None };
        let shared =
            |symbol| if symbol == Symbol::Gamma { gamma } else { symbols.at_all_points(symbol) };
        // All that is the same at every point is evaluated once.
        let per_point = typed.expression.given(&shared);
        let reach = typed.reach();

        let interval = |point: Estimate| {
            let at_point = |symbol| symbols.at(symbol, &point);
            let value_of = |symbol| shared(symbol).or_else(|| at_point(symbol));
            let quick = per_point.value(&|symbol| at_point(symbol).unwrap_or(Enclosure::UNDEFINED));
            // This evaluates again in slower arithmetic, if `quick` lost digits or there is leeway.
            let width = typed.sharpened(quick, &value_of, leeway);
            // The comparison with the theorems reads this flag, and then distrusts the width.
            if width.low < BLURRED * width.high {
                Backstage::of(symbols.posterior).is_blurred.store(true, Relaxed);
            }
            // A proof leaves out what is beyond the reach, so the width counts as undefined there.
            // But an interval that truly is infinite needs no proof.
            let is_refused = reach != Reach::Everywhere
                && !reach.includes(estimates.observations() as f64, point.weight_norm())
                && !is_surely_infinite(width);
            // A negative width is kept, so that the error can show it.
            let half_width = if is_refused && width.high >= 0.0 { f64::NAN } else { width.high };
            self.interval(&point, half_width, value_of)
        };
        estimates.iter().map(interval).collect()
    }

    /// μ ± the half-width. `value_of` gives the symbols at this point, for an error to show.
    fn interval(
        &self,
        point: &Estimate,
        half_width: f64,
        value_of: impl Fn(Symbol) -> Option<Enclosure>,
    ) -> Result<Interval> {
        // An interval must be finite, so ±`LARGEST` stands for the whole line. NaN fails both
        // tests.
        if half_width > INFINITE {
            Ok(Interval::around(0.0, LARGEST))
        } else if half_width >= 0.0 {
            Ok(Interval::around(point.mean(), half_width + point.mean_error()))
        } else {
            Err(self.improper_width(half_width, &value_of))
        }
    }

    /// The error for a half-width that is negative or NaN.
    fn improper_width(
        &self,
        half_width: f64,
        value_of: &impl Fn(Symbol) -> Option<Enclosure>,
    ) -> Error {
        let fault = if half_width.is_nan() {
            "an undefined half-width".to_owned()
        } else {
            format!("the negative half-width {}", six_digits(half_width))
        };
        let mut values = Vec::new();
        for (name, symbol) in SYMBOLS {
            if (ALWAYS_SHOWN.contains(&name) || self.half_width.reads(symbol))
                && let Some(value) = value_of(symbol)
            {
                values.push(format!("{name} = {}", six_digits(value.high)));
            }
        }
        let setting = values.join(", ") + &self.likely_causes(value_of);
        Error::Width { bound: self.name().to_owned(), fault, setting, output: None }
    }

    /// Further sentences for that error, on the common mistakes that fit.
    fn likely_causes(&self, value_of: &impl Fn(Symbol) -> Option<Enclosure>) -> String {
        let mut causes = String::new();
        // As in √(σ_GP² − σ_WK²), which is the paper's bias at λ = R².
        if self.half_width.reads(Symbol::SdGp)
            && self.half_width.reads(Symbol::SdWk)
            && let Some(sd_gp) = value_of(Symbol::SdGp)
            && let Some(sd_wk) = value_of(Symbol::SdWk)
            && sd_gp.high < sd_wk.low
        {
            causes += ". σ_WK ≤ σ_GP needs lambda >= R^2: assume that, or write the bias as `b`";
        }
        if let Some(only_where) = self.reach().only_where() {
            causes += &format!(". It is a bound only where {only_where}");
        }
        if self.understood().contains("z(1 - ") || self.understood().contains("z(0.9") {
            causes +=
                ". `z(p)` is exceeded with probability p, so the usual quantile is `z(delta/2)`";
        }
        causes
    }
}

fn six_digits(value: f64) -> String {
    shown(significant(value, 6))
}

//! A bound's half-width as a function of the symbols.
//!
//! A bound takes a posterior, but the comparison has only a *place*: one value for each symbol
//! (`place.rs`). So an [`Instance`] makes up a posterior at one point that has these values, with
//! μ = 0, and calls the bound on it. A bound that reads more than the symbols, such as the kernel or
//! the readings, is caught here and cannot be compared.
//!
//! A bound that was typed has a *text* too. That can be evaluated in interval arithmetic, which
//! gives a `low` and a `high` value. They are *sharp* if they nearly agree.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::coordinate::Coordinate;
use super::place::{Place, Regression};
use crate::base::numeric::Rounding;
use crate::base::require::LARGEST;
use crate::core::bound::{Bound, Domain, Interval, Posterior};
use crate::core::kernel::Kernel;
use crate::core::regression::Model;
use crate::engine::predict::Backstage;
use crate::suite::check::Check;
use crate::suite::check::refute::closed_form::ClosedForm;
use crate::suite::check::refute::target::ridge_by_rule;
use crate::suite::formula::{Formula, Leeway, Quantities};
use crate::{Error, Result};

pub(crate) const READS_READINGS: &str = "its width or its centre depends on the readings";

/// `ignores_readings` moves μ by so many half-widths, which is well out of its first interval.
const SHIFT_OF_MEAN: f64 = 3.0;
/// The half-width around that μ may then differ by this share, for rounding.
const SAME_WIDTH: f64 = 1e-9;

/// Why a place gives no width to compare.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum NoWidth {
    /// It is outside the bound's conditions, or the range of doubles.
    Outside,
    /// The width is no function of the symbols, for this reason.
    Incomparable(&'static str),
    /// The check was interrupted.
    Stopped,
}

/// A model and a regression that have the symbols of a place.
#[derive(Debug)]
pub(crate) struct Instance {
    pub values: Quantities,
    /// How far the values are from some that meet the side conditions exactly. It is
    /// `Some(Leeway::NONE)` if they meet them as they are, and `None` if rounding hides whether they do.
    pub leeway: Option<Leeway>,
    model: Model,
    regression: ClosedForm,
    kernel: Arc<WatchedKernel>,
    /// The candidates' own largest k(x,x) and information gain, as a share of the symbols for them.
    candidates_share: f64,
}

/// A half-width. Its two limits differ only if rounding or an overflow hides its value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Width {
    /// The upper limit. Only if this is below a theorem's width does the bound surely fall short.
    pub at_most: f64,
    /// The lower limit. Only if this reaches a theorem's width is the bound surely backed.
    pub at_least: f64,
    /// Whether much of it is the rounding error of a formula.
    pub is_blurred: bool,
}

impl Width {
    /// One that is negative or undefined.
    const IMPROPER: Self = Self { at_most: 0.0, at_least: 0.0, is_blurred: false };

    fn is_improper(&self) -> bool {
        self.at_most == 0.0
    }

    /// Whether it is sharp: its two limits are one number.
    pub fn has_value(&self) -> bool {
        self.at_least == self.at_most
    }
}

/// The symbols do not determine a kernel, so this one only tells whether a bound called it.
#[derive(Debug, Default)]
struct WatchedKernel {
    was_called: AtomicBool,
}

impl Kernel for WatchedKernel {
    fn covariance(&self, _: &[f64], _: &[f64]) -> f64 {
        self.was_called.store(true, Relaxed);
        1.0
    }
}

/// What a bound is shown for σ_WK and b.
#[derive(Clone, Copy, PartialEq)]
enum Weights {
    Exact,
    UpperLimits,
}

/// What a bound gave, and whether rounding inside its formula blurred that.
struct Answer<T> {
    given: T,
    is_blurred: bool,
}

impl Instance {
    /// There is none outside the side conditions.
    pub fn new(check: &Check, place: &Place) -> Option<Self> {
        let kernel = Arc::new(WatchedKernel::default());
        let model = Self::model(check, place, kernel.clone())?;
        let assumed = place.assumable_values(model.ridge());
        if check.conditions.broken_at(&assumed).is_some() {
            return None;
        }
        let Regression { values, closed_form } = place.regression(model.ridge())?;
        Some(Self {
            // `log_horizon` is the logarithm of a D past which the side conditions surely fail.
            values: Quantities { log_horizon: check.conditions.log_horizon(&assumed), ..values },
            leeway: check.conditions.leeway(&assumed),
            model,
            regression: closed_form,
            kernel,
            candidates_share: place[Coordinate::CandidatesShare],
        })
    }

    /// λ at the place. The claim or the bound may require another than was drawn.
    pub fn ridge(check: &Check, place: &Place) -> Option<f64> {
        Some(Self::model(check, place, WatchedKernel::default())?.ridge())
    }

    fn model(check: &Check, place: &Place, kernel: impl Kernel + 'static) -> Option<Model> {
        let model = Model::new(kernel, place[Coordinate::NoiseSd], place[Coordinate::NormBound]);
        let model = model.ok()?.with_allowance(check.allowance).ok()?;
        let drawn_ridge = place[Coordinate::Ridge];
        // If λ follows from a horizon, the drawn ridge is otherwise unused. It then multiplies D, so
        // that horizons beyond D are tried too.
        let horizon = (place[Coordinate::Observations].max(1.0) * drawn_ridge.max(1.0)) as usize;
        let by_rule = ridge_by_rule(place[Coordinate::RidgeRule], drawn_ridge, &model, horizon);
        let ridge = check.required_ridge(&model, horizon).unwrap_or(by_rule);
        model.with_ridge(ridge).ok()
    }

    pub fn has_other_ridges(&self, bound: &dyn Bound) -> bool {
        !bound.other_ridges(&self.model).is_empty()
    }

    /// How far the bound's interval reaches from μ on its shorter side. It is 0 if the interval is
    /// reversed or undefined.
    pub fn width(&self, bound: &dyn Bound) -> Result<Width, NoWidth> {
        // No bound can be called where a count would overflow, or a share of δ underflow.
        if !self.values.are_practical() {
            return Err(NoWidth::Outside);
        }
        let Answer { given: interval, is_blurred } = self.interval(bound, self.regression)?;
        let half = interval.upper.min(-interval.lower).max(0.0);
        // A `Formula` gives the largest end in place of an infinite one.
        let is_cut_off = half == LARGEST && bound.hook().is_some_and(<dyn Any>::is::<Formula>);
        if half.is_finite() && !is_cut_off {
            Ok(Width { at_most: half, at_least: half, is_blurred })
        } else if self.values.sd_wk == 0.0 {
            // Without data a bound may well say nothing.
            Err(NoWidth::Outside)
        } else {
            // An infinite width cannot be told from an overflow.
            Ok(Width { at_most: f64::INFINITY, at_least: 0.0, is_blurred })
        }
    }

    /// The same from a formula's text alone, which needs no posterior and so reaches further.
    pub fn width_of_text(&self, formula: &Formula) -> Option<Width> {
        let Quantities { observations, sd_wk, .. } = self.values;
        let value = formula.value_at(&self.values, self.leeway.unwrap_or(Leeway::NONE));
        if !formula.reach().includes(observations, sd_wk) {
            // The formula is no bound here, since it needs data or a σ_WK above 0.
            None
        } else if value.high >= 0.0 {
            // Only a call of the bound shows whether its own rounding matters, so assume that it does.
            let at_least = if value.is_sharp() { value.high } else { value.low.max(0.0) };
            Some(Width { at_most: value.high, at_least, is_blurred: true })
        } else if sd_wk == 0.0 {
            // It is negative or undefined, which is excused where no reading has a weight.
            None
        } else {
            Some(Width::IMPROPER)
        }
    }

    /// For a typed bound: the `width` that calling it gave, or else the width from its text, where
    /// interval arithmetic shows that rounding matters.
    pub fn corrected(&self, width: Width, formula: &Formula) -> Width {
        let Some(of_text) = self.width_of_text(formula) else { return width };
        // The last digits of an assumed equation must not make a width improper.
        if width.is_improper() && self.leeway != Some(Leeway::NONE) {
            return of_text;
        }
        // Where both are sharp, the text adds nothing.
        if of_text.has_value() && width.has_value() && !width.is_blurred {
            return width;
        }
        // Otherwise go by the text's limits. They are blurred if the call was, or if they differ.
        Width { is_blurred: width.is_blurred || !of_text.has_value(), ..of_text }
    }

    /// Whether other readings give the same `half_width` around their own μ. Their `data_fit` is
    /// yᵀ(K + λI)⁻¹y.
    pub fn ignores_readings(&self, bound: &dyn Bound, half_width: f64, data_fit: f64) -> bool {
        // A width of 0 or infinity gives no scale to move μ by, so there is nothing to test.
        if !half_width.is_normal() || !self.values.are_practical() {
            return true;
        }
        let mean = SHIFT_OF_MEAN * half_width;
        let with_other_readings = ClosedForm { offset: mean, data_fit, ..self.regression };
        let Ok(answer) = self.interval(bound, with_other_readings) else { return false };
        let other_half_width = (answer.given.upper - mean).min(mean - answer.given.lower);
        (other_half_width - half_width).abs() <= SAME_WIDTH * half_width
    }

    /// Whether the bound's interval changes once σ_WK and b are replaced by their upper limits.
    pub fn depends_on_weights(&self, bound: &dyn Bound) -> bool {
        // A function of norm B can give this data fit, so the bound has no contradiction to stop at.
        let regression =
            ClosedForm { data_fit: self.values.norm_bound.powi(2) / 2.0, ..self.regression };
        let other_ridges = bound.other_ridges(&self.model);
        let intervals = |weights| self.call(bound, regression, &other_ridges, weights).given;
        let exact = intervals(Weights::Exact);
        // The last call rules out a bound whose answer changes by itself.
        exact.is_ok()
            && exact != intervals(Weights::UpperLimits)
            && exact == intervals(Weights::Exact)
    }

    /// The bound's one interval. An improper one comes as the point 0.
    fn interval(
        &self,
        bound: &dyn Bound,
        regression: ClosedForm,
    ) -> Result<Answer<Interval>, NoWidth> {
        let Answer { given, is_blurred } = self.call(bound, regression, &[], Weights::Exact);
        let has_read_kernel = self.kernel.was_called.load(Relaxed);
        match given.as_deref() {
            Err(Error::Stopped) => Err(NoWidth::Stopped),
            _ if has_read_kernel => Err(NoWidth::Incomparable("it reads the kernel")),
            Err(Error::Contradiction { .. }) => Err(NoWidth::Incomparable(READS_READINGS)),
            Err(Error::Condition { .. } | Error::Singular { .. }) => Err(NoWidth::Outside),
            Ok(&[interval]) if interval.width() >= 0.0 => {
                Ok(Answer { given: interval, is_blurred })
            }
            // An error or an improper interval is excused only where no reading has a weight.
            _ if self.values.sd_wk == 0.0 => Err(NoWidth::Outside),
            _ => Ok(Answer { given: Interval::around(0.0, 0.0), is_blurred: false }),
        }
    }

    /// Makes up the posterior, and calls the bound on it. The fits at `other_ridges` are stand-ins:
    /// the same `regression` with only its λ replaced.
    fn call(
        &self,
        bound: &dyn Bound,
        regression: ClosedForm,
        other_ridges: &[f64],
        weights: Weights,
    ) -> Answer<Result<Vec<Interval>>> {
        let at_ridge = |ridge: f64| {
            let mut estimates = ClosedForm { ridge, ..regression }.estimates(&self.model, None);
            // A margin for rounding would hide a shortfall of its size.
            estimates.summary.rounding = Rounding::default();
            estimates.summary.largest_prior_variance = self.values.largest_variance;
            // Without weights, the estimates give upper limits for σ_WK and b.
            estimates.summary.has_weights = weights == Weights::Exact;
            estimates
        };
        let others = Vec::from_iter(other_ridges.iter().copied().map(at_ridge));
        let domain = Candidates {
            instance: self,
            backstage: Backstage::new(self.values.candidates as usize),
        };
        let given = bound.intervals(&Posterior {
            model: &self.model,
            delta: self.values.delta,
            estimates: &at_ridge(regression.ridge),
            others: &Vec::from_iter(&others),
            domain: &domain,
        });
        Answer { given, is_blurred: domain.backstage.is_blurred.into_inner() }
    }
}

/// The candidates, as far as the symbols describe them.
#[derive(Debug)]
struct Candidates<'a> {
    instance: &'a Instance,
    /// Where a `Formula` reads N, and notes that rounding has blurred it.
    backstage: Backstage,
}

impl Domain for Candidates<'_> {
    fn count(&self) -> usize {
        self.backstage.finite_count()
    }

    fn largest_prior_variance(&self) -> f64 {
        self.instance.candidates_share * self.instance.values.largest_variance
    }

    /// The least gain of `count` observations, given the gain γ of D. The gain rises and is concave
    /// in their number, so that is γ·min(count/D, 1), times the candidates' share.
    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let Instance { candidates_share, values, .. } = self.instance;
        Ok(candidates_share * values.gamma * (count as f64 / values.observations).min(1.0))
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }
}

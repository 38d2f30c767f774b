//! A bound's half-width at a place, as a function of the symbols.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::place::{Coordinate, Place};
use crate::base::error::LARGEST;
use crate::base::numeric::Rounding;
use crate::core::bound::{Bound, Domain, Interval, Posterior};
use crate::core::kernel::Kernel;
use crate::core::regression::Model;
use crate::engine::predict::Backstage;
use crate::suite::check::Check;
use crate::suite::check::refute::closed_form::ClosedForm;
use crate::suite::check::refute::target::ridge_by_rule;
use crate::suite::formula::{Formula, Leeway, Quantities};
use crate::{Error, Result};

/// Why a place gives no width to compare.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Gap {
    /// It is outside the bound's conditions, or the range of doubles.
    Outside,
    /// The width is no function of the symbols, for this reason.
    Incomparable(&'static str),
    Stopped,
}

/// A model and a regression that have the symbols of a place.
#[derive(Debug)]
pub(crate) struct Instance {
    pub values: Quantities,
    /// There is none if rounding hides whether the values meet the side conditions.
    pub leeway: Option<Leeway>,
    model: Model,
    regression: ClosedForm,
    kernel: Arc<Watchful>,
    candidates_share: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Width {
    /// The half-width is at most this, which a shortfall must go by.
    pub half: f64,
    /// A backing must go by this. It is lower only if rounding or an overflow hides the value.
    pub least: f64,
    /// Whether much of it is the rounding error of a formula.
    pub is_blurred: bool,
}

impl Width {
    /// One that is negative or undefined.
    const IMPROPER: Self = Self { half: 0.0, least: 0.0, is_blurred: false };

    pub fn has_value(&self) -> bool {
        self.least == self.half
    }
}

/// The symbols do not determine a kernel, so this one only tells whether a bound called it.
#[derive(Debug, Default)]
struct Watchful(AtomicBool);

impl Kernel for Watchful {
    fn covariance(&self, _: &[f64], _: &[f64]) -> f64 {
        self.0.store(true, Relaxed);
        1.0
    }
}

impl Instance {
    /// There is none outside the side conditions.
    pub fn new(check: &Check, place: &Place) -> Option<Self> {
        let kernel = Arc::new(Watchful::default());
        let model = Self::model(check, place, kernel.clone())?;
        let at = Some(place.quantities(model.ridge()))
            .filter(|at| check.conditions.broken_at(at).is_none())?;
        let (values, regression) = place.regression(model.ridge())?;
        let values = Quantities { log_horizon: check.conditions.log_horizon(&at), ..values };
        let candidates_share = place[Coordinate::CandidatesShare];
        let leeway = check.conditions.leeway(&at);
        Some(Self { values, leeway, model, regression, kernel, candidates_share })
    }

    pub fn ridge(check: &Check, place: &Place) -> Option<f64> {
        Some(Self::model(check, place, Watchful::default())?.ridge())
    }

    fn model(check: &Check, place: &Place, kernel: impl Kernel + 'static) -> Option<Model> {
        let [noise_sd, norm_bound, drawn, rule] = {
            use Coordinate::*;
            [NoiseSd, NormBound, Ridge, RidgeRule].map(|coordinate| place[coordinate])
        };
        let model = Model::new(kernel, noise_sd, norm_bound).ok()?;
        let model = model.with_allowance(check.allowance).ok()?;
        // Where the ridge follows from a horizon, its own coordinate is free to stretch that.
        let horizon = place[Coordinate::Observations].max(1.0) * drawn.max(1.0);
        let ridge = check.required_ridge(&model, horizon as usize);
        let ridge = ridge.unwrap_or(ridge_by_rule(rule, drawn, &model, horizon as usize));
        model.with_ridge(ridge).ok()
    }

    pub fn has_other_ridges(&self, bound: &dyn Bound) -> bool {
        !bound.other_ridges(&self.model).is_empty()
    }

    /// How far the interval reaches from μ on its shorter side. It is 0 if it is not proper.
    pub fn width(&self, bound: &dyn Bound) -> Result<Width, Gap> {
        if !self.values.are_practical() {
            return Err(Gap::Outside);
        }
        let (interval, is_blurred) = self.interval(bound, self.regression)?;
        let half = interval.upper.min(-interval.lower).max(0.0);
        // A `Formula` gives the largest end in place of an infinite one.
        let is_cut_off = half == LARGEST && bound.hook().is_some_and(<dyn Any>::is::<Formula>);
        if half.is_finite() && !is_cut_off {
            Ok(Width { half, least: half, is_blurred })
        } else if self.values.sd_wk == 0.0 {
            // Without data a bound may well say nothing.
            Err(Gap::Outside)
        } else {
            // An infinite width cannot be told from an overflow.
            Ok(Width { half: f64::INFINITY, least: 0.0, is_blurred })
        }
    }

    /// The same for a formula's text alone, which needs no regression and so reaches further.
    pub fn width_of_text(&self, formula: &Formula) -> Option<Width> {
        let Quantities { observations, sd_wk, .. } = self.values;
        let value = formula.value_at(&self.values, self.leeway.unwrap_or(Leeway::NONE));
        let is_proper = value.high >= 0.0;
        if !formula.reach().includes(observations, sd_wk) || (!is_proper && sd_wk == 0.0) {
            return None;
        }
        let least = if value.is_sharp() { value.high } else { value.low.max(0.0) };
        let width = Width { half: value.high, least, is_blurred: true };
        Some(if is_proper { width } else { Width::IMPROPER })
    }

    /// The bound's `width` as the text of its formula corrects it, which knows its own rounding.
    pub fn corrected(&self, width: Width, formula: &Formula) -> Width {
        match self.width_of_text(formula) {
            // The last digits of an equation must not make a width improper.
            Some(text) if width.half == 0.0 && self.leeway != Some(Leeway::NONE) => text,
            Some(text) if !text.has_value() || !width.has_value() || width.is_blurred => {
                Width { is_blurred: width.is_blurred || !text.has_value(), ..text }
            }
            _ => width,
        }
    }

    /// Tries other readings, whose data fit is given.
    pub fn ignores_readings(&self, bound: &dyn Bound, half: f64, data_fit: f64) -> bool {
        let offset = 3.0 * half;
        let other = ClosedForm { offset, data_fit, ..self.regression };
        !half.is_normal()
            || !self.values.are_practical()
            || self.interval(bound, other).is_ok_and(|(Interval { lower, upper }, _)| {
                ((upper - offset).min(offset - lower) - half).abs() <= 1e-9 * half
            })
    }

    /// Whether its interval is another once σ_WK and b are replaced by their upper limits.
    pub fn depends_on_weights(&self, bound: &dyn Bound) -> bool {
        let regression =
            ClosedForm { data_fit: self.values.norm_bound.powi(2) / 2.0, ..self.regression };
        let other_ridges = bound.other_ridges(&self.model);
        let ask = |has_weights| self.ask(bound, regression, &other_ridges, has_weights).0;
        let with_weights = ask(true);
        with_weights.is_ok() && with_weights != ask(false) && with_weights == ask(true)
    }

    /// The bound's answer, and whether rounding blurred it. The fits at `other_ridges` are stand-ins.
    fn ask(
        &self,
        bound: &dyn Bound,
        regression: ClosedForm,
        other_ridges: &[f64],
        has_weights: bool,
    ) -> (Result<Vec<Interval>>, bool) {
        let at_ridge = |ridge: f64| {
            let mut estimates = ClosedForm { ridge, ..regression }.estimates(&self.model, None);
            // A margin for rounding would hide a shortfall of its size.
            estimates.summary.rounding = Rounding::default();
            estimates.summary.largest_prior_variance = self.values.largest_variance;
            estimates.summary.has_weights = has_weights;
            estimates
        };
        let others = Vec::from_iter(other_ridges.iter().copied().map(at_ridge));
        let domain = Candidates {
            instance: self,
            backstage: Backstage::new(self.values.candidates as usize),
        };
        let intervals = bound.intervals(&Posterior {
            model: &self.model,
            delta: self.values.delta,
            estimates: &at_ridge(regression.ridge),
            others: &Vec::from_iter(&others),
            domain: &domain,
        });
        (intervals, domain.backstage.is_blurred.into_inner())
    }

    fn interval(&self, bound: &dyn Bound, regression: ClosedForm) -> Result<(Interval, bool), Gap> {
        let (intervals, is_blurred) = self.ask(bound, regression, &[], true);
        match intervals.as_deref() {
            Err(Error::Stopped) => Err(Gap::Stopped),
            _ if self.kernel.0.load(Relaxed) => Err(Gap::Incomparable("it reads the kernel")),
            Err(Error::Contradiction { .. }) => Err(Gap::Incomparable(READS_READINGS)),
            Err(Error::Condition { .. } | Error::Singular { .. }) => Err(Gap::Outside),
            Ok(&[interval]) if interval.width() >= 0.0 => Ok((interval, is_blurred)),
            _ if self.values.sd_wk == 0.0 => Err(Gap::Outside),
            _ => Ok((Interval::around(0.0, 0.0), false)),
        }
    }
}

pub(crate) const READS_READINGS: &str = "its width or its centre depends on the readings";

#[derive(Debug)]
struct Candidates<'a> {
    instance: &'a Instance,
    backstage: Backstage,
}

impl Domain for Candidates<'_> {
    fn count(&self) -> usize {
        self.backstage.finite_count()
    }

    fn largest_prior_variance(&self) -> f64 {
        self.instance.candidates_share * self.instance.values.largest_variance
    }

    /// The least that it can be, given that of D observations: the gain is concave in their number.
    fn max_information_gain(&self, count: usize) -> Result<f64> {
        let Instance { candidates_share, values, .. } = self.instance;
        Ok(candidates_share * values.gamma * (count as f64 / values.observations).min(1.0))
    }

    fn hook(&self) -> &dyn Any {
        &self.backstage
    }
}

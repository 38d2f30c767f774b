//! The true functions of an audit, as their values wherever it needs them.

use std::sync::Arc;

use super::table::{look_up, rounding_of};
use crate::base::error::finite;
use crate::base::numeric::{Purpose, stream};
use crate::core::regression::{Fit, Model};
use crate::engine::norm::{Admissible, admissible_near};
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Expansion, Truth};
use crate::{Error, Points, Result};

#[derive(Clone)]
pub(in crate::suite::audit) struct Truths {
    /// Empty for the worst case, until a bound has picked its own.
    pub values: Arc<[Values]>,
    /// Beside the candidates, they are needed at the fixed design, or else at the safe action.
    pub extra: Points,
    /// Which of the model's assumptions they break, if any.
    pub outside_model_because: Option<&'static str>,
    /// For a table, how far the truth is from its values.
    pub moved_by: Option<f64>,
}

impl Truths {
    /// `design` is given if it is fixed.
    pub fn new(audit: &Audit, design: Option<&Points>) -> Result<Self> {
        let extra = match (design, &audit.safe_action) {
            (Some(points), _) => points.clone(),
            (None, Some(action)) => Points::from_rows(&[action])?,
            (None, None) => audit.candidates.empty_like(),
        };
        let mut truths = match audit.truth_table.as_deref() {
            Some((x, column)) => Self::of_table(audit, extra, x, column)?,
            None => Self::of_functions(audit, extra)?,
        };
        if audit.truth_kernel.is_some() {
            truths.outside_model_because = Some("the truth is built from another kernel");
        } else if spare_allowance(audit) < 0.0 {
            truths.outside_model_because = Some("the truth is moved by more than the `allowance`");
        }
        Ok(truths)
    }

    fn of_functions(audit: &Audit, extra: Points) -> Result<Self> {
        let (functions, norm) = functions(audit)?;
        let values = functions.iter().map(|function| Values::of(function, audit, &extra));
        let values = values.collect::<Result<_>>()?;
        let outside_model_because = (norm > audit.output.model.norm_bound())
            .then_some("the truth's norm is above `norm_bound`");
        Ok(Self { values, extra, outside_model_because, moved_by: None })
    }

    /// Rounding can give a table any norm. So the truth is a function of norm B within the table's
    /// rounding, where there is one.
    fn of_table(audit: &Audit, extra: Points, x: &Points, column: &[f64]) -> Result<Self> {
        let model = &audit.output.model;
        let mut points = Points::clone(&audit.candidates);
        for point in extra.iter() {
            points.admit("safe_action", point)?;
            points.push(point);
        }
        let listed = look_up(x, column, &points)?;
        let rounding = rounding_of(&listed, column, model.prior_mean());
        let mut offsets = Vec::from_iter(listed.iter().map(|value| value - model.prior_mean()));
        let mut moved_by = 0.0;
        let allowance = spare_allowance(audit).max(0.0);
        let search = admissible_near(model, &points, &offsets, &rounding, allowance);
        let outside_model_because = match search {
            Admissible::Found(values) => {
                let moves = values.iter().zip(&offsets).map(|(new, old)| (new - old).abs());
                moved_by = moves.fold(0.0, f64::max);
                offsets = values;
                None
            }
            Admissible::NotFound => Some(
                "no function within `norm_bound` and `allowance` has the truth's values, even as rounded",
            ),
            Admissible::TooManyPoints => {
                Some("the truth has too many points to find its norm under so rough a kernel")
            }
        };
        let at_extra = offsets.split_off(audit.candidates.len());
        let values = Arc::from([Values { at_candidates: offsets, at_extra }.moved(audit)]);
        Ok(Self { values, extra, outside_model_because, moved_by: Some(moved_by) })
    }
}

/// What the model allows beyond the amount by which the audit itself moves the truth.
fn spare_allowance(audit: &Audit) -> f64 {
    audit.output.model.allowance() - audit.allowance_of_truth()
}

/// A true function less the prior mean, where an audit needs it.
pub(in crate::suite::audit) struct Values {
    pub at_candidates: Vec<f64>,
    /// At the fixed design, or else at the safe action.
    pub at_extra: Vec<f64>,
}

impl Values {
    pub fn of(function: &Expansion, audit: &Audit, extra: &Points) -> Result<Self> {
        let at = |points| {
            let values = function.values(audit.kernel_of_truth(), points);
            values.into_iter().map(|value| finite("truth", value)).collect::<Result<_>>()
        };
        Ok(Self { at_candidates: at(&audit.candidates)?, at_extra: at(extra)? }.moved(audit))
    }

    /// With the truth's allowance used up.
    fn moved(mut self, audit: &Audit) -> Self {
        let (error, allowed) = (audit.allowance_of_truth(), audit.output.allowed);
        if audit.scope == Scope::Safety {
            // A cliff: unsafe wherever the error can make it so, and as safe as can be elsewhere.
            for value in self.at_candidates.iter_mut().chain(&mut self.at_extra) {
                let level = audit.output.model.prior_mean() + *value;
                let outwards =
                    if allowed.upper - level < level - allowed.lower { error } else { -error };
                *value += if allowed.contains(level + outwards) { -outwards } else { outwards };
            }
            return self;
        }
        // A fixed design reads low, as a sensor with an offset would. Otherwise the readings are
        // the values at the candidates, which then zigzag.
        let is_fixed = audit.design.is_fixed();
        self.at_extra.iter_mut().for_each(|value| *value -= error);
        for (index, value) in self.at_candidates.iter_mut().enumerate() {
            *value += if !is_fixed && index % 2 == 1 { -error } else { error };
        }
        self
    }
}

/// The true functions that are the same for every bound, and the norm of the truth.
fn functions(audit: &Audit) -> Result<(Vec<Expansion>, f64)> {
    let (norm, candidates) = (audit.norm_of_truth(), &*audit.candidates);
    let random = |index: usize| {
        Expansion::random(candidates, &mut stream(audit.seed, Purpose::Truth, index as u64))
            .with_norm(audit.kernel_of_truth(), norm)
    };
    Ok(match audit.truth {
        Truth::Zero => {
            (vec![Expansion { centres: candidates.empty_like(), coefficients: Vec::new() }], 0.0)
        }
        Truth::Random(count) => ((0..count).map(random).collect(), norm),
        Truth::Constant(value) => {
            let (function, norm) = constant(&audit.output.model, candidates, value)?;
            (vec![function], norm)
        }
        Truth::WorstCase => (Vec::new(), norm),
    })
}

/// The interpolant of `value` at the candidates, and the most that its norm can be.
fn constant(model: &Model, candidates: &Points, value: f64) -> Result<(Expansion, f64)> {
    let fit = Fit::new(&model.interpolating(), candidates, &vec![value; candidates.len()]).map_err(|error| match error {
        Error::Singular { .. } | Error::TooLarge { .. } => Error::combination(
            "a `constant` truth interpolates at the candidates, which are too many or too close together for that; \
             use fewer `points` or a shorter `lengthscale`",
        ),
        other => other,
    })?;
    let (centres, coefficients) = (fit.data.points.clone(), fit.coefficients());
    let norm = fit.estimates(&candidates.empty_like())?.data_fit().1.sqrt();
    // A norm bound that was typed as this very norm, to ten digits, still counts as met.
    Ok((Expansion { centres, coefficients }, norm * (1.0 - 1e-9)))
}

//! The true functions of an audit, as their values wherever it needs them.

use std::sync::Arc;

use super::table::look_up;
use crate::base::error::finite;
use crate::base::numeric::{Purpose, stream};
use crate::core::regression::{Fit, Model};
use crate::engine::evidence::is_within_norm;
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Design, Expansion, Truth};
use crate::{Error, Points, Result};

#[derive(Clone)]
pub(in crate::suite::audit) struct Truths {
    /// Empty for the worst case, until a bound has picked its own.
    pub values: Arc<[Values]>,
    /// Beside the candidates, they are needed at the fixed design, or else at the safe action.
    pub extra: Points,
    /// Whether they meet the model's assumptions.
    pub are_within_model: bool,
}

impl Truths {
    /// `design` is given if it is fixed.
    pub fn new(audit: &Audit, design: Option<&Points>) -> Result<Self> {
        let (model, candidates) = (&audit.output.model, &*audit.candidates);
        let extra = match (design, &audit.safe_action) {
            (Some(points), _) => points.clone(),
            (None, Some(action)) => Points::from_rows(&[action])?,
            (None, None) => candidates.empty_like(),
        };
        let spare_allowance = model.allowance() - audit.allowance_of_truth();
        let (values, has_norm) = if let Some((x, values)) = audit.truth_table.as_deref() {
            let mut all = candidates.clone();
            extra.iter().try_for_each(|x| all.admit("safe_action", x).map(|()| all.push(x)))?;
            let mut offsets = look_up(x, values, &all)?;
            offsets.iter_mut().for_each(|value| *value -= model.prior_mean());
            let has_norm = is_within_norm(model, &all, &offsets, spare_allowance);
            let at_extra = offsets.split_off(candidates.len());
            (Arc::from([Values { at_candidates: offsets, at_extra }.moved(audit)]), has_norm)
        } else {
            let (functions, norm) = functions(audit)?;
            let values = functions.iter().map(|function| Values::of(function, audit, &extra));
            (values.collect::<Result<_>>()?, norm <= model.norm_bound())
        };
        let are_within_model = has_norm && spare_allowance >= 0.0 && audit.truth_kernel.is_none();
        Ok(Self { values, extra, are_within_model })
    }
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
        let is_fixed =
            matches!(audit.design, Design::Even(_) | Design::Random(_) | Design::Points(_));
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

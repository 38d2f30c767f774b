//! The true functions of an audit, as their values wherever it needs them.

use crate::base::error::finite;
use crate::core::regression::{Fit, Model};
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Design, Expansion};
use crate::{Error, Points, Result};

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
        let mut values = Self { at_candidates: at(&audit.candidates)?, at_extra: at(extra)? };
        if audit.allowance_of_truth() > 0.0 {
            values.use_up_allowance(audit);
        }
        Ok(values)
    }

    fn use_up_allowance(&mut self, audit: &Audit) {
        let (error, allowed) = (audit.allowance_of_truth(), audit.output.allowed);
        if audit.scope == Scope::Safety {
            // A cliff: unsafe wherever the error can make it so, and as safe as can be elsewhere.
            for value in self.at_candidates.iter_mut().chain(&mut self.at_extra) {
                let level = audit.output.model.prior_mean() + *value;
                let outwards =
                    if allowed.upper - level < level - allowed.lower { error } else { -error };
                *value += if allowed.contains(level + outwards) { -outwards } else { outwards };
            }
            return;
        }
        // A fixed design reads low, as a sensor with an offset would. Otherwise the readings are
        // the values at the candidates, which then zigzag.
        let is_adaptive = matches!(audit.design, Design::Optimizer(..) | Design::Adversarial(_));
        self.at_extra.iter_mut().for_each(|value| *value -= error);
        for (index, value) in self.at_candidates.iter_mut().enumerate() {
            *value += if is_adaptive && index % 2 == 1 { -error } else { error };
        }
    }
}

/// The interpolant of `value` at the candidates, and the most that its norm can be.
pub(super) fn constant(model: &Model, candidates: &Points, value: f64) -> Result<(Expansion, f64)> {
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

//! The *truths* of an audit: its true functions, as their values wherever it needs them.
//!
//! The model assumes that a truth, less the prior mean, is a function of RKHS norm at most B
//! (`norm_bound`) plus an error that is nowhere larger than the *allowance*. So a truth is built in
//! two steps: first the function, and then an error that makes it hard to cover. A user may ask for
//! a truth that breaks the assumption, and then the bound promises nothing.

use std::sync::Arc;

use super::table::{look_up, rounding_of};
use crate::base::numeric::{Purpose, stream};
use crate::base::require::finite;
use crate::core::regression::{Fit, Model};
use crate::engine::norm::{Admissible, admissible_near};
use crate::suite::audit::{Audit, Scope};
use crate::suite::simulate::{Expansion, Truth};
use crate::{Error, Points, Result};

/// The norm of a constant truth is lowered by this share. So a user who types that norm, rounded to
/// ten digits, as `norm_bound` still meets the assumption.
const TYPING_TOLERANCE: f64 = 1e-9;

/// The truths that all bounds of an audit share.
#[derive(Clone)]
pub(in crate::suite::audit) struct Truths {
    /// One entry for each truth. It is empty for the worst case, which each bound builds for itself.
    pub values: Arc<[Values]>,
    /// The points beside the candidates that a trial may read: the fixed design, or else the safe
    /// action if there is one.
    pub extra: Points,
    /// Which of the model's assumptions the truths break, if any.
    pub outside_model_because: Option<&'static str>,
    /// For a truth from a table, the most that it differs from the table's values.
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
        // These two reasons take the place of any that concerns the norm.
        if audit.truth_kernel.is_some() {
            truths.outside_model_because = Some("the truth is built from another kernel");
        } else if spare_allowance(audit) < 0.0 {
            truths.outside_model_because = Some("the truth is moved by more than the `allowance`");
        }
        Ok(truths)
    }

    /// The truths that the audit builds from the kernel.
    fn of_functions(audit: &Audit, extra: Points) -> Result<Self> {
        let Functions { expansions, norm } = Functions::of(audit)?;
        let values = expansions
            .iter()
            .map(|function| Values::of(function, audit, &extra))
            .collect::<Result<_>>()?;
        let is_too_large = norm > audit.output.model.norm_bound();
        let outside_model_because =
            if is_too_large { Some("the truth's norm is above `norm_bound`") } else { None };
        Ok(Self { values, extra, outside_model_because, moved_by: None })
    }

    /// The one truth of the user's table, whose rows have the inputs `x` and the values in `column`.
    ///
    /// Rounding can give a table any norm. So the truth is a function of norm B within the table's
    /// rounding, where there is one. Otherwise it is the table as it stands.
    fn of_table(audit: &Audit, extra: Points, x: &Points, column: &[f64]) -> Result<Self> {
        let model = &audit.output.model;
        let points = candidates_and(audit, &extra)?;
        // The table's value at each of the points, and then how far saving may have rounded each.
        let listed = look_up(x, column, &points)?;
        let rounding = rounding_of(&listed, column, model.prior_mean());
        let mut offsets = Vec::from_iter(listed.iter().map(|value| value - model.prior_mean()));

        let allowance = spare_allowance(audit).max(0.0);
        let mut moved_by = 0.0;
        let mut outside_model_because = None;
        // This looks for values within that rounding which the model admits: those of a function of
        // norm at most B, plus an error within the allowance.
        match admissible_near(model, &points, &offsets, &rounding, allowance) {
            Admissible::Found(admissible) => {
                let moves = admissible.iter().zip(&offsets).map(|(new, old)| (new - old).abs());
                moved_by = moves.fold(0.0, f64::max);
                offsets = admissible;
            }
            Admissible::NotFound => {
                outside_model_because = Some(
                    "no function within `norm_bound` and `allowance` has the truth's values, even \
                     as rounded",
                );
            }
            Admissible::TooManyPoints => {
                outside_model_because =
                    Some("the truth has too many points to find its norm under so rough a kernel");
            }
        }

        let at_extra = offsets.split_off(audit.candidates.len());
        let truth = Values { at_candidates: offsets, at_extra }.with_error(audit);
        let values = Arc::from([truth]);
        Ok(Self { values, extra, outside_model_because, moved_by: Some(moved_by) })
    }
}

/// The candidates, followed by the `extra` points.
fn candidates_and(audit: &Audit, extra: &Points) -> Result<Points> {
    let mut points = Points::clone(&audit.candidates);
    for point in extra.iter() {
        points.admit("safe_action", point)?;
        points.push(point);
    }
    Ok(points)
}

/// What is left of the model's allowance after the error that the audit itself adds to the truth.
fn spare_allowance(audit: &Audit) -> f64 {
    audit.output.model.allowance() - audit.allowance_of_truth()
}

/// One truth less the prior mean, where an audit needs it.
pub(in crate::suite::audit) struct Values {
    pub at_candidates: Vec<f64>,
    /// At the fixed design, or else at the safe action.
    pub at_extra: Vec<f64>,
}

impl Values {
    /// The values of this `function`, with the audit's error added.
    pub fn of(function: &Expansion, audit: &Audit, extra: &Points) -> Result<Self> {
        let values_at = |points| {
            let values = function.values(audit.kernel_of_truth(), points);
            values.into_iter().map(|value| finite("truth", value)).collect::<Result<_>>()
        };
        let at_candidates = values_at(&audit.candidates)?;
        let at_extra = values_at(extra)?;
        Ok(Self { at_candidates, at_extra }.with_error(audit))
    }

    /// Moves every value up or down by the truth's whole allowance, in a pattern that misleads.
    fn with_error(mut self, audit: &Audit) -> Self {
        let error = audit.allowance_of_truth();
        if audit.scope == Scope::Safety {
            self.add_cliff(audit, error);
        } else if audit.design.is_fixed() {
            self.add_sensor_offset(error);
        } else {
            self.add_zigzag(error);
        }
        self
    }

    /// Makes the truth unsafe wherever the `error` can make it so, and as safe as can be elsewhere.
    fn add_cliff(&mut self, audit: &Audit, error: f64) {
        let allowed = audit.output.allowed;
        for offset in self.at_candidates.iter_mut().chain(&mut self.at_extra) {
            let level = audit.output.model.prior_mean() + *offset;
            let is_upper_limit_nearer = allowed.upper - level < level - allowed.lower;
            let outwards = if is_upper_limit_nearer { error } else { -error };
            let would_stay_safe = allowed.contains(level + outwards);
            *offset += if would_stay_safe { -outwards } else { outwards };
        }
    }

    /// The fixed design reads low, as a sensor with an offset would, and the candidates lie high.
    fn add_sensor_offset(&mut self, error: f64) {
        for offset in &mut self.at_extra {
            *offset -= error;
        }
        for offset in &mut self.at_candidates {
            *offset += error;
        }
    }

    /// Without a fixed design the readings are taken at the candidates themselves, so they cannot
    /// all be low. The candidates lie high and low by turns, and the safe action reads low.
    fn add_zigzag(&mut self, error: f64) {
        for offset in &mut self.at_extra {
            *offset -= error;
        }
        for (index, offset) in self.at_candidates.iter_mut().enumerate() {
            *offset += if index % 2 == 1 { -error } else { error };
        }
    }
}

/// The true functions that are the same for every bound, before any error is added.
struct Functions {
    /// Each is a sum Σ cᵢ·k(·,xᵢ).
    expansions: Vec<Expansion>,
    /// The RKHS norm of each.
    norm: f64,
}

impl Functions {
    fn of(audit: &Audit) -> Result<Self> {
        let norm = audit.norm_of_truth();
        match audit.truth {
            Truth::Zero => {
                let centres = audit.candidates.empty_like();
                let zero = Expansion { centres, coefficients: Vec::new() };
                Ok(Self { expansions: vec![zero], norm: 0.0 })
            }
            Truth::Random(count) => {
                let expansions = (0..count).map(|index| random_function(audit, index)).collect();
                Ok(Self { expansions, norm })
            }
            Truth::Constant(value) => Self::constant(&audit.output.model, &audit.candidates, value),
            // Each bound builds its own, of this norm.
            Truth::WorstCase => Ok(Self { expansions: Vec::new(), norm }),
        }
    }

    /// The function of least norm that is `value` at all candidates. The prior mean comes on top.
    fn constant(model: &Model, candidates: &Points, value: f64) -> Result<Self> {
        let readings = vec![value; candidates.len()];
        let fit = Fit::new(&model.interpolating(), candidates, &readings)
            .map_err(explain_failed_interpolation)?;
        let interpolant =
            Expansion { centres: fit.data.points.clone(), coefficients: fit.coefficients() };
        // ‖f‖² = yᵀK⁻¹y, which is known up to rounding. The upper value is the cautious one.
        let (_lower, squared_norm) = fit.estimates(&candidates.empty_like())?.data_fit();
        let norm = squared_norm.sqrt() * (1.0 - TYPING_TOLERANCE);
        Ok(Self { expansions: vec![interpolant], norm })
    }
}

/// The random truth of this `index`. It has a random stream of its own, so it does not depend on
/// how many truths the audit has.
fn random_function(audit: &Audit, index: usize) -> Expansion {
    let mut draws = stream(audit.seed, Purpose::Truth, index as u64);
    Expansion::random(&audit.candidates, &mut draws)
        .with_norm(audit.kernel_of_truth(), audit.norm_of_truth())
}

/// The user asked for no regression here, so its failure is put in terms of the truth.
fn explain_failed_interpolation(error: Error) -> Error {
    match error {
        Error::Singular { .. } | Error::TooLarge { .. } => Error::combination(
            "a `constant` truth interpolates at the candidates, which are too many or too close \
             together for that; use fewer `points` or a shorter `lengthscale`",
        ),
        unrelated => unrelated,
    }
}

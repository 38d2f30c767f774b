//! Holds a bound to what its `reads_weights` and its `is_linear` say.
//!
//! Both allow shortcuts that would silently change the results if they were wrong. So the bound is
//! shown the same regression with other weights and other readings, and must answer as it said.
//!
//! Those two methods of `Bound` are called its *overrides*. The *weights* are q = (K + λI)⁻¹k(x),
//! from which σ_WK and the worst bias come. *Blank* readings all equal the prior mean.
//! A bound may ask for regressions at further ridges. Those are `posterior.others`, and change alike.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::base::numeric::Rounding;
use crate::core::bound::{Bound, Interval, Posterior};
use crate::core::regression::{Estimate, Estimates};
use crate::{Error, Result};

/// The values of λ‖q‖²/σ_GP² that are tried. A bound that reads no weights must answer as it does
/// at 0. By Lemma 4 the share is at most 1.
const WEIGHT_SHARES: [f64; 2] = [0.5, 1.0];
/// Factors on the readings. One turns their sign, and one takes them past any threshold in reach.
const READING_SCALES: [f64; 2] = [-3.0, 1000.0];
/// How far an end may be from its linear prediction, as a share of the interval's width.
const TOLERANCE: f64 = 1e-9;
/// The same as a share of the terms that an end is made of, for their few roundings.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// When a run of many steps repeats the test: each time that the observations have doubled.
#[derive(Debug, Default)]
pub(super) struct Schedule {
    due_at: AtomicUsize,
}

impl Schedule {
    pub fn is_due(&self, posterior: &Posterior<'_>) -> bool {
        posterior.estimates.observations() >= self.due_at.load(Relaxed)
    }

    pub fn record_pass(&self, posterior: &Posterior<'_>) {
        // Blank readings are the same at every scale, and so show nothing of linearity. Only they
        // have a data fit yᵀ(K + λI)⁻¹y of 0.
        if posterior.estimates.summary.data_fit > 0.0 {
            self.due_at.fetch_max(2 * posterior.estimates.observations(), Relaxed);
        }
    }
}

/// Fails with [`Error::Override`] if the bound behaves otherwise than it says, at this posterior.
pub(super) fn confirm(bound: &dyn Bound, posterior: &Posterior<'_>) -> Result<()> {
    // Only a typed formula and a user's running code have a hook (`backstage.rs`). A formula works
    // both answers out from its text, and running code is given the raw data instead.
    if bound.hook().is_some() {
        return Ok(());
    }
    if !bound.reads_weights() && depends_on_weights(bound, posterior)? {
        return Err(undeclared_weights(bound));
    }
    if bound.is_linear() && !acts_linearly(bound, posterior)? {
        return Err(Error::Override {
            bound: bound.name().to_owned(),
            method: "is_linear",
            fault: "says that it is linear, but its width depends on the readings or its centre is not affine in them",
            right_answer: false,
        });
    }
    Ok(())
}

pub(crate) fn undeclared_weights(bound: &dyn Bound) -> Error {
    Error::Override {
        bound: bound.name().to_owned(),
        method: "reads_weights",
        fault: "uses `worst_bias` or `sd_wk`, but says that it reads no weights",
        right_answer: true,
    }
}

fn depends_on_weights(bound: &dyn Bound, posterior: &Posterior<'_>) -> Result<bool> {
    let at_share =
        |share: f64| intervals_after(bound, posterior, |estimates| set_weights(estimates, share));
    let reference = at_share(0.0)?;
    for share in WEIGHT_SHARES {
        if at_share(share)? != reference {
            return Ok(true);
        }
    }
    // For a bound that reads no weights, ‖q‖² may not be computed. Lemma 4's upper limit then
    // stands in for it, so that case is tried too.
    // An interpolation, with the ridge 0, never skips them.
    if posterior.model.ridge() == 0.0 {
        return Ok(false);
    }
    let at_upper_limits =
        intervals_after(bound, posterior, |estimates| estimates.summary.has_weights = false)?;
    Ok(at_upper_limits != reference)
}

/// Sets ‖q‖² to `share`·σ_GP²/λ at every point.
fn set_weights(estimates: &mut Estimates, share: f64) {
    // An interpolation has no limit on its weights, so any size will do.
    let ridge = if estimates.ridge() > 0.0 { estimates.ridge() } else { 1.0 };
    let sums = &mut estimates.sums;
    sums.weights_squared = sums.variance.iter().map(|variance| share * variance / ridge).collect();
    estimates.summary.has_weights = true;
}

/// Whether scaled readings move each interval along the line through its places for blank readings
/// and for the real ones.
fn acts_linearly(bound: &dyn Bound, posterior: &Posterior<'_>) -> Result<bool> {
    let at_scale = |scale: f64| {
        intervals_after(bound, posterior, |estimates| scale_readings(estimates, scale))
    };
    // Without proper intervals for the real readings, there is nothing to hold the bound to.
    let Some(real) = at_scale(1.0)? else { return Ok(true) };
    let Some(blank) = at_scale(0.0)? else { return Ok(false) };
    let sizes = sizes_of_terms(posterior);
    for scale in READING_SCALES {
        let Some(scaled) = at_scale(scale)? else { return Ok(false) };
        for (point, size) in sizes.iter().enumerate() {
            let shift = scale * (real[point].centre() - blank[point].centre());
            let error = (scaled[point].lower - (blank[point].lower + shift)).abs()
                + (scaled[point].upper - (blank[point].upper + shift)).abs()
                + (real[point].width() - blank[point].width()).abs();
            let rounding = ROUNDING * scale.abs() * (size + blank[point].centre().abs());
            if error > TOLERANCE * blank[point].width() + rounding {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The regression as it would be if each reading were `scale` times as far from the prior mean.
pub(super) fn scale_readings(estimates: &mut Estimates, scale: f64) {
    let data_fit = scale * scale * estimates.summary.data_fit;
    // `set_readings` stores the data fit, and hands out μ − prior_mean at each point.
    for offset in estimates.set_readings(data_fit) {
        *offset *= scale;
    }
}

/// At each point, how large the numbers are that an end is made of: the prior mean, B·√k(x,x), R,
/// and μ − prior_mean at each ridge.
fn sizes_of_terms(posterior: &Posterior<'_>) -> Vec<f64> {
    let model = posterior.model;
    let before_any_data = |x: Estimate| {
        model.prior_mean().abs() + model.norm_bound() * x.prior_variance().sqrt() + model.noise_sd()
    };
    let mut sizes: Vec<f64> = posterior.estimates.iter().map(before_any_data).collect();
    for estimates in [posterior.estimates].iter().chain(posterior.others) {
        for (size, offset) in sizes.iter_mut().zip(&estimates.sums.offset) {
            *size += offset.abs();
        }
    }
    sizes
}

/// The bound's intervals after a `change` to the regression at each ridge. `None` unless they are
/// *proper*: the bound succeeds, and gives one finite interval for each point.
fn intervals_after(
    bound: &dyn Bound,
    posterior: &Posterior<'_>,
    change: impl Fn(&mut Estimates),
) -> Result<Option<Vec<Interval>>> {
    let changed = |estimates: &Estimates| {
        let mut estimates = estimates.clone();
        // The widening for rounding depends on the weights and on the readings, for every bound. So
        // it is switched off here.
        estimates.summary.rounding = Rounding::default();
        change(&mut estimates);
        estimates
    };
    let estimates = changed(posterior.estimates);
    let others: Vec<Estimates> = posterior.others.iter().copied().map(changed).collect();
    let others = Vec::from_iter(&others);
    let are_proper = |intervals: &Vec<Interval>| {
        intervals.len() == estimates.iter().len()
            && intervals.iter().all(|interval| interval.width().is_finite())
    };
    match bound.intervals(&Posterior { estimates: &estimates, others: &others, ..*posterior }) {
        Err(Error::Stopped) => Err(Error::Stopped),
        answer => Ok(answer.ok().filter(are_proper)),
    }
}

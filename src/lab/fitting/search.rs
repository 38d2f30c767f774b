//! The search for the likeliest kernel and noise, and for the highest noise that is still plausible.
//!
//! The inputs span 0 to 1, and the readings have a standard deviation of 1. The *cost* is minus the
//! log likelihood, and its variables are the logarithms of the parameters (`parameters.rs`).
//!
//! The cost has local minima. Hence a number of starts (`starts.rs`) are ranked by their cost, and a
//! *descent*, which is one run of BFGS (`minimize.rs`), sets out from each of the best.

use super::likelihood::Likelihood;
use super::minimize::{Minimum, minimize};
use super::parameters::{Logs, NOISE_SDS, limits_of_logs};
use super::starts::starting_lengthscales;
use crate::base::numeric::{bisect, down_to, in_parallel};

/// Each start is ranked with the better of a low and a high noise. With one noise for all, a short
/// lengthscale would never rank.
const STARTING_NOISE_SDS: [f64; 2] = [0.05, 0.4];
/// A descent costs the cube of the distinct inputs, and more data leave fewer local minima. So the
/// number of descents is this budget over the number of distinct inputs, within the two limits.
const DESCENT_BUDGET: usize = 2000;
const LEAST_DESCENTS: usize = 3;
const MOST_DESCENTS: usize = 24;
/// A smooth function leaves a shallow valley in the cost, along which `sd` and the lengthscales grow
/// together. BFGS stalls in it, so one more descent starts this much further along, in logarithms.
const VALLEY_LENGTHSCALE_STEP: f64 = 1.0;
const VALLEY_SD_STEP: f64 = 2.0;
/// The highest noise is found to within this much in its logarithm, which is 0.2%.
const NOISE_TOLERANCE: f64 = 0.002;

/// Local minima of the cost, the best first. Their noise is at most `most_noise_sd`.
pub(super) fn minima(likelihood: &Likelihood, most_noise_sd: f64) -> Vec<Minimum> {
    // The noise keeps some room above its lower limit.
    let most_noise_sd = most_noise_sd.clamp(2.0 * NOISE_SDS.low, NOISE_SDS.high);
    let limits = limits_of_logs(likelihood.data.points.inputs(), most_noise_sd);
    let descend_from =
        |start: &[f64]| minimize(|logs| likelihood.cost_and_gradient(logs), start, &limits);

    let starts = best_starts(likelihood, most_noise_sd);
    let descents = in_parallel(starts.len(), |start| descend_from(&starts[start].at));
    let mut minima = Vec::from_iter(descents.flatten());
    sort_by_cost(&mut minima);

    if let Some(best) = minima.first() {
        minima.extend(descend_from(&further_along_the_valley(Logs::of(&best.at))));
        sort_by_cost(&mut minima);
    }
    minima
}

/// The starts that are worth a descent.
fn best_starts(likelihood: &Likelihood, most_noise_sd: f64) -> Vec<Minimum> {
    let points = &likelihood.data.points;
    let lengthscales = starting_lengthscales(points.inputs());
    let starts = in_parallel(lengthscales.len(), |start| {
        with_best_noise(likelihood, &lengthscales[start], most_noise_sd)
    });
    let mut starts = Vec::from_iter(starts.flatten());
    sort_by_cost(&mut starts);
    starts.truncate((DESCENT_BUDGET / points.len()).clamp(LEAST_DESCENTS, MOST_DESCENTS));
    starts
}

/// The start with these `lengthscales`, an `sd` of 1, and the starting noise of the lower cost.
/// It is `None` if the cost can be computed for neither noise.
fn with_best_noise(
    likelihood: &Likelihood,
    lengthscales: &[f64],
    most_noise_sd: f64,
) -> Option<Minimum> {
    let lengthscales = Vec::from_iter(lengthscales.iter().map(|lengthscale| lengthscale.ln()));
    let with_noise = |noise_sd: f64| {
        let noise_sd = noise_sd.min(most_noise_sd).ln();
        let at = Logs { lengthscales: &lengthscales, sd: 1f64.ln(), noise_sd }.to_list();
        Some(Minimum { cost: likelihood.cost(&at)?, at })
    };
    STARTING_NOISE_SDS.into_iter().filter_map(with_noise).min_by(|a, b| a.cost.total_cmp(&b.cost))
}

fn further_along_the_valley(logs: Logs<'_>) -> Vec<f64> {
    let longer = Vec::from_iter(logs.lengthscales.iter().map(|log| log + VALLEY_LENGTHSCALE_STEP));
    Logs { lengthscales: &longer, sd: logs.sd + VALLEY_SD_STEP, ..logs }.to_list()
}

fn sort_by_cost(minima: &mut [Minimum]) {
    minima.sort_by(|a, b| a.cost.total_cmp(&b.cost));
}

/// The logarithm of the highest `noise_sd` whose cost is at most `most_cost`, under the kernel of any
/// of the `minima`. Those come with the best first.
pub(super) fn highest_log_noise(
    likelihood: &Likelihood,
    minima: &[Minimum],
    most_cost: f64,
) -> f64 {
    let mut highest = f64::NEG_INFINITY;
    for minimum in minima.iter().take_while(|minimum| minimum.cost <= most_cost) {
        let logs = Logs::of(&minimum.at);
        let is_plausible = |log_noise: f64| {
            let cost = likelihood.cost(&Logs { noise_sd: log_noise, ..logs }.to_list());
            cost.is_some_and(|cost| cost <= most_cost)
        };
        // A bisection is worth its time only if this kernel can beat the highest noise so far.
        if logs.noise_sd >= highest || is_plausible(highest + NOISE_TOLERANCE) {
            let range = [logs.noise_sd.max(highest), NOISE_SDS.high.ln()];
            // `bisect` gives the ends of the final range, the plausible one first.
            let [plausible, _] = bisect(range, down_to(NOISE_TOLERANCE), is_plausible);
            highest = plausible;
        }
    }
    highest
}

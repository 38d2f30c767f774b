//! A kernel and a noise level that are fitted to data. `docs/own-data/init.md` describes the fit.
//!
//! The kernel maximises the marginal likelihood. Too little noise or too small a norm would make
//! the intervals too narrow, so `noise_sd` and `norm_bound` err high on purpose.

use super::likelihood::Likelihood;
use super::parameters::{AtLimit, Logs};
use super::quality::Quality;
use super::scaling::Scaling;
use super::search;
use crate::base::replicates::Replicates;
use crate::base::require::at_least;
use crate::core::kernel::{Shape, Stationary};
use crate::core::regression::Model;
use crate::engine::norm::fitted_norm;
use crate::{Error, Points, Result};

/// About so many distinct inputs are fitted at most. The likelihood is worked out several hundred
/// times, each at a cost of the cube of their number.
const MOST_FITTED_INPUTS: usize = 800;
/// The regression refuses a noise so low that rounding would decide it. It can work with a noise
/// variance of this share of tr K.
const LEAST_NOISE_VARIANCE: f64 = 1e-12;
/// Data bound the norm only from below. So `norm_bound` is a guess: this factor times the norm of the
/// fitted mean, or times 1 if that is more.
const NORM_MARGIN: f64 = 2.0;
/// The δ of the intervals whose quality is reported.
const QUALITY_DELTA: f64 = 0.05;

/// A stationary kernel and a noise level, by marginal likelihood.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The mean of the readings.
    pub prior_mean: f64,
    /// The kernel's `sd`.
    pub sd: f64,
    /// One for each input. That of an input that never varies is tiny, so that nothing carries
    /// over to any other value of it.
    pub lengthscales: Vec<f64>,
    /// The likeliest noise.
    pub likeliest_noise_sd: f64,
    /// The largest noise that the likelihood does not speak against.
    pub noise_sd: f64,
    /// Twice the norm of the fitted mean, and at least 2. Data bound the norm only from below.
    pub norm_bound: f64,
    /// At the optimum, of the readings that were used.
    pub log_likelihood: f64,
    /// The parameters that ended on a limit of the search.
    pub at_limits: Vec<AtLimit>,
    /// Of the model with `noise_sd` and `norm_bound`, at δ = 0.05.
    pub quality: Quality,
    /// The distinct inputs that were used, and how many there are in all.
    pub used: (usize, usize),
}

impl Fitted {
    /// Fits the readings `y` at `x` from several starts, in parallel.
    pub fn new(shape: Shape, x: &Points, y: &[f64]) -> Result<Self> {
        Self::with_noise_up_to(f64::INFINITY, shape, x, y)
    }

    /// The same among the kernels whose likeliest noise is at most `most_noise_sd`.
    pub(crate) fn with_noise_up_to(
        most_noise_sd: f64,
        shape: Shape,
        all_x: &Points,
        all_y: &[f64],
    ) -> Result<Self> {
        // This groups the rows by distinct input. The 0 is a prior mean, so nothing is taken off.
        let all = Replicates::merge(all_x, all_y, 0.0)?;
        at_least("y.len()", all_y.len(), 1)?;
        let rows = rows_to_fit(&all);
        let x = all_x.select(rows.iter().copied());
        let y = Vec::from_iter(rows.iter().map(|&row| all_y[row]));

        // The search sees inputs from 0 to 1, and readings less their mean and over `scaling.unit`.
        let scaling = Scaling::of(all_x, all_y);
        let likelihood = Likelihood { shape, data: scaling.apply(&x, &y)? };
        let minima = search::minima(&likelihood, most_noise_sd / scaling.unit);
        let best =
            minima.first().ok_or_else(|| Error::combination("no kernel fits these readings"))?;
        // The search has the logarithms of the parameters, and its cost is minus the log likelihood.
        // `scaling` turns each logarithm back into a value in the units of the data.
        let logs = Logs::of(&best.at);
        let lengthscales = scaling.lengthscales(logs.lengthscales);
        let sd = scaling.sd(logs.sd);
        let kernel = Stationary::with_lengthscales(shape, sd, &lengthscales)?;

        let likeliest_noise_sd = scaling.sd(logs.noise_sd);
        let most_cost = best.cost + plausible_loss(y.len());
        let highest_noise_sd =
            scaling.sd(search::highest_log_noise(&likelihood, &minima, most_cost));
        // tr K is sd² times the number of readings.
        let least_noise_sd = sd * (LEAST_NOISE_VARIANCE * all_y.len() as f64).sqrt();
        let noise_sd = highest_noise_sd.max(least_noise_sd);

        let centred = Vec::from_iter(y.iter().map(|y| y - scaling.mean));
        let ridge = likeliest_noise_sd.max(least_noise_sd).powi(2);
        // `fitted_norm` runs the regression at this ridge, and gives the RKHS norm of its mean.
        let norm_of_the_mean = fitted_norm(kernel.clone(), &x, &centred, ridge)?.norm;
        let norm_bound = NORM_MARGIN * norm_of_the_mean.max(1.0);

        let model = Model::new(kernel, noise_sd, norm_bound)?.with_prior_mean(scaling.mean)?;
        Ok(Self {
            prior_mean: scaling.mean,
            sd,
            lengthscales,
            likeliest_noise_sd,
            noise_sd,
            norm_bound,
            // In the readings' own units, each density is that of the scaled reading over the unit.
            log_likelihood: -best.cost - y.len() as f64 * scaling.unit.ln(),
            at_limits: logs.at_limits(scaling.varying_inputs()),
            quality: Quality::new(&model, QUALITY_DELTA, &x, &y)?,
            used: (likelihood.data.groups.len(), all.groups.len()),
        })
    }
}

/// How much log likelihood a higher noise may lose and still be plausible: min(0.85 + 100/n², 3) for
/// n `readings`.
///
/// Were the kernel known, 0.85 would give a one-sided 90% confidence limit. The rest is there because
/// a kernel that is fitted to few readings takes up some of their noise.
fn plausible_loss(readings: usize) -> f64 {
    let n = readings as f64;
    (0.85 + 100.0 / (n * n)).min(3.0)
}

/// The rows at all the distinct inputs, or at a sample of them if they are too many.
fn rows_to_fit(all: &Replicates) -> Vec<usize> {
    let share = MOST_FITTED_INPUTS as f64 / all.groups.len() as f64;
    // Modulo 1, multiples of the golden ratio spread the sample, out of step with any grid.
    let golden_ratio = 0.618_033_988_749_895;
    let is_sampled = |input: usize| (input as f64 * golden_ratio).fract() < share;
    // Repeats that never differ are copies, and would pass for proof of no noise.
    let repeats_are_copies = all.scatter() == 0.0;

    let mut is_seen = vec![false; all.groups.len()];
    let mut rows = Vec::new();
    for (row, &input) in all.membership.iter().enumerate() {
        let is_copy = repeats_are_copies && is_seen[input];
        if is_sampled(input) && !is_copy {
            rows.push(row);
        }
        is_seen[input] = true;
    }
    rows
}

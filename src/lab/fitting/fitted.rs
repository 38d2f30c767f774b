//! A kernel and a noise level that are fitted to data.

use super::likelihood::Likelihood;
use super::{Quality, search};
use crate::base::error::at_least;
use crate::base::numeric::Band;
use crate::base::replicates::Replicates;
use crate::core::kernel::{Shape, Stationary};
use crate::core::regression::Model;
use crate::engine::norm::fitted_norm;
use crate::{Error, Points, Result};

/// The likelihood costs the cube of this, several hundred times.
const MOST_FITTED_INPUTS: usize = 800;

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

/// A parameter that the data did not settle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtLimit {
    /// The readings do not change with this input.
    LongLengthscale(usize),
    /// They change with this input faster than the data resolve.
    ShortLengthscale(usize),
    /// They hardly vary beyond their noise.
    SmallSd,
    /// They follow a trend that no stationary kernel has.
    LargeSd,
    /// They show no noise.
    SmallNoise,
}

impl Fitted {
    /// Fits the readings `y` at `x` from several starts, in parallel.
    pub fn new(shape: Shape, x: &Points, y: &[f64]) -> Result<Self> {
        Self::with_noise_up_to(f64::INFINITY, shape, x, y)
    }

    /// The same among the kernels whose likeliest noise is at most this.
    pub(crate) fn with_noise_up_to(most: f64, shape: Shape, x: &Points, y: &[f64]) -> Result<Self> {
        let all = Replicates::merge(x, y, 0.0)?;
        at_least("y.len()", y.len(), 1)?;
        let mut sorted = y.to_vec();
        sorted.sort_by(f64::total_cmp);
        let readings: Band = sorted.into_iter().collect();
        // Readings that are all equal have no scale but their own size.
        let scales = [readings.sd(), 0.1 * readings.mean().abs()];
        let unit = scales.into_iter().find(|&unit| unit > 0.0).unwrap_or(1.0);
        let ranges = x.ranges();
        let span = |&(low, high): &(f64, f64)| if high > low { high - low } else { 1.0 };

        let rows = sample(&all);
        let (x, y): (Points, Vec<f64>) =
            (x.select(rows.iter().copied()), rows.iter().map(|&row| y[row]).collect());
        let plain_x = x
            .iter()
            .flat_map(|x| x.iter().zip(&ranges).map(|(x, range)| (x - range.0) / span(range)));
        let plain_y: Vec<f64> = y.iter().map(|y| (y - readings.mean()) / unit).collect();
        let data = Replicates::merge(&Points::new(x.inputs(), plain_x.collect())?, &plain_y, 0.0)?;
        let (used, likelihood) =
            ((data.groups.len(), all.groups.len()), Likelihood { shape, data });
        let optima = search::optima(&likelihood, most / unit);
        let (cost, logs) =
            optima.first().ok_or_else(|| Error::combination("no kernel fits these readings"))?;

        let (inputs, count) = (x.inputs(), y.len() as f64);
        let lengthscale = |(log, range): (&f64, &(f64, f64))| {
            if range.1 > range.0 { span(range) * log.exp() } else { 1e-9 * range.0.abs().max(1.0) }
        };
        let lengthscales: Vec<f64> = logs.iter().zip(&ranges).map(lengthscale).collect();
        let (sd, likeliest_noise_sd) = (unit * logs[inputs].exp(), unit * logs[inputs + 1].exp());
        // Were the kernel known, 0.85 would give a one-sided 90% limit. Few readings let it take up noise.
        let drop = (0.85 + 100.0 / (count * count)).min(3.0);
        // The regression refuses a noise so low that rounding would decide it.
        let computable = sd * (1e-12 * all.membership.len() as f64).sqrt();
        let noise_sd =
            (unit * search::highest_noise(&likelihood, &optima, drop).exp()).max(computable);

        let kernel = Stationary::with_lengthscales(shape, sd, &lengthscales)?;
        let centred: Vec<f64> = y.iter().map(|y| y - readings.mean()).collect();
        let ridge = likeliest_noise_sd.max(computable).powi(2);
        let norm = fitted_norm(kernel.clone(), &x, &centred, ridge)?.norm;
        let norm_bound = 2.0 * norm.max(1.0);
        let model = Model::new(kernel, noise_sd, norm_bound)?.with_prior_mean(readings.mean())?;
        Ok(Self {
            prior_mean: readings.mean(),
            log_likelihood: -cost - count * unit.ln(),
            at_limits: at_limits(logs, &ranges),
            quality: Quality::new(&model, 0.05, &x, &y)?,
            sd,
            lengthscales,
            likeliest_noise_sd,
            noise_sd,
            norm_bound,
            used,
        })
    }
}

/// The rows to fit. Repeats that never differ are copies, and would pass for proof of no noise.
fn sample(all: &Replicates) -> Vec<usize> {
    let (share, are_copies) =
        (MOST_FITTED_INPUTS as f64 / all.groups.len() as f64, all.scatter() == 0.0);
    // The golden ratio spreads the sample without falling into step with a grid.
    let mut is_due: Vec<bool> = (0..all.groups.len())
        .map(|input| (input as f64 * 0.618_033_988_749_895).fract() < share)
        .collect();
    let take = |&row: &usize| {
        let is_due = &mut is_due[all.membership[row]];
        std::mem::replace(is_due, *is_due && !are_copies)
    };
    (0..all.membership.len()).filter(take).collect()
}

fn at_limits(logs: &[f64], ranges: &[(f64, f64)]) -> Vec<AtLimit> {
    // The likelihood is nearly flat there, so the search stops short.
    let ends = |index: usize, (low, high): (f64, f64), room: f64| {
        [logs[index] < (room * low).ln(), logs[index] > (high / room).ln()]
    };
    let varying = (0..ranges.len()).filter(|&input| ranges[input].1 > ranges[input].0);
    let lengthscales = varying.flat_map(|input| {
        ends(input, search::LENGTHSCALES, 10.0)
            .into_iter()
            .zip([AtLimit::ShortLengthscale(input), AtLimit::LongLengthscale(input)])
    });
    let sd =
        ends(ranges.len(), search::SDS, 1.01).into_iter().zip([AtLimit::SmallSd, AtLimit::LargeSd]);
    let noise = (ends(ranges.len() + 1, search::NOISE_SDS, 3.0)[0], AtLimit::SmallNoise);
    lengthscales
        .chain(sd)
        .chain([noise])
        .filter_map(|(is_there, limit)| is_there.then_some(limit))
        .collect()
}

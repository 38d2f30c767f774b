//! Starting values for one output's model, from its data.

use cobyla::{Func, RhoBeg, StopTols};
use rayon::prelude::*;
use statrs::distribution::{ChiSquared, ContinuousCDF};
use wiener_kernel::Points;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::{Fit, Model, fitted_norm};
use wiener_kernel::simulate::Band;

use crate::failure::{Result, refuse};
use crate::files::study::KernelType;

/// The likelihood costs the cube of this, several hundred times.
const MOST_FITTED_INPUTS: usize = 800;
/// The search starts from lengthscales of these shares of each range, since it has local maxima.
const STARTS: [f64; 2] = [0.15, 0.7];

pub struct Fitted {
    pub prior_mean: f64,
    pub sd: f64,
    pub lengthscales: Vec<f64>,
    pub noise_sd: f64,
    /// The degrees of freedom behind `noise_sd` if it is from replicates, and otherwise 0.
    pub replicates: usize,
    /// The RKHS norm of the fitted mean.
    pub norm: f64,
    /// The distinct inputs that the kernel was fitted to, and how many there are in all.
    pub used: (usize, usize),
}

impl Fitted {
    /// Few replicates can put the noise far too low, which is the unsafe side.
    pub fn doubt_about_noise(&self) -> Option<String> {
        let freedom = Some(self.replicates).filter(|count| (1..10).contains(count))? as f64;
        let factor = (freedom / ChiSquared::new(freedom).ok()?.inverse_cdf(0.05)).sqrt();
        Some(format!(
            "so few replicates leave `noise_sd` uncertain: at 95% confidence it may be {factor:.1} times larger"
        ))
    }
}

pub fn output(x: &Points, y: &[f64], kernel: KernelType) -> Result<Fitted> {
    let mut rows: Vec<(&[f64], f64)> = x.iter().zip(y.iter().copied()).collect();
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let groups: Vec<_> = rows.chunk_by(|a, b| a.0 == b.0).collect();
    if groups.is_empty() {
        refuse!("there are no readings to fit");
    }
    let readings: Band = rows.iter().map(|row| row.1).collect();
    // Readings that are all equal have no scale but their own size.
    let scale = [readings.sd(), 0.1 * readings.mean().abs(), 1.0]
        .into_iter()
        .find(|&scale| scale > 0.0)
        .unwrap_or(1.0);
    let scatter = |group: &&[(&[f64], f64)]| {
        (group.len() - 1) as f64 * group.iter().map(|row| row.1).collect::<Band>().sd().powi(2)
    };
    let replicates = rows.len() - groups.len();
    let pooled = Some((groups.iter().map(scatter).sum::<f64>() / replicates as f64).sqrt())
        .filter(|&sd| sd > 0.0);

    // The golden ratio spreads the sample without falling into step with a grid.
    let share = MOST_FITTED_INPUTS as f64 / groups.len() as f64;
    let sample: Vec<_> = groups
        .iter()
        .enumerate()
        .filter(|(index, _)| (*index as f64 * 0.618_033_988_749_895).fract() < share)
        .collect();
    let (points, centred): (Vec<&[f64]>, Vec<f64>) = sample
        .iter()
        .flat_map(|(_, group)| group.iter())
        .map(|&(x, y)| (x, y - readings.mean()))
        .unzip();
    let range = |input: usize| {
        let (low, high) = x.iter().map(|x| x[input]).collect::<Band>().range();
        if high > low { high - low } else { low.abs().max(1.0) }
    };
    let search = Search {
        shape: kernel.shape().unwrap_or(Shape::Matern52),
        x: Points::from_rows(&points)?,
        y: centred,
        scale,
        ranges: (0..x.inputs()).map(range).collect(),
        pooled,
    };
    let ends: Vec<(f64, Vec<f64>)> = STARTS.par_iter().map(|&start| search.climb(start)).collect();
    let best =
        ends.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|end| end.1).unwrap_or_default();
    let (sd, lengthscales, noise_sd) = search.parameters(&best);
    let kernel = Stationary::with_lengthscales(search.shape, sd, &lengthscales)?;
    Ok(Fitted {
        prior_mean: readings.mean(),
        norm: fitted_norm(kernel, &search.x, &search.y, noise_sd * noise_sd)?.norm,
        replicates: if pooled.is_some() { replicates } else { 0 },
        used: (sample.len(), groups.len()),
        sd,
        lengthscales,
        noise_sd,
    })
}

/// The marginal likelihood, over the logarithms of the lengthscales, `sd` and `noise_sd`, each
/// relative to the data's own scale.
struct Search {
    shape: Shape,
    x: Points,
    y: Vec<f64>,
    scale: f64,
    ranges: Vec<f64>,
    /// The noise from replicates, which then is not searched for.
    pooled: Option<f64>,
}

impl Search {
    fn parameters(&self, logs: &[f64]) -> (f64, Vec<f64>, f64) {
        let (lengthscales, rest) = logs.split_at(self.ranges.len());
        let lengthscales =
            lengthscales.iter().zip(&self.ranges).map(|(log, range)| range * log.exp()).collect();
        (
            self.scale * rest[0].exp(),
            lengthscales,
            self.pooled.unwrap_or_else(|| self.scale * rest[1].exp()),
        )
    }

    fn cost(&self, logs: &[f64]) -> wiener_kernel::Result<f64> {
        let (sd, lengthscales, noise_sd) = self.parameters(logs);
        let model = Model::new(
            Stationary::with_lengthscales(self.shape, sd, &lengthscales)?,
            noise_sd,
            1.0,
        )?;
        Ok(-Fit::new(&model, &self.x, &self.y)?.log_likelihood()?)
    }

    /// The least cost from one start, and where it is. The limits keep flat or noise-free data from
    /// driving a parameter to 0, where the intervals would shrink to nothing.
    fn climb(&self, lengthscale: f64) -> (f64, Vec<f64>) {
        let mut ranges = vec![(0.02, lengthscale, 10.0); self.ranges.len()];
        ranges.push((0.3, 1.0, 10.0));
        ranges.extend(self.pooled.is_none().then_some((0.002, 0.1, 1.0)));
        let (start, limits): (Vec<f64>, Vec<_>) = ranges
            .iter()
            .map(|&(low, start, high): &(f64, f64, f64)| (start.ln(), (low.ln(), high.ln())))
            .unzip();
        let cost = |logs: &[f64], _: &mut ()| self.cost(logs).unwrap_or(1e30);
        let stop = StopTols { xtol_abs: vec![1e-3; start.len()], ..StopTols::default() };
        let no_constraints: [&dyn Func<()>; 0] = [];
        // A search that stops early still returns the best point that it found.
        match cobyla::minimize(
            cost,
            &start,
            &limits,
            &no_constraints,
            (),
            80 * start.len(),
            RhoBeg::All(0.7),
            Some(stop),
        ) {
            Ok((_, logs, cost)) | Err((_, logs, cost)) => (cost, logs),
        }
    }
}

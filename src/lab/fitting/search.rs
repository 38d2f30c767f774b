//! The best optimum of the likelihood, on inputs that span 0 to 1 and readings of spread 1.

use super::likelihood::Likelihood;
use super::minimize::minimize;
use crate::base::numeric::{Purpose, bisect, down_to, in_parallel, stream};
use rand::RngExt;

/// The lower limits keep flat or noise-free data from driving the intervals to nothing.
pub(super) const LENGTHSCALES: (f64, f64) = (2e-4, 1000.0);
pub(super) const SDS: (f64, f64) = (0.3, 100.0);
pub(super) const NOISE_SDS: (f64, f64) = (3e-4, 2.0);

/// Local optima, the best first, each with its cost. The noise stays below `most_noise`.
pub(super) fn optima(likelihood: &Likelihood, most_noise: f64) -> Vec<(f64, Vec<f64>)> {
    let (inputs, size) = (likelihood.data.points.inputs(), likelihood.data.points.len());
    let most_noise = most_noise.clamp(2.0 * NOISE_SDS.0, NOISE_SDS.1);
    let limits = [vec![LENGTHSCALES; inputs], vec![SDS, (NOISE_SDS.0, most_noise)]].concat();
    let limits: Vec<(f64, f64)> =
        limits.into_iter().map(|(low, high)| (low.ln(), high.ln())).collect();
    // Each start gets the level of noise that suits it, or a short lengthscale would never rank.
    let ranked = |lengthscales: Vec<f64>| {
        let with = |noise_sd: f64| {
            let scales = [1.0, noise_sd.min(most_noise)];
            let logs: Vec<f64> = lengthscales.iter().chain(&scales).map(|x| x.ln()).collect();
            Some((likelihood.cost(&logs)?, logs))
        };
        [0.05, 0.4].into_iter().filter_map(with).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let all = lengthscales(inputs);
    let mut starts =
        Vec::from_iter(in_parallel(all.len(), |own| ranked(all[own].clone())).flatten());
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A climb costs the cube of the size, and more data leave fewer local optima.
    starts.truncate((2000 / size).clamp(3, 24));
    let climb = |start: &[f64]| minimize(|logs| likelihood.cost_and_gradient(logs), start, &limits);
    let mut optima =
        Vec::from_iter(in_parallel(starts.len(), |own| climb(&starts[own].1)).flatten());
    optima.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A smooth function leaves a shallow ridge, along which `sd` and the lengthscales grow together.
    let further = optima.first().and_then(|(_, logs)| {
        let steps = std::iter::repeat_n(1.0, inputs).chain([2.0, 0.0]);
        climb(&Vec::from_iter(logs.iter().zip(steps).map(|(log, step)| log + step)))
    });
    optima.extend(further);
    optima.sort_by(|a, b| a.0.total_cmp(&b.0));
    optima
}

/// All inputs alike, from very short to long; one input short at a time; and some at random.
fn lengthscales(inputs: usize) -> Vec<Vec<f64>> {
    let typical = (inputs as f64).sqrt();
    let alike = (0..9).map(|rung| vec![typical * 3.0 * 0.4f64.powi(rung); inputs]);
    let one_short = (0..inputs).filter(|_| (2..=8).contains(&inputs)).flat_map(|short| {
        [0.02, 0.1].map(|scale| {
            (0..inputs).map(|own| if own == short { scale } else { typical }).collect()
        })
    });
    let mut stream = stream(0, Purpose::Search, 0);
    let random = (0..if inputs > 1 { 12 } else { 0 }).map(|_| {
        (0..inputs).map(|_| typical * 10f64.powf(stream.random_range(-1.5..0.7))).collect()
    });
    alike.chain(one_short).chain(random).collect()
}

/// The logarithm of the largest `noise_sd` whose cost is within `drop` of the best, under the
/// kernel of any optimum.
pub(super) fn highest_noise(likelihood: &Likelihood, optima: &[(f64, Vec<f64>)], drop: f64) -> f64 {
    let (mut highest, most) = (f64::NEG_INFINITY, optima[0].0 + drop);
    for (_, logs) in optima.iter().take_while(|optimum| optimum.0 <= most) {
        let (own, kernel) = (logs[logs.len() - 1], &logs[..logs.len() - 1]);
        let is_plausible = |noise: f64| {
            likelihood.cost(&[kernel, &[noise]].concat()).is_some_and(|cost| cost <= most)
        };
        let low = own.max(highest);
        if low <= own || is_plausible(low + 0.002) {
            [highest, _] = bisect([low, NOISE_SDS.1.ln()], down_to(0.002), is_plausible);
        }
    }
    highest
}

//! The one statistical test behind every refutation by trials.

use serde::Serialize;

use crate::Result;
use crate::base::numeric::bisect;

/// The probability that one check refutes a valid claim, at most, even if the bound is exactly tight.
/// An audit has [a rate of its own](crate::audit::FALSE_ALARM_RATE).
pub const FALSE_ALARM_RATE: f64 = 1e-6;

/// The stakes s of `is_above`. Heavy-tailed weights need a small one, and a gross miss a large one.
const STAKES: [f64; 7] = [0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 0.95];

/// Where a miss rate comes from. An audit has [its own `Method`](crate::audit::Method).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// A closed form.
    Exact,
    /// Trials that the search had not seen.
    Trials,
    /// An approximation, which refutes nothing.
    Estimate,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence {
    pub miss_rate: f64,
    /// The true rate is at least this, but for the probability `alpha`.
    pub ci_low: f64,
    pub method: Method,
    pub trials: u64,
    pub refutes: bool,
}

/// When trials end. The test is valid however they do, so this only saves work.
pub(crate) struct Patience {
    /// Trials go on this long even after they have refuted.
    pub fewest_to_refute: usize,
    /// From then on they end once their mean is two standard errors below the `hopeless` rate.
    pub fewest_to_give_up: usize,
    pub hopeless: f64,
}

impl Evidence {
    /// Tests whether the miss rate is above `allowed`, and errs with the probability `alpha` at most.
    ///
    /// `add_trials` appends the weights of fresh trials: 0 if the bound covered, and otherwise the
    /// likelihood ratio of the noise. It says whether there is work left for more.
    pub fn from_trials(
        allowed: f64,
        alpha: f64,
        patience: Patience,
        mut add_trials: impl FnMut(&mut Vec<f64>) -> Result<bool>,
    ) -> Result<Self> {
        let mut weights = Vec::new();
        loop {
            let may_go_on = add_trials(&mut weights)?;
            let trials = weights.len();
            let mean = weights.iter().sum::<f64>() / trials as f64;
            let scatter: f64 = weights.iter().map(|weight| (weight - mean).powi(2)).sum();
            let is_hopeless = mean + 2.0 * scatter.sqrt() / (trials as f64) < patience.hopeless;
            let refutes = is_above(&weights, allowed, alpha);
            if refutes && trials >= patience.fewest_to_refute
                || is_hopeless && trials >= patience.fewest_to_give_up
                || !may_go_on
            {
                let ci_low = if refutes { lower_end(&weights, allowed, mean, alpha) } else { 0.0 };
                let (miss_rate, trials) = (mean.min(1.0), trials as u64);
                return Ok(Self { miss_rate, ci_low, method: Method::Trials, trials, refutes });
            }
        }
    }
}

/// Whether the weights show that their mean is above `rate`. If it is not, the product of
/// 1 + s·(weight/rate − 1) is a positive supermartingale for each stake s < 1. By Ville's inequality
/// it ever reaches 1/a with probability a at most, and the stakes share `alpha`. That needs no upper
/// limit on the weights, and no fixed count.
fn is_above(weights: &[f64], rate: f64, alpha: f64) -> bool {
    let gain = |stake: f64| weights.iter().map(|w| (stake * (w / rate - 1.0)).ln_1p()).sum::<f64>();
    STAKES.iter().any(|&stake| gain(stake) >= (STAKES.len() as f64 / alpha).ln())
}

/// The highest rate from `low` to `high` that the weights are shown to be above, to four digits.
fn lower_end(weights: &[f64], low: f64, high: f64, alpha: f64) -> f64 {
    let middle = |low: f64, high: f64| (high > 1.0001 * low).then(|| (low * high).sqrt());
    bisect([low, high], middle, |rate| is_above(weights, rate, alpha))[0].min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Purpose, stream};
    use crate::suite::check::Draw;

    /// At alpha = 0.1 the test errs in at most 200 of 2000 runs on average; 260 has a chance of 1e-5.
    #[test]
    fn weights_at_exactly_the_rate_rarely_pass_for_more_and_higher_ones_do() {
        let passes = |mean: f64| {
            let run = |&index: &u64| {
                let mut draw = Draw::new(stream(1, Purpose::Confirmation, index));
                let weight = |_| {
                    if draw.uniform() < 0.25 { 4.0 * mean * draw.chi_squared(1.0) } else { 0.0 }
                };
                let weights: Vec<f64> = (0..512).map(weight).collect();
                [32, 64, 128, 256, 512].iter().any(|&count| is_above(&weights[..count], 1e-9, 0.1))
            };
            (0..2000).filter(run).count()
        };
        assert!(passes(1e-9) < 260 && passes(3e-9) > 1900);
    }
}

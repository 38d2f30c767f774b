//! The one statistical test behind every refutation by trials.
//!
//! Misses may be too rare to count, so a trial may draw its noise from a law that makes them common.
//! Its *weight* w is 0 if the bound covered. Otherwise w is the true density of the noise, over the
//! density that it was drawn from. So the mean of w is the miss rate.
//!
//! The test bets that this mean is above a rate p. For a *stake* s between 0 and 1, each trial
//! multiplies the wealth by 1 + s·(w/p − 1). If the mean is at most p, the wealth is a positive
//! supermartingale. By Ville's inequality it then ever reaches 1/α with probability α at most.
//! That needs no upper limit on the weights, and no fixed number of trials.

use serde::Serialize;

use crate::Result;
use crate::base::numeric::bisect;

/// The probability that one check refutes a valid claim, at most, even if the bound is exactly tight.
/// An audit has [a rate of its own](crate::audit::FALSE_ALARM_RATE).
pub const FALSE_ALARM_RATE: f64 = 1e-6;

/// The stakes that are tried. Heavy-tailed weights need a small one, and a gross miss a large one.
const STAKES: [f64; 7] = [0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 0.95];

/// Trials are given up once their mean is so many standard errors too low.
const HOPELESS_ERRORS: f64 = 2.0;
/// The lower confidence limit is found to within this factor, which is four digits.
const LIMIT_PRECISION: f64 = 1.0001;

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

/// What a test found out about a miss rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence {
    pub miss_rate: f64,
    /// The true rate is at least this, unless the test gave a false alarm.
    pub ci_low: f64,
    pub method: Method,
    pub trials: u64,
    /// Whether the rate is shown to be above the one that is allowed.
    pub refutes: bool,
}

/// When trials end. The test is valid however they do, so this only saves work.
pub(crate) struct Patience {
    /// Trials go on this long even after they have refuted.
    pub fewest_to_refute: usize,
    /// They go on this long even if they look hopeless.
    pub fewest_to_give_up: usize,
    /// They look hopeless once their mean is clearly below this rate.
    pub hopeless: f64,
}

impl Evidence {
    /// Tests whether the miss rate is above `allowed`, and errs with the probability `alpha` at most.
    ///
    /// `add_trials` appends the weights of fresh trials, and says whether there is work left for more.
    pub fn from_trials(
        allowed: f64,
        alpha: f64,
        patience: Patience,
        mut add_trials: impl FnMut(&mut Vec<f64>) -> Result<bool>,
    ) -> Result<Self> {
        let mut weights = Vec::new();
        loop {
            let has_work_left = add_trials(&mut weights)?;
            let trials = weights.len();
            let mean = weights.iter().sum::<f64>() / trials as f64;
            let refutes = is_above(&weights, allowed, alpha);

            let has_refuted = refutes && trials >= patience.fewest_to_refute;
            let gives_up = trials >= patience.fewest_to_give_up
                && mean + HOPELESS_ERRORS * standard_error(&weights, mean) < patience.hopeless;
            if has_refuted || gives_up || !has_work_left {
                return Ok(Self {
                    miss_rate: mean.min(1.0),
                    ci_low: if refutes { lower_limit(&weights, allowed, mean, alpha) } else { 0.0 },
                    method: Method::Trials,
                    trials: trials as u64,
                    refutes,
                });
            }
        }
    }
}

fn standard_error(weights: &[f64], mean: f64) -> f64 {
    let scatter: f64 = weights.iter().map(|weight| (weight - mean).powi(2)).sum();
    scatter.sqrt() / weights.len() as f64
}

/// Whether the weights show that their mean is above `rate`. The stakes share `alpha` equally.
fn is_above(weights: &[f64], rate: f64, alpha: f64) -> bool {
    let needed = (STAKES.len() as f64 / alpha).ln();
    STAKES.iter().any(|&stake| log_wealth(weights, rate, stake) >= needed)
}

/// ln Π (1 + s·(w/p − 1)), for the `stake` s and the `rate` p.
fn log_wealth(weights: &[f64], rate: f64, stake: f64) -> f64 {
    weights.iter().map(|weight| (stake * (weight / rate - 1.0)).ln_1p()).sum()
}

/// The highest rate from `low` to `high` that the weights are shown to be above.
fn lower_limit(weights: &[f64], low: f64, high: f64, alpha: f64) -> f64 {
    // Rates span many decades, so the range is halved in the logarithm.
    let middle = |low: f64, high: f64| (high > LIMIT_PRECISION * low).then(|| (low * high).sqrt());
    let [shown, _not_shown] = bisect([low, high], middle, |rate| is_above(weights, rate, alpha));
    shown.min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::numeric::{Purpose, stream};
    use crate::suite::check::Draw;

    const RATE: f64 = 1e-9;
    const ALPHA: f64 = 0.1;

    /// Whether weights with this mean pass for more than [`RATE`], at any of five looks.
    fn passes(mean: f64, run: u64) -> bool {
        let mut draw = Draw::new(stream(1, Purpose::Confirmation, run));
        let mut weights = Vec::new();
        for _ in 0..512 {
            let misses = draw.uniform() < 0.25;
            weights.push(if misses { 4.0 * mean * draw.chi_squared(1.0) } else { 0.0 });
        }
        [32, 64, 128, 256, 512].iter().any(|&count| is_above(&weights[..count], RATE, ALPHA))
    }

    /// At alpha = 0.1 the test errs in at most 200 of 2000 runs on average; 260 has a chance of 1e-5.
    #[test]
    fn weights_at_exactly_the_rate_rarely_pass_for_more_and_higher_ones_do() {
        let passing_runs = |mean: f64| (0..2000).filter(|&run| passes(mean, run)).count();
        assert!(passing_runs(RATE) < 260);
        assert!(passing_runs(3e-9) > 1900);
    }
}

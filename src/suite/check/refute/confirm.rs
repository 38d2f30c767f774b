//! From a setting that looks like a refutation to evidence that it is one.

use crate::Result;
use crate::base::numeric::{Purpose, bisect, in_parallel, stream};
use crate::suite::check::search::climb::Margin;
use crate::suite::check::{Attack, Check, Draw, Method, Rate, Setting, Target};

/// The probability that one check refutes a valid claim, at most, even if the bound is exactly tight.
pub const FALSE_ALARM_RATE: f64 = 1e-6;

/// The stakes s of `is_above`. Heavy-tailed weights need a small one, and a gross miss a large one.
const STAKES: [f64; 7] = [0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 0.95];
/// Trials go on this long even after they have refuted, so that the rate is worth printing.
const FEWEST_TRIALS: usize = 1024;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence {
    pub miss_rate: f64,
    /// The true rate is at least this, but for the probability `alpha`.
    pub ci_low: f64,
    pub method: Method,
    pub trials: u64,
    pub refutes: bool,
}

/// One test of whether a setting misses more often than δ, with trials that nothing else has seen.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    /// Tells its random streams from those of every other test.
    pub index: u32,
    /// The random numbers that its trials may draw, at an effort of 1.
    pub work: u64,
    pub alpha: f64,
}

impl Test {
    pub fn at(
        self,
        check: &Check,
        attack: &dyn Attack,
        setting: &Setting,
        factor: f64,
    ) -> Result<Evidence> {
        let target = check.target(attack, setting, factor)?;
        match attack.rate(&target)? {
            rate @ Rate::Exact(miss_rate)
                if check.bound.is_linear() && target.acts_linearly()? =>
            {
                let refutes = Margin::LEAST.is_met(rate, setting);
                Ok(Evidence {
                    miss_rate,
                    ci_low: miss_rate,
                    method: Method::Exact,
                    trials: 0,
                    refutes,
                })
            }
            _ => self.by_trials(check, attack, &target),
        }
    }

    fn by_trials(
        self,
        check: &Check,
        attack: &dyn Attack,
        target: &Target<'_>,
    ) -> Result<Evidence> {
        let (trial, delta) = (attack.trials(target)?, target.delta());
        let run = |index: usize| {
            let index = u64::from(self.index) << 32 | index as u64;
            let mut draw = Draw::new(stream(check.seed, Purpose::Confirmation, index));
            trial(&mut draw).map(|weight| (weight.max(0.0), draw.work + 100))
        };
        let (mut weights, mut work) = (Vec::new(), 0);
        loop {
            let batch = weights.len()..(2 * weights.len()).max(32);
            for outcome in in_parallel(batch.len(), |index| run(batch.start + index)) {
                let (weight, spent) = outcome?;
                weights.push(weight);
                work += spent;
            }
            let count = weights.len() as f64;
            let mean = weights.iter().sum::<f64>() / count;
            let error =
                weights.iter().map(|weight| (weight - mean).powi(2)).sum::<f64>().sqrt() / count;
            let refutes = is_above(&weights, delta, self.alpha);
            let is_settled =
                weights.len() >= FEWEST_TRIALS && (refutes || mean + 2.0 * error < delta);
            if is_settled || 2 * work > self.work * check.effort {
                return Ok(Evidence {
                    miss_rate: mean.min(1.0),
                    ci_low: if refutes {
                        lower_end(&weights, delta, mean, self.alpha)
                    } else {
                        0.0
                    },
                    method: Method::Trials,
                    trials: weights.len() as u64,
                    refutes,
                });
            }
        }
    }
}

/// Whether the weights show that their mean is above `rate`. If it is not, the product of
/// 1 + s·(weight/rate − 1) is a positive supermartingale for each stake s < 1. By Ville's inequality
/// it ever reaches 1/a with probability a at most, and the stakes share `alpha`. That needs no upper
/// limit on the weights, and no fixed count.
pub(crate) fn is_above(weights: &[f64], rate: f64, alpha: f64) -> bool {
    let gain = |stake: f64| weights.iter().map(|w| (stake * (w / rate - 1.0)).ln_1p()).sum::<f64>();
    STAKES.iter().any(|&stake| gain(stake) >= (STAKES.len() as f64 / alpha).ln())
}

/// The highest rate from `low` to `high` that the weights are shown to be above, to four digits.
pub(crate) fn lower_end(weights: &[f64], low: f64, high: f64, alpha: f64) -> f64 {
    let middle = |low: f64, high: f64| (high > 1.0001 * low).then(|| (low * high).sqrt());
    bisect([low, high], middle, |rate| is_above(weights, rate, alpha))[0].min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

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

//! From a setting that looks like a refutation to evidence that it is one.

use super::evidence::{Evidence, FALSE_ALARM_RATE, Method, Patience};
use crate::base::numeric::in_parallel;
use crate::suite::check::streams::{TestOf, Use};
use crate::suite::check::{Attack, Check, Draw, Rate, Setting, Target};
use crate::{Error, Result};

/// An exact rate is computed in floating point, so it must pass δ by this factor.
pub(crate) const EXACT_MARGIN: f64 = 1.0 + 1e-6;

/// With fewer trials a rate is not worth printing. Their number doubles from the first batch on.
const FEWEST_TRIALS: usize = 1024;
const FIRST_BATCH: usize = 32;
/// What a trial costs beside the random numbers that it draws.
const TRIAL_OVERHEAD: u64 = 100;

/// One test of whether a setting misses more often than δ, with trials that nothing else has seen.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    of: TestOf,
    /// The random numbers that its trials may draw, at an effort of 1.
    work: u64,
    alpha: f64,
}

impl Test {
    /// One of at most `count` tests that can each refute the claim. They share the false alarms.
    pub fn for_verdict(of: TestOf, count: usize) -> Self {
        Self { of, work: 20_000_000, alpha: FALSE_ALARM_RATE / count as f64 }
    }

    /// A test of a theorem, with as many trials. Its false alarm would only lose a refutation.
    pub fn for_control(of: TestOf) -> Self {
        Self::for_verdict(of, 1)
    }

    /// A test that only gives a figure for the report, and so takes no share of them.
    pub fn for_report(of: TestOf) -> Self {
        Self { of, work: 1_000_000, alpha: 1e-4 }
    }

    /// With the half-width times `factor`. It takes nothing on the word of the search.
    pub fn at(
        self,
        check: &Check,
        attack: &dyn Attack,
        setting: &Setting,
        factor: f64,
    ) -> Result<Evidence> {
        if attack.objection(setting.claim()).is_some() || !check.admits(attack, setting) {
            return Err(Error::condition(check.bound.name(), "claims nothing for this setting"));
        }
        let target = check.target(attack, setting, factor)?.decisive();
        match attack.rate(&target)? {
            Rate::Exact(miss_rate) if check.bound.is_linear() && target.acts_linearly()? => {
                let refutes = miss_rate > EXACT_MARGIN * target.delta();
                let method = Method::Exact;
                Ok(Evidence { miss_rate, ci_low: miss_rate, method, trials: 0, refutes })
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
        let trial = attack.trials(target)?;
        let run = |number: usize| {
            let mut draw = Draw::new(Use::Trial(self.of, number).stream(check.seed));
            trial(&mut draw).map(|weight| (weight.max(0.0), draw.work + TRIAL_OVERHEAD))
        };
        let patience = Patience {
            fewest_to_refute: FEWEST_TRIALS,
            fewest_to_give_up: FEWEST_TRIALS,
            hopeless: target.delta(),
        };
        let mut work = 0;
        Evidence::from_trials(target.delta(), self.alpha, patience, |weights| {
            let done = weights.len();
            for outcome in in_parallel(done.max(FIRST_BATCH), |number| run(done + number)) {
                let (weight, spent) = outcome?;
                weights.push(weight);
                work += spent;
            }
            Ok(2 * work <= self.work * check.effort)
        })
    }
}

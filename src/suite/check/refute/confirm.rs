//! From a setting that looks like a refutation to evidence that it is one.
//!
//! The search only suspects a setting of missing more often than δ. A [`Test`] takes nothing on its
//! word. It checks again that the claim covers the setting, and then either works out the exact
//! miss rate or runs fresh trials. `evidence.rs` has the statistical test of those trials.

use super::evidence::{Evidence, FALSE_ALARM_RATE, Method, Patience};
use crate::base::numeric::in_parallel;
use crate::suite::check::streams::{TestOf, Use};
use crate::suite::check::{Attack, Check, Draw, Rate, Setting, Target, Trials};
use crate::{Error, Result};

/// An exact rate is computed in floating point, so it must pass δ by this factor.
pub(crate) const EXACT_MARGIN: f64 = 1.0 + 1e-6;

/// With fewer trials a rate is not worth printing.
const FEWEST_TRIALS: usize = 1024;
/// The first batch has so many trials. Each later one doubles their number.
const FIRST_BATCH: usize = 32;

/// Work is counted in random numbers, since a clock would break determinism. A trial costs this
/// much beside those that it draws.
const TRIAL_OVERHEAD: u64 = 100;
/// The work for a test that can refute the claim. More would confirm rates that are nearer to δ.
const WORK_FOR_VERDICT: u64 = 20_000_000;
/// A figure for the report decides nothing, and a check has many. So it gets less work,
const WORK_FOR_REPORT: u64 = 1_000_000;
/// and may be wrong more often.
const ALPHA_FOR_REPORT: f64 = 1e-4;

/// One test of whether a setting misses more often than δ, with trials that nothing else has seen.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    /// What it is for, which picks its random streams.
    of: TestOf,
    /// The random numbers that its trials may draw, at an effort of 1.
    work: u64,
    /// The most probability of a false alarm: that it refutes a rate that is δ or less.
    alpha: f64,
}

impl Test {
    /// One of at most `count` tests that can each refute the claim. They share the false alarms.
    pub fn for_verdict(of: TestOf, count: usize) -> Self {
        Self { of, work: WORK_FOR_VERDICT, alpha: FALSE_ALARM_RATE / count as f64 }
    }

    /// A test of a known theorem in a counterexample's setting (`check/control.rs`), with as much
    /// work as one for a verdict. Its false alarm would only lose a refutation.
    pub fn for_control(of: TestOf) -> Self {
        Self::for_verdict(of, 1)
    }

    /// A test that only gives a figure for the report, and so takes no share of the false alarms.
    pub fn for_report(of: TestOf) -> Self {
        Self { of, work: WORK_FOR_REPORT, alpha: ALPHA_FOR_REPORT }
    }

    /// Runs the test at a setting, with the half-width times `factor`. It is an error if the claim
    /// does not cover the setting.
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
        // `Target::for_verdict` keeps a miss from resting on the last digits of a side condition.
        let target = check.target(attack, setting, factor)?.for_verdict();
        match attack.rate(&target)? {
            // An exact rate holds only if the interval moves linearly with the readings. The bound
            // must say so, and pass a test of that.
            Rate::Exact(miss_rate) if check.bound.is_linear() && target.acts_linearly()? => {
                Ok(exact_evidence(miss_rate, target.delta()))
            }
            _ => self.by_trials(check, attack, &target),
        }
    }

    /// Runs batches of trials, until they decide or the next batch would be too much work.
    fn by_trials(
        self,
        check: &Check,
        attack: &dyn Attack,
        target: &Target<'_>,
    ) -> Result<Evidence> {
        let trial = attack.trials(target)?;
        let patience = Patience {
            fewest_to_refute: FEWEST_TRIALS,
            fewest_to_give_up: FEWEST_TRIALS,
            hopeless: target.delta(),
        };
        let mut work = 0;
        // The closure adds one batch to the `weights`, and says whether another is affordable.
        Evidence::from_trials(target.delta(), self.alpha, patience, |weights| {
            let done = weights.len();
            let batch = in_parallel(done.max(FIRST_BATCH), |index| {
                self.run_trial(&trial, done + index, check.seed)
            });
            for finished in batch {
                let finished = finished?;
                weights.push(finished.weight);
                work += finished.work;
            }
            // The next batch would double the work.
            Ok(2 * work <= self.work * check.effort)
        })
    }

    /// Each trial has a random stream of its own, so the order in which they run does not matter.
    fn run_trial(self, trial: &Trials<'_>, number: usize, seed: u64) -> Result<FinishedTrial> {
        let mut draw = Draw::new(Use::Trial(self.of, number).stream(seed));
        // The statistical test is valid only for weights that are not negative.
        let weight = trial(&mut draw)?.max(0.0);
        Ok(FinishedTrial { weight, work: draw.work + TRIAL_OVERHEAD })
    }
}

struct FinishedTrial {
    /// 0 if the bound covered, and otherwise the likelihood ratio of the noise.
    weight: f64,
    work: u64,
}

fn exact_evidence(miss_rate: f64, delta: f64) -> Evidence {
    Evidence {
        miss_rate,
        ci_low: miss_rate,
        method: Method::Exact,
        trials: 0,
        refutes: miss_rate > EXACT_MARGIN * delta,
    }
}

//! Runs the trials of a counterexample again, until one makes an [`Example`].
//!
//! A trial judges the bound by its attack's closed form of the regression. One that misses there is
//! a *try*: it is turned into plain data, and counts only if the real regression misses too.

use super::{Example, limits};
use crate::base::numeric::{Purpose, stream};
use crate::suite::check::refute::noise::Record;
use crate::suite::check::report::outcome::Source;
use crate::suite::check::{Attack, Check, Counterexample, Draw, Setting, Target};
use crate::{Error, Result};

/// `find` gives up after so many trials, or after so many tries, which each cost a regression.
const MOST_TRIALS: u64 = 2000;
const MOST_TRIES: usize = 30;
/// The factor on the bound's width that leaves it as it is.
const FULL_WIDTH: f64 = 1.0;

impl Check {
    /// One trial of a counterexample of this check in which the real regression misses. The error
    /// says why there is none.
    pub fn example(&self, counterexample: &Counterexample) -> Result<Example> {
        self.example_preferring(counterexample, |_| true)
    }

    /// The same, but a trial that `is_preferred` wins if one is found among the first few.
    pub(crate) fn example_preferring(
        &self,
        counterexample: &Counterexample,
        is_preferred: impl Fn(&Example) -> bool,
    ) -> Result<Example> {
        let Source { attack: index, setting } = &counterexample.source;
        match self.attacks.get(*index) {
            Some(attack) if attack.name() == counterexample.attack => {
                find(self, &**attack, setting, is_preferred)
            }
            _ => Err(Error::combination("the counterexample is from another check")),
        }
    }
}

/// The first example that is preferred, or else the first of all.
fn find(
    check: &Check,
    attack: &dyn Attack,
    setting: &Setting,
    is_preferred: impl Fn(&Example) -> bool,
) -> Result<Example> {
    let target = check.target(attack, setting, FULL_WIDTH)?;
    limits::OBSERVATIONS.admit(attack.observations(setting))?;
    let trial = attack.trials(&target)?;

    let mut tries = 0;
    let mut first_example = None;
    let mut error_of_last_try = None;
    for index in 0..MOST_TRIALS {
        let mut draw = Draw::new(stream(check.seed, Purpose::Example, index));
        // With a record, the trial draws and notes every single reading, not only their sums.
        draw.record = Some(Record::default());
        // A trial returns 0 if the bound holds the truth.
        if trial(&mut draw)? == 0.0 {
            continue;
        }
        match example_if_it_misses(&target, &draw.record.unwrap_or_default()) {
            Ok(Some(example)) if is_preferred(&example) => return Ok(example),
            Ok(Some(example)) => {
                first_example.get_or_insert(example);
            }
            Ok(None) => error_of_last_try = None,
            Err(error) => error_of_last_try = Some(error),
        }
        tries += 1;
        if tries == MOST_TRIES {
            break;
        }
    }

    match (first_example, error_of_last_try) {
        (Some(example), _) => Ok(example),
        (None, Some(error)) => Err(error),
        (None, None) => Err(Error::combination(
            "no trial misses in the real regression, which widens for rounding and rounds `gamma` up",
        )),
    }
}

/// The recorded trial as an example, unless the real regression's interval holds the truth.
fn example_if_it_misses(target: &Target<'_>, record: &Record) -> Result<Option<Example>> {
    let example = Example::from_record(target, record)?;
    if example.final_interval()?.contains(example.truth) {
        return Ok(None);
    }
    Ok(Some(example))
}

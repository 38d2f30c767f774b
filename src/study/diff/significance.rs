//! Whether chance explains the difference between a figure of the old result and of the new.
//!
//! All tests of one comparison share one false-alarm rate, by Bonferroni's correction. Two results
//! have the **same noise** if they have the same seed and number of trials. An unchanged bound then
//! repeats itself exactly, so much smaller changes show.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::audit::{FALSE_ALARM_RATE, clopper_pearson};
use crate::base::numeric::Band;
use crate::study::failure::Result;

/// A *pair* is one bound in one setting. In an audit its figures are the miss rate, the width and
/// the regret. The paper's experiment has the regret, the safe region and the unsafe runs.
const FIGURES_PER_PAIR: usize = 3;
/// On the same noise, counts that differ by this much differ really. An edit that is no worse moves
/// events both ways, and five that all go one way have a chance of 1 in 32.
const TELLING_DIFFERENCE: u64 = 5;
/// Student's law is all but normal from here on, and its tail is hard to compute much further out.
const MOST_DEGREES_OF_FREEDOM: f64 = 1000.0;

/// What a test says of a difference.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Real,
    Chance,
    /// The results do not show how much the figure varies by chance.
    Untestable,
}

impl Evidence {
    pub fn real_if(is_real: bool) -> Self {
        if is_real { Self::Real } else { Self::Chance }
    }
}

/// A mean over independent trials or runs.
pub(super) struct Sample<'a> {
    pub mean: f64,
    pub standard_error: f64,
    /// The number of values that the error was estimated from.
    pub size: u64,
    /// The means of its runs, or of its batches of trials. It is empty if they were not saved.
    pub parts: &'a [f64],
}

impl<'a> Sample<'a> {
    pub fn of_parts(mean: f64, parts: &'a [f64]) -> Self {
        let standard_error = parts.iter().copied().collect::<Band>().standard_error();
        Self { mean, standard_error, size: parts.len() as u64, parts }
    }

    /// The rises from each part to the same part of `new`, as a `Band`, which has their mean, range
    /// and standard error. It is `None` unless both samples have equally many parts.
    pub fn rises_to(&self, new: &Self) -> Option<Band> {
        if self.parts.is_empty() || self.parts.len() != new.parts.len() {
            return None;
        }
        Some(new.parts.iter().zip(self.parts).map(|(new, old)| new - old).collect())
    }
}

/// So many `events` in so many `trials`.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub events: u64,
    pub trials: u64,
}

impl Count {
    pub fn rate(self) -> f64 {
        self.events as f64 / self.trials as f64
    }
}

/// How many figures share the false-alarm rate of a whole comparison.
#[derive(Clone, Copy)]
pub(super) struct Multiplicity {
    /// The bounds, in all settings, that both results have.
    pub pairs: usize,
    /// Those among them whose regret is not the same.
    pub moved_regrets: usize,
}

impl Multiplicity {
    pub fn test(self, same_noise: bool) -> Test {
        Test { alpha: FALSE_ALARM_RATE, same_noise }.shared_by(FIGURES_PER_PAIR * self.pairs)
    }

    /// On the same noise, an unchanged bound repeats its regret exactly. So only the regrets that
    /// moved share the false-alarm rate. It is doubled, since `alpha` counts both directions and
    /// only a rise is an alarm.
    pub fn test_of_regret(self, same_noise: bool) -> Test {
        if !same_noise {
            return self.test(same_noise);
        }
        Test { alpha: 2.0 * FALSE_ALARM_RATE, same_noise }.shared_by(self.moved_regrets)
    }
}

/// How two results are compared.
#[derive(Clone, Copy)]
pub(super) struct Test {
    /// The probability of taking chance for a real change of one figure, in either direction.
    alpha: f64,
    /// Whether both have the same seed and number of trials.
    pub same_noise: bool,
}

impl Test {
    /// The test for each of so many figures, which together keep this one's error rate.
    pub fn shared_by(self, figures: usize) -> Self {
        Self { alpha: self.alpha / figures.max(1) as f64, ..self }
    }

    /// Student's test. On the same noise it is paired, so that most of the noise cancels.
    pub fn of_means(self, old: &Sample<'_>, new: &Sample<'_>) -> Evidence {
        let error = match old.rises_to(new) {
            Some(rises) if self.same_noise => rises.standard_error(),
            _ => old.standard_error.hypot(new.standard_error),
        };
        let degrees_of_freedom = MOST_DEGREES_OF_FREEDOM.min(old.size.min(new.size) as f64 - 1.0);
        let Ok(student) = StudentsT::new(0.0, 1.0, degrees_of_freedom) else {
            // A single value shows no spread. On the same noise, any difference is real all the same.
            return if self.same_noise { Evidence::Real } else { Evidence::Untestable };
        };
        let statistic = (new.mean - old.mean).abs() / error;
        Evidence::real_if(statistic > 0.0 && student.sf(statistic) < self.alpha / 2.0)
    }

    /// Whether two counts show different rates. If the rates are equal, the new result's share of all
    /// events should match its share of the trials. That binomial test is conservative at any count.
    ///
    /// On the same noise, an unchanged bound gives the same count. So a change from or to no events
    /// is real, and so is one of `TELLING_DIFFERENCE` or more.
    pub fn of_counts(self, old: Count, new: Count) -> Result<Evidence> {
        if old.events.max(new.events) == 0 {
            return Ok(Evidence::Chance);
        }
        let one_has_none = old.events.min(new.events) == 0;
        let are_far_apart = old.events.abs_diff(new.events) >= TELLING_DIFFERENCE;
        if self.same_noise && (one_has_none || are_far_apart) {
            return Ok(Evidence::Real);
        }
        let share_of_trials = new.trials as f64 / (old.trials as f64 + new.trials as f64);
        let all_events = old.events.saturating_add(new.events);
        let share_of_events = clopper_pearson(new.events, all_events, self.alpha)?;
        Ok(Evidence::real_if(!share_of_events.contains(share_of_trials)))
    }
}

//! A random search for the setting of an attack in which a bound does worst.
//!
//! A miss rate is flat at 0 over most settings, so the search maximises the *critical factor*: the
//! largest factor on the half-width at which a setting still refutes the bound. From 1 up, the bound
//! itself is refuted. Testing a setting against the record takes one miss rate, and only a new record
//! needs a bisection.
//!
//! A budget is given as a number of miss rates (`rates`), and spent in calls of the bound.
//!
//! A `Key` names one parameter of a setting, and the *free* ones are those that may move. They are
//! *redrawn* from their ranges, or *nudged* by a random factor (`settings.rs`). A setting with
//! *zero bias* has the truth 0 and a negligible bias, so it tests the noise term alone.

use rand::RngExt;

use super::log::Log;
use super::within::project;
use crate::base::numeric::{Stream, bisect};
use crate::suite::check::refute::confirm::EXACT_MARGIN;
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Rate, Setting};
use crate::{Error, Result};

/// The range of critical factors that are told apart.
const LEAST_FACTOR: f64 = 1e-4;
pub(crate) const LARGEST_FACTOR: f64 = 1e3;
/// A record must be beaten by this share.
const RESOLUTION: f64 = 2e-4;
/// Far from 1 the last digits do not matter. There a factor's logarithm is found to one part in so many.
const PARTS_OF_LOGARITHM: f64 = 50.0;
/// The highest miss rate must be beaten by this factor, so that the search does not drift on a plateau.
const LEAST_GAIN: f64 = 1.001;

/// What a miss rate costs beside its calls of the bound.
const OVERHEAD: u64 = 16;
/// What it costs on average, with those calls.
const USUAL_COST: u64 = 20;
/// The calls of one rate count up to this, or the dear attacks would try too few settings.
const MOST_CALLS_COUNTED: u64 = 100;
/// The cost of failing to meet the side conditions.
const UNMET_COST: u64 = 40;
/// The same, while no setting has met them yet. The range of δ of this search may lie wholly
/// outside them, and the higher cost then ends the search early.
const NEVER_MET_COST: u64 = 400;
/// The share of settings that are drawn afresh, in the first third of a search and after it.
const EARLY_REDRAWN: f64 = 0.9;
const LATE_REDRAWN: f64 = 0.15;

/// How many times δ a miss rate must be to count as a refutation, for each kind of [`Rate`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Margin {
    pub exact: f64,
    pub estimate: f64,
}

impl Margin {
    /// An estimate must be far enough above δ for trials to confirm it.
    pub const LEAST: Self = Self { exact: EXACT_MARGIN, estimate: 1.15 };

    pub fn is_met(self, rate: Rate, setting: &Setting) -> bool {
        let margin = if matches!(rate, Rate::Exact(_)) { self.exact } else { self.estimate };
        rate.value() > margin * setting[Delta]
    }
}

/// The setting with the largest critical factor that a search found.
pub(crate) struct Tightest {
    pub setting: Setting,
    /// It is 0 if not even the least factor was refuted.
    pub critical_factor: f64,
}

impl Tightest {
    pub fn refutes(&self) -> bool {
        self.critical_factor >= 1.0
    }
}

/// A setting with the miss rate of the bound as it is.
pub(crate) struct RatedSetting {
    pub setting: Setting,
    pub rate: Rate,
}

impl RatedSetting {
    /// The miss rate over δ.
    pub fn ratio(&self) -> f64 {
        self.rate.value() / self.setting[Delta]
    }
}

/// The result of one search.
pub(crate) struct Optimum {
    pub log: Log,
    pub tightest: Tightest,
    /// The setting with the highest miss rate over δ, if any could be tried.
    pub closest: Option<RatedSetting>,
}

pub(crate) struct RandomSearch<'a> {
    check: &'a Check,
    attack: &'a dyn Attack,
    stream: Stream,
    /// The work so far: the overhead of each rate, and its calls of the bound.
    spent: u64,
    log: Log,
}

impl<'a> RandomSearch<'a> {
    pub fn new(check: &'a Check, attack: &'a dyn Attack, purpose: Use) -> Self {
        Self { check, attack, stream: purpose.stream(check.seed), spent: 0, log: Log::default() }
    }

    /// Raises the critical factor within the ranges of `start`, and then the miss rate for a quarter
    /// as long. With zero bias the factor goes on past 1, since it then measures the slack.
    pub fn explore(mut self, start: &Setting, rates: u64) -> Optimum {
        let free = start.free_keys();
        let enough = if start.has_zero_bias() { LARGEST_FACTOR } else { 1.0 };
        let tightest = self.maximise(start, &free, Margin::LEAST, enough, rates);
        let closest = self.raise_miss_rate(&tightest.setting, &free, USUAL_COST * rates / 4);
        Optimum { log: self.log, tightest, closest }
    }

    /// Varies the `free` parameters for about so many rates, or until the bound itself is refuted.
    pub fn seek_refutation(
        &mut self,
        start: &Setting,
        free: &[Key],
        margin: Margin,
        rates: u64,
    ) -> Tightest {
        self.maximise(start, free, margin, 1.0, rates)
    }

    /// Whether the setting refutes the bound, with this factor on its half-width.
    pub fn refutes(&mut self, setting: &Setting, factor: f64, margin: Margin) -> bool {
        self.rate(setting, factor).is_some_and(|rate| margin.is_met(rate, setting))
    }

    /// Ends early once the critical factor is `enough`.
    fn maximise(
        &mut self,
        start: &Setting,
        free: &[Key],
        margin: Margin,
        enough: f64,
        rates: u64,
    ) -> Tightest {
        let budget = USUAL_COST * rates;
        let end_of_early_part = self.spent + budget / 3;
        let end = self.spent + budget;

        let mut best = start.clone();
        let mut record = 0.0;
        let mut next = start.clone();
        while self.spent < end && record < enough {
            self.log.tried += 1;
            next = self.within_conditions(next, free);
            let needed = factor_to_beat(record);
            match self.rate(&next, needed) {
                Some(rate) if margin.is_met(rate, &next) => {
                    record = self.critical_factor(&next, needed, enough, margin);
                    best = next;
                }
                // Until something is refuted, any setting that the bound accepts is a better start.
                Some(_) if record == 0.0 => best = next,
                _ if self.log.has_fatal_fault() => break,
                _ => {}
            }
            let is_early = self.spent < end_of_early_part || record == 0.0;
            let share_redrawn = if is_early { EARLY_REDRAWN } else { LATE_REDRAWN };
            next = if self.stream.random_bool(share_redrawn) {
                best.redrawn(free, &mut self.stream)
            } else {
                best.nudged(free, &mut self.stream)
            };
        }
        Tightest { setting: best, critical_factor: record }
    }

    /// Nudges `start` towards a higher miss rate over δ, unless it has no rate itself.
    fn raise_miss_rate(
        &mut self,
        start: &Setting,
        free: &[Key],
        budget: u64,
    ) -> Option<RatedSetting> {
        let mut best = RatedSetting { rate: self.rate(start, 1.0)?, setting: start.clone() };
        let end = self.spent + budget;
        while self.spent < end {
            let next = best.setting.nudged(free, &mut self.stream);
            let next = self.within_conditions(next, free);
            // The rate at which `next`, with its own δ, has the same rate over δ as `best`.
            let to_beat = best.rate.value() * next[Delta] / best.setting[Delta];
            self.log.tried += 1;
            if let Some(rate) = self.rate(&next, 1.0)
                && rate.value() > LEAST_GAIN * to_beat
            {
                best = RatedSetting { setting: next, rate };
            }
        }
        Some(best)
    }

    /// From a factor that is `refuted`, up by growing steps to at most `most`, and back by bisection.
    fn critical_factor(
        &mut self,
        setting: &Setting,
        refuted: f64,
        most: f64,
        margin: Margin,
    ) -> f64 {
        let mut low = refuted;
        // The first step is half as long as the distance from 1, in the logarithm.
        let mut log_step = (refuted.ln().abs() / 2.0).max(4.0 * RESOLUTION);
        let high = loop {
            // No step jumps over 1, where the verdict changes.
            let limit = if low < 1.0 { 1.0 } else { most };
            let next = (low * log_step.exp()).min(limit);
            if low >= most || !self.refutes(setting, next, margin) {
                break next;
            }
            low = next;
            log_step *= 2.0;
        };
        let [critical, _] =
            bisect([low, high], middle_factor, |factor| self.refutes(setting, factor, margin));
        critical
    }

    /// The miss rate at this factor on the half-width. If there is none, the log says why.
    fn rate(&mut self, setting: &Setting, factor: f64) -> Option<Rate> {
        self.spent += OVERHEAD;
        let bound = &self.check.bound;
        // The claim says nothing of a setting that does not surely meet its side conditions.
        if !self.check.admits(self.attack, setting) {
            let reason = || Error::condition(bound.name(), "has side conditions that it breaks");
            self.log.note_refusal(reason);
            return None;
        }
        let rate = match self.ask_attack(setting, factor) {
            // A closed form is exact only for a linear bound.
            Ok(Rate::Exact(rate)) if !bound.is_linear() => Rate::Estimate(rate),
            Ok(rate) => rate,
            Err(error) => {
                self.log.note_error(error, self.attack, setting);
                return None;
            }
        };
        // This also leaves out NaN.
        if rate.value() >= 0.0 { Some(rate) } else { None }
    }

    /// The attack's miss rate for the *target*, which is the bound in this setting with its
    /// half-width times `factor`. The calls of the bound are charged to the budget.
    fn ask_attack(&mut self, setting: &Setting, factor: f64) -> Result<Rate> {
        let target = self.check.target(self.attack, setting, factor)?;
        let rate = self.attack.rate(&target)?;
        self.spent += target.calls().min(MOST_CALLS_COUNTED);
        Ok(rate)
    }

    /// The setting with its `free` parameters moved into the side conditions, as far as they can be.
    fn within_conditions(&mut self, mut setting: Setting, free: &[Key]) -> Setting {
        let Self { check, attack, .. } = *self;
        if check.conditions.relations.is_empty() {
            return setting;
        }
        let mut ranges = Vec::from_iter(free.iter().map(|&key| (key, setting.widest(key))));
        let wants_every_symbol = false;
        let quantities = |setting: &Setting| check.quantities(attack, setting, wants_every_symbol);
        // `project` changes the setting, and says whether it now meets the conditions.
        if !project(&mut setting, &mut ranges, &check.conditions, &quantities, &mut self.stream) {
            // The present setting is counted as tried, but not yet as refused.
            let is_never_met = self.log.refused + 1 >= self.log.tried;
            self.spent += if is_never_met { NEVER_MET_COST } else { UNMET_COST };
        }
        setting
    }
}

/// The factor at which a setting must refute to be a new record. Reaching 1 always counts.
fn factor_to_beat(record: f64) -> f64 {
    let raised = (record * (1.0 + RESOLUTION)).max(LEAST_FACTOR);
    if record < 1.0 { raised.min(1.0) } else { raised }
}

/// The geometric mean of two factors, unless they are close enough.
fn middle_factor(low: f64, high: f64) -> Option<f64> {
    let resolution = RESOLUTION.max(low.ln().abs() / PARTS_OF_LOGARITHM);
    ((high / low).ln() > resolution).then(|| (low * high).sqrt())
}

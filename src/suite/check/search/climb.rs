//! A random search for the setting in which a bound does worst.
//!
//! A miss rate is flat at 0 over most settings, so the search maximises the critical factor: the
//! largest factor on the half-width at which a setting still refutes the bound. Testing a setting
//! against the record costs one rate, and only a new record needs a bisection.

use rand::RngExt;

use super::within::project;
use crate::Error;
use crate::base::numeric::{Stream, bisect};
use crate::suite::check::refute::confirm::EXACT_MARGIN;
use crate::suite::check::refute::setting::Key::{self, *};
use crate::suite::check::refute::target::NO_WEIGHTS;
use crate::suite::check::streams::Use;
use crate::suite::check::{Attack, Check, Rate, Setting};

/// The range of critical factors that are told apart.
const LEAST_FACTOR: f64 = 1e-4;
pub(crate) const LARGEST_FACTOR: f64 = 1e3;
/// A record must be beaten by this share.
const RESOLUTION: f64 = 2e-4;

/// Budgets count calls of the bound. A rate costs this much beside its calls, and this on average.
const OVERHEAD: u64 = 16;
const USUAL_COST: u64 = 20;
/// The calls of one rate count up to this, or the dear attacks would try too few settings.
const MOST_CALLS_COUNTED: u64 = 100;
/// The cost of failing to meet the side conditions. It is higher until a setting has met them, since
/// a band of δ may lie wholly outside, and should not take long to find that.
const UNMET_COST: u64 = 40;
const NEVER_MET_COST: u64 = 400;
/// The share of settings that are drawn afresh, in the first third of a climb and after it.
const EARLY_REDRAWN: f64 = 0.9;
const LATE_REDRAWN: f64 = 0.15;

/// How many times δ a rate must be to count as a refutation.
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

/// A setting in which the bound has no proper interval.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub setting: Setting,
    pub error: Error,
    /// Whether it takes δ > ½. Many slips fail only there, and a counterexample says more.
    pub needs_large_delta: bool,
}

/// What one search has met on its way.
#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    pub tried: u64,
    pub refused: u64,
    pub refusal: Option<Error>,
    pub fault: Option<Fault>,
    /// Whether the bound had no proper interval at D = 0, as with ln(D).
    pub needs_data: bool,
    /// The same where there are data, but q = 0.
    pub needs_weights: bool,
}

pub(crate) struct RandomSearch<'a> {
    check: &'a Check,
    attack: &'a dyn Attack,
    stream: Stream,
    /// The work so far: the overhead of each rate, and its calls of the bound.
    spent: u64,
    pub log: Log,
}

/// The result of one search.
pub(crate) struct Optimum {
    pub log: Log,
    /// The setting with the largest critical factor, and that factor.
    pub tightest: (Setting, f64),
    /// The setting with the highest miss rate over δ, if any could be tried.
    pub closest: Option<(Setting, Rate)>,
}

impl<'a> RandomSearch<'a> {
    pub fn new(check: &'a Check, attack: &'a dyn Attack, purpose: Use) -> Self {
        Self { check, attack, stream: purpose.stream(check.seed), spent: 0, log: Log::default() }
    }

    /// The rate at this factor on the half-width, unless the bound refuses the setting or fails in it.
    pub fn rate(&mut self, setting: &Setting, factor: f64) -> Option<Rate> {
        self.spent += OVERHEAD;
        if !self.check.admits(self.attack, setting) {
            self.log.refused += 1;
            let name = self.check.bound.name();
            self.log.refusal.get_or_insert_with(|| {
                Error::condition(name, "has side conditions that it breaks")
            });
            return None;
        }
        let rate = self.check.target(self.attack, setting, factor).and_then(|target| {
            self.attack
                .rate(&target)
                .inspect(|_| self.spent += target.calls().min(MOST_CALLS_COUNTED))
        });
        match rate {
            Ok(Rate::Exact(rate)) if !self.check.bound.is_linear() => Some(Rate::Estimate(rate)),
            Ok(rate) => Some(rate),
            Err(error @ (Error::Condition { .. } | Error::Singular { .. })) => {
                self.log.refused += 1;
                self.log.needs_weights |=
                    matches!(&error, Error::Condition { reason, .. } if reason == NO_WEIGHTS);
                self.log.refusal.get_or_insert(error);
                None
            }
            Err(Error::Width { .. }) if self.attack.observations(setting) == 0.0 => {
                self.log.needs_data = true;
                None
            }
            Err(error) => {
                let needs_large_delta = setting[Delta] > 0.5;
                let known = self.log.fault.as_ref();
                if known.is_none_or(|known| known.needs_large_delta && !needs_large_delta) {
                    self.log.fault =
                        Some(Fault { setting: setting.clone(), error, needs_large_delta });
                }
                None
            }
        }
        .filter(|rate| rate.value() >= 0.0)
    }

    /// The setting with its `free` parameters moved into the side conditions, as far as they can be.
    fn within(&mut self, mut setting: Setting, free: &[Key]) -> Setting {
        let Self { check, attack, .. } = *self;
        if check.conditions.relations.is_empty() {
            return setting;
        }
        let mut free = Vec::from_iter(free.iter().map(|&key| (key, setting.widest(key))));
        let at = |setting: &Setting| check.quantities(attack, setting, false);
        if !project(&mut setting, &mut free, &check.conditions, &at, &mut self.stream) {
            let is_never_met = self.log.refused + 1 >= self.log.tried;
            self.spent += if is_never_met { NEVER_MET_COST } else { UNMET_COST };
        }
        setting
    }

    pub fn refutes(&mut self, setting: &Setting, factor: f64, margin: Margin) -> bool {
        self.rate(setting, factor).is_some_and(|rate| margin.is_met(rate, setting))
    }

    /// Searches one band of δ. With zero bias it goes on past 1, since it measures the slack.
    pub fn explore(mut self, start: &Setting, rates: u64) -> Optimum {
        let free = start.free_keys();
        let enough = if start[ZeroBias] > 0.0 { LARGEST_FACTOR } else { 1.0 };
        let tightest = self.maximise(start, &free, Margin::LEAST, enough, rates);
        let mut closest = self.rate(&tightest.0, 1.0).map(|rate| (tightest.0.clone(), rate));
        let end = self.spent + USUAL_COST * rates / 4;
        while let Some((setting, rate)) = closest.as_mut().filter(|_| self.spent < end) {
            let next = setting.nudged(&free, &mut self.stream);
            let next = self.within(next, &free);
            let to_beat = rate.value() * next[Delta] / setting[Delta];
            self.log.tried += 1;
            if let Some(higher) =
                self.rate(&next, 1.0).filter(|higher| higher.value() > 1.001 * to_beat)
            {
                (*setting, *rate) = (next, higher);
            }
        }
        Optimum { log: self.log, tightest, closest }
    }

    /// Varies the `free` parameters for about so many rates, or until the critical factor is
    /// `enough`. It draws at random first, and then mostly stays near the record.
    pub fn maximise(
        &mut self,
        start: &Setting,
        free: &[Key],
        margin: Margin,
        enough: f64,
        rates: u64,
    ) -> (Setting, f64) {
        let (first, budget) = (self.spent, USUAL_COST * rates);
        let (mut best, mut next) = (start.clone(), start.clone());
        let mut record = 0.0f64;
        while self.spent < first + budget && record < enough {
            let raised = (record * (1.0 + RESOLUTION)).max(LEAST_FACTOR);
            let needed = if record < 1.0 { raised.min(1.0) } else { raised };
            self.log.tried += 1;
            next = self.within(next, free);
            match self.rate(&next, needed) {
                Some(rate) if margin.is_met(rate, &next) => {
                    record = self.critical_factor(&next, needed, margin, enough);
                    best = next;
                }
                // Until something is refuted, any setting that the bound accepts is a better start.
                Some(_) if record == 0.0 => best = next,
                _ if self.log.fault.as_ref().is_some_and(|fault| !fault.needs_large_delta) => break,
                _ => {}
            }
            let is_early = self.spent < first + budget / 3 || record == 0.0;
            let redrawn = if is_early { EARLY_REDRAWN } else { LATE_REDRAWN };
            next = if self.stream.random_bool(redrawn) {
                best.redrawn(free, &mut self.stream)
            } else {
                best.nudged(free, &mut self.stream)
            };
        }
        (best, record)
    }

    /// From a factor that refutes, up by growing steps and back by bisection.
    fn critical_factor(&mut self, setting: &Setting, from: f64, margin: Margin, most: f64) -> f64 {
        let (mut low, mut step) = (from, (from.ln().abs() / 2.0).max(4.0 * RESOLUTION));
        let high = loop {
            let next = (low * step.exp()).min(if low < 1.0 { 1.0 } else { most });
            if low >= most || !self.refutes(setting, next, margin) {
                break next;
            }
            (low, step) = (next, 2.0 * step);
        };
        // Far from 1 the last digits do not matter.
        let middle = |low: f64, high: f64| {
            ((high / low).ln() > RESOLUTION.max(low.ln().abs() / 50.0)).then(|| (low * high).sqrt())
        };
        bisect([low, high], middle, |factor| self.refutes(setting, factor, margin))[0]
    }
}

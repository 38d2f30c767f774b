//! A *case* is one bound in one audit, ready to run trials.
//!
//! A *trial* is one draw of the noise. It is run against each *truth*, or true function, and its
//! *misses* are the intervals that do not hold that truth. `setup.rs` builds a case. This file runs
//! its trials the plain way, by calling the bound. `../family.rs` has the quicker ways.
//!
//! Where an optimizer chooses the inputs, a trial also has a *regret*: the gap between the best
//! safe value and the chosen one, summed over the steps.

mod setup;

use std::ops::Range;

use super::Counts;
use super::fixed::Fixed;
use super::redrawn::Redrawn;
use super::stepwise::Stepwise;
use super::trial::{Judge, Observer, Trial};
use crate::Result;
use crate::core::bound::Bound;
use crate::engine::strategy::PlainLoop;
use crate::suite::audit::{Audit, Replay};

pub(in crate::suite::audit) struct Case {
    /// The bound with its problem, and the rule for a miss.
    pub judge: Judge,
    engine: Engine,
    /// The number of truths under which an optimizer's `safe_action` is unsafe.
    pub unsafe_fallbacks: usize,
    /// A typical width of an interval. Widths are summed in this unit.
    pub width_unit: f64,
    /// The unit in which regrets are summed. There are regrets only where an optimizer chooses.
    pub regret_unit: Option<f64>,
    /// The number of observations in one trial.
    pub observations: usize,
    truths: TruthsFaced,
}

/// What runs a trial. The kind of design decides.
enum Engine {
    /// One design for all trials.
    Fixed(Box<Fixed>),
    /// A random design for each trial.
    Redrawn(Redrawn),
    /// One observation at a time.
    Stepwise(Box<Stepwise>),
}

/// The true functions that each trial is run against.
#[derive(Clone, Copy)]
enum TruthsFaced {
    /// So many functions, each of which is judged at all candidates.
    Common(usize),
    /// Each candidate is judged under the function that is worst for it. The counts treat all of
    /// these functions together as one truth.
    OnePerCandidate,
}

impl TruthsFaced {
    /// The numbers of the functions to run.
    fn functions(self, audit: &Audit) -> Range<usize> {
        match self {
            Self::Common(count) => 0..count,
            Self::OnePerCandidate => 0..audit.candidates.len(),
        }
    }

    /// How many truths the counts tell apart.
    fn counted(self) -> usize {
        match self {
            Self::Common(count) => count,
            Self::OnePerCandidate => 1,
        }
    }

    /// The truth under which the misses of this `function` are counted.
    fn counted_under(self, function: usize) -> usize {
        match self {
            Self::Common(_) => function,
            Self::OnePerCandidate => 0,
        }
    }
}

impl Case {
    /// The engine, if it is the one for a fixed design.
    pub fn fixed(&self) -> Option<&Fixed> {
        if let Engine::Fixed(fixed) = &self.engine { Some(fixed) } else { None }
    }

    /// The engine, if it is the one for a redrawn design.
    pub fn redrawn(&self) -> Option<&Redrawn> {
        if let Engine::Redrawn(redrawn) = &self.engine { Some(redrawn) } else { None }
    }

    pub fn bound(&self) -> &dyn Bound {
        self.judge.predictor().bound()
    }

    /// The counts before any trial.
    pub fn blank_counts(&self) -> Counts {
        let candidates = self.judge.predictor().candidates().len();
        let mut counts = Counts::new(self.truths.counted(), candidates);
        if self.regret_unit.is_some() {
            counts = counts.with_regrets();
        }
        // A linear bound on a fixed design has the same widths in every trial.
        let has_fixed_widths = self.fixed().is_some_and(|fixed| fixed.linear.is_some());
        if !has_fixed_widths {
            counts = counts.with_width_parts();
        }
        counts
    }

    /// Runs these `trials` against each truth, and adds what happens to the `counts`.
    pub fn count(&self, audit: &Audit, trials: Range<u64>, counts: &mut Counts) -> Result<()> {
        let mut spare_loop = None;
        let mut regrets = Vec::new();
        for index in trials {
            let trial = Trial::new(audit, index, self.observations);
            regrets.clear();
            for function in self.truths.functions(audit) {
                let truth = self.truths.counted_under(function);
                // The counter enters the misses and widths of this run into the `counts`.
                let mut counter = counts.counter_for(truth, index, self.width_unit);
                let regret = self.run(function, &trial, &mut spare_loop, &mut counter)?;
                regrets.push(regret);
            }
            if let Some(unit) = self.regret_unit {
                counts.add_regret(index, &regrets, unit);
            }
        }
        Ok(())
    }

    /// Runs trial number `index` again. Gives its data and misses under each truth that it missed.
    pub fn replay(&self, audit: &Audit, index: u64) -> Result<Vec<Replay>> {
        let trial = Trial::new(audit, index, self.observations);
        let mut replays = Vec::new();
        for function in self.truths.functions(audit) {
            let mut replay = Replay {
                bound: self.bound().name().to_owned(),
                truth: function,
                inputs: Vec::new(),
                readings: Vec::new(),
                misses: Vec::new(),
            };
            self.run(function, &trial, &mut None, &mut replay)?;
            if !replay.misses.is_empty() {
                replays.push(replay);
            }
        }
        Ok(replays)
    }

    /// Runs one trial against one true function, and tells the `observer` what happens. Gives the
    /// regret, which is 0 unless an optimizer chooses.
    ///
    /// The stepwise engine needs a loop of observing and choosing. It leaves that in `spare_loop`,
    /// so that the next trial need not allocate another.
    fn run(
        &self,
        function: usize,
        trial: &Trial,
        spare_loop: &mut Option<PlainLoop>,
        observer: &mut impl Observer,
    ) -> Result<f64> {
        match &self.engine {
            Engine::Fixed(fixed) => {
                fixed.run(&self.judge, function, trial, observer)?;
                Ok(0.0)
            }
            Engine::Redrawn(redrawn) => {
                redrawn.run(&self.judge, function, trial, observer)?;
                Ok(0.0)
            }
            Engine::Stepwise(stepwise) => {
                let plain_loop = spare_loop.get_or_insert_with(|| stepwise.fresh.clone());
                stepwise.run(&self.judge, plain_loop, function, trial, observer)
            }
        }
    }
}

//! All runs of the paper's experiment, for each of its bounds.
//!
//! A contender is one bound's version of the problem (`contender.rs`). Its runs add up to its [`Curves`].
//!
//! The *cubic* is the experiment's unknown function g. The *allowance* is how far it may be from a
//! function of norm B. A `PlainLoop` holds the regression of one run, and chooses its actions.

use std::sync::{Mutex, PoisonError};

use super::contender::Contender;
use super::example::DELTA;
use super::{Curves, Experiment, Probe, ProbeDesign};
use crate::Result;
use crate::base::numeric::in_parallel;
use crate::core::bound::{Bound, Fiedler, NoiseClass, Wiener};
use crate::engine::norm::{Admissible, admissible_near};
use crate::engine::predict::{confirm_answers, is_code};
use crate::engine::strategy::{PlainLoop, Problem};

/// A probe (`probe.rs`) has this many readings at most. It then costs about as much as one run.
const PROBE_READINGS: usize = 30;
/// A *wave* is the runs that go in parallel before their results are added. It has about so many
/// steps in all, which bounds the memory for their records.
const STEPS_PER_WAVE: usize = 1_000_000;

/// The results of an [`Experiment`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reproduction {
    /// One entry for each bound, in order.
    pub curves: Vec<Curves>,
    /// β_WK of Table I.
    pub beta_wiener: f64,
    /// β₂ of Table I at each step.
    pub beta_2: Vec<f64>,
}

impl Experiment {
    /// Runs the experiment, in parallel over runs.
    pub fn run(&self) -> Result<Reproduction> {
        self.run_with_progress(|| {})
    }

    /// The same, calling `finished` after each run of each bound. It counts runs, not shares of the work.
    pub fn run_with_progress(&self, finished: impl Fn() + Sync) -> Result<Reproduction> {
        let usual = self.example().problem()?;
        let mut contenders = Vec::new();
        for bound in &self.bounds {
            contenders.push(self.contender(&usual, bound)?);
        }
        let outside_model_because = cubic_is_outside_model_because(&usual);

        let mut all_curves = Vec::new();
        for (bound, contender) in self.bounds.iter().zip(contenders) {
            let mut curves = self.curves(bound.name(), contender, &finished)?;
            curves.not_promised_because =
                claim_falls_short_because(&**bound).or(outside_model_because);
            all_curves.push(curves);
        }
        for bound in &self.bounds {
            // This fails if an outside program's answers were out of step with its calls.
            confirm_answers(&**bound)?;
        }
        Ok(Reproduction {
            curves: all_curves,
            beta_wiener: Wiener::beta(DELTA),
            beta_2: (1..=self.steps)
                .map(|observations| Fiedler::beta(observations, DELTA))
                .collect(),
        })
    }

    /// All runs of one bound. They are added in their own order, so the threads do not affect the sums.
    fn curves(
        &self,
        name: &str,
        contender: Contender,
        finished: &(impl Fn() + Sync),
    ) -> Result<Curves> {
        let pool = LoopPool::new(&contender.problem, self.readings_per_run())?;
        let mut curves = Curves::blank(name, self.steps);
        curves.adaptation = contender.adaptation.clone();
        curves.probe_width = self.probe_width(&contender)?;

        let perform = |run: usize| {
            let mut plain_loop = pool.take();
            let rounds = self.run_once(&contender, &mut plain_loop, run, self.steps);
            pool.give_back(plain_loop);
            rounds.inspect(|_| finished())
        };
        let wave = self.runs_per_wave(&contender);
        for first in (0..self.runs).step_by(wave) {
            let runs = wave.min(self.runs - first);
            for rounds in in_parallel(runs, |index| perform(first + index)) {
                curves.add_run(&rounds?, self.preset.floor());
            }
        }
        Ok(curves)
    }

    /// How many runs go in parallel before their results are added.
    fn runs_per_wave(&self, contender: &Contender) -> usize {
        // A bound that is an outside program answers one call at a time.
        if is_code(contender.predictor().bound()) {
            return 1;
        }
        (STEPS_PER_WAVE / self.steps).max(rayon::current_num_threads())
    }

    /// The bound's mean width on data that are the same for all bounds, in the units of g.
    fn probe_width(&self, contender: &Contender) -> Result<Option<f64>> {
        let observations = PROBE_READINGS.min(self.readings_per_run());
        let design = ProbeDesign { inputs: None, observations, looks_early: false };
        let probe = Probe::of(contender.predictor(), &design)?;
        let width = probe.and_then(|probe| probe.last_width);
        Ok(width.map(|width| contender.unit * width))
    }
}

/// Why the bound's guarantee does not cover an optimizer under Gaussian noise, if it does not.
fn claim_falls_short_because(bound: &dyn Bound) -> Option<&'static str> {
    let Some(claim) = bound.guarantee() else { return Some("it claims nothing") };
    if !claim.noise.includes(NoiseClass::Gaussian) {
        Some("its claim is not for Gaussian noise")
    } else if !claim.covers_optimization() {
        Some("its claim is not for all steps of an optimizer")
    } else {
        None
    }
}

/// Why the cubic breaks the assumptions of the problem's model, if it does.
fn cubic_is_outside_model_because(problem: &Problem) -> Option<&'static str> {
    let model = problem.predictors[0].model();
    let candidates = problem.candidates();
    let values: Vec<f64> = candidates.iter().map(|x| Experiment::truth(x[0])).collect();
    // Look for a function of norm B within the allowance of these values, which are exact.
    let no_rounding = vec![0.0; candidates.len()];
    match admissible_near(model, candidates, &values, &no_rounding, model.allowance()) {
        Admissible::Found(_) => None,
        _ => Some("the cubic is further than the allowance from any function of norm B"),
    }
}

/// A run that is done hands its loop on to a later one, so that the memory is used again.
struct LoopPool {
    fresh: PlainLoop,
    spare: Mutex<Vec<PlainLoop>>,
}

impl LoopPool {
    /// For runs of so many `readings`. It refuses runs that would outgrow the memory.
    fn new(problem: &Problem, readings: usize) -> Result<Self> {
        let mut fresh = PlainLoop::new(problem)?;
        // The only output's tracker checks the memory for such a run, and then prepares for it.
        fresh.trackers[0].admit(readings)?;
        fresh.trackers[0].expect(readings);
        Ok(Self { fresh, spare: Mutex::default() })
    }

    fn take(&self) -> PlainLoop {
        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        spare.unwrap_or_else(|| self.fresh.clone())
    }

    fn give_back(&self, used: PlainLoop) {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner).push(used);
    }
}

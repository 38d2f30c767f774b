//! All runs of the paper's experiment, summed up.

use std::sync::{Mutex, PoisonError};

use super::experiment::{CANDIDATES, Contender, DELTA, EDGE, Step};
use super::{Experiment, Probe, ProbeDesign};
use crate::Result;
use crate::base::numeric::{Band, in_parallel};
use crate::core::bound::{Fiedler, NoiseClass, Wiener};
use crate::engine::norm::{Admissible, admissible_near};
use crate::engine::predict::{confirm_answers, is_code};
use crate::engine::strategy::PlainLoop;

/// A probe has this many readings at most. It then costs about as much as one run.
const PROBE_READINGS: usize = 30;

/// One bound's results. Each curve has one entry for each step, from step 1.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Curves {
    /// The bound's name.
    pub bound: String,
    /// What was changed in the paper's model to meet the bound's conditions.
    pub adaptation: Option<String>,
    /// Why its guarantee does not cover these runs, if it does not.
    pub not_promised_because: Option<&'static str>,
    /// The cumulative regret.
    pub regret: Vec<Band>,
    /// The length of the certified region, out of 10.
    pub safe_size: Vec<Band>,
    /// √(Λ + 2L), which is β₁ of Table I, for the inputs that this bound chose.
    pub beta_1: Vec<Band>,
    /// The half-width of the interval at the action.
    pub half_width: Vec<Band>,
    /// The last cumulative regret of each run.
    pub regret_by_run: Vec<f64>,
    /// The steps, over all runs, whose action was unsafe.
    pub violations: u64,
    /// The runs with such a step.
    pub unsafe_runs: u64,
    /// The mean width on data that are the same for all bounds. A random width has none.
    pub probe_width: Option<f64>,
}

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
        let usual = self.problem(1.0, None)?;
        let contenders = self.bounds.iter().map(|bound| self.contender(&usual, bound));
        let pairs = self.bounds.iter().zip(contenders.collect::<Result<Vec<_>>>()?);
        let (model, x) = (usual.predictors[0].model(), usual.candidates());
        let values = Vec::from_iter(x.iter().map(|x| Self::truth(x[0])));
        let cubic = admissible_near(model, x, &values, &vec![0.0; x.len()], model.allowance());
        let is_within_model = matches!(cubic, Admissible::Found(_));
        let curves = pairs.map(|(bound, contender)| {
            let not_promised_because = match bound.guarantee() {
                None => Some("it claims nothing"),
                Some(own) if !own.noise.includes(NoiseClass::Gaussian) => {
                    Some("its claim is not for Gaussian noise")
                }
                Some(own) if !own.covers_optimization() => {
                    Some("its claim is not for all steps of an optimizer")
                }
                _ if !is_within_model => {
                    Some("the cubic is further than the allowance from any function of norm B")
                }
                _ => None,
            };
            Ok(Curves { not_promised_because, ..self.curves(bound.name(), contender, &finished)? })
        });
        let curves = curves.collect::<Result<_>>()?;
        self.bounds.iter().try_for_each(|bound| confirm_answers(&**bound))?;
        Ok(Reproduction {
            curves,
            beta_wiener: Wiener::beta(DELTA),
            beta_2: (1..=self.steps)
                .map(|observations| Fiedler::beta(observations, DELTA))
                .collect(),
        })
    }

    fn curves(
        &self,
        name: &str,
        contender: Contender,
        finished: &(impl Fn() + Sync),
    ) -> Result<Curves> {
        let mut fresh = PlainLoop::new(&contender.problem)?;
        fresh.trackers[0].admit(self.steps + 1)?;
        fresh.trackers[0].expect(self.steps + 1);
        let observations = PROBE_READINGS.min(self.steps + 1);
        let design = ProbeDesign { inputs: None, observations, looks_early: false };
        let probe = Probe::of(&contender.problem.predictors[0], &design)?;
        let blank = vec![Band::default(); self.steps];
        let mut curves = Curves {
            bound: name.to_owned(),
            adaptation: contender.adaptation.clone(),
            not_promised_because: None,
            regret: blank.clone(),
            safe_size: blank.clone(),
            half_width: blank.clone(),
            beta_1: blank,
            regret_by_run: Vec::new(),
            violations: 0,
            unsafe_runs: 0,
            probe_width: probe.and_then(|probe| Some(contender.unit * probe.last_width?)),
        };
        // Runs are added in their own order, a wave at a time to bound memory. One that is done
        // hands on its optimizer, so that the memory is used again.
        let spare = Mutex::new(Vec::new());
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        let run = |run: usize| {
            let mut optimizer = spare().pop().unwrap_or_else(|| fresh.clone());
            let steps = self.run_once(&contender, &mut optimizer, run, self.steps);
            spare().push(optimizer);
            steps.inspect(|_| finished())
        };
        let wave = (1_000_000 / self.steps).max(rayon::current_num_threads());
        let wave = if is_code(contender.problem.predictors[0].bound()) { 1 } else { wave };
        for first in (0..self.runs).step_by(wave) {
            for steps in in_parallel(wave.min(self.runs - first), |index| run(first + index)) {
                curves.add(&steps?[1..], self.preset.floor());
            }
        }
        Ok(curves)
    }
}

impl Curves {
    fn add(&mut self, steps: &[Step], floor: f64) {
        let (mut regret, optimum) = (0.0, Experiment::optimum());
        for (index, step) in steps.iter().enumerate() {
            regret += optimum - Experiment::truth(step.x);
            self.regret[index].add(regret);
            self.safe_size[index].add(2.0 * EDGE * step.safe_candidates as f64 / CANDIDATES as f64);
            self.half_width[index].add(step.half_width);
            self.beta_1[index].add((step.log_det - 2.0 * DELTA.ln()).sqrt());
        }
        let violations =
            steps.iter().filter(|step| Experiment::truth(step.x) < floor).count() as u64;
        self.violations += violations;
        self.unsafe_runs += violations.min(1);
        self.regret_by_run.push(regret);
    }
}

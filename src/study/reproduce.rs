//! `wkr reproduce`: runs the experiment of the paper's Section V, and sums each bound up at the
//! last step. A bound's **curves** are its regret and safe region at every step, over all runs.
//!
//! The **cubic** is the unknown function g of that experiment. It is not in the kernel's RKHS, so a
//! guarantee needs an **allowance**: how far g may be from a function of norm B. A bound is
//! **promised** if its guarantee covers the run. `suite/simulate` does the runs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::claim::Claim;
use super::failure::{Result, refuse};
use super::file::BoundFile;
use super::gate;
use super::given::GivenBound;
use super::log::Log;
use super::progress::{Meter, stoppable};
use super::result::{Header, Kind};
use crate::bound::{self, AbbasiYadkori, Bound, Fiedler, Mixture, Wiener};
use crate::optimize::Strategy;
use crate::simulate::{Band, Curves, Experiment, Preset, Reproduction};

/// The size of the experiment in Section V.
const PAPER_RUNS: usize = 100;
const PAPER_STEPS: usize = 100;

/// The name of the further curve whose every assumption is true.
const GUARANTEED: &str = "guaranteed";
/// The cubic is within this allowance of a function of this norm.
/// `proofs-checks/guaranteed.rs` verifies that.
const GUARANTEED_ALLOWANCE: f64 = 0.09;
const GUARANTEED_NORM: f64 = 3.0;

/// What to run. Start from `default()`, which is the paper's experiment.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reproduce {
    /// Which values to take for the constants on which the paper's text and its code differ.
    pub preset: Preset,
    /// Monte Carlo runs.
    pub runs: usize,
    /// Steps of each.
    pub steps: usize,
    /// The seed of the noise.
    pub seed: u64,
    /// The bounds to compare.
    #[serde(skip)]
    pub bounds: Vec<GivenBound>,
    /// How the next action is chosen.
    pub strategy: Strategy,
    /// How far the cubic may be from a function of norm B.
    pub allowance: f64,
    /// Adds a curve `guaranteed`, whose every assumption is true: `mixture` with `safe-greedy` and
    /// the allowance 0.09.
    pub guaranteed: bool,
}

impl Default for Reproduce {
    fn default() -> Self {
        let built_in = |bound: Arc<dyn Bound>| {
            let mut given = GivenBound::from(bound);
            // `from` marks a bound as the user's own. With its bare name it counts as built in.
            given.given = given.bound.name().to_owned();
            given
        };
        Self {
            preset: Preset::Paper,
            runs: PAPER_RUNS,
            steps: PAPER_STEPS,
            seed: 1,
            bounds: bound::table_one().into_iter().map(built_in).collect(),
            strategy: Strategy::SafeUcb,
            allowance: 0.0,
            guaranteed: false,
        }
    }
}

/// The result of [`Reproduce::run`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ReproductionReport {
    #[serde(flatten)]
    header: Header,
    /// Whether no bound is shown to break its promise, so that the command ends with status 0.
    pub passed: bool,
    preset: Preset,
    runs: usize,
    steps: usize,
    seed: u64,
    strategy: Strategy,
    allowance: f64,
    /// The baseline for each increase in regret: `wiener`, or the first bound if that did not run.
    pub compared_with: String,
    /// Each bound at the last step.
    pub bounds: Vec<Standing>,
    /// The same at every step.
    #[serde(skip)]
    pub results: Reproduction,
}

/// One bound at the last step, over all runs. It is unrelated to a claim's
/// [`check::Standing`](crate::check::Standing).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// The bound's name.
    pub name: String,
    /// The mean of the cumulative regret.
    pub regret_mean: f64,
    /// Its standard deviation between runs.
    pub regret_sd: f64,
    /// The standard error of that mean.
    pub regret_se: f64,
    /// The mean length of the certified region. The whole range of inputs has the length 10.
    pub safe_size_mean: f64,
    /// Its standard deviation between runs.
    pub safe_size_sd: f64,
    /// The unsafe steps.
    pub violations: u64,
    /// The runs with such a step.
    pub unsafe_runs: u64,
    /// Whether its guarantee covers the run, and the cubic meets the assumptions.
    pub promised: bool,
    /// If not, why.
    pub not_promised_because: Option<&'static str>,
    /// Whether it is promised, and the share of unsafe runs is shown to be above δ.
    pub breaks_promise: bool,
    /// The intervals' mean width on a probe: fixed data that are the same for all bounds.
    pub probe_width: Option<f64>,
    /// The increase in regret over the bound that is `compared_with`.
    pub increase_percent: Option<f64>,
    /// Its standard error.
    pub increase_se: Option<f64>,
    /// The increase that the paper reports.
    pub paper_increase_percent: Option<f64>,
    /// What was changed in the model to meet the bound's conditions.
    pub adaptation: Option<String>,
    /// The regret of each run.
    pub regret_by_run: Vec<f64>,
    claim: Option<Claim>,
    /// The bound's file, if it has one.
    pub formula: Option<BoundFile>,
}

impl Reproduce {
    /// The experiment, without the guaranteed curve.
    pub fn experiment(&self) -> Result<Experiment> {
        let bounds = self.bounds.iter().map(|given| given.bound.clone()).collect();
        Ok(Experiment::new(self.preset)
            .with_runs(self.runs)?
            .with_steps(self.steps)?
            .with_seed(self.seed)
            .with_bounds(bounds)?
            .with_strategy(self.strategy)
            .with_allowance(self.allowance)?)
    }

    /// Runs it, in parallel.
    pub fn run(&self, log: &mut Log) -> Result<ReproductionReport> {
        let results = self.simulate(log)?;
        let wiener = results.curves.iter().find(|curves| curves.bound == Wiener.name());
        let baseline = wiener.unwrap_or(&results.curves[0]);
        let mut standings = Vec::new();
        for (index, curves) in results.curves.iter().enumerate() {
            // The guaranteed curves come last, past the end of `bounds`, so they get `None`.
            standings.push(self.standing(self.bounds.get(index), curves, baseline)?);
        }
        Ok(ReproductionReport {
            header: Kind::Reproduction.header(),
            passed: !standings.iter().any(|standing| standing.breaks_promise),
            preset: self.preset,
            runs: self.runs,
            steps: self.steps,
            seed: self.seed,
            strategy: self.strategy,
            allowance: self.allowance,
            compared_with: baseline.bound.clone(),
            bounds: standings,
            results,
        })
    }

    /// The curves of each bound in order, and then the guaranteed ones if they are asked for.
    fn simulate(&self, log: &Log) -> Result<Reproduction> {
        // Both are set up first, so that a refusal comes before the work.
        let experiment = self.experiment()?;
        let guaranteed =
            if self.guaranteed { Some(self.guaranteed_experiment(log)?) } else { None };

        let meter = Meter::new(log, (self.runs * self.number_of_curves()) as u64);
        let bounds = self.bounds.iter().map(|given| stoppable(&given.bound, log)).collect();
        let mut results = experiment.with_bounds(bounds)?.run_with_progress(|| meter.advance(1))?;
        if let Some(guaranteed) = guaranteed {
            let curves = guaranteed.run_with_progress(|| meter.advance(1))?.curves.remove(0);
            results.curves.push(Curves { bound: GUARANTEED.to_owned(), ..curves });
        }
        Ok(results)
    }

    fn number_of_curves(&self) -> usize {
        self.bounds.len() + usize::from(self.guaranteed)
    }

    fn guaranteed_experiment(&self, log: &Log) -> Result<Experiment> {
        let norm_bound = self.preset.norm_bound();
        if norm_bound < GUARANTEED_NORM {
            refuse!("--guaranteed needs B = {GUARANTEED_NORM}, and this preset has {norm_bound}");
        }
        if self.bounds.iter().any(|given| given.bound.name() == GUARANTEED) {
            refuse!("--guaranteed adds a curve of that name, which a bound has already");
        }
        let mixture = stoppable(&bound::named(Mixture.name())?, log);
        Ok(self
            .experiment()?
            .with_strategy(Strategy::SafeGreedy)
            .with_bounds(vec![mixture])?
            .with_allowance(GUARANTEED_ALLOWANCE)?)
    }

    /// `given` is the bound behind the `curves`. The guaranteed curves have none.
    fn standing(
        &self,
        given: Option<&GivenBound>,
        curves: &Curves,
        baseline: &Curves,
    ) -> Result<Standing> {
        let last_step = self.steps - 1;
        let regret = curves.regret[last_step];
        let safe_size = curves.safe_size[last_step];
        let increase = Increase::over(baseline, curves, last_step);
        let is_as_in_paper =
            self.steps == PAPER_STEPS && given.is_some_and(GivenBound::is_built_in);
        let runs = gate::Runs {
            is_promised: curves.not_promised_because.is_none(),
            count: self.runs as u64,
            unsafe_count: curves.unsafe_runs,
            bounds: self.number_of_curves(),
        };
        let claim = match given {
            Some(given) => given.claim(),
            None => Mixture.guarantee().map(Claim::from),
        };
        Ok(Standing {
            name: curves.bound.clone(),
            regret_mean: regret.mean(),
            regret_sd: regret.sd(),
            regret_se: regret.standard_error(),
            safe_size_mean: safe_size.mean(),
            safe_size_sd: safe_size.sd(),
            violations: curves.violations,
            unsafe_runs: curves.unsafe_runs,
            promised: runs.is_promised,
            not_promised_because: curves.not_promised_because,
            breaks_promise: runs.break_promise()?,
            probe_width: curves.probe_width,
            increase_percent: increase.map(|increase| increase.percent),
            increase_se: increase.map(|increase| increase.standard_error),
            paper_increase_percent: if is_as_in_paper {
                reported_increase(&curves.bound)
            } else {
                None
            },
            adaptation: curves.adaptation.clone(),
            regret_by_run: curves.regret_by_run.clone(),
            claim,
            formula: given.and_then(|given| given.formula.clone()),
        })
    }
}

/// How much more regret a bound has than the baseline, on the same noise.
#[derive(Clone, Copy)]
struct Increase {
    percent: f64,
    standard_error: f64,
}

impl Increase {
    /// The baseline itself has none.
    fn over(baseline: &Curves, curves: &Curves, last_step: usize) -> Option<Self> {
        if curves.bound == baseline.bound {
            return None;
        }
        let baseline_mean = baseline.regret[last_step].mean();
        let ratio = curves.regret[last_step].mean() / baseline_mean;
        // By the delta method, the ratio ȳ/x̄ of paired means has the standard error of the mean of
        // (y − ratio·x)/x̄. Here y is a run's regret, and x the baseline's in the same run.
        let pairs = curves.regret_by_run.iter().zip(&baseline.regret_by_run);
        let residuals: Band = pairs.map(|(y, x)| (y - ratio * x) / baseline_mean).collect();
        Some(Self {
            percent: 100.0 * (ratio - 1.0),
            standard_error: 100.0 * residuals.standard_error(),
        })
    }
}

/// The increase in regret over `wiener` that Section V reports for this bound, in percent.
fn reported_increase(bound: &str) -> Option<f64> {
    if bound == AbbasiYadkori.name() {
        Some(116.92)
    } else if bound == Fiedler.name() {
        Some(210.22)
    } else {
        None
    }
}

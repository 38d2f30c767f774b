//! The paper's experiment, summed up.

use std::sync::Arc;

use serde::Serialize;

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

/// The increases in regret over `wiener` after 100 steps that Section V reports, in percent.
const REPORTED: [(&dyn Bound, f64); 2] = [(&AbbasiYadkori, 116.92), (&Fiedler, 210.22)];

/// The curve of `guaranteed`, and its allowance. `proofs-checks/guaranteed.rs` verifies that.
const GUARANTEED: &str = "guaranteed";
const ALLOWANCE: f64 = 0.09;

/// What to run. Start from `default()`, which is the paper's experiment.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reproduce {
    /// The reading of the paper's constants.
    pub preset: Preset,
    /// Monte Carlo runs.
    pub runs: usize,
    /// Steps of each.
    pub steps: usize,
    /// The seed of the noise.
    pub seed: u64,
    /// The bounds to compare.
    pub bounds: Vec<GivenBound>,
    /// How the next action is chosen.
    pub strategy: Strategy,
    /// How far the cubic may be from a function of norm B.
    pub allowance: f64,
    /// Adds a curve of this name, whose every assumption is true: `mixture` with `safe-greedy` and
    /// the allowance 0.09.
    pub guaranteed: bool,
}

impl Default for Reproduce {
    fn default() -> Self {
        let built_in = |bound: Arc<dyn Bound>| {
            let mut given = GivenBound::from(bound);
            given.given = given.bound.name().to_owned();
            given
        };
        Self {
            preset: Preset::Paper,
            runs: 100,
            steps: 100,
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
    /// The bound that increases are over: `wiener`, or the first if that did not run.
    pub compared_with: String,
    /// Each bound at the last step.
    pub bounds: Vec<Standing>,
    /// The same at every step.
    #[serde(skip)]
    pub results: Reproduction,
}

/// One bound at the last step, over all runs. A claim has a [`check::Standing`](crate::check::Standing).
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
    /// The mean length of the certified region, out of 10.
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
    /// The mean width on data that are the same for all bounds.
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
        let experiment =
            Experiment::new(self.preset).with_runs(self.runs)?.with_steps(self.steps)?;
        let experiment = experiment.with_seed(self.seed).with_bounds(bounds)?;
        Ok(experiment.with_strategy(self.strategy).with_allowance(self.allowance)?)
    }

    /// Runs it, in parallel.
    pub fn run(&self, log: &mut Log) -> Result<ReproductionReport> {
        let (experiment, guaranteed) =
            (self.experiment()?, self.guaranteed.then(|| self.guaranteed(log)).transpose()?);
        let curves = self.bounds.len() + usize::from(self.guaranteed);
        let meter = Meter::new(log, (self.runs * curves) as u64);
        let bounds = self.bounds.iter().map(|given| stoppable(&given.bound, log)).collect();
        let mut results = experiment.with_bounds(bounds)?.run_with_progress(|| meter.advance(1))?;
        if let Some(guaranteed) = guaranteed {
            let curves = guaranteed.run_with_progress(|| meter.advance(1))?.curves.remove(0);
            results.curves.push(Curves { bound: GUARANTEED.to_owned(), ..curves });
        }
        let Self { preset, runs, steps, seed, strategy, allowance, .. } = *self;
        let wiener = results.curves.iter().find(|curves| curves.bound == Wiener.name());
        let base = wiener.unwrap_or(&results.curves[0]);
        let each = results.curves.iter().enumerate();
        let bounds = each.map(|(index, curves)| self.standing(curves, base, index));
        let bounds = bounds.collect::<Result<Vec<_>>>()?;
        Ok(ReproductionReport {
            header: Kind::Reproduction.header(),
            passed: !bounds.iter().any(|own| own.breaks_promise),
            preset,
            runs,
            steps,
            seed,
            strategy,
            allowance,
            compared_with: base.bound.clone(),
            bounds,
            results,
        })
    }

    fn guaranteed(&self, log: &Log) -> Result<Experiment> {
        if self.preset.norm_bound() < 3.0 {
            refuse!("--guaranteed needs B = 3, and this preset has {}", self.preset.norm_bound());
        }
        if self.bounds.iter().any(|given| given.bound.name() == GUARANTEED) {
            refuse!("--guaranteed adds a curve of that name, which a bound has already");
        }
        let greedy = self.experiment()?.with_strategy(Strategy::SafeGreedy);
        Ok(greedy
            .with_bounds(vec![stoppable(&bound::named(Mixture.name())?, log)])?
            .with_allowance(ALLOWANCE)?)
    }

    fn standing(&self, curves: &Curves, base: &Curves, index: usize) -> Result<Standing> {
        let (given, last) = (self.bounds.get(index), self.steps - 1);
        let (regret, safe_size) = (curves.regret[last], curves.safe_size[last]);
        // The standard error of a ratio of paired means, by the delta method.
        let increase = (base.bound != curves.bound).then(|| {
            let (mean, pairs) =
                (base.regret[last].mean(), curves.regret_by_run.iter().zip(&base.regret_by_run));
            let ratio = regret.mean() / mean;
            let residuals: Band = pairs.map(|(own, other)| (own - ratio * other) / mean).collect();
            (100.0 * (ratio - 1.0), 100.0 * residuals.standard_error())
        });
        let is_as_printed = self.steps == 100 && given.is_some_and(GivenBound::is_built_in);
        let reported =
            REPORTED.iter().find(|(bound, _)| is_as_printed && bound.name() == curves.bound);
        let promised = curves.not_promised_because.is_none();
        let runs = gate::Runs {
            is_promised: promised,
            all: self.runs as u64,
            unsafe_ones: curves.unsafe_runs,
            bounds: self.bounds.len() + usize::from(self.guaranteed),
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
            promised,
            not_promised_because: curves.not_promised_because,
            breaks_promise: runs.break_promise()?,
            probe_width: curves.probe_width,
            increase_percent: increase.map(|increase| increase.0),
            increase_se: increase.map(|increase| increase.1),
            paper_increase_percent: reported.map(|reported| reported.1),
            adaptation: curves.adaptation.clone(),
            regret_by_run: curves.regret_by_run.clone(),
            claim: given.map_or(Mixture.guarantee().map(Claim::from), GivenBound::claim),
            formula: given.and_then(|given| given.formula.clone()),
        })
    }
}

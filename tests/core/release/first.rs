//! The first release, 7a6bc2a.

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::slice::ChunksExact;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wiener_kernel::{Axis, Error, Points, Result};
use wiener_kernel::{
    audit::*, bound::*, kernel::*, limits::*, optimize::*, regression::*, simulate::*,
};

fn audit() {
    implements!(Nonconformance: Send, Sync, Clone, PartialEq, std::error::Error, Display, Debug);
    let _: fn(&'static str) -> Nonconformance = Nonconformance::Invariant;
    has!(Nonconformance::Violated { setting: String, finding: Box<Finding> });
    let _: fn(Error) -> Nonconformance = Nonconformance::Failed;
    let _: fn(Wiener) -> std::result::Result<Vec<Finding>, Nonconformance> = conformance;
    let _: f64 = FALSE_ALARM_RATE;
    implements!(Verdict: Send, Sync, Debug, Copy, Eq, Serialize, DeserializeOwned);
    let _ = |(Verdict::Holds | Verdict::Violated | Verdict::Inconclusive)| ();
    let _: fn(u64, u64, f64) -> Result<Interval> = clopper_pearson;
    implements!(AlongCandidates: Send, Sync, Debug, Clone, PartialEq);
    has!(AlongCandidates { miss_rate: Vec<f64>, exact_miss_rate: Option<Vec<f64>> });
    has!(AlongCandidates { width: Vec<f64> });
    implements!(Finding: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(Finding { bound: String, scope: Scope, delta: f64, trials: u64, misses: u64 });
    has!(Finding { miss_rate: f64, ci_low: f64, ci_high: f64, exact_miss_rate: Option<f64> });
    has!(Finding { promised: bool, verdict: Verdict, trials_to_settle: Option<u64> });
    has!(Finding { fails_linearity: bool, method: Method, standard_error: f64 });
    has!(Finding { comparisons: usize, pooled_miss_rate: f64, worst_truth: usize });
    has!(Finding { worst_candidate: Option<usize>, first_miss: Option<u64>, mean_width: f64 });
    has!(Finding { mean_width_error: f64, ridge: f64, along: AlongCandidates });
    let _: fn(&Finding) -> bool = Finding::breaks_promise;
    implements!(Plan: Send, Sync);
    let _: fn(&Plan, Shard, fn(u64)) -> Result<Tally> = Plan::tally;
    let _: fn(&Plan, &[Tally]) -> Result<Vec<Finding>> = Plan::findings;
    let _: fn(&Plan, &Tally) -> Result<Vec<Finding>> = Plan::findings_so_far;
    let _: fn(&Plan, u64) -> Result<Vec<Replay>> = Plan::replay;
    implements!(Audit: Send, Sync, Clone);
    let _: fn(Output, Points, Vec<Arc<dyn Bound>>, f64) -> Audit = Audit::new;
    let _: fn(Audit, Scope) -> Audit = Audit::with_scope;
    let _: fn(Audit, Design) -> Audit = Audit::with_design;
    let _: fn(Audit, Truth) -> Audit = Audit::with_truth;
    let _: fn(Audit, f64) -> Audit = Audit::with_truth_norm;
    let _: fn(Audit, Stationary) -> Audit = Audit::with_truth_kernel;
    let _: fn(Audit, Noise) -> Audit = Audit::with_noise;
    let _: fn(Audit, Method) -> Audit = Audit::with_method;
    let _: fn(Audit, u64) -> Audit = Audit::with_trials;
    let _: fn(Audit, u64) -> Audit = Audit::with_seed;
    let _: fn(Audit, &[f64]) -> Audit = Audit::with_safe_action;
    let _: fn(&Audit) -> Result<Plan> = Audit::plan;
    let _: fn(&Audit) -> Result<Vec<Finding>> = Audit::run;
    implements!(Method: Send, Sync, Debug, Copy, Default, Eq, Serialize, DeserializeOwned);
    let _ = [Method::Auto, Method::MonteCarlo, Method::Importance];
    implements!(Scope: Send, Sync, Debug, Copy, Eq, Serialize, DeserializeOwned);
    let _ = [Scope::Pointwise, Scope::Simultaneous, Scope::Anytime, Scope::Safety];
    implements!(Shard: Send, Sync, Debug, Copy, Eq);
    let _: fn(u64, u64) -> Result<Shard> = Shard::new;
    let _: fn(Shard, u64) -> Range<u64> = Shard::trials;
    implements!(Tally: Send, Sync, Debug, Clone, Serialize, DeserializeOwned);
    implements!(Miss: Send, Sync, Debug, Copy, PartialEq, Serialize);
    has!(Miss { observations: usize, candidate: usize, value: f64 });
    has!(Miss { interval: Option<(f64, f64)> });
    implements!(Replay: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(Replay { bound: String, truth: usize, inputs: Vec<Vec<f64>>, readings: Vec<f64> });
    has!(Replay { misses: Vec<Miss> });
}

fn bound() {
    implements!(AbbasiYadkori: Send, Sync, Debug, Copy, Bound);
    implements!(ChowdhuryGopalan: Send, Sync, Debug, Copy, Bound);
    implements!(Contradiction: Send, Sync, Debug, Copy, PartialEq, Display);
    has!(Contradiction::Replicates { observed_sd: f64 });
    has!(Contradiction::Norm { needed_norm: f64 });
    implements!(Fiedler: Send, Sync, Debug, Copy, Bound);
    implements!(FiedlerAnytime: Send, Sync, Debug, Copy, Bound);
    implements!(Coverage: Send, Sync, Debug, Copy, Eq, Ord, Serialize);
    let _ = [Coverage::OnePoint, Coverage::AllCandidates, Coverage::AllPoints, Coverage::AllTimes];
    implements!(Guarantee: Send, Sync, Debug, Copy, Eq, Serialize, Display);
    has!(Guarantee { coverage: Coverage, sampling: Sampling, noise: NoiseClass });
    let _: fn(Coverage, Sampling, NoiseClass) -> Guarantee = Guarantee::new;
    let _: fn(Guarantee, Guarantee) -> bool = Guarantee::implies;
    let _: fn(Guarantee) -> bool = Guarantee::covers_optimization;
    implements!(NoiseClass: Send, Sync, Debug, Copy, Eq, Serialize);
    let _ = [NoiseClass::Gaussian, NoiseClass::Bounded, NoiseClass::SubGaussian];
    implements!(Sampling: Send, Sync, Debug, Copy, Eq, Ord, Serialize);
    let _ = [Sampling::Fixed, Sampling::Adaptive];
    implements!(Mixture: Send, Sync, Debug, Copy, Bound);
    implements!(MixtureDual: Send, Sync, Debug, Copy, Bound);
    implements!(Posterior: Send, Sync, Debug, Copy);
    implements!(Prediction: Send, Sync, Debug, Clone, Default, PartialEq);
    has!(Prediction { mean: Vec<f64>, sd_gp: Vec<f64>, sd_wk: Vec<f64> });
    has!(Prediction { intervals: Vec<Interval>, contradiction: Option<Contradiction> });
    implements!(Predictor: Send, Sync, Clone, Debug);
    let _: fn(Model, Arc<dyn Bound>, f64, Points) -> Result<Predictor> = Predictor::new;
    let _: fn(&Predictor, &Points, &[f64], &Points) -> Result<Prediction> = Predictor::predict;
    let _: fn(&Predictor) -> Result<Tracker> = Predictor::tracker;
    let _: fn(&Predictor) -> &Points = Predictor::candidates;
    implements!(Srinivas: Send, Sync, Debug, Copy, Bound);
    implements!(Tracker: Send, Sync, Debug, Clone);
    let _: fn(&mut Tracker, &[f64], f64) -> Result<()> = Tracker::observe;
    let _: fn(&Tracker) -> Result<Vec<Interval>> = Tracker::intervals;
    implements!(TwoSigma: Send, Sync, Debug, Copy, Bound);
    implements!(Wiener: Send, Sync, Debug, Copy, Bound);
    implements!(WienerExact: Send, Sync, Debug, Copy, Bound);
    implements!(WienerOptimal: Send, Sync, Debug, Copy, Bound);
    implements!(WienerUniform: Send, Sync, Debug, Copy, Bound);
    implements!(Interval: Send, Sync, Debug, Copy, PartialEq);
    has!(Interval { lower: f64, upper: f64 });
    let _: fn(f64, f64) -> Interval = Interval::around;
    let _: fn(&Interval) -> f64 = Interval::centre;
    let _: fn(&Interval) -> f64 = Interval::width;
    let _: fn(&Interval, f64) -> bool = Interval::contains;
    let _: fn() -> Vec<Arc<dyn Bound>> = all;
    let _: fn() -> Vec<Arc<dyn Bound>> = table_one;
    let _: fn(&str) -> Result<Arc<dyn Bound>> = named;
}

fn kernel() {
    implements!(Shape: Send, Sync, Debug, Copy, Eq);
    let _ = [Shape::SquaredExponential, Shape::Matern12, Shape::Matern32, Shape::Matern52];
    implements!(Stationary: Send, Sync, Debug, Clone, PartialEq, Kernel);
    let _: fn(Shape, f64, f64) -> Result<Stationary> = Stationary::new;
    let _: fn(Shape, f64, &[f64]) -> Result<Stationary> = Stationary::with_lengthscales;
    implements!(Polynomial: Send, Sync, Debug, Clone, PartialEq, Kernel);
    let _: fn(f64, f64, u32) -> Result<Polynomial> = Polynomial::new;
}

fn limits() {
    implements!(Limit: Send, Sync, Debug, Copy);
    let _: fn(Limit) -> u128 = Limit::most;
    let _: fn(Limit, &[usize]) -> Result<()> = Limit::check;
    let _: Limit = OBSERVATIONS;
    let _: Limit = CANDIDATES;
    let _: Limit = COORDINATES;
    let _: Limit = PAIRS;
    let _: Limit = STORED;
    let _: Limit = STEPS;
    let _: Limit = DESIGN;
    let _: Limit = RUNS;
    let _: Limit = TRIALS;
    let _: Limit = AUDIT_CELLS;
}

fn optimize() {
    implements!(Decision: Send, Sync, Debug, Clone, PartialEq);
    has!(Decision { action: Vec<f64>, candidate: Option<usize>, safe: Vec<bool> });
    has!(Decision { intervals: Vec<Vec<Interval>> });
    let _: fn(&Decision) -> bool = Decision::is_certified;
    let _: fn(&Decision) -> usize = Decision::safe_size;
    implements!(Optimizer: Send, Sync, Debug, Clone);
    let _: fn(&Optimizer) -> Result<Decision> = Optimizer::ask;
    let _: fn(&mut Optimizer, &[f64], &[Option<f64>]) -> Result<()> = Optimizer::tell;
    let _: fn(&Optimizer) -> Result<Vec<usize>> = Optimizer::maximizers;
    let _: fn(&Optimizer) -> Result<Vec<usize>> = Optimizer::expanders;
    implements!(Goal: Send, Sync, Debug, Copy, Eq, Serialize, DeserializeOwned);
    let _ = |(Goal::Maximize | Goal::Minimize)| ();
    implements!(Output: Send, Sync, Debug, Clone);
    let _: fn(Model) -> Output = Output::new;
    let _: fn(Output, Goal) -> Output = Output::with_goal;
    let _: fn(Output, f64) -> Result<Output> = Output::at_least;
    let _: fn(Output, f64) -> Result<Output> = Output::at_most;
    let _: fn(&Output) -> &Model = Output::model;
    implements!(Problem: Send, Sync, Debug, Clone);
    let _: fn(&Problem, &Decision) -> Option<usize> = Problem::best;
    let _: fn(Points, Vec<Output>, Arc<dyn Bound>, f64) -> Result<Problem> = Problem::new;
    let _: fn(Problem, &[f64]) -> Result<Problem> = Problem::with_safe_action;
    let _: fn(Problem, Strategy) -> Problem = Problem::with_strategy;
    let _: fn(Problem, &[String]) -> Result<Problem> = Problem::with_input_names;
    let _: fn(&Problem) -> Result<Optimizer> = Problem::optimizer;
    let _: fn(&Problem) -> &Points = Problem::candidates;
    let _: fn(&Problem) -> bool = Problem::is_guaranteed;
    let _: fn(&Problem, &Points, &[Vec<Option<f64>>]) -> Result<Suggestion> = Problem::suggest;
    implements!(Strategy: Send, Sync, Debug, Copy, Default, Eq, Serialize, DeserializeOwned);
    let _ = [Strategy::SafeUcb, Strategy::SafeOpt];
    implements!(Suggestion: Send, Sync, Debug, Clone, PartialEq);
    has!(Suggestion { decision: Decision, at_action: Vec<Interval>, warnings: Vec<Warning> });
    implements!(Warning: Send, Sync, Debug, Copy, PartialEq);
    has!(Warning::Contradiction { output: usize, evidence: Contradiction });
    has!(Warning::UnsafeSafeAction { output: usize });
}

fn regression() {
    implements!(Chaos: Send, Sync, Debug, Clone, PartialEq);
    let _: fn(&Chaos) -> &[f64] = Chaos::coefficients;
    let _: fn(&Chaos) -> f64 = Chaos::mean;
    let _: fn(&Chaos) -> f64 = Chaos::variance;
    let _: fn(&Chaos, &[f64]) -> Result<f64> = Chaos::realize;
    implements!(Estimate: Send, Sync, Debug, Copy);
    let _: fn(&Estimate) -> f64 = Estimate::mean;
    let _: fn(&Estimate) -> f64 = Estimate::sd_gp;
    let _: fn(&Estimate) -> f64 = Estimate::sd_wk;
    let _: fn(&Estimate) -> f64 = Estimate::worst_bias;
    let _: fn(&Estimate) -> f64 = Estimate::mean_error;
    let _: fn(&Estimate) -> f64 = Estimate::raw_variance_gp;
    let _: fn(&Estimate) -> f64 = Estimate::raw_variance_wk;
    let _: fn(&Estimate) -> f64 = Estimate::gap_error;
    implements!(Estimates: Send, Sync, Debug, Clone);
    let _: fn(&Estimates, usize) -> Option<Estimate> = Estimates::get;
    let _: fn(&Estimates) -> usize = Estimates::observations;
    let _: fn(&Estimates) -> f64 = Estimates::ridge;
    let _: fn(&Estimates) -> f64 = Estimates::log_det;
    let _: fn(&Estimates) -> (f64, f64) = Estimates::data_fit;
    implements!(Fit: Send, Sync, Debug, Clone);
    let _: fn(&Model, &Points, &[f64]) -> Result<Fit> = Fit::new;
    let _: fn(&Fit, &Points) -> Result<Estimates> = Fit::estimates;
    let _: fn(&Fit, &[f64]) -> Result<Vec<f64>> = Fit::weights;
    let _: fn(&Fit, &[f64]) -> Result<Chaos> = Fit::chaos;
    let _: fn(&Fit) -> Result<f64> = Fit::log_likelihood;
    implements!(Model: Send, Sync, Clone, Debug);
    let _: fn(Stationary, f64, f64) -> Result<Model> = Model::new;
    let _: fn(Model, f64) -> Result<Model> = Model::with_ridge;
    let _: fn(Model, f64) -> Result<Model> = Model::with_prior_mean;
    let _: fn(&Model) -> &dyn Kernel = Model::kernel;
    let _: fn(&Model) -> f64 = Model::noise_sd;
    let _: fn(&Model) -> f64 = Model::norm_bound;
    let _: fn(&Model) -> f64 = Model::ridge;
    let _: fn(&Model) -> f64 = Model::prior_mean;
    implements!(FittedNorm: Send, Sync, Debug, Copy, PartialEq);
    has!(FittedNorm { norm: f64, norm_error: f64, largest_residual: f64 });
    let _: fn(Stationary, &Points, &[f64], f64) -> Result<FittedNorm> = fitted_norm;
    implements!(Sequential: Send, Sync, Debug, Clone);
    let _: fn(&Model, &Points) -> Result<Sequential> = Sequential::new;
    let _: fn(&mut Sequential, &[f64], f64) -> Result<()> = Sequential::observe;
    let _: fn(&Sequential) -> Result<&Estimates> = Sequential::estimates;
}

fn simulate() {
    implements!(Design: Send, Sync, Debug, Clone, PartialEq);
    let _: fn(usize) -> Design = Design::Even;
    let _: fn(usize) -> Design = Design::Random;
    let _: fn(Points) -> Design = Design::Points;
    let _: fn(Strategy, usize) -> Design = Design::Optimizer;
    let _: fn(usize) -> Design = Design::Adversarial;
    implements!(Experiment: Send, Sync, Clone);
    let _: fn(Preset) -> Experiment = Experiment::new;
    let _: fn(Experiment, usize) -> Result<Experiment> = Experiment::with_runs;
    let _: fn(Experiment, usize) -> Result<Experiment> = Experiment::with_steps;
    let _: fn(Experiment, u64) -> Experiment = Experiment::with_seed;
    let _: fn(Experiment, Vec<Arc<dyn Bound>>) -> Result<Experiment> = Experiment::with_bounds;
    let _: fn(f64) -> f64 = Experiment::truth;
    let _: fn() -> f64 = Experiment::optimum;
    let _: fn(&Experiment, &Arc<dyn Bound>, usize) -> Result<Progress> = Experiment::progress;
    let _: fn(&Experiment) -> Result<Reproduction> = Experiment::run;
    let _: fn(&Experiment, fn()) -> Result<Reproduction> = Experiment::run_with_progress;
    implements!(Preset: Send, Sync, Debug, Copy, Default, Eq, Serialize, DeserializeOwned);
    let _ = [Preset::Paper, Preset::AsPrinted, Preset::AuthorsCode];
    let _: fn(Preset) -> f64 = Preset::floor;
    let _: fn(Preset) -> f64 = Preset::norm_bound;
    implements!(Progress: Send, Sync, Debug, Clone);
    has!(Progress { data: Vec<(f64, f64)>, candidates: Vec<f64>, prediction: Prediction });
    implements!(Noise: Send, Sync, Debug, Copy, Default, Eq, Serialize, DeserializeOwned);
    let _ = [Noise::Gaussian, Noise::Uniform, Noise::Rademacher, Noise::Laplace, Noise::StudentT];
    implements!(Band: Send, Sync, Debug, Copy, Default, PartialEq);
    let _: fn(&Band) -> f64 = Band::mean;
    let _: fn(&Band) -> f64 = Band::sd;
    let _: fn(&Band) -> f64 = Band::standard_error;
    let _: fn(&Band) -> (f64, f64) = Band::range;
    implements!(Curves: Send, Sync, Debug, Clone, PartialEq);
    has!(Curves { bound: String, adaptation: Option<String>, regret: Vec<Band> });
    has!(Curves { safe_size: Vec<Band>, beta_1: Vec<Band>, regret_by_run: Vec<f64> });
    has!(Curves { violations: u64, unsafe_runs: u64 });
    implements!(Reproduction: Send, Sync, Debug, Clone, PartialEq);
    has!(Reproduction { curves: Vec<Curves>, beta_wiener: f64, beta_2: Vec<f64> });
    implements!(Truth: Send, Sync, Debug, Copy, PartialEq);
    let _ = [Truth::Zero, Truth::WorstCase];
    let _: fn(usize) -> Truth = Truth::Random;
    let _: fn(f64) -> Truth = Truth::Constant;
}

fn root() {
    implements!(Error: Send, Sync, Debug, Clone, PartialEq, std::error::Error, Display);
    has!(Error::Parameter { name: String, value: String, requirement: String });
    has!(Error::TooLarge { what: &'static str, count: u128, limit: u128, advice: &'static str });
    has!(Error::Singular { ridge: f64, needed: f64 });
    has!(Error::Kernel { variance: f64 });
    has!(Error::Condition { bound: String, reason: String });
    has!(Error::Contradiction { norm_bound: f64, noise_sd: f64 });
    has!(Error::Combination { reason: String });
    let _: fn(String, String, String) -> Error = Error::parameter;
    let _: fn(&str, String) -> Error = Error::condition;
    implements!(Axis: Send, Sync, Debug, Copy, PartialEq);
    let _: fn(f64, f64, usize) -> Result<Axis> = Axis::new;
    implements!(Points: Send, Sync, Debug, Clone, PartialEq);
    let _: fn(usize, Vec<f64>) -> Result<Points> = Points::new;
    let _: fn(&[Vec<f64>]) -> Result<Points> = Points::from_rows;
    let _: fn(f64, f64, usize) -> Result<Points> = Points::line;
    let _: fn(&[Axis]) -> Result<Points> = Points::grid;
    let _: fn(&Points) -> usize = Points::inputs;
    let _: fn(&Points) -> usize = Points::len;
    let _: fn(&Points) -> bool = Points::is_empty;
    let _: fn(&Points) -> ChunksExact<'_, f64> = Points::iter;
}

fn iterators_and_literals(estimates: &Estimates, points: &Points) -> Result<Model> {
    let _: (usize, Option<Estimate>) = (estimates.iter().len(), estimates.iter().next());
    let _: (&[f64], Band) = (&points[0], [1.0].into_iter().collect());
    let _ = Interval { lower: 0.0, upper: 1.0 };
    Model::new(Features::new(|x: &[f64]| x.to_vec()), 1.0, 1.0)
}

/// With the methods that the traits had.
struct Own;

impl Kernel for Own {
    fn covariance(&self, _: &[f64], _: &[f64]) -> f64 {
        1.0
    }
    fn check_inputs(&self, _: usize) -> Result<()> {
        Ok(())
    }
    fn rounding_error(&self) -> f64 {
        f64::EPSILON
    }
    fn covariances(&self, _: &[f64], _: &Points, row: &mut [f64]) {
        row.fill(1.0)
    }
}

impl Bound for Own {
    fn name(&self) -> &str {
        "own"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        None
    }
    fn is_linear(&self) -> bool {
        true
    }
    fn reads_weights(&self) -> bool {
        true
    }
    fn other_ridges(&self, _: &Model) -> Vec<f64> {
        Vec::new()
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let _: (&Model, &Estimates, &[&Estimates]) =
            (posterior.model(), posterior.estimates(), posterior.other_ridges());
        let _: (f64, usize, Error) =
            (posterior.delta(), posterior.candidates(), posterior.contradiction());
        let width: f64 = posterior.largest_prior_variance() + posterior.max_information_gain(1)?;
        Ok(posterior.around_mean(|_: &Estimate| width))
    }
}

/// The sums are from the release's own build.
#[test]
fn a_seed_keeps_its_draws() {
    for (noise, sum) in [
        (Noise::Gaussian, -35.435435100255624),
        (Noise::Uniform, -50.44714483109693),
        (Noise::Rademacher, 4.0),
        (Noise::Laplace, 4.603473724327447),
        (Noise::StudentT, -2.203644163116513),
    ] {
        crate::support::assert_close(noise.draws(7, 3).take(1000).sum(), sum, 1e-12);
    }
}

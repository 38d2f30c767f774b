//! What the second release, f0c182f, added.
#![allow(unused_imports, reason = "some are there to compile, and some need the feature `study`")]

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wiener_kernel::*;

fn others() {
    let _: fn(audit::Audit, f64) -> audit::Audit = audit::Audit::with_truth_allowance;
    let _: fn(Box<check::Counterexample>) -> audit::Nonconformance = audit::Nonconformance::Refuted;
    let _ = [bound::Coverage::AllCandidatesAllTimes];
    implements!(bound::Coverage: DeserializeOwned);
    let _ = [bound::NoiseClass::FiniteVariance];
    implements!(bound::NoiseClass: DeserializeOwned);
    implements!(bound::Sampling: DeserializeOwned);
    implements!(bound::Interval: Serialize);
    has!(bound::Contradiction::Replicates { row: Option<usize> });
    has!(bound::Contradiction::Readings { row: usize, count: usize, own: bound::Interval });
    has!(bound::Contradiction::Readings { others: bound::Interval });
    let _ = [bound::Contradiction::Empty];
    let _: fn(&bound::Contradiction) -> Option<usize> = bound::Contradiction::row;
    let _: fn(bound::Predictor, f64) -> Result<bound::Predictor> =
        bound::Predictor::with_test_delta;
    let _: fn(kernel::Stationary, &Points, &[f64], &[f64]) -> wiener_kernel::Result<Vec<f64>> =
        evidence::least_allowances;
    use evidence::Contradiction as _;
    let _: fn(usize) -> evidence::AtLimit = evidence::AtLimit::LongLengthscale;
    let _: fn(usize) -> evidence::AtLimit = evidence::AtLimit::ShortLengthscale;
    let _ = [evidence::AtLimit::SmallSd, evidence::AtLimit::LargeSd, evidence::AtLimit::SmallNoise];
    implements!(evidence::AtLimit: Send, Sync, Debug, Copy, Eq);
    has!(evidence::Fitted { prior_mean: f64, sd: f64, lengthscales: Vec<f64> });
    has!(evidence::Fitted { likeliest_noise_sd: f64, noise_sd: f64, norm_bound: f64 });
    has!(evidence::Fitted { log_likelihood: f64, at_limits: Vec<evidence::AtLimit> });
    has!(evidence::Fitted { quality: evidence::Quality, used: (usize, usize) });
    let _: fn(kernel::Shape, &Points, &[f64]) -> Result<evidence::Fitted> = evidence::Fitted::new;
    implements!(evidence::Fitted: Send, Sync, Debug, Clone, PartialEq);
    has!(evidence::FittedNorm { norm: f64, norm_error: f64, largest_residual: f64 });
    implements!(evidence::FittedNorm: Send, Sync, Debug, Copy, PartialEq);
    let _: fn(kernel::Stationary, &Points, &[f64], f64) -> Result<evidence::FittedNorm> =
        evidence::fitted_norm;
    has!(evidence::Quality { variance_explained: f64, coverage: f64, mean_width: f64 });
    has!(evidence::Quality { spread: f64 });
    let _: fn(&regression::Model, f64, &Points, &[f64]) -> Result<evidence::Quality> =
        evidence::Quality::new;
    implements!(evidence::Quality: Send, Sync, Debug, Copy, PartialEq);
    let _: fn(kernel::Stationary, &[bool]) -> kernel::Logarithmic<kernel::Stationary> =
        kernel::Logarithmic::new;
    implements!(kernel::Logarithmic<kernel::Stationary>: Send, Sync, Debug, Clone, kernel::Kernel);
    let _: limits::Limit = limits::APPROXIMATION;
    let _ = [optimize::Strategy::SafeGreedy];
    has!(optimize::Decision { warnings: Vec<optimize::Warning> });
    let _: fn(&optimize::Decision) -> bool = optimize::Decision::is_model_refuted;
    implements!(optimize::Warning: Display);
    let _: fn(regression::Model, f64) -> Result<regression::Model> =
        regression::Model::with_allowance;
    let _: fn(&regression::Model) -> f64 = regression::Model::allowance;
    use regression::FittedNorm as _;
    use regression::fitted_norm as _;
    let _: fn(simulate::Experiment, optimize::Strategy) -> simulate::Experiment =
        simulate::Experiment::with_strategy;
    let _: fn(simulate::Experiment, f64) -> Result<simulate::Experiment> =
        simulate::Experiment::with_allowance;
    let _ = [simulate::Noise::Shared];
    has!(Error::Parameter { output: Option<usize> });
    has!(Error::Memory { megabytes: usize });
    has!(Error::Singular { output: Option<usize> });
    has!(Error::UnequalRepeats { x: Vec<f64>, readings: [f64; 2], output: Option<usize> });
    has!(Error::Kernel { output: Option<usize> });
    has!(Error::Condition { output: Option<usize> });
    has!(Error::NoAction { reason: String });
    has!(Error::Formula { position: usize, reason: String, excerpt: String });
    has!(Error::Width { bound: String, fault: String, setting: String, output: Option<usize> });
    let _ = [Error::Stopped];
    let _: fn(&Error) -> Option<usize> = Error::output;
    let _: fn(f64, f64, usize) -> Result<Axis> = Axis::logarithmic;
}

fn check() {
    use check::*;
    let _: fn(f64) -> Rate = Rate::Exact;
    let _: fn(f64) -> Rate = Rate::Estimate;
    implements!(Rate: Send, Sync, Debug, Copy, PartialEq);
    let _: f64 = FALSE_ALARM_RATE;
    use Nonconformance as _;
    use conformance as _;
    has!(Example { model: regression::Model, sd: f64, lengthscale: Option<f64>, delta: f64 });
    has!(Example { candidates: Points, x: Points, y: Vec<f64>, at: Points, truth: f64 });
    implements!(Example: Send, Sync, Debug, Clone);
    let _: fn(&mut Draw) -> f64 = Draw::normal;
    let _: fn(&mut Draw) -> f64 = Draw::uniform;
    let _: fn(&mut Draw, f64) -> f64 = Draw::chi_squared;
    implements!(Draw: Send, Sync, Debug);
    has!(Attempt { name: String, skipped: Option<String>, miss_rate_over_delta: Option<f64> });
    has!(Attempt { settings: u64, refusals: u64, calls: Vec<Call> });
    implements!(Attempt: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(Call { attack: String, parameters: Parameters, delta: f64, miss_rate: f64 });
    has!(Call { method: Method });
    let _: fn(&Call) -> f64 = Call::ratio;
    implements!(Call: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(Counterexample { attack: String, parameters: Parameters, delta: f64, miss_rate: f64 });
    has!(Counterexample { ci_low: f64, method: Method, trials: u64, explanation: String });
    implements!(Counterexample: Send, Sync, Debug, Clone, PartialEq, Serialize, Display);
    let _ = [Method::Exact, Method::Trials, Method::Estimate];
    implements!(Method: Send, Sync, Debug, Copy, Eq, Serialize);
    has!(Outcome { bound: String, claim: bound::Guarantee, verdict: Verdict });
    has!(Outcome { counterexample: Option<Counterexample>, closest_call: Call, slack: f64 });
    has!(Outcome { attacks: Vec<Attempt>, warnings: Vec<String> });
    implements!(Outcome: Send, Sync, Debug, Clone, PartialEq, Serialize);
    let _: fn(&Parameters, &str) -> Option<f64> = Parameters::get;
    implements!(Parameters: Send, Sync, Debug, Clone, PartialEq, Serialize, Display);
    let _ = |(Verdict::Refuted | Verdict::Survived)| ();
    implements!(Verdict: Send, Sync, Debug, Copy, Eq, Serialize);
    let _: fn(&Check, &Counterexample) -> Result<Example> = Check::example;
    let _: fn(Arc<dyn bound::Bound>) -> Check = Check::new;
    let _: fn(Check, bound::Guarantee) -> Check = Check::with_claim;
    let _: fn(Check, &str) -> Result<Check> = Check::with_ridge;
    let _: fn(Check, f64) -> Result<Check> = Check::with_allowance;
    let _: fn(Check, u64) -> Check = Check::with_seed;
    let _: fn(Check, u64) -> Result<Check> = Check::with_effort;
    let _: fn(Check, Own) -> Check = Check::with_attack;
    let _: fn(Check, &[&str]) -> Check = Check::with_only;
    let _: fn(&Check) -> Result<Outcome> = Check::run;
    let _: fn(&Check, fn(f64)) -> Result<Outcome> = Check::run_with_progress;
    implements!(Check: Send, Sync, Clone);
    has!(Axes { count: f64, readings: f64, overlap: f64, along: f64, energy: f64 });
    implements!(Axes: Send, Sync, Debug, Copy, Default, PartialEq);
    let _: fn(Vec<Axes>, f64, f64) -> Scene = Scene::new;
    let _: fn(Scene, f64) -> Scene = Scene::with_idle;
    let _: fn(Scene, f64) -> Scene = Scene::with_scatter;
    implements!(Scene: Send, Sync, Debug, Clone, PartialEq);
    let _: fn(&'static str, f64, f64) -> Parameter = Parameter::real;
    let _: fn(&'static str, u64, u64) -> Parameter = Parameter::count;
    let _: fn(Parameter, f64) -> Parameter = Parameter::rarely_not;
    implements!(Parameter: Send, Sync, Debug, Copy, PartialEq);
    let _: fn(&Setting) -> bound::Guarantee = Setting::claim;
    let _: fn(&Setting, &str) -> f64 = Setting::get;
    implements!(Setting: Send, Sync, Debug, Clone, PartialEq);
    let _: fn(&'static Target<'static>) -> &'static Arc<dyn bound::Bound> = Target::bound;
    let _: fn(&'static Target<'static>) -> &'static Setting = Target::setting;
    let _: fn(&'static Target<'static>) -> &'static regression::Model = Target::model;
    let _: fn(&Target<'static>) -> f64 = Target::delta;
    let _: fn(&Target<'static>) -> f64 = Target::prior_variance;
    let _: fn(&Target<'static>) -> f64 = Target::largest_truth;
    let _: fn(&Target<'static>) -> f64 = Target::largest_error;
    let _: fn(&Target<'static>, &Scene) -> Result<bool> = Target::misses;
    let _: fn(&Target<'static>, bound::Interval, f64) -> bool = Target::leaves_out;
    let _: fn(&Target<'static>, fn(f64) -> Scene) -> Result<bound::Interval> = Target::covered;
    implements!(Target: Send, Sync);
}

fn formula() {
    use formula::*;
    let _ = [Symbol::NormBound, Symbol::NoiseSd, Symbol::Ridge, Symbol::Delta];
    let _ = [Symbol::LogInverseDelta, Symbol::Observations, Symbol::Candidates, Symbol::LogDet];
    let _ = [Symbol::Gamma, Symbol::PriorVariance, Symbol::SdGp, Symbol::SdWk, Symbol::WeightNorm];
    let _ = [Symbol::WorstBias];
    implements!(Symbol: Send, Sync, Debug, Copy, Eq);
    let _: fn(&Symbols<'static>) -> usize = Symbols::points;
    let _: fn(&Symbols<'static>, Symbol) -> Result<Option<f64>> = Symbols::shared;
    let _ = |symbols: &Symbols| -> Vec<f64> { symbols.each(Symbol::Delta).collect() };
    implements!(Symbols: Send, Sync, Debug, Copy);
    let _: fn(&str, &str) -> Result<Formula> = Formula::new;
    let _: fn(&str, fn(&Symbols) -> wiener_kernel::Result<Vec<f64>>) -> Result<Formula> =
        Formula::from_fn;
    let _: fn(Formula, bound::Guarantee) -> Formula = Formula::with_claim;
    let _: fn(Formula, &str) -> Result<Formula> = Formula::with_ridge;
    implements!(Formula: Send, Sync, Clone, bound::Bound, Debug);
}

#[cfg(feature = "study")]
fn study() {
    use study::*;
    has!(AuditReport { audited: Vec<Audited> });
    let _ = |report: &AuditReport| {
        report.findings().map(|own: (&Setting, &audit::Finding)| own.1.delta).sum::<f64>()
    };
    implements!(AuditReport: Send, Sync, Debug, Clone, Serialize);
    has!(Audited { setting: Setting, findings: Vec<audit::Finding> });
    implements!(Audited: Send, Sync, Debug, Clone);
    let _: fn() -> Result<Audits> = Audits::suite;
    let _: fn(&Path, &mut Log) -> Result<Audits> = Audits::read;
    let _: fn(&str, &Path, &mut Log) -> Result<Audits> = Audits::parse;
    let _: fn(Audits, Vec<GivenBound>) -> Audits = Audits::with_bounds;
    let _: fn(Audits, u64) -> Audits = Audits::with_trials;
    let _: fn(Audits, u64) -> Audits = Audits::with_seed;
    let _: fn(&Audits) -> &[Setting] = Audits::settings;
    let _: fn(&Audits, &mut Log) -> Result<AuditReport> = Audits::run;
    let _: fn(&Audits, u64, u64, &mut Log) -> Result<ShardReport> = Audits::shard;
    let _: fn(&Audits, u64) -> Result<Replays> = Audits::replay;
    implements!(Audits: Send, Sync, Clone);
    has!(Replayed { setting: String, replay: audit::Replay });
    implements!(Replayed: Send, Sync, Debug, Clone, Serialize);
    has!(Replays { seed: u64, trial: u64, replays: Vec<Replayed> });
    implements!(Replays: Send, Sync, Debug, Clone, Serialize);
    has!(Setting { name: String });
    let _: fn(&Setting) -> String = Setting::describe;
    let _: fn(&Setting) -> Result<Study> = Setting::study;
    let _: fn(&Setting) -> u64 = Setting::seed;
    implements!(Setting: Send, Sync, Debug, Clone, PartialEq, Serialize, DeserializeOwned);
    has!(ShardReport { so_far: AuditReport });
    implements!(ShardReport: Send, Sync, Debug, Serialize);
    let _: fn(&[PathBuf], &mut Log) -> Result<AuditReport> = merge;
    let _ = serde_json::to_string(&catalogue());
    has!(CheckReport { checked: Vec<Checked>, formula: Option<BoundFile>, ridge: Option<String> });
    has!(CheckReport { trial: Option<std::result::Result<(), String>> });
    implements!(CheckReport: Send, Sync, Clone, Serialize);
    has!(Checked { claim: bound::Guarantee, outcome: check::Outcome });
    let _: fn(&Checked) -> bool = Checked::is_inherited;
    let _: fn(&Checked) -> wiener_kernel::Result<check::Example> = Checked::example;
    implements!(Checked: Send, Sync, Clone);
    has!(Checks { bound: Option<GivenBound>, coverage: Option<bound::Coverage> });
    has!(Checks { sampling: Option<bound::Sampling>, noise: Option<bound::NoiseClass> });
    has!(Checks { ridge: Option<String>, allowance: f64, seed: u64, effort: u64 });
    let _: fn(&Checks, &mut Log) -> Result<CheckReport> = Checks::run;
    implements!(Checks: Send, Sync, Clone, Default);
    has!(Data { x: Points, readings: Vec<Vec<Option<f64>>> });
    let _: fn(&Data, usize) -> Result<(Points, Vec<f64>)> = Data::measured;
    implements!(Data: Send, Sync, Debug, Clone);
    let _: fn(&'static Path) -> Source<'static> = Source::File;
    let _: fn(&'static str, &'static [Vec<f64>]) -> Source<'static> = Source::Lists;
    implements!(Source: Send, Sync, Debug, Copy, Display);
    has!(Change { setting: String, bound: String, quantity: &'static str, old: Option<f64> });
    has!(Change { new: Option<f64>, status: Status, formulas: Option<[Option<BoundFile>; 2]> });
    implements!(Change: Send, Sync, Debug, Clone, Serialize);
    has!(Diff { regressions: usize, changes: Vec<Change> });
    implements!(Diff: Send, Sync, Debug, Clone, Serialize);
    let _ = [Status::Same, Status::Noise, Status::Higher, Status::Lower, Status::LostCoverage];
    let _ = [Status::WorseRegret, Status::MoreUnsafe, Status::Added, Status::Removed];
    let _ = [Status::Changed];
    implements!(Status: Send, Sync, Debug, Copy, Eq, Serialize);
    let _: fn(&Path, &Path, &mut Log) -> Result<Diff> = diff;
    let _: fn(Error) -> Cause = Cause::Refused;
    let _: fn(std::io::Error) -> Cause = Cause::Io;
    let _: fn(String) -> Cause = Cause::Malformed;
    implements!(Cause: Send, Sync, Debug, std::error::Error, Display);
    let _: fn(&Failure) -> &Cause = Failure::cause;
    implements!(Failure: Send, Sync, Debug, Display, std::error::Error, From<Cause>, From<Error>);
    implements!(Failure: From<Error>);
    has!(BoundFile { name: String, half_width: String });
    let _: fn(BoundFile, bound::Guarantee) -> BoundFile = BoundFile::with_claim;
    implements!(BoundFile: Send, Sync, Debug, Clone, Default, PartialEq, Serialize);
    implements!(BoundFile: DeserializeOwned, Display);
    let _ = [KernelType::SquaredExponential, KernelType::Matern12, KernelType::Matern32];
    let _ = [KernelType::Matern52, KernelType::Polynomial];
    implements!(KernelType: Send, Sync, Debug, Copy, PartialEq, Serialize, DeserializeOwned);
    let _: fn(&str, &mut Log) -> Result<GivenBound> = GivenBound::named;
    let _: fn(&str, &str, &mut Log) -> Result<GivenBound> = GivenBound::typed;
    let _: fn(&str) -> Result<GivenBound> = GivenBound::parse;
    let _: fn(
        &str,
        fn(&formula::Symbols) -> wiener_kernel::Result<Vec<f64>>,
    ) -> Result<GivenBound> = GivenBound::parse_for;
    let _: fn(&GivenBound) -> &Arc<dyn bound::Bound> = GivenBound::bound;
    let _: fn(&GivenBound) -> Option<&BoundFile> = GivenBound::formula;
    let _: fn(&GivenBound) -> String = GivenBound::promise;
    implements!(GivenBound: Send, Sync, Clone, From<Arc<dyn bound::Bound>>);
    has!(StartingStudy { text: String, inputs: Vec<String>, quality: Named<String> });
    has!(StartingStudy { doubts: Vec<String> });
    implements!(StartingStudy: Send, Sync, Debug, Clone);
    let _: fn(&Path, &[&str], &[&str], KernelType, &mut Log) -> Result<StartingStudy> = init;
    let _: fn(&Path, Option<GivenBound>, &mut Log) -> Result<Study> = Study::read;
    let _: fn(&str, &Path, Option<GivenBound>, Option<Source>, &mut Log) -> Result<Study> =
        Study::parse;
    let _: fn(&Study, Source, &mut Log) -> Result<Data> = Study::read_data;
    let _: fn(&Study, Source, &mut Log) -> Result<Points> = Study::read_points;
    let _: fn(&Study) -> Vec<&str> = Study::input_names;
    let _: fn(&Study) -> Vec<&str> = Study::output_names;
    let _: fn(&Study) -> &[optimize::Output] = Study::outputs;
    let _: fn(&Study) -> Vec<Vec<f64>> = Study::limits;
    let _: fn(&Study) -> &Arc<Points> = Study::candidates;
    let _: fn(&Study) -> &GivenBound = Study::bound;
    let _: fn(&Study) -> f64 = Study::delta;
    let _: fn(&Study, &Data, &Points, &mut Log) -> Result<Predictions> = Study::predict;
    let _: fn(&Study, &Data, &mut Log) -> Result<Advice> = Study::suggest;
    implements!(Study: Send, Sync, Clone);
    let _ = [Concern::Table, Concern::Setting, Concern::Guarantee, Concern::Evidence];
    implements!(Concern: Send, Sync, Debug, Copy, Eq);
    let _: fn(Log, Arc<dyn Listener>) -> Log = Log::with_listener;
    let _: fn(Log, Option<Mark>) -> Log = Log::with_decimal;
    let _: fn(&Log) -> &[Warning] = Log::warnings;
    let _: fn(&Log) -> &[PathBuf] = Log::files;
    implements!(Log: Send, Sync, Clone, Default);
    let _: fn(&Warning) -> Concern = Warning::concern;
    implements!(Warning: Send, Sync, Debug, Clone, PartialEq, Serialize, Display);
    has!(Predictions { bound: String, formula: Option<BoundFile>, delta: f64 });
    has!(Predictions { guarantee: Option<bound::Guarantee>, model_refuted: bool });
    has!(Predictions { warnings: Vec<Warning>, points: Named<Vec<f64>> });
    has!(Predictions { outputs: Named<bound::Prediction> });
    implements!(Predictions: Send, Sync, Debug, Clone, Serialize);
    has!(Reproduce { preset: simulate::Preset, runs: usize, steps: usize, seed: u64 });
    has!(Reproduce { bounds: Vec<GivenBound>, strategy: optimize::Strategy, allowance: f64 });
    has!(Reproduce { guaranteed: bool });
    let _: fn(&Reproduce) -> Result<simulate::Experiment> = Reproduce::experiment;
    let _: fn(&Reproduce, &mut Log) -> Result<ReproductionReport> = Reproduce::run;
    implements!(Reproduce: Send, Sync, Clone, Default);
    has!(ReproductionReport { bounds: Vec<Standing>, results: simulate::Reproduction });
    implements!(ReproductionReport: Send, Sync, Debug, Clone, Serialize);
    has!(Standing { name: String, regret_mean: f64, regret_sd: f64, regret_se: f64 });
    has!(Standing { safe_size_mean: f64, safe_size_sd: f64, violations: u64, unsafe_runs: u64 });
    has!(Standing { increase_percent: Option<f64>, increase_se: Option<f64> });
    has!(Standing { paper_increase_percent: Option<f64>, adaptation: Option<String> });
    has!(Standing { regret_by_run: Vec<f64>, formula: Option<BoundFile> });
    implements!(Standing: Send, Sync, Debug, Clone, Serialize);
    let _: for<'a> fn(&'a Named<f64>, &str) -> Option<&'a f64> = Named::get;
    let _: fn(&Named<f64>) -> Vec<&str> = Named::names;
    let _ = |named: &Named<f64>| named.values().sum::<f64>();
    implements!(Named<f64>: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(Advice { action: Option<Named<f64>>, certified: bool, guaranteed: bool });
    has!(Advice { model_refuted: bool, reason: Option<String> });
    has!(Advice { intervals: Option<Named<bound::Interval>>, safe_size: usize, candidates: usize });
    has!(Advice { best: Option<Choice>, bound: String, formula: Option<BoundFile> });
    has!(Advice { strategy: optimize::Strategy, delta: f64, warnings: Vec<Warning> });
    has!(Advice { decision: optimize::Decision });
    let _: fn(&Advice) -> bool = Advice::must_stop;
    implements!(Advice: Send, Sync, Debug, Clone, Serialize);
    has!(Choice { action: Named<f64>, intervals: Named<bound::Interval> });
    implements!(Choice: Send, Sync, Debug, Clone, Serialize);
    let _ = |(Mark::Point | Mark::Comma)| ();
    implements!(Mark: Send, Sync, Debug, Copy, Eq, DeserializeOwned);
}

/// With the methods that the traits had gained.
struct Own;

impl kernel::Kernel for Own {
    fn covariance(&self, _: &[f64], _: &[f64]) -> f64 {
        1.0
    }
    fn is_logarithmic(&self, _: usize) -> bool {
        false
    }
}

impl bound::Bound for Own {
    fn name(&self) -> &str {
        "own"
    }
    fn guarantee(&self) -> Option<bound::Guarantee> {
        None
    }
    fn intervals(&self, _: &bound::Posterior<'_>) -> Result<Vec<bound::Interval>> {
        Ok(Vec::new())
    }
    fn formula(&self) -> &str {
        ""
    }
    fn conditions(&self) -> Option<&str> {
        None
    }
    fn admit(&self, _: &regression::Model, _: usize, _: f64) -> Result<()> {
        Ok(())
    }
    fn required_ridge(&self, _: &regression::Model, _: usize) -> Option<f64> {
        None
    }
}

impl check::Attack for Own {
    fn name(&self) -> &str {
        "own"
    }
    fn objection(&self, _: bound::Guarantee) -> Option<String> {
        None
    }
    fn parameters(&self, _: bound::Guarantee) -> Vec<check::Parameter> {
        Vec::new()
    }
    fn observations(&self, _: &check::Setting) -> f64 {
        1.0
    }
    fn trials<'a>(&'a self, _: &'a check::Target<'_>) -> Result<check::Trials<'a>> {
        Ok(Box::new(|_: &mut check::Draw| Ok(0.0)))
    }
    fn explain(&self, _: &check::Target<'_>) -> Result<String> {
        Ok(String::new())
    }
    fn rate(&self, _: &check::Target<'_>) -> Result<check::Rate> {
        Ok(check::Rate::Exact(0.0))
    }
}

#[cfg(feature = "study")]
impl study::Listener for Own {
    fn warning(&self, _: &study::Warning) {}
    fn progress(&self, _: f64) {}
    fn wants_to_stop(&self) -> bool {
        false
    }
}

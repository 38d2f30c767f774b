//! What the third release, b4ad402, added: side conditions, the comparison and running code.
#![allow(unused_imports, reason = "some need the feature `study`")]

use std::fmt::{Debug, Display};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wiener_kernel::*;

fn others() {
    has!(Error::Code { reason: String, call: String });
    has!(Error::Condition { assumption: Option<String> });
    has!(optimize::Decision { copies: Vec<Vec<usize>>, is_overruled: bool });
    has!(optimize::Warning::Failing { candidate: Option<usize> });
    let _: fn(audit::Conformance) -> check::Conformance = |same| same;
}

fn side_conditions() {
    use check::Check;
    use formula::*;
    let _: fn(Conditions, &str) -> Result<Conditions> = Conditions::with_assumption;
    let _: fn(Conditions, Sides) -> Conditions = Conditions::with_sides;
    let _: fn(&Conditions) -> Vec<&str> = Conditions::assumptions;
    let _: fn(&Conditions) -> Sides = Conditions::sides;
    let _: fn(&Conditions, Arc<dyn bound::Bound>) -> Arc<dyn bound::Bound> = Conditions::imposed_on;
    implements!(Conditions: Send, Sync, Debug, Clone, Default, PartialEq, Display);
    let _ = |(Sides::One | Sides::Two)| ();
    implements!(Sides: Send, Sync, Debug, Copy, Default, Eq, Serialize, DeserializeOwned);
    let _: fn(&Formula) -> &str = Formula::understood;
    let _ = [Symbol::LargestVariance];
    let _: fn(Check, &str) -> Result<Check> = Check::with_assumption;
    let _: fn(Check, Sides) -> Check = Check::with_sides;
    let _: fn(Check, Conditions) -> Check = Check::with_conditions;
}

fn comparison() {
    use check::*;
    let _: fn(&Check) -> Result<Comparison> = Check::compare;
    let _: fn(&Check, &Arc<dyn bound::Bound>) -> Result<Comparison> = Check::compare_with;
    has!(Comparison { backed_by: Option<String>, widest_ratio: Option<f64> });
    has!(Comparison { nearest: Option<Nearest>, not_compared_because: Option<String> });
    implements!(Comparison: Send, Sync, Debug, Clone, Default, PartialEq, Serialize, Display);
    has!(Nearest { theorem: String, ratio: f64, at: Parameters, profiles: Vec<Profile> });
    implements!(Nearest: Send, Sync, Debug, Clone, PartialEq, Serialize, Display);
    has!(Profile { symbol: &'static str, ratios: Vec<(f64, f64)> });
    implements!(Profile: Send, Sync, Debug, Clone, PartialEq);
    let _ = |(Standing::Refuted | Standing::Backed | Standing::Open)| ();
    implements!(Standing: Send, Sync, Debug, Copy, Eq, Serialize);
    has!(Outcome { standing: Standing, comparison: Comparison, slack_is_capped: bool });
    let _: fn(&Outcome, bool) -> bool = Outcome::passes;
    has!(Counterexample { symbols: Parameters, excluded_by: Vec<String> });
    has!(Example { truths: Vec<f64> });
    let _: fn(&Example, usize) -> Result<bound::Interval> = Example::interval_after;
    has!(Conformance { findings: Vec<audit::Finding>, outcome: Option<Outcome> });
    let _: fn(bound::Wiener) -> std::result::Result<Conformance, Nonconformance> = Conformance::of;
    let _: fn(Arc<dyn bound::Bound>) -> _ = Conformance::of;
    implements!(Conformance: Send, Sync, Debug, Clone, PartialEq);
}

fn running_code() {
    use check::code::*;
    type Failure = Box<dyn std::error::Error + Send + Sync>;
    let _: fn(Answer) -> std::result::Result<Vec<bound::Interval>, Failure> = |same| same;
    implements!(fn(&Points, &[f64], &Points, &Given) -> Answer: Implementation);
    has!(Call { x: Points, y: Vec<f64>, at: Points, model: Given });
    implements!(Call: Send, Sync, Debug, Clone, PartialEq, Display);
    has!(Given { norm_bound: f64, noise_sd: f64, ridge: f64, delta: f64, candidates: u64 });
    has!(Given { kernel_type: KernelType, sd: f64, lengthscale: f64 });
    let _: fn(&Given) -> Result<regression::Model> = Given::to_model;
    implements!(Given: Send, Sync, Debug, Copy, PartialEq);
    let _ = [KernelType::SquaredExponential, KernelType::Matern12, KernelType::Matern32];
    let _ = [KernelType::Matern52, KernelType::Linear];
    let _: fn(KernelType) -> &'static str = KernelType::name;
    implements!(KernelType: Send, Sync, Debug, Copy, Eq, Serialize, DeserializeOwned);
    let _: fn(bound::Guarantee) -> CodeCheck = CodeCheck::new;
    let _: fn(CodeCheck, &[KernelType]) -> Result<CodeCheck> = CodeCheck::with_kernels;
    let _: fn(CodeCheck, &str) -> Result<CodeCheck> = CodeCheck::with_assumption;
    let _: fn(CodeCheck, formula::Sides) -> CodeCheck = CodeCheck::with_sides;
    let _: fn(CodeCheck, formula::Conditions) -> CodeCheck = CodeCheck::with_conditions;
    let _: fn(CodeCheck, u64) -> CodeCheck = CodeCheck::with_seed;
    let _: fn(CodeCheck, u64) -> Result<CodeCheck> = CodeCheck::with_effort;
    let _: fn(&CodeCheck, &mut dyn Implementation) -> Result<CodeOutcome> = CodeCheck::run;
    let _: fn(&CodeCheck, &mut dyn Implementation, &dyn Fn(f64)) -> Result<CodeOutcome> =
        CodeCheck::run_with_progress;
    implements!(CodeCheck: Send, Sync, Debug, Clone);
    has!(CodeOutcome { claim: bound::Guarantee, kernels: Vec<KernelType>, calls: u64 });
    has!(CodeOutcome { standing: check::Standing, verdict: check::Verdict, settings: u64 });
    has!(CodeOutcome { counterexample: Option<CodeCounterexample>, warnings: Vec<String> });
    implements!(CodeOutcome: Send, Sync, Debug, Clone, PartialEq, Serialize);
    has!(CodeCounterexample { delta: f64, miss_rate: f64, ci_low: f64, trials: usize });
    has!(CodeCounterexample { explanation: String, call: Call, truths: Vec<f64>, point: usize });
    has!(CodeCounterexample { truth: f64, lower: f64, upper: f64, centre_differs: bool });
    has!(CodeCounterexample { mean: f64, sd_gp: f64, sd_wk: f64 });
    implements!(CodeCounterexample: Send, Sync, Debug, Clone, PartialEq, Serialize, Display);
}

#[cfg(feature = "study")]
fn study() {
    use check::code::{self, CodeOutcome, Implementation};
    use study::*;
    has!(Advice { not_guaranteed_because: Vec<String>, rows_left_out: usize });
    has!(Predictions { estimated: bool, rows_left_out: usize });
    has!(Data { left_out: usize });
    let _: fn(Audits, Source, &mut Log) -> Result<Audits> = Audits::with_candidates;
    let _: fn(BoundFile) -> BoundFile = BoundFile::two_sided;
    has!(Checks { assume: Vec<String>, sides: Option<formula::Sides>, strict: bool });
    has!(Checks { kernels: Option<Vec<code::KernelType>> });
    let _: fn(&Checks, &mut dyn Implementation, &mut Log) -> Result<CodeReport> = Checks::run_code;
    has!(CheckReport { conditions: formula::Conditions, understood_as: Option<String> });
    let _: fn(&CheckReport) -> bool = CheckReport::passed;
    has!(CodeReport { outcome: CodeOutcome, conditions: formula::Conditions });
    let _: fn(&CodeReport) -> bool = CodeReport::passed;
    let _: fn(&CodeReport) -> Option<serde_json::Value> = CodeReport::missing_call;
    implements!(CodeReport: Send, Sync, Clone, Serialize);
    let _: f64 = Program::TIME_LIMIT;
    let _: fn(&[String], f64, &Log) -> Result<Program> = Program::start;
    implements!(Program: Send, Implementation);
    let _: fn(Failure) -> Failure = Failure::by_key;
    let _: fn(&'static str, &'static [Vec<f64>], &'static [Vec<String>]) -> Source<'static> =
        Source::Labelled;
    has!(StartingStudy { candidates: Option<Named<Vec<f64>>> });
    let _: fn(&Study) -> Vec<(String, String)> = Study::selection;
    let _: fn(&Study) -> serde_json::Value = Study::to_json;
    let _: fn(&str, &[&str], &[&str], KernelType, &mut Log) -> Result<StartingStudy> =
        init_from_csv;
}

/// With the one method that the trait had.
struct Code;

impl check::code::Implementation for Code {
    fn intervals(
        &mut self,
        _: &Points,
        _: &[f64],
        _: &Points,
        _: &check::code::Given,
    ) -> check::code::Answer {
        Ok(Vec::new())
    }
}

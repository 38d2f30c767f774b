//! What a check found, and how much it tried.
//!
//! A *call* is meant as in "a close call": the miss rate in one setting. A rate *over δ* is that
//! rate divided by δ. The range of δ is cut into *bands*, which are searched apart.

use std::fmt;

use serde::Serialize;

use crate::base::digits::{brief, shown};
use crate::core::bound::Guarantee;
use crate::suite::check::{Comparison, Method, Parameters, Proof, Setting, Standing};

/// What became of a claim. An audit has [its own `Verdict`](crate::audit::Verdict).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// There is a counterexample.
    Refuted,
    /// None was found. The [`Standing`] says what that is worth.
    Survived,
}

/// The result of a [`Check`](crate::check::Check) of one claim.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The bound's name.
    pub bound: String,
    /// The claim.
    pub claim: Guarantee,
    /// Whether it is refuted, backed or open.
    pub standing: Standing,
    /// How its width compares with the theorems. It is empty for a refuted claim.
    #[serde(flatten)]
    pub comparison: Comparison,
    /// Whether it has a `proof`, which makes it backed.
    pub proved: bool,
    /// The proof that the bound's width is never below a theorem's.
    pub proof: Option<Proof>,
    /// Whether it is refuted.
    pub verdict: Verdict,
    /// The smallest counterexample that was found.
    pub counterexample: Option<Counterexample>,
    /// The setting with the highest miss rate over δ, among all attacks.
    pub closest_call: Call,
    /// The largest factor on the half-width that is still refuted where the bias is negligible, up
    /// to 1000. Near 1, no constant can be shaved off. It is 0 if not even 0.0001 is refuted.
    pub slack: f64,
    /// Whether the slack stands at that cap, and may be more.
    pub slack_is_capped: bool,
    /// Every attack, whether it ran or not.
    pub attacks: Vec<Attempt>,
    /// Messages on where the bound has no proper width, if that did not stop the check.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// Whether the claim is not refuted, and if `strict` also backed.
    pub fn passes(&self, strict: bool) -> bool {
        match self.standing {
            Standing::Backed => true,
            Standing::Open => !strict,
            Standing::Refuted => false,
        }
    }
}

/// What one family of attacks did.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Attempt {
    /// Its name.
    pub name: String,
    /// Why it did not run, if it did not.
    pub skipped: Option<String>,
    /// The highest miss rate over δ that it reached.
    pub miss_rate_over_delta: Option<f64>,
    /// The settings that it put to the bound.
    pub settings: u64,
    /// How many times the bound refused one.
    pub refusals: u64,
    /// Its closest call in each band of δ, from the smallest δ up.
    pub calls: Vec<Call>,
}

/// The miss rate in one setting, as in "a close call". A call of running code is a [`code::Call`](crate::check::code::Call).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Call {
    /// The attack's name.
    pub attack: String,
    /// B, R, λ, k(x,x) and the attack's own.
    pub parameters: Parameters,
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The miss rate.
    pub miss_rate: f64,
    /// Where that comes from.
    pub method: Method,
}

impl Call {
    /// The miss rate over δ.
    pub fn ratio(&self) -> f64 {
        self.miss_rate / self.delta
    }

    /// The one with the highest miss rate over δ. The first wins a tie.
    pub(crate) fn closest(calls: impl Iterator<Item = Self>) -> Option<Self> {
        calls.min_by(|a, b| b.ratio().total_cmp(&a.ratio()))
    }
}

/// A setting that the claim covers, and in which the bound misses more often than δ.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The attack's name.
    pub attack: String,
    /// B, R, λ, k(x,x) and the attack's own.
    pub parameters: Parameters,
    /// The values, at the end of a trial, of the symbols that a side condition such as `D >= 10`
    /// may read.
    pub symbols: Parameters,
    /// Assumptions that are customary, and that would each exclude it.
    pub excluded_by: Vec<String>,
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The miss rate. Misses that the attack does not look for come on top.
    pub miss_rate: f64,
    /// The lower end of its confidence interval, which is above δ; or the exact rate again.
    pub ci_low: f64,
    /// Where the rate comes from.
    pub method: Method,
    /// The trials behind it; 0 for an exact rate.
    pub trials: u64,
    /// What happens, for a reader to check by hand.
    pub explanation: String,
    #[serde(skip)]
    pub(crate) source: Source,
}

/// What it takes to run the trials of a counterexample again.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Source {
    /// The position of the attack in its check.
    pub attack: usize,
    pub setting: Setting,
}

impl Counterexample {
    pub(crate) fn as_call(&self) -> Call {
        Call {
            attack: self.attack.clone(),
            parameters: self.parameters.clone(),
            delta: self.delta,
            miss_rate: self.miss_rate,
            method: self.method,
        }
    }

    /// A rate that is barely above δ needs more digits to show it.
    fn shown_beside_delta(&self, rate: f64) -> String {
        if brief(rate) == brief(self.delta) { shown(rate) } else { brief(rate) }
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { attack, parameters, explanation, trials, .. } = self;
        let delta = shown(self.delta);
        let rate = self.shown_beside_delta(self.miss_rate);
        let basis = match self.method {
            Method::Exact => "exact".to_owned(),
            _ => format!("at least {}, from {trials} trials", self.shown_beside_delta(self.ci_low)),
        };
        writeln!(formatter, "At δ = {delta} it misses with probability {rate} ({basis}).")?;
        writeln!(formatter, "Attack `{attack}` with {parameters}.")?;
        write!(formatter, "{explanation}")?;
        if !self.excluded_by.is_empty() {
            let flag = |assumption| format!("--assume \"{assumption}\"");
            let flags = Vec::from_iter(self.excluded_by.iter().map(flag)).join(" or ");
            write!(
                formatter,
                "\nIt rests on a range that your theorem may exclude. If so, add {flags}."
            )?;
        }
        Ok(())
    }
}

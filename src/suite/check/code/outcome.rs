//! What a check of code found.

use std::fmt;

use serde::Serialize;

use super::centre::{OtherCentre, is_single_precision, offset_from_mean};
use crate::Result;
use crate::base::error::{brief, shown, significant};
use crate::core::bound::Guarantee;
use crate::suite::check::refute::code::call::{Call, Given, KernelType};
use crate::suite::check::refute::code::confirm::Suspect;
use crate::suite::check::refute::code::judge::{Judge, Trial};
use crate::suite::check::refute::code::plan::Design;
use crate::suite::check::refute::evidence::Evidence;
use crate::suite::check::refute::noise::Law;
use crate::suite::check::{Standing, Verdict};

/// More readings than this are left to the saved call.
const MOST_SHOWN: usize = 12;

/// The result of a [`CodeCheck`](super::CodeCheck).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CodeOutcome {
    /// The claim.
    pub claim: Guarantee,
    /// The kernels that the code was given.
    pub kernels: Vec<KernelType>,
    /// Refuted or open, and never backed.
    pub standing: Standing,
    /// Whether it is refuted.
    pub verdict: Verdict,
    /// The smallest that was found.
    pub counterexample: Option<CodeCounterexample>,
    /// How often the code was called.
    pub calls: u64,
    /// In how many settings.
    pub settings: u64,
    /// The highest miss rate beside δ, if the claim is open.
    pub closest_call: Option<ClosestCall>,
    /// If the claim is open and the code's intervals are not centred on μ, where that showed most.
    pub other_centre: Option<OtherCentre>,
    /// If the calls ran out, the share of a whole search that was made.
    pub share_searched: Option<f64>,
    /// The calls that got no proper answer, and were not judged.
    pub failed_calls: u64,
    /// The smallest of them.
    #[serde(skip)]
    pub failed_call: Option<Call>,
    /// What could not be checked.
    pub warnings: Vec<String>,
}

/// An estimate from the code's measured weights, or from trials that were too few to refute it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClosestCall {
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The estimate.
    pub miss_rate: f64,
    /// That over δ.
    pub ratio: f64,
}

/// A setting in which code misses more often than δ, and one call in which it does.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CodeCounterexample {
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The miss rate, from fresh trials of the code.
    pub miss_rate: f64,
    /// The lower end of its confidence interval, which is above δ.
    pub ci_low: f64,
    /// The trials behind it.
    pub trials: usize,
    /// What happens in a trial.
    pub explanation: String,
    /// One that misses.
    #[serde(skip)]
    pub call: Call,
    /// The true value at each point of that call.
    #[serde(skip)]
    pub truths: Vec<f64>,
    /// The position of the point at which it misses, from 0.
    pub point: usize,
    /// The true value there.
    pub truth: f64,
    /// The code's lower end there.
    pub lower: f64,
    /// Its upper end.
    pub upper: f64,
    /// μ there, from this project's regression.
    pub mean: f64,
    /// σ_GP likewise.
    pub sd_gp: f64,
    /// σ_WK likewise.
    pub sd_wk: f64,
    /// Whether the code's interval is centred elsewhere than on μ.
    pub centre_differs: bool,
}

impl CodeCounterexample {
    pub(crate) fn new(
        suspect: &Suspect,
        Trial { call, truths, point, interval, .. }: Trial,
        Evidence { miss_rate, ci_low, trials, .. }: Evidence,
    ) -> Result<Self> {
        let judge = Judge::new(call.clone())?;
        let answer = judge.beside_mean(point, interval, &call.y);
        let x = judge.estimates.get(point);
        Ok(Self {
            delta: call.model.delta,
            miss_rate,
            ci_low,
            trials: trials as usize,
            explanation: explanation(suspect),
            truth: truths[point],
            lower: interval.lower,
            upper: interval.upper,
            mean: answer.mean,
            sd_gp: x.map_or(0.0, |x| x.sd_gp()),
            sd_wk: x.map_or(0.0, |x| x.sd_wk()),
            centre_differs: offset_from_mean(answer).is_some(),
            call,
            truths,
            point,
        })
    }
}

fn explanation(Suspect { plan, aimed, .. }: &Suspect) -> String {
    let noise = aimed.as_ref().and_then(|aimed| aimed.noise.typical());
    let described = plan.law.described(noise, plan.given().noise_sd);
    let noise = match plan.law {
        Law::Spikes | Law::Skewed if plan.readings() > 1 && noise.is_some() => {
            format!("rare noise, such as {described}")
        }
        _ => described,
    };
    let worst = "f is the function of norm B that the code's weights fit worst";
    let (truth, design) = match plan.design {
        Design::Fixed => (worst, ""),
        Design::Surrounding => (worst, " The inputs lie on the axes, around the origin."),
        Design::Stopping if plan.has_filler => (
            worst,
            " Once the interval should miss, the readings that are left go to a point that teaches nothing.",
        ),
        Design::Stopping => {
            (worst, " A trial is judged at the first time at which the interval should miss.")
        }
        Design::Aligning => (
            "f is 0",
            " After one round, only the inputs whose reading pulled μ down are read again.",
        ),
        Design::Hindsight => {
            ("f is 0", " The point is chosen after the readings, where they push μ up the most.")
        }
    };
    format!("The truth {truth}, and is read with {noise}.{design}")
}

impl fmt::Display for CodeCounterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { call, explanation, trials, .. } = self;
        let Given { norm_bound, noise_sd, ridge, candidates, kernel_type, sd, lengthscale, .. } =
            call.model;
        let six = |value: f64| shown(significant(value, 6) + 0.0);
        let point = |point: &[f64]| {
            format!("[{}]", Vec::from_iter(point.iter().map(|&x| six(x))).join(", "))
        };
        if self.centre_differs {
            let [centre, mean] = [self.lower.midpoint(self.upper), self.mean].map(six);
            writeln!(
                formatter,
                "Its centre is {centre} where the regression's mean is {mean}. That is no fault if it picks its own ridge or centre."
            )?;
        }
        if is_single_precision(self.lower) && is_single_precision(self.upper) {
            writeln!(
                formatter,
                "Its ends are in single precision, whose rounding may be the whole cause."
            )?;
        }
        let [delta, rate, least] = [self.delta, self.miss_rate, self.ci_low].map(brief);
        writeln!(
            formatter,
            "At δ = {delta} it misses with probability {rate} (at least {least}, from {trials} trials)."
        )?;
        writeln!(formatter, "{explanation} One call that misses:\n")?;
        let [norm_bound, noise_sd, ridge, sd, lengthscale] =
            [norm_bound, noise_sd, ridge, sd, lengthscale].map(six);
        writeln!(
            formatter,
            "  model   B = {norm_bound}, R = {noise_sd}, lambda = {ridge}, N = {candidates}"
        )?;
        let scale = match kernel_type {
            KernelType::Linear => String::new(),
            _ => format!(", lengthscale = {lengthscale}"),
        };
        writeln!(formatter, "  kernel  {}, sd = {sd}{scale}", kernel_type.name())?;
        if call.x.len().max(call.x.inputs()) <= MOST_SHOWN {
            let inputs = Vec::from_iter(call.x.iter().map(point)).join(", ");
            writeln!(formatter, "  x       {inputs}")?;
            writeln!(formatter, "  y       {}", point(&call.y))?;
            writeln!(formatter, "  at      {}", point(&call.at[self.point]))?;
        } else {
            let (readings, inputs) = (call.x.len(), call.x.inputs());
            writeln!(formatter, "  x, y    {readings} readings in dimension {inputs}")?;
        }
        let [truth, mean, sd_gp, sd_wk] = [self.truth, self.mean, self.sd_gp, self.sd_wk].map(six);
        let half = six((self.upper - self.lower) / 2.0);
        let interval = point(&[self.lower, self.upper]);
        writeln!(formatter, "  code    {interval}, a half-width of {half}")?;
        writeln!(formatter, "  truth   {truth}")?;
        write!(formatter, "  ours    mean = {mean}, sd_gp = {sd_gp}, sd_wk = {sd_wk}")
    }
}

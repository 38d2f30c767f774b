//! A confirmed counterexample to a claim about running code, and its text.
//!
//! *Running code* is the user's implementation of a bound. A `Suspect` is a *plan*, or experiment on
//! the code, that seemed to miss too often. Fresh trials have confirmed that, and are its
//! `Evidence`. `refute/code/plan.rs` explains plans and their designs. A design is *steered* if its
//! noise is drawn towards a miss, and the trials are weighted to undo that.

use std::fmt;

use serde::Serialize;

use super::centre::{is_single_precision, offset_from_mean, six_digits};
use crate::Result;
use crate::base::digits::brief;
use crate::suite::check::refute::code::call::{Call, KernelType};
use crate::suite::check::refute::code::confirm::Suspect;
use crate::suite::check::refute::code::judge::{Judge, Trial};
use crate::suite::check::refute::code::plan::{Design, Plan};
use crate::suite::check::refute::evidence::Evidence;
use crate::suite::check::refute::noise::Law;

/// More readings or coordinates than this are left to the saved call.
const MOST_SHOWN: usize = 12;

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
    /// One call of the code that misses.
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
    pub(super) fn new(suspect: &Suspect, miss: Trial, evidence: Evidence) -> Result<Self> {
        let Trial { call, truths, point, interval, .. } = miss;
        // The judge is our own regression on the call's inputs, which gives μ, σ_GP and σ_WK.
        let judge = Judge::new(call.clone())?;
        let answer = judge.beside_mean(point, interval, &call.y);
        let estimate = judge.estimates.get(point);
        Ok(Self {
            delta: call.model.delta,
            miss_rate: evidence.miss_rate,
            ci_low: evidence.ci_low,
            trials: evidence.trials as usize,
            explanation: explanation(suspect),
            truth: truths[point],
            lower: interval.lower,
            upper: interval.upper,
            mean: answer.mean,
            sd_gp: estimate.map_or(0.0, |estimate| estimate.sd_gp()),
            sd_wk: estimate.map_or(0.0, |estimate| estimate.sd_wk()),
            centre_differs: offset_from_mean(answer).is_some(),
            call,
            truths,
            point,
        })
    }
}

/// What happens in a trial.
fn explanation(suspect: &Suspect) -> String {
    let truth = if suspect.plan.design.is_steered() {
        "f is the function of norm B that the code's weights fit worst"
    } else {
        "f is 0"
    };
    let noise = noise_in_words(suspect);
    let design = design_in_words(&suspect.plan);
    format!("The truth {truth}, and is read with {noise}.{design}")
}

fn noise_in_words(Suspect { plan, aimed, .. }: &Suspect) -> String {
    // For a steered design, the noise law of the first reading that has any noise.
    let typical = aimed.as_ref().and_then(|aimed| aimed.noise.typical());
    let described = plan.law.described(typical, plan.given().noise_sd);
    // A spike is a large value that the noise takes only rarely. Each reading has spikes of its own
    // height, so one law is only an example.
    let has_spikes = matches!(plan.law, Law::Spikes | Law::Skewed) && typical.is_some();
    if has_spikes && plan.readings() > 1 {
        format!("rare noise, such as {described}")
    } else {
        described
    }
}

/// A further sentence, with the space before it.
fn design_in_words(plan: &Plan) -> &'static str {
    match plan.design {
        Design::Fixed => "",
        Design::Surrounding => " The inputs lie on the axes, around the origin.",
        Design::Stopping if plan.has_filler => {
            " Once the interval should miss, the readings that are left go to a point that teaches nothing."
        }
        Design::Stopping => {
            " A trial is judged at the first time at which the interval should miss."
        }
        Design::Aligning => {
            " After one round, only the inputs whose reading pulled μ down are read again."
        }
        Design::Hindsight => {
            " The point is chosen after the readings, where they push μ up the most."
        }
    }
}

impl fmt::Display for CodeCounterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_likely_causes(formatter)?;
        writeln!(
            formatter,
            "At δ = {} it misses with probability {} (at least {}, from {} trials).",
            brief(self.delta),
            brief(self.miss_rate),
            brief(self.ci_low),
            self.trials,
        )?;
        writeln!(formatter, "{} One call that misses:\n", self.explanation)?;
        self.write_model(formatter)?;
        self.write_data(formatter)?;
        self.write_miss(formatter)
    }
}

impl CodeCounterexample {
    fn write_likely_causes(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.centre_differs {
            let centre = six_digits(self.lower.midpoint(self.upper));
            let mean = six_digits(self.mean);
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
        Ok(())
    }

    fn write_model(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.call.model;
        writeln!(
            formatter,
            "  model   B = {}, R = {}, lambda = {}, N = {}",
            six_digits(model.norm_bound),
            six_digits(model.noise_sd),
            six_digits(model.ridge),
            model.candidates,
        )?;
        write!(formatter, "  kernel  {}, sd = {}", model.kernel_type.name(), six_digits(model.sd))?;
        if model.kernel_type != KernelType::Linear {
            write!(formatter, ", lengthscale = {}", six_digits(model.lengthscale))?;
        }
        writeln!(formatter)
    }

    fn write_data(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Call { x, y, at, .. } = &self.call;
        let readings = x.len();
        let dimension = x.inputs();
        if readings.max(dimension) > MOST_SHOWN {
            return writeln!(formatter, "  x, y    {readings} readings in dimension {dimension}");
        }
        let inputs = Vec::from_iter(x.iter().map(bracketed)).join(", ");
        writeln!(formatter, "  x       {inputs}")?;
        writeln!(formatter, "  y       {}", bracketed(y))?;
        writeln!(formatter, "  at      {}", bracketed(&at[self.point]))
    }

    fn write_miss(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let interval = bracketed(&[self.lower, self.upper]);
        let half_width = six_digits((self.upper - self.lower) / 2.0);
        writeln!(formatter, "  code    {interval}, a half-width of {half_width}")?;
        writeln!(formatter, "  truth   {}", six_digits(self.truth))?;
        write!(
            formatter,
            "  ours    mean = {}, sd_gp = {}, sd_wk = {}",
            six_digits(self.mean),
            six_digits(self.sd_gp),
            six_digits(self.sd_wk),
        )
    }
}

/// Such as `[0.5, 2]`.
fn bracketed(values: &[f64]) -> String {
    let values = Vec::from_iter(values.iter().map(|&value| six_digits(value)));
    format!("[{}]", values.join(", "))
}

//! One missing trial as plain data, held to the real regression.

mod layout;

use super::outcome::Source;
use crate::base::error::brief;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Interval;
use crate::core::kernel::{Shape, Stationary};
use crate::core::regression::Model;
use crate::engine::predict::Predictor;
use crate::suite::check::refute::noise::Record;
use crate::suite::check::{Attack, Check, Counterexample, Draw, Setting, Target};
use crate::{Error, Points, Result};
use layout::{Layout, Line};

/// These keep the files small, and their regression within seconds.
const MOST_ROWS: f64 = 1e6;
const MOST_COORDINATES: f64 = 5e6;
const MOST_AXES: usize = 600;
const MOST_ON_A_LINE: usize = 5000;
/// Trials that miss in the closed form but not in the real regression, before it gives up.
const MOST_TRIES: usize = 30;

/// Data on which a bound's interval at one point leaves the truth out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Example {
    /// The model.
    pub model: Model,
    /// The kernel's `sd`.
    pub sd: f64,
    /// The shape of a stationary kernel. Without one the kernel is linear.
    pub shape: Option<Shape>,
    /// That kernel's lengthscale.
    pub lengthscale: Option<f64>,
    /// The miss rate that is allowed.
    pub delta: f64,
    /// The candidates.
    pub candidates: Points,
    /// The inputs, in order.
    pub x: Points,
    /// The reading at each.
    pub y: Vec<f64>,
    /// The one point that is asked for.
    pub at: Points,
    /// The true value there.
    pub truth: f64,
    /// The true value at each input, as the sensor would show it without noise.
    pub truths: Vec<f64>,
    predictor: Predictor,
}

impl Check {
    /// One trial of a counterexample of this check in which the real regression misses. The error
    /// says why there is none.
    pub fn example(&self, counterexample: &Counterexample) -> Result<Example> {
        self.example_preferring(counterexample, |_| true)
    }

    /// The same, but a trial that `is_preferred` wins if one is found among the first few.
    pub(crate) fn example_preferring(
        &self,
        counterexample: &Counterexample,
        is_preferred: impl Fn(&Example) -> bool,
    ) -> Result<Example> {
        let Source { attack: index, setting } = &counterexample.source;
        let attack =
            self.attacks.get(*index).filter(|attack| attack.name() == counterexample.attack);
        let foreign = || Error::combination("the counterexample is from another check");
        Example::find(self, &**attack.ok_or_else(foreign)?, setting, is_preferred)
    }
}

impl Example {
    fn find(
        check: &Check,
        attack: &dyn Attack,
        setting: &Setting,
        is_preferred: impl Fn(&Self) -> bool,
    ) -> Result<Self> {
        let target = check.target(attack, setting, 1.0)?;
        admit("observations", attack.observations(setting), MOST_ROWS)?;
        let trial = attack.trials(&target)?;
        let mut failures = Vec::new();
        let mut second_best = None;
        for index in 0..2000 {
            let mut draw = Draw::new(stream(check.seed, Purpose::Example, index));
            draw.record = Some(Record::default());
            if trial(&mut draw)? == 0.0 {
                continue;
            }
            let example = Self::of(&target, &draw.record.unwrap_or_default());
            match example.and_then(|example| Ok((example.interval_after(usize::MAX)?, example))) {
                Ok((interval, example)) if !interval.contains(example.truth) => {
                    if is_preferred(&example) {
                        return Ok(example);
                    }
                    second_best.get_or_insert(example);
                    failures.push(None);
                }
                other => failures.push(other.err()),
            }
            if failures.len() == MOST_TRIES {
                break;
            }
        }
        if let Some(example) = second_best {
            return Ok(example);
        }
        Err(failures.pop().flatten().unwrap_or(Error::combination(
            "no trial misses in the real regression, which widens for rounding and rounds `gamma` up",
        )))
    }

    /// The bound's interval at the point that is asked for, after at most so many of the readings.
    pub fn interval_after(&self, readings: usize) -> Result<Interval> {
        let taken = 0..readings.min(self.y.len());
        self.interval_from(&self.x.slice(taken.clone()), &self.y[taken])
    }

    /// The same from any readings `y` at `x`.
    pub(crate) fn interval_from(&self, x: &Points, y: &[f64]) -> Result<Interval> {
        Ok(self.predictor.envelope(x, y, &self.at)?.intervals[0])
    }

    fn of(target: &Target<'_>, record: &Record) -> Result<Self> {
        let no_record = || Error::combination("this attack keeps no record of its trials");
        let (scene, asked) = record.question.as_ref().ok_or_else(no_record)?;
        let layout = Layout::new(record, scene, *asked);
        match layout.line {
            Some(_) => admit("points on a line", layout.axes as f64, MOST_ON_A_LINE as f64)?,
            None => admit("uncorrelated points", layout.axes as f64, MOST_AXES as f64)?,
        }
        // Of a net, the points that the trial uses will do, unless the width grows with N.
        let is_net = scene.candidates.is_infinite();
        let count = if is_net { layout.axes as f64 + 2.0 } else { scene.candidates };
        admit("candidates", count, MOST_ROWS)?;
        let rows = record.readings.len() as f64 + count;
        admit("coordinates", rows * layout.inputs() as f64, MOST_COORDINATES)?;
        let points = |values: Vec<f64>| Points::new(layout.inputs(), values);
        let candidates = points(layout.candidates(count as usize))?;

        let (linear, sd) = (target.model(), target.prior_variance().sqrt());
        let model = match layout.line {
            Some(Line { shape, lengthscale }) => {
                let kernel = Stationary::new(shape, sd, lengthscale)?;
                Model::new(kernel, linear.noise_sd(), linear.norm_bound())?
                    .with_ridge(linear.ridge())?
                    .with_allowance(linear.allowance())?
            }
            None => linear.clone(),
        };
        let (sign, readings) = (target.sign(), record.readings.iter());
        let bound = target.bound().clone();
        let example = Self {
            predictor: Predictor::new(model.clone(), bound, target.delta(), candidates.clone())?,
            model,
            sd,
            shape: layout.line.map(|line| line.shape),
            lengthscale: layout.line.map(|line| line.lengthscale),
            delta: target.delta(),
            candidates,
            x: points(layout.read().flatten().collect())?,
            y: readings
                .clone()
                .map(|(_, truth, noise)| sign * (truth + linear.noise_sd() * noise))
                .collect(),
            truths: readings.map(|(_, truth, _)| sign * truth + 0.0).collect(),
            at: points(layout.question())?,
            truth: sign * scene.truth + 0.0,
        };
        let on_net = target.interval(scene)?.filter(|_| is_net).map(|interval| interval.width());
        match on_net {
            Some(width) if example.interval_after(usize::MAX)?.width() < 0.999 * width => Err(
                Error::combination("a trial needs a net of more candidates than a file can hold"),
            ),
            _ => Ok(example),
        }
    }
}

fn admit(what: &str, count: f64, most: f64) -> Result<()> {
    let [shown, limit] = [count, most].map(brief);
    let refusal =
        || Error::combination(format!("a trial has {shown} {what}, past the limit of {limit}"));
    (count <= most).then_some(()).ok_or_else(refusal)
}

#[cfg(test)]
mod tests;

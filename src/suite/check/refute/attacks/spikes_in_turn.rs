//! **Spikes, in turn.** The noise is 0 but for rare spikes, each just high enough to miss at its own
//! time. Their probabilities add up over time, which finds a bound for one D that is used at all.
//!
//! It tests the claims for all times. It also tests those for adaptive sampling: the sampler stops
//! at the first spike, and fills up to a D that was fixed in advance with readings that teach nothing.

use super::stopping::{idle, is_for_all_times, outside_time};
use super::words::unless;
use crate::Result;
use crate::base::error::brief;
use crate::core::bound::{Coverage, Guarantee, NoiseClass};
use crate::suite::check::refute::noise::{Asked, Law, pick, spike_mass};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Parameter, Rate, Scene, Setting, Target, Trials};

/// Times within this factor of each other share a height.
const SPACING: f64 = 1.02;
/// The estimate of a rate looks at so many stretches of time.
const STRETCHES: u8 = 10;

pub(super) struct SpikesInTurn;

#[derive(Clone, Copy)]
struct Spike {
    height: f64,
    /// The probability of ±height.
    mass: f64,
    /// The share of that which misses.
    missing: f64,
}

/// Whether each reading is of a new point. Otherwise all are of one.
fn is_apart(setting: &Setting) -> bool {
    setting.get("new_points") > 0.0
}

/// After a first spike of this value at this time.
fn scene(target: &Target<'_>, time: f64, spike: f64) -> Scene {
    let (setting, value) = (target.setting(), target.model().noise_sd() * spike);
    let (points, before) =
        if is_apart(setting) { (setting.get("steps"), time - 1.0) } else { (1.0, 0.0) };
    let (readings, mean) = (time - before, value / (time - before));
    let axes = vec![
        Axes { count: 1.0, readings, overlap: 1.0, along: mean, energy: mean * mean },
        Axes { count: before, readings: 1.0, ..Axes::default() },
        Axes { count: points - 1.0 - before, ..Axes::default() },
    ];
    let origin = f64::from(!is_for_all_times(setting.claim()));
    let anywhere = setting.claim().coverage.includes(Coverage::AllPoints);
    let needed = if anywhere { 1.0 } else { points + origin };
    Scene::new(axes, 0.0, needed + setting.get("spare_candidates"))
        .with_idle(idle(setting, time))
        .with_scatter(value * (value - mean))
        .shifted(target.shift())
}

/// The least that misses at both of these times.
fn spike(target: &Target<'_>, times: &[f64]) -> Result<Spike> {
    let mut ends = [0.0f64; 2];
    for &time in times {
        let covered = target.covered(|spike| scene(target, time, spike))?;
        ends = [ends[0].max(-covered.lower), ends[1].max(covered.upper)];
    }
    let height = (1.001 * ends[0].min(ends[1])).max(1.0);
    let mass =
        if height.is_finite() { spike_mass(target.setting().claim().noise, height) } else { 0.0 };
    Ok(Spike { height, mass, missing: if height > ends[0].max(ends[1]) { 1.0 } else { 0.5 } })
}

impl Attack for SpikesInTurn {
    fn name(&self) -> &str {
        "spikes"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        unless(claim.noise.includes(NoiseClass::SubGaussian), "the claim allows no rare noise")
            .or(outside_time(claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let apart =
            (claim.coverage != Coverage::OnePoint).then(|| Parameter::count("new_points", 0, 1));
        let counts = [
            Parameter::count("spare_candidates", 1, 1_000_000_000).rarely_not(0.0),
            Parameter::count("steps", 1, 1_000_000_000_000),
        ];
        Shift::parameters().into_iter().chain(counts).chain(apart).collect()
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("steps")
    }

    /// Between its looks, the mass is taken to follow a power of the time.
    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let (steps, mut expected, mut share) = (target.setting().get("steps"), 0.0, 1.0f64);
        let mut before: Option<(f64, f64)> = None;
        for stretch in 0..=STRETCHES {
            let time = steps.powf(f64::from(stretch) / f64::from(STRETCHES)).round();
            if before.is_some_and(|(earlier, _)| earlier == time) {
                continue;
            }
            let Spike { mass, missing, .. } = spike(target, &[time])?;
            expected += before.map_or(mass, |(earlier, then)| {
                let span = (time / earlier).ln();
                let growth = (mass * time / (then * earlier)).ln() + 1e-9;
                let between =
                    then * earlier * span * growth.exp_m1() / growth + (mass - then) / 2.0;
                if time == earlier + 1.0 { mass } else { between.max(mass) }
            });
            (before, share) = (Some((time, mass)), share.min(missing));
        }
        Ok(Rate::Estimate(-share * f64::exp_m1(-expected)))
    }

    /// Each trial has a spike, and the probability of that is its weight.
    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let (setting, steps) = (target.setting(), target.setting().get("steps"));
        // Each stretch has its first time, its spike, and the probability that the first is in it.
        let (mut stretches, mut first, mut none_yet) = (Vec::new(), 1.0, 0.0f64);
        while first <= steps {
            let last = (first * SPACING).floor().min(steps);
            let rare = spike(target, &[first, last])?;
            let none = (last - first + 1.0) * (-rare.mass).ln_1p();
            stretches.push((first, rare, none, -none_yet.exp() * none.exp_m1()));
            (first, none_yet) = (last + 1.0, none_yet + none);
        }
        let any = -none_yet.exp_m1();
        Ok(Box::new(move |draw| {
            if any == 0.0 {
                return Ok(0.0);
            }
            let shares =
                stretches.iter().enumerate().map(|(index, stretch)| (index as f64, stretch.3));
            let (first, rare, none, _) = stretches[pick(shares, any * draw.uniform()) as usize];
            let waited = (draw.uniform() * none.exp_m1()).ln_1p() / (-rare.mass).ln_1p();
            let time = (first + waited.floor()).min(steps);
            let value = rare.height * draw.sum(Law::Signs, 1.0);
            let axis = |time: f64| if is_apart(setting) { time as usize - 1 } else { 0 };
            draw.read_silent(time - 1.0, |index| Some(axis(index as f64 + 1.0)));
            draw.read(Law::Spikes, (Some(axis(time)), 0.0), 1.0, value);
            draw.read_silent(idle(setting, time), |_| None);
            draw.judge(target, (scene(target, time, value), Asked::Axis(axis(time))), any)
        }))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let (setting, steps) = (target.setting(), target.setting().get("steps"));
        let at = |time: f64| {
            let Spike { height, mass, .. } = spike(target, &[time])?;
            let height = brief(height * target.model().noise_sd());
            Ok::<_, crate::Error>(format!("±{height} with probability {}", brief(mass)))
        };
        Ok(format!(
            "With f = 0, {} is read up to {} times. The noise is 0 but for a spike that is just high enough \
             to leave 0 out at the point just read: about {} at first, and {} in the end. These \
             probabilities add up{}.{}",
            if is_apart(setting) { "a new, uncorrelated point" } else { "one point" },
            brief(steps),
            at(1.0)?,
            at(steps)?,
            if is_for_all_times(setting.claim()) {
                ""
            } else {
                ", since after a spike the readings that are left go to a point with k(x,x) = 0"
            },
            target.shift(),
        ))
    }
}

//! The attack **spikes**, over time: the truth is 0, and so is the noise but for rare *spikes*.
//! Each reading has a chance of one that is just high enough to make the bound miss at that time.
//!
//! **Why a bound misses.** The chances add up over time. So this catches a width that is valid at
//! one D, but is used at all times.
//!
//! **Parameters.** Those of a [`Horizon`], above all the most `steps`; whether each reading is of
//! one point or of `new_points`; and a [`Shift`] of the point that is judged. Noise is in units of R.
//!
//! **Claims.** Those for all times, and those for adaptive sampling: there the sampler stops at the
//! first spike, and fills up to a D that was fixed in advance with readings that teach nothing.
//!
//! The `target` is the bound under attack, with its model and δ. A *scene* is the data of a trial
//! in summary, on which the bound is called (`refute/scene.rs`). *Idle* readings are those that
//! fill up. A spike's *mass* is its probability.

use super::horizon::Horizon;
use super::objections::{is_for_all_points, needs_choice_of_time, needs_rare_noise};
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::{Coverage, Guarantee};
use crate::suite::check::refute::noise::{Asked, Law, Place, Timeline, distinct_times, spike_mass};
use crate::suite::check::refute::shift::Shift;
use crate::suite::check::{Attack, Axes, Draw, Parameter, Rate, Scene, Setting, Target, Trials};

/// Times within this factor of each other form a *stretch*, and share the height of their spike. A
/// larger factor would prepare the trials faster, but make some spikes higher, and so rarer, than
/// they need be.
const STRETCH: f64 = 1.02;
/// A spike is this many times the largest noise that is covered, so that it surely misses.
const OVERSHOOT: f64 = 1.001;
/// The estimate of a rate looks at so many times beside the first. Each costs calls of the bound.
const LOOKS: u8 = 10;
/// Keeps a rate of growth off 0, where a quotient by it is 0/0.
const NUDGE: f64 = 1e-9;

pub(super) struct SpikesInTurn;

impl Attack for SpikesInTurn {
    fn name(&self) -> &str {
        "spikes"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        needs_rare_noise(claim).or(needs_choice_of_time(claim))
    }

    fn parameters(&self, claim: Guarantee) -> Vec<Parameter> {
        let mut parameters = Shift::parameters_and(Horizon::parameters());
        if claim.coverage != Coverage::OnePoint {
            parameters.push(Parameter::count("new_points", 0, 1));
        }
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        Horizon::of(setting).steps
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        Ok(Rate::Estimate(QuietReadings::new(target).estimate()?))
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let readings = QuietReadings::new(target);
        let timeline = Timeline::new(
            readings.horizon.steps,
            STRETCH,
            |first, last| readings.least_spike(&[first, last]),
            |spike| spike.mass,
        )?;
        Ok(Box::new(move |draw| readings.trial(&timeline, draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let readings = QuietReadings::new(target);
        let Horizon { steps, fills_up, .. } = readings.horizon;
        let what = match readings.inputs {
            Inputs::OnePoint => "one point",
            Inputs::NewPoints => "a new, uncorrelated point",
        };
        let why = if fills_up {
            ", since after a spike the readings that are left go to a point with k(x,x) = 0"
        } else {
            ""
        };
        Ok(format!(
            "With f = 0, {what} is read up to {count} times. The noise is 0 but for a spike that is \
             just high enough to leave 0 out at the point just read: about {first} at first, and \
             {last} in the end. These probabilities add up{why}.{shift}",
            count = brief(steps),
            first = readings.described_spike(1.0)?,
            last = readings.described_spike(steps)?,
            shift = target.shift(),
        ))
    }
}

/// Where the readings are taken. The point that was read last is the one that is judged.
#[derive(Clone, Copy)]
enum Inputs {
    OnePoint,
    /// Each at a point that is uncorrelated with those before.
    NewPoints,
}

/// Noise of ±`height` with the probability `mass`, and otherwise 0.
struct Spike {
    height: f64,
    mass: f64,
    /// 1 if both signs make the bound miss, and ½ if only one does.
    share_that_misses: f64,
}

/// One setting of the attack.
struct QuietReadings<'a> {
    /// The bound in that setting.
    target: &'a Target<'a>,
    horizon: Horizon,
    inputs: Inputs,
}

impl<'a> QuietReadings<'a> {
    fn new(target: &'a Target<'a>) -> Self {
        let setting = target.setting();
        let inputs =
            if setting.get("new_points") > 0.0 { Inputs::NewPoints } else { Inputs::OnePoint };
        Self { target, horizon: Horizon::of(setting), inputs }
    }

    /// The axis of the reading with this index, from 0 on.
    fn axis_of(&self, reading: usize) -> usize {
        match self.inputs {
            Inputs::OnePoint => 0,
            Inputs::NewPoints => reading,
        }
    }

    /// The data of a trial whose noise is 0 until this `spike`, at this `time`.
    fn scene(&self, time: f64, spike: f64) -> Scene {
        let points = match self.inputs {
            Inputs::OnePoint => 1.0,
            Inputs::NewPoints => self.horizon.steps,
        };
        let earlier_points = match self.inputs {
            Inputs::OnePoint => 0.0,
            Inputs::NewPoints => time - 1.0,
        };
        let reading = self.target.model().noise_sd() * spike;
        let readings_here = time - earlier_points;
        let mean = reading / readings_here;
        // The point that is judged, those read before it, which all gave 0, and those still to come.
        let axes = vec![
            Axes::asked_point(readings_here, mean),
            Axes::read_aside(earlier_points, 0.0),
            Axes::unread(points - 1.0 - earlier_points),
        ];
        let candidates = if is_for_all_points(self.target.setting().claim()) {
            // Such a claim covers points that are no candidates too.
            1.0 + self.horizon.spare_candidates
        } else {
            self.horizon.candidates(points)
        };
        // The truth is 0. The scatter, the sum of squares about the mean, is
        // reading² − readings_here·mean².
        Scene::new(axes, 0.0, candidates)
            .with_idle(self.horizon.idle_after(time))
            .with_scatter(reading * (reading - mean))
            .shifted(self.target.shift())
    }

    /// The lowest spike that misses at all of these `times`, to one side at least.
    fn least_spike(&self, times: &[f64]) -> Result<Spike> {
        let mut covered_below = 0.0f64;
        let mut covered_above = 0.0f64;
        for &time in times {
            let covered = self.target.covered(|spike| self.scene(time, spike))?;
            covered_below = covered_below.max(-covered.lower);
            covered_above = covered_above.max(covered.upper);
        }
        // A spike of height 1 may already have the mass 1, so a lower one would be no more frequent.
        let height = (OVERSHOOT * covered_below.min(covered_above)).max(1.0);
        let class = self.target.setting().claim().noise;
        Ok(Spike {
            height,
            mass: if height.is_finite() { spike_mass(class, height) } else { 0.0 },
            share_that_misses: if height > covered_below.max(covered_above) { 1.0 } else { 0.5 },
        })
    }

    fn described_spike(&self, time: f64) -> Result<String> {
        let spike = self.least_spike(&[time])?;
        let height = spike.height * self.target.model().noise_sd();
        Ok(format!("±{} with probability {}", brief(height), brief(spike.mass)))
    }

    /// About the probability that there is a spike, and that the first one misses.
    fn estimate(&self) -> Result<f64> {
        let mut expected_spikes = 0.0f64;
        let mut least_share = 1.0f64;
        let mut previous = None;
        for time in distinct_times(self.horizon.steps, LOOKS) {
            let spike = self.least_spike(&[time])?;
            let look = Look { time, mass: spike.mass };
            expected_spikes += match previous {
                Some(earlier) => look.spikes_since(earlier),
                None => look.mass,
            };
            least_share = least_share.min(spike.share_that_misses);
            previous = Some(look);
        }
        // The spikes are taken for a Poisson process: 1 − exp(−expected).
        let any_spike = -(-expected_spikes).exp_m1();
        Ok(least_share * any_spike)
    }

    /// A trial is drawn given that it has a spike. Its weight is the probability of that.
    fn trial(&self, timeline: &Timeline<Spike>, draw: &mut Draw) -> Result<f64> {
        let any_spike = timeline.any_event();
        if any_spike == 0.0 {
            return Ok(0.0);
        }
        let stretch = timeline.draw_stretch(any_spike, draw);
        // The time of the first spike. Rounding may let the wait run one past the last step.
        let time = (stretch.first + stretch.draw_wait(draw)).min(self.horizon.steps);
        // Its sign is random.
        let spike = stretch.noise.height * draw.sum(Law::Signs, 1.0);

        let axis = self.axis_of(time as usize - 1);
        draw.read_without_noise(time - 1.0, |reading| Place::axis(self.axis_of(reading)));
        draw.note(Place::axis(axis), spike);
        draw.read_without_noise(self.horizon.idle_after(time), |_| Place::ORIGIN);
        draw.judge(self.target, self.scene(time, spike), Asked::Axis(axis), any_spike)
    }
}

/// A time, with the probability of a spike there.
#[derive(Clone, Copy)]
struct Look {
    time: f64,
    mass: f64,
}

impl Look {
    /// The sum of that probability over the times after an `earlier` look, up to this one.
    /// In between, it is taken to follow a power of the time.
    fn spikes_since(self, earlier: Self) -> f64 {
        if self.time == earlier.time + 1.0 {
            return self.mass;
        }
        // ∫ mass dt = ∫ mass·t d(ln t), and mass·t is exponential in ln t.
        let at_start = earlier.mass * earlier.time;
        let log_span = (self.time / earlier.time).ln();
        let log_growth = (self.mass * self.time / at_start).ln() + NUDGE;
        let integral = at_start * log_span * log_growth.exp_m1() / log_growth;
        // By the trapezoid rule, the sum is the integral and half the difference of the ends. It
        // cannot be less than its own last term.
        (integral + (self.mass - earlier.mass) / 2.0).max(self.mass)
    }
}

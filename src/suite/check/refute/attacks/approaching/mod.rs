//! **Approaching.** Under the Matérn-1/2 kernel, the inputs walk along a line towards one candidate.
//! Each input screens off those before it, so the error at the candidate is nearly new each time.
//!
//! That finds a width that takes the error for a running mean, which hardly changes from one reading
//! to the next. It assumes a fixed design, and tests the claims for the candidates at all times.

use super::words::{outside_class_or_weaker, times, unless};
use crate::base::error::brief;
use crate::core::bound::{Coverage, Guarantee, Interval, NoiseClass, Sampling};
use crate::suite::check::refute::noise::{Asked, Law, MOST_SIGNS, Outcomes, pick};
use crate::suite::check::refute::path::{Path, memory, most_kept, unexplained};
use crate::suite::check::{Attack, Draw, Parameter, Rate, Scene, Setting, Target, Trials};
use crate::{Error, Result};

/// A scene costs one step for each input that the regression remembers, so it may remember this many.
const LONGEST_MEMORY: f64 = 64.0;
/// A bound that reads more than μ of the data needs the noise of every input, in every trial.
const MOST_SAMPLED: f64 = 500.0;
/// Steps within this factor of each other share one range of the noise.
const STRETCH: f64 = 1.05;
/// The estimate of a rate looks at so many steps beside the first.
const LOOKS: u8 = 8;
/// The weights fall by e in each lengthscale. Further away, a miss would drown in rounding.
const FURTHEST: f64 = 20.0;
/// A gap leaves this much of the bias term unused, in standard deviations of the noise term.
const UNUSED_BIAS: f64 = 0.02;
/// The significant digits of a spike's height.
const SPIKE_DIGITS: i32 = 3;

pub(super) struct Approaching(pub Law);

/// One setting of the attack. Distances are in lengthscales, and noise is in units of R.
struct Approach<'a> {
    target: &'a Target<'a>,
    law: Law,
    /// The number of inputs.
    steps: f64,
    /// The readings of each.
    readings: f64,
    spacing: f64,
    /// From the last input to the candidate.
    gap: f64,
    /// The most that an input's weight can be, as a share of the next one's.
    kept: f64,
    /// How many of the last inputs bear on μ.
    memory: f64,
}

/// Steps that have the same law of the noise, and the same range for it.
struct Stretch {
    first: f64,
    count: f64,
    /// The mean noise of an input at which the bound should cover.
    covered: Interval,
    outcomes: Outcomes,
    /// The logarithm of the probability that one step stays within that range.
    log_within: f64,
    /// The probability that the first step to leave its range is one of these.
    first_exit: f64,
}

impl<'a> Approach<'a> {
    fn new(law: Law, target: &'a Target<'a>) -> Result<Self> {
        let setting = target.setting();
        let steps = setting.get("steps");
        let readings = readings(setting);
        let spacing = setting.get("path_length") / steps;
        let kept = most_kept(spacing, target.ridge_ratio() / readings);
        let memory = memory(kept).min(steps);
        let gap = if setting.get("stops_short") > 0.0 { gap(target) } else { 0.0 };
        let approach = Self { target, law, steps, readings, spacing, gap, kept, memory };
        if memory > LONGEST_MEMORY {
            return Err(approach.too_many_inputs());
        }
        Ok(approach)
    }

    fn too_many_inputs(&self) -> Error {
        Error::condition(self.target.bound().name(), "faces too many inputs for trials")
    }

    /// Whether a trial must draw the noise of the inputs that μ has forgotten.
    fn needs_every_input(&self) -> Result<bool> {
        let bound = self.target.bound();
        let reads_more = !bound.is_linear() || !bound.other_ridges(self.target.model()).is_empty();
        if reads_more && self.steps > MOST_SAMPLED {
            return Err(self.too_many_inputs());
        }
        Ok(reads_more)
    }

    /// The truth at the candidate. It is the function of full norm that is 0 at every input, so
    /// behind a wide gap it takes up nearly all of the bias term.
    fn truth(&self) -> f64 {
        -self.target.largest_truth() * unexplained(self.gap).sqrt()
    }

    /// From the input of this step to the candidate.
    fn distance(&self, step: f64) -> f64 {
        self.gap + (self.steps - step) * self.spacing
    }

    /// After this step, with the mean noise of the last inputs and the scatter about those means.
    fn scene(&self, step: f64, mut noise: Vec<f64>, scatter: f64) -> Scene {
        let noise_sd = self.target.model().noise_sd();
        for term in &mut noise {
            *term *= noise_sd;
        }
        let path = Path {
            inputs: step,
            readings: self.readings,
            spacing: self.spacing,
            distance: self.distance(step),
            means: noise,
        };
        Scene::of_path(path, self.steps, self.truth(), candidates(self.target.setting()))
            .with_scatter(noise_sd * noise_sd * scatter)
    }

    /// The mean noise of this step at which the bound covers, if the earlier steps had none.
    fn covered(&self, step: f64) -> Result<Interval> {
        let unit = self.readings.sqrt().recip();
        let remembered = self.memory.min(step) as usize;
        let usual_scatter = step * (self.readings - 1.0);
        let scores = self.target.covered(|score| {
            let mut noise = vec![0.0; remembered];
            noise[remembered - 1] = unit * score;
            self.scene(step, noise, usual_scatter)
        })?;
        Ok(Interval { lower: unit * scores.lower, upper: unit * scores.upper })
    }

    /// The law of one input's mean noise. Only that of spikes depends on the range.
    fn outcomes(&self, covered: Interval) -> Outcomes {
        let class = self.target.setting().claim().noise;
        self.law.outcomes(class, self.readings, covered, SPIKE_DIGITS)
    }

    /// About the probability of a miss. The steps count as independent.
    fn estimate(&self) -> Result<f64> {
        let mut outcomes = None;
        let mut before: Option<Look> = None;
        let mut exits = 0.0;
        let mut least_share = 1.0f64;
        for look in 0..=LOOKS {
            let step = self.steps.powf(f64::from(look) / f64::from(LOOKS)).round();
            if before.is_some_and(|before| before.step == step) {
                continue;
            }
            let covered = self.covered(step)?;
            if self.law == Law::Spikes {
                outcomes = None;
            }
            let outside = outcomes.get_or_insert_with(|| self.outcomes(covered)).outside(covered);
            let now = Look { step, outside };
            exits += before.map_or(outside, |before| now.exits_since(before));
            least_share = least_share.min(self.share_that_misses(step, covered));
            before = Some(now);
        }
        Ok(-least_share * f64::exp_m1(-exits))
    }

    /// About the share of the exits that the earlier noise does not pull back inside. An exit passes
    /// an edge of z standard deviations by about 1/z, and that noise adds about `kept` of them.
    fn share_that_misses(&self, step: f64, covered: Interval) -> f64 {
        if self.law == Law::Spikes || step == 1.0 {
            return 1.0;
        }
        let edge = covered.upper.min(-covered.lower).max(0.0) * self.readings.sqrt();
        if edge.is_infinite() { 1.0 } else { 0.5 + 0.5 / (1.0 + self.kept * edge) }
    }

    fn stretches(&self) -> Result<Vec<Stretch>> {
        let mut stretches = Vec::new();
        let mut first = 1.0;
        let mut log_no_exit_yet = 0.0f64;
        while first <= self.steps {
            let last = (first * STRETCH).floor().min(self.steps);
            let count = last - first + 1.0;
            let at_first = self.covered(first)?;
            let at_last = self.covered(last)?;
            let covered = Interval {
                lower: at_first.lower.min(at_last.lower),
                upper: at_first.upper.max(at_last.upper),
            };
            let outcomes = self.outcomes(covered);
            let log_within = (-outcomes.outside(covered)).ln_1p();
            let first_exit = -log_no_exit_yet.exp() * (count * log_within).exp_m1();
            stretches.push(Stretch { first, count, covered, outcomes, log_within, first_exit });
            log_no_exit_yet += count * log_within;
            first = last + 1.0;
        }
        Ok(stretches)
    }

    /// The steps leave their ranges independently. A trial is drawn given that one does, and is
    /// judged at the first that does. Its weight is the probability of that condition.
    fn trial(&self, stretches: &[Stretch], draws_all: bool, draw: &mut Draw) -> Result<f64> {
        let any_exit: f64 = stretches.iter().map(|stretch| stretch.first_exit).sum();
        if any_exit == 0.0 {
            return Ok(0.0);
        }
        let shares = stretches.iter().enumerate();
        let shares = shares.map(|(index, stretch)| (index as f64, stretch.first_exit));
        let exit = stretches[pick(shares, any_exit * draw.uniform()) as usize].first_to_leave(draw);

        let remembered = if draws_all { exit } else { self.memory.min(exit) };
        let drawn = if draw.record.is_some() { exit } else { remembered };
        let mut noise = Vec::new();
        let mut scatter = 0.0;
        for input in (exit - drawn) as usize..exit as usize {
            let step = input as f64 + 1.0;
            let stretch = &stretches[stretches.partition_point(|later| later.first <= step) - 1];
            let mean = if step == exit {
                stretch.outcomes.draw_outside(stretch.covered, draw)
            } else {
                stretch.outcomes.draw_inside(stretch.covered, draw)
            };
            scatter += draw.read(self.law, (Some(input), 0.0), self.readings, mean * self.readings);
            noise.push(mean);
        }
        let scene = self.scene(exit, noise.split_off((drawn - remembered) as usize), scatter);
        let asked = Asked::Ahead { spacing: self.spacing, distance: self.distance(exit) };
        draw.judge(self.target, (scene, asked), any_exit)
    }
}

impl Stretch {
    /// The first step whose noise leaves the range, given that one does. Its law is geometric.
    fn first_to_leave(&self, draw: &mut Draw) -> f64 {
        let any_leaves = -(self.count * self.log_within).exp_m1();
        let waited = (-draw.uniform() * any_leaves).ln_1p() / self.log_within;
        self.first + waited.floor().min(self.count - 1.0)
    }
}

/// A step, with the probability that its noise leaves the range.
#[derive(Clone, Copy)]
struct Look {
    step: f64,
    outside: f64,
}

impl Look {
    /// The sum of that probability over the steps after an earlier look. In between, it is taken to
    /// follow a power of the step.
    fn exits_since(self, earlier: Self) -> f64 {
        if self.step == earlier.step + 1.0 || self.outside == 0.0 || earlier.outside == 0.0 {
            return self.outside;
        }
        let from = earlier.outside * earlier.step;
        let to = self.outside * self.step;
        let growth = to.ln() - from.ln();
        let logarithmic_mean = if growth.abs() < 1e-6 { from } else { (to - from) / growth };
        let integral = logarithmic_mean * (self.step / earlier.step).ln();
        (integral + (self.outside - earlier.outside) / 2.0).max(self.outside)
    }
}

/// The least whole gap g behind which the truth takes up nearly all of the bias term. What is left
/// of that term falls as exp(−2g)/2, and the noise term only as exp(−g).
fn gap(target: &Target<'_>) -> f64 {
    let setting = target.setting();
    let noise_sd = target.model().noise_sd() / readings(setting).sqrt();
    let least_noise_term = noise_sd * (-setting.get("path_length")).exp();
    let needed = (target.largest_truth() / (2.0 * UNUSED_BIAS * least_noise_term)).ln();
    needed.ceil().clamp(0.0, FURTHEST)
}

/// Under adaptive sampling, the condition `N = 1` is how a claim says that one point is read again and
/// again. A second candidate keeps this attack away from such a claim.
fn candidates(setting: &Setting) -> f64 {
    let fewest = if setting.claim().sampling == Sampling::Adaptive { 2.0 } else { 1.0 };
    fewest + setting.get("spare_candidates")
}

/// A spike is one reading.
fn readings(setting: &Setting) -> f64 {
    setting.find("readings").unwrap_or(1.0)
}

impl Attack for Approaching {
    fn name(&self) -> &str {
        "approaching"
    }

    fn objection(&self, claim: Guarantee) -> Option<String> {
        let for_all_times = claim.coverage.includes(Coverage::AllCandidatesAllTimes);
        let allows_spikes = claim.noise.includes(NoiseClass::SubGaussian);
        unless(for_all_times, "the claim is not for all times")
            .or(unless(!claim.coverage.includes(Coverage::AllPoints), "`sphere` does more"))
            .or(unless(self.0 != Law::Spikes || allows_spikes, "the claim allows no rare noise"))
            .or(outside_class_or_weaker(self.0, claim))
    }

    fn leaves_the_candidates(&self) -> bool {
        true
    }

    fn parameters(&self, _claim: Guarantee) -> Vec<Parameter> {
        let mut parameters = vec![
            Parameter::count("spare_candidates", 1, 1_000_000_000).rarely_not(0.0),
            // It is drawn often, since nothing else helps where a side condition keeps B large.
            Parameter { usual: 0.0, ..Parameter::count("stops_short", 0, 1) },
            Parameter::count("steps", 1, 1_000_000_000_000),
        ];
        match self.0 {
            Law::Gaussian => {
                parameters.push(Parameter::count("readings", 1, 1_000_000).rarely_not(1.0));
            }
            Law::Signs => parameters.push(Parameter::count("readings", 1, MOST_SIGNS)),
            Law::Spikes | Law::Skewed => {}
        }
        parameters.push(Parameter::real("path_length", 1e-3, FURTHEST));
        parameters
    }

    fn observations(&self, setting: &Setting) -> f64 {
        setting.get("steps") * readings(setting)
    }

    fn rate(&self, target: &Target<'_>) -> Result<Rate> {
        let approach = Approach::new(self.0, target)?;
        approach.needs_every_input()?;
        approach.estimate().map(Rate::Estimate)
    }

    fn trials<'a>(&'a self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        let approach = Approach::new(self.0, target)?;
        // A bound that only says that it is linear gets every input too.
        let draws_all = approach.needs_every_input()? || !target.acts_linearly()?;
        if draws_all && approach.steps > MOST_SAMPLED {
            return Err(approach.too_many_inputs());
        }
        let stretches = approach.stretches()?;
        Ok(Box::new(move |draw| approach.trial(&stretches, draws_all, draw)))
    }

    fn explain(&self, target: &Target<'_>) -> Result<String> {
        let approach = Approach::new(self.0, target)?;
        let scale = target.sign() * target.model().noise_sd();
        let covered = approach.covered(approach.steps)?;
        let ends = [scale * covered.lower, scale * covered.upper];
        let noise = self.0.described(Some(&approach.outcomes(covered)), scale);
        let noise =
            if self.0 == Law::Spikes { format!("rare noise, such as {noise}") } else { noise };
        Ok(format!(
            "Under a Matérn-1/2 kernel with lengthscale 1, {} inputs from {} to {} approach the \
             candidate 0, where f = {}. The inputs need not be candidates. Each has f = 0, and is read \
             {} with {noise}. It screens off those before it, so each gives the noise a new try. In the \
             end, f is left out once the mean noise of the last input leaves about [{}, {}].",
            brief(approach.steps),
            brief(-approach.distance(1.0)),
            brief(-approach.gap),
            brief(target.sign() * approach.truth()),
            times(approach.readings),
            brief(ends[0].min(ends[1])),
            brief(ends[0].max(ends[1])),
        ))
    }
}

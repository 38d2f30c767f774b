//! One setting of the attack `approaching`: its inputs, its truth, and the noise that is covered.
//!
//! ```text
//!   step 1    step 2     …     last step            candidate
//!     ●─────────●─────────●─────────● ─ ─ ─ ─ ─ ─ ─ ─ ○
//!       spacing                            gap
//! ```
//!
//! The kernel is Matérn-1/2, whose regression is a Kalman filter (see `path.rs`). It soon forgets
//! an input, so only the last few bear on μ. Distances are in lengthscales, and noise is in units of R.
//!
//! A *scene* is the data of a trial in summary, from which the bound's posterior is worked out.

use crate::core::bound::{Interval, Sampling};
use crate::suite::check::refute::noise::{Law, Outcomes};
use crate::suite::check::refute::path::{Path, memory, most_kept, unexplained};
use crate::suite::check::{Scene, Setting, Target};
use crate::{Error, Result};

/// The longest path, and the longest gap. The weights fall by e in each lengthscale, so further
/// away a miss would drown in rounding.
pub(super) const FURTHEST: f64 = 20.0;
/// A scene costs one step for each input that the regression remembers, so it may remember this many.
const LONGEST_MEMORY: f64 = 64.0;
/// If every trial must draw the noise of every input, there may be this many.
const MOST_INPUTS_DRAWN: f64 = 500.0;
/// A gap leaves this much of the bias term unused, in standard deviations of the noise term.
const UNUSED_BIAS: f64 = 0.02;
/// The significant digits of a spike's height.
const SPIKE_DIGITS: i32 = 3;

pub(super) struct Approach<'a> {
    /// The bound in this setting.
    pub target: &'a Target<'a>,
    pub law: Law,
    /// The number of inputs.
    pub steps: f64,
    /// The readings of each.
    pub readings: f64,
    pub spacing: f64,
    pub gap: f64,
    /// The most that an input's weight can be, as a share of the next one's.
    pub kept: f64,
    /// How many of the last inputs bear on μ.
    pub memory: f64,
    /// N.
    candidates: f64,
}

impl<'a> Approach<'a> {
    pub fn new(law: Law, target: &'a Target<'a>) -> Result<Self> {
        let setting = target.setting();
        let steps = setting.get("steps");
        let readings = readings_of(setting);
        let path_length = setting.get("path_length");
        let stops_short = setting.get("stops_short") > 0.0;

        let spacing = path_length / steps;
        // The ridge ratio is λ/k(x,x), and n readings act as one with the ridge λ/n.
        let kept = most_kept(spacing, target.ridge_ratio() / readings);
        let memory = memory(kept).min(steps);
        if memory > LONGEST_MEMORY {
            return Err(too_many_inputs(target));
        }
        let gap = if stops_short { least_gap(target, readings, path_length) } else { 0.0 };
        let candidates = candidates_of(setting);
        Ok(Self { target, law, steps, readings, spacing, gap, kept, memory, candidates })
    }

    /// Whether the bound says that it reads more of the data than μ. The inputs that μ has forgotten
    /// then matter to it.
    pub fn bound_reads_more_than_mean(&self) -> bool {
        let bound = self.target.bound();
        !bound.is_linear() || !bound.other_ridges(self.target.model()).is_empty()
    }

    /// An error if trials cannot afford to draw the noise of every input.
    pub fn refuse_too_many_inputs(&self) -> Result<()> {
        if self.steps > MOST_INPUTS_DRAWN {
            return Err(too_many_inputs(self.target));
        }
        Ok(())
    }

    /// The truth at the candidate. It is the function of full norm that is 0 at every input, so
    /// behind a wide gap it takes up nearly all of the bias term.
    pub fn truth(&self) -> f64 {
        // −B·√k(x,x)·√(1 − exp(−2·gap)), or 0 in a setting without bias. It is negative, since
        // attacks push μ upwards.
        -self.target.largest_truth() * unexplained(self.gap).sqrt()
    }

    /// From the input of this step to the candidate.
    pub fn distance(&self, step: f64) -> f64 {
        self.gap + (self.steps - step) * self.spacing
    }

    /// The data after this step, from the mean noise of each of the last inputs, and the sum of
    /// squares about those means.
    pub fn scene(&self, step: f64, mean_noise: Vec<f64>, scatter: f64) -> Scene {
        let noise_sd = self.target.model().noise_sd();
        let path = Path {
            inputs: step,
            readings: self.readings,
            spacing: self.spacing,
            distance: self.distance(step),
            means: mean_noise.into_iter().map(|noise| noise * noise_sd).collect(),
        };
        Scene::of_path(path, self.steps, self.truth(), self.candidates)
            .with_scatter(noise_sd * noise_sd * scatter)
    }

    /// The range of this step's mean noise in which the bound covers, if earlier means were 0.
    pub fn covered(&self, step: f64) -> Result<Interval> {
        let sd_of_mean = self.readings.sqrt().recip();
        let remembered = self.memory.min(step) as usize;
        let typical_scatter = step * (self.readings - 1.0);
        // This calls the bound on scenes with several values of the `latest` mean noise.
        self.target.covered_at_scale(sd_of_mean, |latest| {
            let mut mean_noise = vec![0.0; remembered];
            mean_noise[remembered - 1] = latest;
            self.scene(step, mean_noise, typical_scatter)
        })
    }

    /// The law of one input's mean noise. Only that of *spikes*, which are rare large values,
    /// depends on the range that is `covered`: their height is chosen to leave it.
    pub fn outcomes(&self, covered: Interval) -> Outcomes {
        let class = self.target.setting().claim().noise;
        self.law.outcomes(class, self.readings, covered, SPIKE_DIGITS)
    }
}

/// The readings of each input. The variant with spikes has one, and no such parameter.
pub(super) fn readings_of(setting: &Setting) -> f64 {
    setting.find("readings").unwrap_or(1.0)
}

/// Under adaptive sampling, the condition `N = 1` is how a claim says that one point is read again
/// and again. A second candidate keeps this attack away from such a claim.
fn candidates_of(setting: &Setting) -> f64 {
    let fewest = if setting.claim().sampling == Sampling::Adaptive { 2.0 } else { 1.0 };
    fewest + setting.get("spare_candidates")
}

/// The least whole gap g behind which the truth takes up nearly all of the bound's bias term. What
/// is left of that term falls as exp(−2g)/2, and the noise term only as exp(−g).
fn least_gap(target: &Target<'_>, readings: f64, path_length: f64) -> f64 {
    let sd_of_mean = target.model().noise_sd() / readings.sqrt();
    // The noise term is least at the first input, which is the furthest.
    let least_noise_term = sd_of_mean * (-path_length).exp();
    // This solves B·√k(x,x)·exp(−2g)/2 = UNUSED_BIAS·least_noise_term·exp(−g) for g.
    let needed = (target.largest_truth() / (2.0 * UNUSED_BIAS * least_noise_term)).ln();
    needed.ceil().clamp(0.0, FURTHEST)
}

fn too_many_inputs(target: &Target<'_>) -> Error {
    Error::condition(target.bound().name(), "faces too many inputs for trials")
}

//! The problem behind the attacks `scales`, `spikes` and `isolated`: uncorrelated points that are
//! all read and judged alike.
//!
//! The kernel is linear, and each point is the unit vector e of an axis. The *question*, whose
//! interval is judged, is that point or a vector near it. The truth is the one with the worst bias.
//!
//! This file has the problem, and its data as a [`Scene`]. `rate` works out how often the bound
//! misses, `trial` draws a miss, and `explain` puts it into words.
//!
//! The `target` is the bound under attack, with its model and δ. A *scene* is the data of a trial
//! in summary, on which the bound is called (`refute/scene.rs`). N is the number of candidates.

mod explain;
mod rate;
mod trial;

use crate::suite::check::refute::noise::Law;
use crate::suite::check::{Axes, Parameter, Scene, Setting, Target};

#[derive(Debug, Clone, Copy)]
pub(super) struct Independent {
    law: Law,
    /// How many are judged.
    points: f64,
    /// Of each of those points.
    readings: f64,
    question: Question,
    /// Further points, each read once and never judged. They raise D and the log-determinant.
    other_points: f64,
    /// Readings at the origin, where k(x,x) = 0. They raise D alone.
    idle_readings: f64,
    /// N.
    candidates: f64,
}

/// The vector `along`·e + `across`·e′, for a point e that is read and an axis e′ that is not.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Question {
    along: f64,
    across: f64,
}

impl Question {
    const THE_POINT_ITSELF: Self = Self { along: 1.0, across: 0.0 };
}

/// The worst-case truth.
#[derive(Clone, Copy)]
struct Truths {
    /// What a reading would show without noise.
    at_point: f64,
    at_question: f64,
}

/// The data beside the mean of the one point at hand, as sums of squares in units of R². They do
/// not move μ there, but a bound that is not linear may read them.
#[derive(Clone, Copy)]
struct Background {
    /// Of the mean readings of the remaining points that are judged.
    peers: f64,
    /// Of the readings of the other points.
    other_points: f64,
    /// Of all readings about their point's mean, and of the idle ones.
    scatter: f64,
}

impl Independent {
    /// The parameters that set the symbols of a formula apart from each other, such as N from D, so
    /// that none can stand in for another. The search mostly leaves each at the value in
    /// `rarely_not`, where it has no effect.
    pub fn complications() -> Vec<Parameter> {
        let count = |name| Parameter::count(name, 1, 1_000_000_000).rarely_not(0.0);
        vec![
            Parameter::real("along", 1e-4, 1e4).rarely_not(Question::THE_POINT_ITSELF.along),
            Parameter::real("across", 1e-4, 1e4).rarely_not(Question::THE_POINT_ITSELF.across),
            count("other_points"),
            count("idle_readings"),
            count("spare_candidates"),
        ]
    }

    /// One point, with the setting's complications. The question and every input are candidates.
    pub fn one_point(law: Law, readings: f64, setting: &Setting) -> Self {
        let question = Question { along: setting.get("along"), across: setting.get("across") };
        let other_points = setting.get("other_points");
        let idle_readings = setting.get("idle_readings");

        let point_and_question = if question == Question::THE_POINT_ITSELF { 1.0 } else { 2.0 };
        // The origin is one more candidate, if it is read at all.
        let origin = idle_readings.min(1.0);
        let candidates =
            point_and_question + other_points + origin + setting.get("spare_candidates");
        Self { law, points: 1.0, readings, question, other_points, idle_readings, candidates }
    }

    /// So many points, with no complications.
    pub fn many_points(law: Law, points: f64, readings: f64, candidates: f64) -> Self {
        Self {
            law,
            points,
            readings,
            question: Question::THE_POINT_ITSELF,
            other_points: 0.0,
            idle_readings: 0.0,
            candidates,
        }
    }

    /// D.
    pub fn observations(self) -> f64 {
        self.points * self.readings + self.other_points + self.idle_readings
    }

    /// The function of full norm along the part of the question that the regression leaves
    /// unexplained. The points share the norm equally.
    ///
    /// The *allowance* is how far the readings and the truth may be from that function. Here it
    /// lowers the readings, as a sensor's offset would, and raises the truth.
    fn truths(self, target: &Target<'_>) -> Truths {
        let Question { along, across } = self.question;
        // With r = λ/k(e,e), n readings leave the share r/(n + r) of e unexplained, and all of e′.
        let ratio = target.ridge_ratio();
        let unexplained = along * ratio / (self.readings + ratio);
        // So f(x) = scale·⟨unexplained·e + across·e′, x⟩. `truth_at_readings` is the most that f
        // may be at a unit vector, and each point gets 1/√points of that.
        let scale = target.truth_at_readings() / (unexplained.hypot(across) * self.points.sqrt());
        let error = target.largest_error();
        Truths {
            at_point: scale * unexplained - error,
            at_question: scale * (along * unexplained + across * across) + error,
        }
    }

    /// The background as it is on average.
    fn typical_background(self, target: &Target<'_>) -> Background {
        let level = self.truths(target).at_point / target.model().noise_sd();
        // The `max` avoids 1/0 for a point that is never read.
        let variance_of_mean = self.readings.max(1.0).recip();
        Background {
            peers: (self.points - 1.0) * (level * level + variance_of_mean),
            other_points: self.other_points,
            scatter: self.points * (self.readings - 1.0).max(0.0) + self.idle_readings,
        }
    }

    /// The data as seen from one point, whose readings have this mean noise in units of R.
    fn scene(self, target: &Target<'_>, mean_noise: f64, background: Background) -> Scene {
        let Question { along, across } = self.question;
        let noise_sd = target.model().noise_sd();
        let noise_variance = noise_sd * noise_sd;
        let truths = self.truths(target);
        let mean = truths.at_point + noise_sd * mean_noise;

        let mut axes = Vec::with_capacity(3);
        // Over the judged points, with the question's coordinates u and the mean readings ȳ,
        // `overlap` is Σ u², `along` is Σ u·ȳ, and `energy` is Σ ȳ². Only this point has a u ≠ 0.
        axes.push(Axes {
            count: self.points,
            readings: self.readings,
            overlap: along * along,
            along: along * mean,
            energy: mean * mean + noise_variance * background.peers,
        });
        if across > 0.0 {
            axes.push(Axes::unread_part_of_question(across));
        }
        if self.other_points > 0.0 {
            axes.push(Axes::read_aside(
                self.other_points,
                noise_variance * background.other_points,
            ));
        }
        Scene::new(axes, truths.at_question, self.candidates)
            .with_idle(self.idle_readings)
            .with_scatter(noise_variance * background.scatter)
            .shifted(target.shift())
    }
}

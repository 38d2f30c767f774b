//! A trial of uncorrelated points that are all read and judged alike.
//!
//! A point misses if the mean noise of its readings leaves a range, with a probability p that may be
//! tiny. So the first point is *made* to leave its range, and the rest are drawn freely. The points
//! are alike, so this is as good as forcing a random one. Data in which S points leave the range
//! then come S/(points·p) times too often, and the trial's weight undoes that.
//!
//! The `target` is the bound under attack, with its model and δ. Noise is in units of R.
//! The *scatter* is the sum of squares of the readings about their point's mean. `mod.rs` has the
//! problem and its fields.
//!
//! A `Draw` gives the random numbers (`noise/readings.rs`). It usually draws only sums. When a trial
//! is *recorded*, to serve as an example, it also notes each reading.

use super::rate::MeanNoise;
use super::{Background, Independent, Question};
use crate::Result;
use crate::suite::check::refute::noise::{Asked, Place};
use crate::suite::check::{Draw, Target, Trials};

/// All that the trials of one setting share.
struct ForcedMiss<'a> {
    problem: Independent,
    target: &'a Target<'a>,
    /// The law of one point's mean noise (`outcomes`), and the range of it in which the interval
    /// holds the truth (`covered`).
    noise: MeanNoise,
    /// p, the chance that one point's mean noise leaves that range.
    one_point_outside: f64,
    truth_at_point: f64,
}

impl Independent {
    pub fn trials<'a>(self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        self.refuse_too_many_points(target)?;
        let noise = self.mean_noise(target)?;
        let forced_miss = ForcedMiss {
            problem: self,
            target,
            one_point_outside: noise.outcomes.outside(noise.covered),
            noise,
            truth_at_point: self.truths(target).at_point,
        };
        Ok(Box::new(move |draw| forced_miss.trial(draw)))
    }
}

impl ForcedMiss<'_> {
    fn trial(&self, draw: &mut Draw) -> Result<f64> {
        if self.one_point_outside == 0.0 {
            return Ok(0.0);
        }
        let Independent { law, points, other_points, idle_readings, .. } = self.problem;
        let MeanNoise { outcomes, covered } = &self.noise;

        // The first point.
        let forced_noise = outcomes.draw_outside(*covered, draw);
        let mut scatter = self.read(0, forced_noise, draw);
        let mut points_outside = 1.0;

        // Its peers, with the sum of their squared means in units of R².
        let level = self.truth_at_point / self.target.model().noise_sd();
        let mut peers = 0.0;
        for point in 1..points as usize {
            let mean_noise = outcomes.draw(draw);
            if !covered.contains(mean_noise) {
                points_outside += 1.0;
            }
            peers += (level + mean_noise).powi(2);
            scatter += self.read(point, mean_noise, draw);
        }

        // The readings that do not move μ at the question: one at each of the other points, and the
        // idle ones at the origin.
        let other_squares = draw.squares(law, other_points);
        // This matters only if the trial is being recorded. It writes down single readings with that
        // sum of squares, on the axes after the judged points.
        draw.read_each_axis(law, points as usize, other_points, other_squares);
        scatter += draw.read_origin(law, idle_readings);

        let background = Background { peers, other_points: other_squares, scatter };
        let scene = self.problem.scene(self.target, forced_noise, background);
        let weight = points * self.one_point_outside / points_outside;
        // The trial gives its weight if the bound misses in the scene, and otherwise 0.
        draw.judge(self.target, scene, self.asked(), weight)
    }

    /// Takes the readings of one point, and returns their sum of squares about their mean.
    fn read(&self, point: usize, mean_noise: f64, draw: &mut Draw) -> f64 {
        let Independent { law, readings, .. } = self.problem;
        let place = Place::axis(point).with_truth(self.truth_at_point);
        // The last argument is the sum of their noise.
        draw.read(law, place, readings, mean_noise * readings)
    }

    /// Where the interval is asked for: at the first point, or at a vector near it.
    fn asked(&self) -> Asked {
        let question = self.problem.question;
        if question == Question::THE_POINT_ITSELF {
            Asked::Axis(0)
        } else {
            Asked::Between { along: question.along, across: question.across }
        }
    }
}

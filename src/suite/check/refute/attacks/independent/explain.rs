//! Puts a setting of uncorrelated points into words that a reader can check by hand.
//!
//! The text says what is read, where the interval is asked for, what the interval is without noise,
//! and which noise makes it miss. A setting may mirror its problem, so every reading and true value
//! is multiplied by the target's sign.
//!
//! The `target` is the bound under attack, with its model and δ. Its sign is −1 if the problem is
//! mirrored, and otherwise 1. The *question* is the point whose interval is judged. `mod.rs` has
//! the problem and its fields.

use super::rate::MeanNoise;
use super::{Independent, Question};
use crate::Result;
use crate::base::digits::brief;
use crate::core::bound::Interval;
use crate::suite::check::Target;
use crate::suite::check::refute::attacks::words::{scaled_range, times};

impl Independent {
    pub fn explain(self, target: &Target<'_>) -> Result<String> {
        let noise = self.mean_noise(target)?;
        Ok(format!(
            "{}{}.{} {}{}",
            self.what_is_read(target, &noise),
            self.what_is_asked(target),
            // A sentence on how the question was moved, or nothing (`refute/shift.rs`).
            target.shift(),
            self.interval_without_noise(target)?,
            self.when_it_misses(target, noise.covered),
        ))
    }

    fn what_is_read(self, target: &Target<'_>, noise: &MeanNoise) -> String {
        let truth = brief(target.sign() * self.truths(target).at_point);
        let read = if self.readings == 0.0 {
            "never read".to_owned()
        } else {
            let scale = target.sign() * target.model().noise_sd();
            let noise = self.law.described(Some(&noise.outcomes), scale);
            format!("read {} with {noise}", times(self.readings))
        };

        let mut text = if self.points == 1.0 {
            format!("One point with f = {truth} is {read}")
        } else {
            let points = brief(self.points);
            format!("Each of {points} uncorrelated points has f = {truth} and is {read}")
        };
        if self.other_points > 0.0 {
            let count = brief(self.other_points);
            text += &format!("; {count} more, uncorrelated and with f = 0, are read once");
        }
        if self.idle_readings > 0.0 {
            text += &format!("; a point with k(x,x) = 0 is read {}", times(self.idle_readings));
        }
        text
    }

    /// Nothing, if the interval is for the very value that is read.
    fn what_is_asked(self, target: &Target<'_>) -> String {
        let truth = brief(target.sign() * self.truths(target).at_question);
        let mut text = String::new();
        if self.question != Question::THE_POINT_ITSELF {
            let Question { along, across } = self.question;
            text += &format!("; the kernel is linear, that point is e, and x = {}·e", brief(along));
            if across > 0.0 {
                text += &format!(" + {}·e′ with e′ orthogonal to e", brief(across));
            }
            text += &format!(" has f = {truth}");
        }
        // The model has an allowance, by which the readings may be off from the truth.
        if target.largest_error() > 0.0 {
            text += &format!(
                "; that f is what the sensor shows, and the truth that is asked for is {truth}"
            );
        }
        text
    }

    fn interval_without_noise(self, target: &Target<'_>) -> Result<String> {
        // The mean noise at the point is 0, and the rest of the data are as on average.
        let scene = self.scene(target, 0.0, self.typical_background(target));
        let interval = match target.interval(&scene)? {
            Some(Interval { lower, upper }) => format!("[{}, {}]", brief(lower), brief(upper)),
            None => "empty".to_owned(),
        };
        Ok(format!(
            "Without noise, and with N = {} for the candidates, the interval is {interval}",
            brief(scene.candidates)
        ))
    }

    /// `covered` is the range of the mean noise, in units of R, for which the bound covers.
    fn when_it_misses(self, target: &Target<'_>, covered: Interval) -> String {
        let covers_nothing = covered.lower > covered.upper;
        if self.readings == 0.0 || covers_nothing {
            return ", which leaves f out.".to_owned();
        }
        // At a point e with n readings, μ is n/(n + λ/k(e,e)) times their mean. The kernel is
        // linear, so that is scaled by the coordinate of the shifted question along e.
        let weight_of_mean = target.shift().length * self.question.along * self.readings
            / (self.readings + target.ridge_ratio());
        format!(
            ". μ moves by {} times the mean noise, so f is covered only if that noise is within {}.",
            brief(weight_of_mean),
            scaled_range(covered, target.sign() * target.model().noise_sd()),
        )
    }
}

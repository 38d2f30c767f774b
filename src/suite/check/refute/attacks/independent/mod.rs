//! Uncorrelated points that are all read and judged alike. Each misses by itself, so the rate of
//! any miss is 1 − (1 − p)^points, with the p of one.

use super::words::times;
use crate::base::error::brief;
use crate::core::bound::Interval;
use crate::suite::check::refute::noise::{Asked, Law, Outcomes};
use crate::suite::check::{Axes, Parameter, Rate, Scene, Setting, Target, Trials};
use crate::{Error, Result};

/// A trial draws the noise of each point.
const MOST_SAMPLED: f64 = 20_000.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Independent {
    pub law: Law,
    pub points: f64,
    /// Of each point.
    pub readings: f64,
    /// The question is `along`·e + `across`·e′, for a point e that is read and an e′ that is not.
    pub along: f64,
    pub across: f64,
    /// Further points, each read once, that raise D and Λ.
    pub others: f64,
    /// Readings at the origin, that raise D alone.
    pub idle: f64,
    pub candidates: f64,
}

/// Sums of squares beside those of the point that is judged, in units of R².
#[derive(Clone, Copy)]
struct Rest {
    peers: f64,
    others: f64,
    scatter: f64,
}

impl Independent {
    /// What sets the symbols of a formula apart from each other, so that none can stand in for another.
    pub fn complications() -> Vec<Parameter> {
        let count = |name| Parameter::count(name, 1, 1_000_000_000).rarely_not(0.0);
        vec![
            Parameter::real("along", 1e-4, 1e4).rarely_not(1.0),
            Parameter::real("across", 1e-4, 1e4).rarely_not(0.0),
            count("other_points"),
            count("idle_readings"),
            count("spare_candidates"),
        ]
    }

    /// One point with those complications. Every input is a candidate.
    pub fn one_point(law: Law, readings: f64, setting: &Setting) -> Self {
        let [along, across, others, idle, spare] =
            ["along", "across", "other_points", "idle_readings", "spare_candidates"]
                .map(|name| setting.get(name));
        let apart = f64::from((along, across) != (1.0, 0.0));
        let candidates = 1.0 + apart + others + idle.min(1.0) + spare;
        Self { law, points: 1.0, readings, along, across, others, idle, candidates }
    }

    pub fn observations(self) -> f64 {
        self.points * self.readings + self.others + self.idle
    }

    pub fn rate(self, target: &Target<'_>) -> Result<Rate> {
        if !target.bound().is_linear() {
            self.admit_trials(target)?;
        }
        let (covered, outcomes) = self.aim(target)?;
        Ok(Rate::Exact(self.any_outside(&outcomes, covered)))
    }

    /// One point is made to leave its range. If S do, that outcome came S/(points·p) times too often.
    pub fn trials<'a>(self, target: &'a Target<'_>) -> Result<Trials<'a>> {
        self.admit_trials(target)?;
        let (covered, outcomes) = self.aim(target)?;
        let (each, truth) = (outcomes.outside(covered), self.truths(target)[0]);
        let level = truth / target.model().noise_sd();
        Ok(Box::new(move |draw| {
            if each == 0.0 {
                return Ok(0.0);
            }
            let (noise, mut hits) = (outcomes.draw_outside(covered, draw), 0.0);
            let mut rest = Rest { peers: 0.0, others: self.others, scatter: 0.0 };
            for point in 0..self.points as usize {
                let mean_noise = if point == 0 { noise } else { outcomes.draw(draw) };
                hits += f64::from(point == 0 || !covered.contains(mean_noise));
                rest.peers += if point == 0 { 0.0 } else { (level + mean_noise).powi(2) };
                let place = (Some(point), truth);
                rest.scatter +=
                    draw.read(self.law, place, self.readings, mean_noise * self.readings);
            }
            if self.law == Law::Gaussian {
                rest.others = draw.chi_squared(self.others);
            }
            draw.read_each(self.law, self.points as usize, self.others, rest.others);
            rest.scatter += draw.idle(self.law, self.idle);
            let asked = match (self.along, self.across) {
                (1.0, 0.0) => Asked::Axis(0),
                (along, across) => Asked::Between(along, across),
            };
            draw.judge(target, (self.scene(target, noise, rest), asked), self.points * each / hits)
        }))
    }

    pub fn explain(self, target: &Target<'_>) -> Result<String> {
        let (covered, outcomes) = self.aim(target)?;
        let (noise_sd, sign) = (target.model().noise_sd(), target.sign());
        let [at_point, at_question] = self.truths(target).map(|truth| brief(sign * truth));
        let scene = self.scene(target, 0.0, self.typical(target));
        let blank = target.interval(&scene)?;
        let blank = blank.map_or("empty".to_owned(), |ends| {
            format!("[{}, {}]", brief(ends.lower), brief(ends.upper))
        });
        let noise = self.law.described(Some(&outcomes), sign * noise_sd);
        let read = match self.readings {
            0.0 => "never read".to_owned(),
            readings => format!("read {} with {noise}", times(readings)),
        };
        let mut text = match self.points {
            1.0 => format!("One point with f = {at_point} is {read}"),
            many => format!(
                "Each of {} uncorrelated points has f = {at_point} and is {read}",
                brief(many)
            ),
        };
        if self.others > 0.0 {
            text += &format!(
                "; {} more, uncorrelated and with f = 0, are read once",
                brief(self.others)
            );
        }
        if self.idle > 0.0 {
            text += &format!("; a point with k(x,x) = 0 is read {}", times(self.idle));
        }
        if (self.along, self.across) != (1.0, 0.0) {
            let unread = if self.across > 0.0 {
                format!(" + {}·e′ with e′ orthogonal to e", brief(self.across))
            } else {
                String::new()
            };
            let along = brief(self.along);
            text += &format!(
                "; the kernel is linear, that point is e, and x = {along}·e{unread} has f = {at_question}"
            );
        }
        if target.largest_error() > 0.0 {
            text += &format!(
                "; that f is what the sensor shows, and the truth that is asked for is {at_question}"
            );
        }
        text += &format!(
            ".{} Without noise, and with N = {} for the candidates, the interval is {blank}",
            target.shift(),
            brief(scene.candidates)
        );
        if self.readings == 0.0 || covered.lower > covered.upper {
            return Ok(text + ", which leaves f out.");
        }
        let weight = target.shift().length * self.along * self.readings
            / (self.readings + target.ridge_ratio());
        let ends = [covered.lower, covered.upper].map(|end| sign * end * noise_sd);
        Ok(format!(
            "{text}. μ moves by {} times the mean noise, so f is covered only if that noise is within [{}, {}].",
            brief(weight),
            brief(ends[0].min(ends[1])),
            brief(ends[0].max(ends[1])),
        ))
    }

    fn admit_trials(self, target: &Target<'_>) -> Result<()> {
        let refusal =
            || Error::condition(target.bound().name(), "faces too many points for trials");
        (self.points <= MOST_SAMPLED).then_some(()).ok_or_else(refusal)
    }

    /// The mean noise of one point at which its interval covers, and the law of that mean.
    fn aim(self, target: &Target<'_>) -> Result<(Interval, Outcomes)> {
        let (unit, rest) = (self.readings.max(1.0).sqrt().recip(), self.typical(target));
        let covered = target.covered(|noise| self.scene(target, unit * noise, rest))?;
        let covered = Interval { lower: unit * covered.lower, upper: unit * covered.upper };
        let class = target.setting().claim().noise;
        let sharp = self.law.outcomes(class, self.readings, covered, 3);
        let refutes =
            |outcomes: &Outcomes| self.any_outside(outcomes, covered) > 1.05 * target.delta();
        if matches!(self.law, Law::Spikes | Law::Skewed)
            && target.bound().is_linear()
            && refutes(&sharp)
        {
            // A rounder spike that misses by more is easier to check by hand.
            let beyond = Interval { lower: 1.01 * covered.lower, upper: 1.01 * covered.upper };
            let round = Some(self.law.outcomes(class, self.readings, beyond, 2));
            return Ok((covered, round.filter(refutes).unwrap_or(sharp)));
        }
        Ok((covered, sharp))
    }

    fn any_outside(self, outcomes: &Outcomes, covered: Interval) -> f64 {
        -(self.points * (-outcomes.outside(covered)).ln_1p()).exp_m1()
    }

    /// The truth at each point and at the question. It is the function of full norm along the part
    /// of the question that the regression leaves unexplained. The allowance lowers the readings, as a
    /// sensor's offset would, and raises the truth.
    fn truths(self, target: &Target<'_>) -> [f64; 2] {
        let ratio = target.ridge_ratio();
        let left = self.along * ratio / (self.readings + ratio);
        let scale = target.truth_at_readings() / (left.hypot(self.across) * self.points.sqrt());
        let error = target.largest_error();
        [scale * left - error, scale * (self.along * left + self.across * self.across) + error]
    }

    fn typical(self, target: &Target<'_>) -> Rest {
        let level = self.truths(target)[0] / target.model().noise_sd();
        Rest {
            peers: (self.points - 1.0) * (level * level + self.readings.max(1.0).recip()),
            others: self.others,
            scatter: self.points * (self.readings - 1.0).max(0.0) + self.idle,
        }
    }

    fn scene(self, target: &Target<'_>, noise: f64, rest: Rest) -> Scene {
        let (noise_sd, [at_point, truth]) = (target.model().noise_sd(), self.truths(target));
        let (mean, unit) = (at_point + noise_sd * noise, noise_sd * noise_sd);
        let read = Axes {
            count: self.points,
            readings: self.readings,
            overlap: self.along * self.along,
            along: self.along * mean,
            energy: mean * mean + unit * rest.peers,
        };
        let overlap = self.across * self.across;
        let unread = (self.across > 0.0).then(|| Axes { count: 1.0, overlap, ..Axes::default() });
        let others = (self.others > 0.0).then(|| Axes {
            count: self.others,
            readings: 1.0,
            energy: unit * rest.others,
            ..Axes::default()
        });
        Scene::new([read].into_iter().chain(unread).chain(others).collect(), truth, self.candidates)
            .with_idle(self.idle)
            .with_scatter(unit * rest.scatter)
            .shifted(target.shift())
    }
}

/// The part of [`Attack`](crate::check::Attack) that follows from a method `design`.
macro_rules! by_design {
    () => {
        fn observations(&self, setting: &Setting) -> f64 {
            self.design(setting).observations()
        }

        fn rate(&self, target: &$crate::check::Target<'_>) -> $crate::Result<$crate::check::Rate> {
            self.design(target.setting()).rate(target)
        }

        fn trials<'a>(
            &'a self,
            target: &'a $crate::check::Target<'_>,
        ) -> $crate::Result<$crate::check::Trials<'a>> {
            self.design(target.setting()).trials(target)
        }

        fn explain(&self, target: &$crate::check::Target<'_>) -> $crate::Result<String> {
            self.design(target.setting()).explain(target)
        }
    };
}
pub(super) use by_design;

//! Trials that are aimed at a miss, by measuring the code.
//!
//! The truth is the function of norm B that the code's weights fit worst, and the noise is steered
//! past an *edge*, where the interval should miss. A trial ends at the first *stage* whose edge its
//! noise passes. Most designs have one stage only. See `stage.rs` and `miss_edge.rs`.
//!
//! The measurements treat the code as linear. That only chooses the truth and steers the noise:
//! whether a trial misses is for the code's own answer to say.
//!
//! `plan.rs` explains *plan*, *site*, *filler* and the designs. A *blank* call has readings of 0.
//! The *margin* of an end of an interval is how far the truth lies inside it (`judge.rs`).

use super::call::Call;
use super::caller::Caller;
use super::judge::{BesideMean, End, LEAST_DIVISOR, PointEnd, Trial};
use super::plan::Number::{Delta, NoiseSd, NormBound};
use super::plan::{Design, Plan, usual_size};
use super::request::CodeCheck;
use super::stage::Stage;
use super::steering::{SteeredNoise, WeightedNoise};
use crate::base::numeric::dot;
use crate::core::bound::{Coverage, Interval};
use crate::suite::check::Draw;
use crate::suite::formula::{Quantities, Sides};
use crate::{Error, Result};

/// A trial may end at so many times. Each takes a call to measure.
const MOST_TIMES: usize = 48;
/// With several sites those calls are larger, so there are fewer.
const MOST_TIMES_WITH_SEVERAL_SITES: usize = 8;

/// A plan that is ready for trials.
pub(crate) struct Aimed {
    stages: Vec<Stage>,
    /// The true value at each candidate.
    truths: Vec<f64>,
    /// The ends at which the claim counts a miss.
    judged: Vec<PointEnd>,
    pub noise: SteeredNoise,
    /// The largest share of a half-width that the bias alone can take.
    pub bias_share: f64,
    /// The answer at each point in the last call that measured the code.
    pub measured: Vec<BesideMean>,
}

/// One call with steered noise, and the code's answer.
struct Shot {
    /// The position of the stage at which it ended.
    stage: usize,
    noise: WeightedNoise,
    call: Call,
    answer: Vec<Interval>,
}

/// The end that takes the least noise to miss, and the truth under which it does.
struct Aim {
    weakest: PointEnd,
    truths: Vec<f64>,
    bias_share: f64,
}

impl Aimed {
    /// Aims with the regression's weights, and tries one call. If the code turns out to have other
    /// weights, it measures them and aims again. The last call then corrects its stage's edges.
    pub fn new(
        check: &CodeCheck,
        plan: &Plan,
        caller: &mut Caller<'_>,
        draw: &mut Draw,
    ) -> Result<Self> {
        let candidates = plan.candidates();
        let mut stages = Vec::new();
        for time in stopping_times(check, plan) {
            stages.push(Stage::new(plan, &candidates, time, caller)?);
        }
        let mut aimed = Self::from_stages(check, plan, stages)?;
        let mut shot = aimed.shoot(caller, draw)?;

        let stage = &mut aimed.stages[shot.stage];
        if !stage.moves_like_the_regression(&shot.call, &shot.answer)
            && stage.measure_weights(plan.design, caller)?
        {
            aimed = Self::from_stages(check, plan, aimed.stages)?;
            shot = aimed.shoot(caller, draw)?;
        }
        aimed.learn_from(&shot);
        aimed.noise = steered_noise(check, plan, &aimed.stages);
        Ok(aimed)
    }

    pub fn trial(&self, caller: &mut Caller<'_>, draw: &mut Draw) -> Result<Trial> {
        let Shot { stage, noise, call, answer } = self.shoot(caller, draw)?;
        let judge = &self.stages[stage].judge;
        let trial = judge.trial(call, self.truths.clone(), &answer, &self.judged);
        Ok(Trial { weight: noise.weight, ..trial })
    }

    /// Chooses the truth by the last stage, and works out the edges of every stage under it.
    fn from_stages(check: &CodeCheck, plan: &Plan, mut stages: Vec<Stage>) -> Result<Self> {
        // There is no stage if the side conditions rule out every time.
        let last = stages.last().ok_or(Error::Stopped)?;
        let Aim { weakest, truths, bias_share } = Aim::at_weakest_end(plan, last)?;
        let judged = judged_ends(check, weakest, truths.len());
        for stage in &mut stages {
            stage.edges = judged.iter().map(|&end| stage.edge(plan, &truths, end)).collect();
        }
        let noise = steered_noise(check, plan, &stages);
        Ok(Self { noise, stages, truths, judged, bias_share, measured: Vec::new() })
    }

    /// Draws steered noise, and calls the code at the first stage that should miss, or else the
    /// last. A stage's edges read no later noise, so the choice to stop is one that a sampler could
    /// make.
    fn shoot(&self, caller: &mut Caller<'_>, draw: &mut Draw) -> Result<Shot> {
        let noise = self.noise.draw(draw);
        let should_miss =
            |stage: &Stage| stage.edges.iter().any(|edge| edge.is_passed_by(&noise.terms));
        let stage = self.stages.iter().position(should_miss).unwrap_or(self.stages.len() - 1);
        let call = self.stages[stage].noisy_call(&self.truths, &noise.terms);
        let answer = caller.ask(&call)?;
        Ok(Shot { stage, noise, call, answer })
    }

    /// Moves the edges to where this shot says they are. If the code is not linear, an answer near
    /// an edge locates that edge better than the answer to readings of 0 does.
    fn learn_from(&mut self, shot: &Shot) {
        let Stage { judge, edges, .. } = &mut self.stages[shot.stage];
        for (edge, &judged) in edges.iter_mut().zip(&self.judged) {
            let point = judged.point;
            let margin = judge.margin(judged, shot.answer[point], self.truths[point], &shot.call.y);
            // An edge predicts margin = threshold − Σ slopeᵢ·noiseᵢ.
            edge.threshold = margin + dot(&edge.slopes, &shot.noise.terms);
        }
        for (point, &interval) in shot.answer.iter().enumerate() {
            self.measured.push(judge.beside_mean(point, interval, &shot.call.y));
        }
    }
}

impl Aim {
    fn at_weakest_end(plan: &Plan, stage: &Stage) -> Result<Self> {
        let blank = &stage.judge.blank;
        let model = blank.model.to_model()?;
        let gram = Vec::from_iter(blank.at.iter().map(|point| model.covariances(point, &blank.at)));
        // Of a surrounding design, only the weights at the first point can be measured.
        let points = if plan.design == Design::Surrounding { 1 } else { blank.at.len() };

        let mut aim = Self {
            weakest: PointEnd { point: 0, end: End::Lower },
            truths: vec![0.0; blank.at.len()],
            bias_share: 0.0,
        };
        let mut least_score = f64::INFINITY;
        for (point, weights) in stage.weights.iter().enumerate().take(points) {
            let worst = stage.worst_function(point, &gram, plan[NormBound]);
            let sd_of_mean = plan[NoiseSd] * dot(weights, weights).sqrt();
            for end in End::BOTH {
                let judged = PointEnd { point, end };
                // With readings of 0, the margin of a truth of 0 is the half-width on this side.
                let half_width =
                    stage.judge.margin(judged, stage.blank_answer[point], 0.0, &blank.y);
                aim.bias_share = aim.bias_share.max(worst.bias / half_width);
                // The standard deviations of noise that a miss takes.
                let score = (half_width - worst.bias) / sd_of_mean.max(LEAST_DIVISOR);
                if score < least_score {
                    least_score = score;
                    aim.weakest = judged;
                    // That function lies above its fit. For the lower end it is negated.
                    aim.truths = worst.values.iter().map(|value| end.outwards() * value).collect();
                }
            }
        }
        Ok(aim)
    }
}

/// A claim for one point is judged at the weakest point only, and a one-sided claim on its side only.
fn judged_ends(check: &CodeCheck, weakest: PointEnd, points: usize) -> Vec<PointEnd> {
    let covers_all_points = check.claim.coverage != Coverage::OnePoint;
    let covers_both_ends = check.conditions.sides() == Sides::Two;
    let mut judged = Vec::new();
    for point in 0..points {
        for end in End::BOTH {
            if (covers_all_points || point == weakest.point)
                && (covers_both_ends || end == weakest.end)
            {
                judged.push(PointEnd { point, end });
            }
        }
    }
    judged
}

fn steered_noise(check: &CodeCheck, plan: &Plan, stages: &[Stage]) -> SteeredNoise {
    let edges = stages.iter().flat_map(|stage| &stage.edges).collect();
    SteeredNoise::new(plan.law, check.claim.noise, plan[Delta], edges, plan.readings())
}

/// The numbers of readings after which a trial may end.
fn stopping_times(check: &CodeCheck, plan: &Plan) -> Vec<usize> {
    let last = plan.readings();
    let most = if plan.sites.len() > 1 { MOST_TIMES_WITH_SEVERAL_SITES } else { MOST_TIMES };
    let count = if plan.design == Design::Stopping { most } else { 1 };
    let mut times = spread_times(last, count);
    if plan.has_filler {
        // Every call then has all D readings, whenever the trial stops.
        times.dedup();
        return times;
    }
    // Each time gives the code's arrays a new shape, for which some code is compiled anew. So the
    // times are rounded down to a few usual sizes. One candidate with one coordinate is exempt,
    // since it has few shapes to add.
    let is_lone_point_on_a_line = plan.candidates().concat().len() <= 1;
    if !is_lone_point_on_a_line {
        for time in times.iter_mut().filter(|time| **time < last) {
            *time = usual_size(*time);
        }
    }
    times.dedup();
    let quantities = plan.quantities();
    times.retain(|&time| {
        check.conditions.surely_hold(&Quantities { observations: time as f64, ..quantities })
    });
    times
}

/// At most `count` times that end with `last`, spread evenly in their logarithm. Some may repeat.
fn spread_times(last: usize, count: usize) -> Vec<usize> {
    if last <= count {
        return (1..=last).collect();
    }
    let time = |step: usize| (last as f64).powf(step as f64 / count as f64).round() as usize;
    (1..=count).map(time).collect()
}

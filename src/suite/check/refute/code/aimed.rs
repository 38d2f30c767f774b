//! Trials that are aimed by measuring the code.
//!
//! The measurements treat the code as linear. That only chooses the truth and steers the noise:
//! whether a trial misses is for the code's own answer to say.

use super::call::Call;
use super::caller::Caller;
use super::judge::{BesideMean, Judge, OUTWARDS, Trial};
use super::plan::Number::{Delta, NoiseSd, NormBound};
use super::plan::{Design, Plan, usual_size};
use super::request::CodeCheck;
use super::steering::{Edge, Noise};
use crate::base::error::LARGEST;
use crate::base::numeric::dot;
use crate::core::bound::{Coverage, Interval};
use crate::suite::check::Draw;
use crate::suite::formula::{Quantities, Sides};
use crate::suite::simulate::scale_to_norm;
use crate::{Error, Result};

/// A trial may end at so many times, spread evenly in their logarithm. Each takes a call to measure,
/// so a plan with several sites gets fewer.
const MOST_TIMES: usize = 48;
const MOST_TIMES_OF_SEVERAL: usize = 8;
/// A centre that is further from μ than this share of μ and R is measured.
const OFF_CENTRE: f64 = 1e-5;
/// Measuring takes a call for each site, so past this number the regression's weights stand in.
const MOST_MEASURED: usize = 8;
/// The relative error of a sum over the Gram matrix of the most points that a plan has, with much to spare.
const GRAM_ROUNDING: f64 = 5e-14;

/// The data up to one time at which a trial may end.
struct Stage {
    judge: Judge,
    time: usize,
    /// Which of the points that are asked for each reading is of.
    sources: Vec<usize>,
    /// The answer to readings of 0.
    blank: Vec<Interval>,
    /// The code's own, as far as they are known.
    weights: Vec<Vec<f64>>,
    /// One for each point and end that is judged.
    edges: Vec<Edge>,
}

pub(crate) struct Aimed {
    stages: Vec<Stage>,
    truths: Vec<f64>,
    /// Points, each with one of its ends.
    judged: Vec<(usize, usize)>,
    pub noise: Noise,
    /// The most of a half-width that the bias alone can take.
    pub bias_share: f64,
    /// The answer at each point in the last call that measured the code.
    pub measured: Vec<BesideMean>,
}

impl Aimed {
    pub fn new(
        check: &CodeCheck,
        plan: &Plan,
        caller: &mut Caller<'_>,
        draw: &mut Draw,
    ) -> Result<Self> {
        let at = plan.candidates();
        let stages = times(check, plan).into_iter().map(|time| Stage::new(plan, &at, time, caller));
        let mut aimed = Self::aim(check, plan, stages.collect::<Result<_>>()?)?;
        let (mut stage, mut noise, mut call, mut answer, _) = aimed.ask(caller, draw)?;
        if !aimed.stages[stage].is_regression(&call, &answer)
            && aimed.stages[stage].measure(plan.design, caller)?
        {
            aimed = Self::aim(check, plan, aimed.stages)?;
            (stage, noise, call, answer, _) = aimed.ask(caller, draw)?;
        }
        // Where the code is not linear, its answer near the edge says more than that to readings of 0.
        let Stage { judge, edges, .. } = &mut aimed.stages[stage];
        for (edge, &(point, end)) in edges.iter_mut().zip(&aimed.judged) {
            let margin = judge.margin(point, end, answer[point], aimed.truths[point], &call.y);
            edge.threshold = margin + dot(&edge.slopes, &noise);
        }
        for (point, &interval) in answer.iter().enumerate() {
            aimed.measured.push(judge.beside_mean(point, interval, &call.y));
        }
        Ok(Self { noise: steered(check, plan, &aimed.stages), ..aimed })
    }

    pub fn trial(&self, caller: &mut Caller<'_>, draw: &mut Draw) -> Result<Trial> {
        let (stage, _, call, answer, weight) = self.ask(caller, draw)?;
        let judged = self.judged.iter().copied();
        Ok(Trial {
            weight,
            ..self.stages[stage].judge.trial(call, self.truths.clone(), &answer, judged)
        })
    }

    /// A stage's edges read no later noise, so the choice to stop is one that a sampler could make.
    #[allow(clippy::type_complexity, reason = "both callers take it apart at once")]
    fn ask(
        &self,
        caller: &mut Caller<'_>,
        draw: &mut Draw,
    ) -> Result<(usize, Vec<f64>, Call, Vec<Interval>, f64)> {
        let (noise, weight) = self.noise.draw(draw);
        let should_miss = |stage: &Stage| {
            stage.edges.iter().any(|edge| dot(&edge.slopes, &noise) > edge.threshold)
        };
        let index = self.stages.iter().position(should_miss).unwrap_or(self.stages.len() - 1);
        let Stage { judge, sources, .. } = &self.stages[index];
        let reading = |(&source, term): (&usize, &f64)| {
            self.truths[source] + judge.blank.model.noise_sd * term
        };
        let call =
            Call { y: sources.iter().zip(&noise).map(reading).collect(), ..judge.blank.clone() };
        let answer = caller.ask(&call)?;
        Ok((index, noise, call, answer, weight))
    }

    /// The truth is the worst one for the point and the end that take the least noise to miss.
    fn aim(check: &CodeCheck, plan: &Plan, mut stages: Vec<Stage>) -> Result<Self> {
        let last = stages.last().ok_or(Error::Stopped)?;
        let (at, model) = (&last.judge.blank.at, last.judge.blank.model.to_model()?);
        let gram = Vec::from_iter(at.iter().map(|point| model.covariances(point, at)));
        let (mut bias_share, mut best) = (0.0f64, (f64::INFINITY, 0, 0, vec![0.0; at.len()]));
        let aimed_at = if plan.design == Design::Surrounding { 1 } else { at.len() };
        for (point, weights) in last.weights.iter().enumerate().take(aimed_at) {
            let (worst, bias) = last.worst_function(point, &gram, plan[NormBound]);
            for (end, outwards) in OUTWARDS.into_iter().enumerate() {
                let margin =
                    last.judge.margin(point, end, last.blank[point], 0.0, &last.judge.blank.y);
                let score =
                    (margin - bias) / (plan[NoiseSd] * dot(weights, weights).sqrt()).max(1e-300);
                bias_share = bias_share.max(bias / margin);
                if score < best.0 {
                    best =
                        (score, point, end, worst.iter().map(|value| outwards * value).collect());
                }
            }
        }
        let (_, point, end, truths) = best;
        let counts = |judged: &(usize, usize)| {
            (judged.0 == point || check.claim.coverage != Coverage::OnePoint)
                && (judged.1 == end || check.conditions.sides() == Sides::Two)
        };
        let judged =
            Vec::from_iter((0..at.len()).flat_map(|point| [(point, 0), (point, 1)]).filter(counts));
        for stage in &mut stages {
            stage.edges =
                judged.iter().map(|&(point, end)| stage.edge(plan, &truths, point, end)).collect();
        }
        let noise = steered(check, plan, &stages);
        Ok(Self { noise, stages, truths, judged, bias_share, measured: Vec::new() })
    }
}

fn steered(check: &CodeCheck, plan: &Plan, stages: &[Stage]) -> Noise {
    let edges = stages.iter().flat_map(|stage| &stage.edges).collect();
    Noise::new(plan.law, check.claim.noise, plan[Delta], edges, plan.readings())
}

/// How far the centre of an interval moved, or else the end that is finite.
fn moved(from: Interval, to: Interval) -> f64 {
    let moves = [to.centre() - from.centre(), to.lower - from.lower, to.upper - from.upper];
    moves.into_iter().find(|moved| moved.abs() < LARGEST.sqrt()).unwrap_or(0.0)
}

/// Those at which a trial may end, up to the last reading.
fn times(check: &CodeCheck, plan: &Plan) -> Vec<usize> {
    let (last, at) = (plan.readings(), plan.quantities());
    let most = if plan.sites.len() > 1 { MOST_TIMES_OF_SEVERAL } else { MOST_TIMES };
    let count = if plan.design == Design::Stopping { last.min(most) } else { 1 };
    let spread =
        |step: usize| (last as f64).powf((step + 1) as f64 / count as f64).round() as usize;
    let mut all =
        Vec::from_iter((0..count).map(|step| if count == last { step + 1 } else { spread(step) }));
    // With a filler all times have one shape, and a lone point on a line has few shapes to add.
    if !plan.has_filler && plan.candidates().concat().len() > 1 {
        all.iter_mut().filter(|time| **time < last).for_each(|time| *time = usual_size(*time));
    }
    all.dedup();
    let is_claimed = |&time: &usize| {
        check.conditions.surely_hold(&Quantities { observations: time as f64, ..at })
    };
    all.retain(|time| plan.has_filler || is_claimed(time));
    all
}

impl Stage {
    fn new(plan: &Plan, at: &[Vec<f64>], time: usize, caller: &mut Caller<'_>) -> Result<Self> {
        let mut x = Vec::from_iter((0..time).map(|reading| plan.site(reading).clone()));
        x.resize(if plan.has_filler { plan.readings() } else { time }, plan.filler());
        let sources =
            x.iter().filter_map(|input| at.iter().position(|point| point == input)).collect();
        let judge = Judge::new(plan.call(&x, at)?)?;
        let (blank, weights) = (caller.ask(&judge.blank)?, judge.weights.clone());
        Ok(Self { judge, time, sources, blank, weights, edges: Vec::new() })
    }

    /// Whether the answer moved with the readings as μ does.
    fn is_regression(&self, call: &Call, answer: &[Interval]) -> bool {
        let differs = |(point, (given, blank)): (usize, (&Interval, &Interval))| {
            let mean = self.judge.mean(point, &call.y);
            (given.centre() - blank.centre() - mean).abs()
                > OFF_CENTRE * (mean.abs() + call.model.noise_sd)
        };
        !answer.iter().zip(&self.blank).enumerate().any(differs)
    }

    /// Finds the code's own weights, and says whether it could.
    fn measure(&mut self, design: Design, caller: &mut Caller<'_>) -> Result<bool> {
        if design == Design::Surrounding {
            self.measure_together(caller)?;
            return Ok(true);
        }
        self.measure_each_site(caller)
    }

    /// Sites that bear alike on a point share alike in what the code's weights there have in all
    /// beyond ours. So one call that raises every reading measures any number of them.
    fn measure_together(&mut self, caller: &mut Caller<'_>) -> Result<()> {
        let step = self.judge.blank.model.noise_sd;
        let readings = self.sources.len();
        let answer = caller.ask(&Call { y: vec![step; readings], ..self.judge.blank.clone() })?;
        for ((weights, given), &blank) in self.weights.iter_mut().zip(answer).zip(&self.blank) {
            let excess = moved(blank, given) / step - weights.iter().sum::<f64>();
            for weight in weights {
                *weight += excess / readings as f64;
            }
        }
        Ok(())
    }

    /// Raises the readings of one site at a time, and says whether it did.
    fn measure_each_site(&mut self, caller: &mut Caller<'_>) -> Result<bool> {
        let (mut sites, step) = (self.sources.clone(), self.judge.blank.model.noise_sd);
        sites.sort_unstable();
        sites.dedup();
        for &site in sites.iter().filter(|_| sites.len() <= MOST_MEASURED) {
            let raised = |&source: &usize| if source == site { step } else { 0.0 };
            let call =
                Call { y: self.sources.iter().map(raised).collect(), ..self.judge.blank.clone() };
            let (answer, total) = (caller.ask(&call)?, call.y.iter().sum::<f64>());
            for ((weights, given), blank) in self.weights.iter_mut().zip(answer).zip(&self.blank) {
                let weight = moved(*blank, given) / total;
                let of_site = weights.iter_mut().zip(&call.y).filter(|pair| *pair.1 > 0.0);
                of_site.for_each(|pair| *pair.0 = weight);
            }
        }
        Ok(sites.len() <= MOST_MEASURED)
    }

    /// The function of norm B that these weights miss by the most at `point`, and that bias. It is a
    /// multiple of k(·, x) − Σ qᵢ·k(·, xᵢ), whose norm is rounded up.
    fn worst_function(&self, point: usize, gram: &[Vec<f64>], norm_bound: f64) -> (Vec<f64>, f64) {
        let mut shares = vec![0.0; gram.len()];
        shares[point] = 1.0;
        for (&source, weight) in self.sources.iter().zip(&self.weights[point]) {
            shares[source] -= weight;
        }
        let values = Vec::from_iter(gram.iter().map(|row| dot(row, &shares)));
        let size: f64 = shares
            .iter()
            .enumerate()
            .map(|(index, share)| share.abs() * gram[index][index].sqrt())
            .sum();
        let square = dot(&values, &shares).max(0.0);
        let scale = scale_to_norm(GRAM_ROUNDING, norm_bound, square, size);
        (values.iter().map(|value| scale * value).collect(), scale * square)
    }

    fn edge(&self, plan: &Plan, truths: &[f64], point: usize, end: usize) -> Edge {
        let (weights, blank) = (&self.weights[point], self.blank[point]);
        let y = Vec::from_iter(self.sources.iter().map(|&source| truths[source]));
        let moved = dot(weights, &y);
        let noiseless = Interval { lower: blank.lower + moved, upper: blank.upper + moved };
        let slope = |weight: &f64| -OUTWARDS[end] * plan[NoiseSd] * weight;
        let mut slopes = Vec::from_iter(weights[..self.time].iter().map(slope));
        slopes.resize(plan.readings(), 0.0);
        Edge { slopes, threshold: self.judge.margin(point, end, noiseless, truths[point], &y) }
    }
}

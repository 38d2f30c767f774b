//! A *stage* is the data of a plan up to one time at which a trial may end, with what is known of
//! how the code answers there.
//!
//! That knowledge treats the code as linear: its interval is the one for readings of 0, moved by a
//! weighted sum of the readings. The regression's weights stand in until the code's are measured.
//! `aimed.rs` builds trials from stages.
//!
//! A plan's *sites* are the inputs that it reads. If the claim fixes the number of readings, a
//! trial that stops early takes the rest at a *filler*, a point that teaches nothing about others.

use super::call::Call;
use super::caller::Caller;
use super::judge::{Judge, PointEnd};
use super::miss_edge::MissEdge;
use super::plan::Number::NoiseSd;
use super::plan::{Design, Plan};
use crate::Result;
use crate::base::numeric::dot;
use crate::base::require::LARGEST;
use crate::core::bound::Interval;
use crate::suite::simulate::scale_to_norm;

/// A centre that is further from μ than this share of |μ| + R is not the regression's.
const OFF_CENTRE: f64 = 1e-5;
/// Measuring takes a call for each site, so past this number the regression's weights stand in.
const MOST_MEASURED: usize = 8;
/// The relative error of a sum over the Gram matrix of the most points that a plan has, with much to spare.
const GRAM_ROUNDING: f64 = 5e-14;

pub(super) struct Stage {
    /// The call with readings of 0, its *blank*, and our own regression on those inputs.
    pub judge: Judge,
    /// The readings that are taken at the sites. Any later ones are at the filler.
    time: usize,
    /// For each reading, the position of its input among the candidates.
    candidate_read: Vec<usize>,
    /// The code's answer to readings of 0.
    pub blank_answer: Vec<Interval>,
    /// For each candidate, the code's weight of each reading, as far as it is known.
    pub weights: Vec<Vec<f64>>,
    /// For each end that is judged, the noise that should make it miss. Empty until there is a
    /// truth.
    pub edges: Vec<MissEdge>,
}

/// The function of norm B that the code's weights fit worst at one point.
pub(super) struct WorstFunction {
    /// Its value at each candidate.
    pub values: Vec<f64>,
    /// How far it is above the noiseless fit at that point.
    pub bias: f64,
}

impl Stage {
    /// It calls the code once, with readings of 0.
    pub fn new(
        plan: &Plan,
        candidates: &[Vec<f64>],
        time: usize,
        caller: &mut Caller<'_>,
    ) -> Result<Self> {
        let mut x = plan.inputs(time);
        if plan.has_filler {
            x.resize(plan.readings(), plan.filler());
        }
        let position = |input: &Vec<f64>| candidates.iter().position(|point| point == input);
        let candidate_read = x.iter().filter_map(position).collect();
        let judge = Judge::new(plan.blank_call(&x, candidates)?)?;
        let blank_answer = caller.ask(&judge.blank)?;
        let weights = judge.weights.clone();
        Ok(Self { judge, time, candidate_read, blank_answer, weights, edges: Vec::new() })
    }

    fn noise_sd(&self) -> f64 {
        self.judge.blank.model.noise_sd
    }

    /// The call with these true values at the candidates, and this noise in units of R.
    pub fn noisy_call(&self, truths: &[f64], noise: &[f64]) -> Call {
        let reading =
            |(&candidate, noise): (&usize, &f64)| truths[candidate] + self.noise_sd() * noise;
        self.judge.blank.with_readings(self.candidate_read.iter().zip(noise).map(reading).collect())
    }

    /// Whether the centres of the answer moved with the readings as μ does.
    pub fn moves_like_the_regression(&self, call: &Call, answer: &[Interval]) -> bool {
        let is_off_centre = |point: usize| {
            let mean = self.judge.mean(point, &call.y);
            let moved = answer[point].centre() - self.blank_answer[point].centre();
            (moved - mean).abs() > OFF_CENTRE * (mean.abs() + call.model.noise_sd)
        };
        !(0..answer.len()).any(is_off_centre)
    }

    /// Finds the code's own weights, and says whether it could.
    pub fn measure_weights(&mut self, design: Design, caller: &mut Caller<'_>) -> Result<bool> {
        if design == Design::Surrounding {
            self.measure_together(caller)?;
            return Ok(true);
        }
        let mut sites = self.candidate_read.clone();
        sites.sort_unstable();
        sites.dedup();
        if sites.len() > MOST_MEASURED {
            return Ok(false);
        }
        for site in sites {
            self.measure_site(site, caller)?;
        }
        Ok(true)
    }

    /// Where the sites surround a point, the code's weights there all differ from ours by the same
    /// amount. So one call that raises every reading by R measures any number of them.
    fn measure_together(&mut self, caller: &mut Caller<'_>) -> Result<()> {
        let step = self.noise_sd();
        let readings = self.candidate_read.len();
        let answer = caller.ask(&self.judge.blank.with_readings(vec![step; readings]))?;
        for (point, weights) in self.weights.iter_mut().enumerate() {
            let measured_total = movement(self.blank_answer[point], answer[point]) / step;
            let excess = measured_total - weights.iter().sum::<f64>();
            for weight in weights {
                *weight += excess / readings as f64;
            }
        }
        Ok(())
    }

    /// Raises the readings of one site by R, and sees how far each interval moves.
    fn measure_site(&mut self, site: usize, caller: &mut Caller<'_>) -> Result<()> {
        let raised = |&candidate: &usize| if candidate == site { self.noise_sd() } else { 0.0 };
        let call = self.judge.blank.with_readings(self.candidate_read.iter().map(raised).collect());
        let answer = caller.ask(&call)?;
        let total_rise: f64 = call.y.iter().sum();
        for (point, weights) in self.weights.iter_mut().enumerate() {
            let measured = movement(self.blank_answer[point], answer[point]) / total_rise;
            for (weight, &candidate) in weights.iter_mut().zip(&self.candidate_read) {
                if candidate == site {
                    *weight = measured;
                }
            }
        }
        Ok(())
    }

    /// It is a multiple of k(·, x) − Σ qᵢ·k(·, xᵢ), for the weights qᵢ at the point x. `gram` is
    /// the kernel matrix of the candidates. Rounding can only leave the function's norm below B.
    pub fn worst_function(
        &self,
        point: usize,
        gram: &[Vec<f64>],
        norm_bound: f64,
    ) -> WorstFunction {
        let mut coefficients = vec![0.0; gram.len()];
        coefficients[point] = 1.0;
        for (&candidate, weight) in self.candidate_read.iter().zip(&self.weights[point]) {
            coefficients[candidate] -= weight;
        }
        let values = Vec::from_iter(gram.iter().map(|row| dot(row, &coefficients)));
        let squared_norm = dot(&values, &coefficients).max(0.0);
        // The scale is B/√squared_norm, lowered by as much as rounding in terms of this size may
        // need.
        let norm_of_term = |index: usize| coefficients[index].abs() * gram[index][index].sqrt();
        let magnitude: f64 = (0..gram.len()).map(norm_of_term).sum();
        let scale = scale_to_norm(GRAM_ROUNDING, norm_bound, squared_norm, magnitude);
        WorstFunction {
            values: values.iter().map(|value| scale * value).collect(),
            // For g = k(·, x) − Σ qᵢ·k(·, xᵢ), the bias g(x) − Σ qᵢ·g(xᵢ) is ‖g‖².
            bias: scale * squared_norm,
        }
    }

    /// The noise that would make one end miss these `truths`, if the code is linear.
    pub fn edge(&self, plan: &Plan, truths: &[f64], judged: PointEnd) -> MissEdge {
        let weights = &self.weights[judged.point];
        let blank = self.blank_answer[judged.point];
        let y = Vec::from_iter(self.candidate_read.iter().map(|&candidate| truths[candidate]));
        let shift = dot(weights, &y);
        let noiseless = Interval { lower: blank.lower + shift, upper: blank.upper + shift };
        // The noise must use up the margin: how far the truth lies inside that end without noise.
        let threshold = self.judge.margin(judged, noiseless, truths[judged.point], &y);

        // A slope is how far one unit of a reading's noise moves the end inwards. The noise after
        // this stage's time has no slope, since a trial stops without seeing it.
        let slope = |weight: &f64| -judged.end.outwards() * plan[NoiseSd] * weight;
        let mut slopes = Vec::from_iter(weights[..self.time].iter().map(slope));
        slopes.resize(plan.readings(), 0.0);
        MissEdge { slopes, threshold }
    }
}

/// How far the centre of an interval moved, or else the end that is finite.
fn movement(from: Interval, to: Interval) -> f64 {
    let moves = [to.centre() - from.centre(), to.lower - from.lower, to.upper - from.upper];
    // Code may give a huge number for an infinite end.
    moves.into_iter().find(|moved| moved.abs() < LARGEST.sqrt()).unwrap_or(0.0)
}

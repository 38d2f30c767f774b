//! Trials of the designs `Aligning` and `Hindsight`, whose inputs or question follow the noise.
//!
//! The truth is 0, so each reading is pure noise, drawn from its true law. Both designs push μ upwards
//! at the first point that is asked for, and only that point is judged.
//!
//! A *plan* is one experiment on the code (`plan.rs`). Its *sites* are the inputs that are read, and a
//! *question* is a point that is asked for. A *blank* call has readings of 0, to be filled in.

use super::call::KernelType;
use super::caller::Caller;
use super::judge::{End, Judge, PointEnd, Trial};
use super::plan::Number::NoiseSd;
use super::plan::{Design, Plan};
use super::request::CodeCheck;
use crate::Result;
use crate::base::numeric::dot;
use crate::suite::check::Draw;
use crate::suite::formula::Sides;

const LOWER_END: PointEnd = PointEnd { point: 0, end: End::Lower };
const UPPER_END: PointEnd = PointEnd { point: 0, end: End::Upper };

pub(crate) fn trial(
    check: &CodeCheck,
    plan: &Plan,
    caller: &mut Caller<'_>,
    draw: &mut Draw,
) -> Result<Trial> {
    let y = Vec::from_iter((0..plan.readings()).map(|_| plan[NoiseSd] * draw.sum(plan.law, 1.0)));
    let blank = if plan.design == Design::Aligning {
        let candidates = plan.candidates();
        plan.blank_call(&aligned_inputs(plan, &y, &candidates[0])?, &candidates)?
    } else {
        let x = plan.inputs(y.len());
        plan.blank_call(&x, &[question_in_hindsight(plan, &x, &y)])?
    };
    let judge = Judge::new(blank)?;
    let call = judge.blank.with_readings(y);
    let answer = caller.ask(&call)?;

    // As μ is pushed upwards, it is the lower end that may pass the truth.
    let is_one_sided = check.conditions.sides() == Sides::One;
    let judged: &[PointEnd] = if is_one_sided { &[LOWER_END] } else { &[LOWER_END, UPPER_END] };
    let truths = vec![0.0; call.at.len()];
    Ok(judge.trial(call, truths, &answer, judged))
}

/// Each site is read once. All further readings go to the sites whose first one pulled μ down at
/// `question`. Their noise then averages out, while that of the others stays.
fn aligned_inputs(plan: &Plan, y: &[f64], question: &[f64]) -> Result<Vec<Vec<f64>>> {
    let mut x = plan.sites.clone();
    x.truncate(y.len());
    // A `Judge` fits our own regression. It serves here only for each reading's weight in μ.
    let first_round = Judge::new(plan.blank_call(&x, &[question.to_vec()])?)?;
    let weights = &first_round.weights[0];

    let mut read_again = Vec::from_iter((0..x.len()).filter(|&site| weights[site] * y[site] < 0.0));
    if read_again.is_empty() {
        // The readings that are left must go somewhere.
        read_again.push(0);
    }
    let readings_left = y.len() - x.len();
    x.extend(read_again.iter().cycle().take(readings_left).map(|&site| plan.sites[site].clone()));
    Ok(x)
}

/// The input with the highest reading. Under a linear kernel it is the direction of Σ yᵢ·xᵢ instead,
/// as long as the longest candidate.
fn question_in_hindsight(plan: &Plan, x: &[Vec<f64>], y: &[f64]) -> Vec<f64> {
    if plan.kernel_type == KernelType::Linear {
        let sum_along = |axis: usize| x.iter().zip(y).map(|(x, y)| x[axis] * y).sum::<f64>();
        let direction = Vec::from_iter((0..plan.dimension()).map(sum_along));
        let largest_square =
            plan.candidates().iter().map(|point| dot(point, point)).fold(0.0, f64::max);
        let scale = (largest_square / dot(&direction, &direction)).sqrt();
        // A sum of 0 has no direction, and then the highest reading serves.
        if scale.is_finite() {
            return direction.iter().map(|x| scale * x).collect();
        }
    }
    let highest = (0..y.len()).max_by(|&a, &b| y[a].total_cmp(&y[b])).unwrap_or(0);
    x[highest].clone()
}

//! Trials whose inputs or question follow the noise. The truth is 0, and nothing is steered.

use super::call::{Call, KernelType};
use super::caller::Caller;
use super::judge::{Judge, Trial};
use super::plan::Number::NoiseSd;
use super::plan::{Design, Plan};
use super::request::CodeCheck;
use crate::Result;
use crate::base::numeric::dot;
use crate::suite::check::Draw;
use crate::suite::formula::Sides;

/// Both designs push μ upwards at the first point, so a one-sided claim is judged at its lower end.
pub(crate) fn trial(
    check: &CodeCheck,
    plan: &Plan,
    caller: &mut Caller<'_>,
    draw: &mut Draw,
) -> Result<Trial> {
    let y = Vec::from_iter((0..plan.readings()).map(|_| plan[NoiseSd] * draw.sum(plan.law, 1.0)));
    let (x, at) =
        if plan.design == Design::Aligning { aligned(plan, &y)? } else { in_hindsight(plan, &y) };
    let judge = Judge::new(plan.call(&x, &at)?)?;
    let call = Call { y, ..judge.blank.clone() };
    let answer = caller.ask(&call)?;
    let ends = if check.conditions.sides() == Sides::One { 0..1 } else { 0..2 };
    Ok(judge.trial(call, vec![0.0; at.len()], &answer, ends.map(|end| (0, end))))
}

/// The inputs, and the points that are asked for.
pub(crate) type Layout = (Vec<Vec<f64>>, Vec<Vec<f64>>);

/// After one round, all further readings go to the sites whose first one pulled μ down.
fn aligned(plan: &Plan, y: &[f64]) -> Result<Layout> {
    let (mut x, at) = (plan.sites.clone(), plan.candidates());
    x.truncate(y.len());
    let weights = Judge::new(plan.call(&x, &at[..1])?)?.weights.swap_remove(0);
    let again = Vec::from_iter((0..x.len()).filter(|&site| weights[site] * y[site] < 0.0));
    let site = |turn: usize| {
        plan.sites[again.get(turn % again.len().max(1)).copied().unwrap_or(0)].clone()
    };
    x.extend((0..y.len() - weights.len()).map(site));
    Ok((x, at))
}

/// The question is the site with the highest reading. Under a linear kernel it is the direction of
/// all readings together, as long as the longest candidate.
fn in_hindsight(plan: &Plan, y: &[f64]) -> Layout {
    let x = Vec::from_iter((0..y.len()).map(|reading| plan.site(reading).clone()));
    let highest = (0..y.len()).max_by(|&a, &b| y[a].total_cmp(&y[b])).unwrap_or(0);
    let sum = Vec::from_iter(
        (0..x[0].len()).map(|input| x.iter().zip(y).map(|(x, y)| x[input] * y).sum::<f64>()),
    );
    let longest = plan.candidates().iter().map(|point| dot(point, point)).fold(0.0, f64::max);
    let scale = (longest / dot(&sum, &sum)).sqrt();
    let is_direction = plan.kernel_type == KernelType::Linear && scale.is_finite();
    let question =
        if is_direction { sum.iter().map(|x| scale * x).collect() } else { x[highest].clone() };
    (x, vec![question])
}

//! An audit's miss rate against δ, and its miss rate and width along the candidates.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::Study;

use super::chart::{Panel, Shape, figure};
use super::{GREY, colour_of};
use crate::failure::Result;

/// `sweep` holds the findings at several δ, in rising order.
pub fn panels(study: &Study, findings: &[Finding], sweep: &[Vec<Finding>]) -> Result<String> {
    let is_log =
        study.candidates().inputs() == 1 && study.outputs()[0].model().kernel().is_logarithmic(0);
    let place = |x: &[f64]| if is_log { x[0].log10() } else { x[0] };
    let (label, x): (&str, Vec<f64>) = match study.candidates().inputs() {
        1 => (study.input_names()[0], study.candidates().iter().map(place).collect()),
        _ => {
            ("candidate number", (0..study.candidates().len()).map(|index| index as f64).collect())
        }
    };
    let along = |values: &mut dyn Iterator<Item = f64>| {
        let mut points: Vec<(f64, f64)> =
            x.iter().copied().zip(values).filter(|point| point.1.is_finite()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    };
    let deltas: Vec<f64> = sweep.iter().map(|findings| findings[0].delta.log10()).collect();
    let floor = deltas[0].floor() - 2.0;
    let mut against_delta = Panel::new("miss rate against δ", "δ", "miss rate")
        .with_logarithms(true, true)
        .with_y_range(floor, 0.0);
    let highest = findings.iter().flat_map(rates_along).copied().fold(study.delta(), f64::max);
    let mut misses = Panel::new("miss rate at each candidate", label, "miss rate")
        .with_logarithms(is_log, false)
        .with_y_range(0.0, 1.08 * highest);
    let all_widths =
        findings.iter().flat_map(|finding| &finding.along.width).filter(|width| **width > 0.0);
    let (narrowest, widest) = super::chart::span(all_widths.copied(), 0.0);
    let logarithmic = narrowest > 0.0 && widest > 30.0 * narrowest;
    let scaled = |width: &f64| if logarithmic { width.log10() } else { *width };
    let (low, high) = if logarithmic {
        (scaled(&narrowest).floor(), scaled(&widest).ceil())
    } else {
        (0.0, 1.08 * widest)
    };
    let mut widths = Panel::new("mean width", label, "width")
        .with_logarithms(is_log, logarithmic)
        .with_y_range(low, high);

    for (index, finding) in findings.iter().enumerate() {
        let colour =
            colour_of(&finding.bound, findings.iter().map(|finding| finding.bound.as_str()));
        let rate = |findings: &Vec<Finding>| {
            findings[index].exact_miss_rate.unwrap_or(findings[index].miss_rate).log10()
        };
        let rates = deltas.iter().copied().zip(sweep.iter().map(rate));
        let rates: Vec<(f64, f64)> = rates.filter(|point| point.1 >= floor).collect();
        against_delta.add(Shape::Line(rates.clone()), colour, &finding.bound);
        against_delta.add(Shape::Dots(rates), colour, "");
        misses.add(Shape::Line(along(&mut rates_along(finding).iter().copied())), colour, "");
        widths.add(Shape::Line(along(&mut finding.along.width.iter().map(scaled))), colour, "");
    }
    let diagonal = deltas.iter().map(|&delta| (delta, delta)).collect();
    against_delta.add(Shape::Dashes(diagonal), GREY, "miss rate = δ");
    misses.add(Shape::Dashes(along(&mut std::iter::repeat(study.delta()))), GREY, "");
    figure(&[against_delta, misses, widths], 3, (360, 300))
}

fn rates_along(finding: &Finding) -> &[f64] {
    finding.along.exact_miss_rate.as_ref().unwrap_or(&finding.along.miss_rate)
}

//! An audit's miss rate against δ, and its miss rate and width along the candidates.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::Study;

use super::chart::{Panel, Shape, figure};
use super::sweep::{Quantity, Row, panel};
use super::{GREY, colour_of};
use crate::failure::Result;

/// `calibration` has the findings at several δ.
pub fn panels(study: &Study, findings: &[Finding], calibration: &[Row<'_>]) -> Result<String> {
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
    let against_delta =
        panel("miss rate against δ", calibration, calibration, "delta", Quantity::MissRate);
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
        let colour = colour_of(index);
        misses.add(
            Shape::Curve(index, along(&mut rates_along(finding).iter().copied())),
            colour,
            "",
        );
        widths.add(
            Shape::Curve(index, along(&mut finding.along.width.iter().map(scaled))),
            colour,
            "",
        );
    }
    misses.add(Shape::Dashes(along(&mut std::iter::repeat(study.delta()))), GREY, "");
    figure(&[against_delta, misses, widths], 3, (360, 300))
}

fn rates_along(finding: &Finding) -> &[f64] {
    finding.along.exact_miss_rate.as_ref().unwrap_or(&finding.along.miss_rate)
}

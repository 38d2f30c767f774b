//! The picture of one setting on an audit's page. It has three panels, with a curve for each bound:
//! the miss rate against δ, and the miss rate and the width at each candidate.
//!
//! A *finding* is what the audit found for one bound. Its `along` has the values at each candidate.
//! A panel takes *places*, not values: on a logarithmic axis, the place is log₁₀ of the value.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::Study;

use super::draw::palette::GREY;
use super::draw::{Panel, Point, Scale, Shape, Size, Span, Style, figure};
use super::study::scale_of_input;
use super::sweep::{self, Key, Quantity, Row};
use crate::failure::Result;

const PANEL_SIZE: Size = Size { width: 360, height: 300 };
/// A linear axis ends at this multiple of the highest value, to keep the curves off the frame.
const HEADROOM: f64 = 1.08;
/// Widths that differ by more than this factor get a logarithmic axis.
const LOGARITHMIC_FROM: f64 = 30.0;

/// `calibration` has the findings of the same setting at several δ.
pub fn panels(study: &Study, findings: &[Finding], calibration: &[Row<'_>]) -> Result<String> {
    let against_delta =
        sweep::panel("miss rate against δ", calibration, Key::Delta, Quantity::MissRate)
            .with_y_span(Quantity::MissRate.span(calibration));
    let x_axis = CandidateAxis::of(study);
    let panels =
        [against_delta, miss_rates(&x_axis, findings, study.delta()), widths(&x_axis, findings)];
    // With a column for each panel, they stand in one row.
    figure(&panels, panels.len(), PANEL_SIZE)
}

/// The candidates stand at their input if they have only one, and otherwise at their number.
struct CandidateAxis<'a> {
    label: &'a str,
    scale: Scale,
    places: Vec<f64>,
}

impl<'a> CandidateAxis<'a> {
    fn of(study: &'a Study) -> Self {
        let candidates = study.candidates();
        if candidates.inputs() == 1 {
            let scale = scale_of_input(study, 0);
            let places = candidates.iter().map(|x| scale.place(x[0])).collect();
            Self { label: study.input_names()[0], scale, places }
        } else {
            let places = (0..candidates.len()).map(|index| index as f64).collect();
            Self { label: "candidate number", scale: Scale::Linear, places }
        }
    }

    /// From left to right, through those of the candidates' `heights` that are finite.
    fn curve(&self, heights: impl Iterator<Item = f64>) -> Vec<Point> {
        let points = self.places.iter().copied().zip(heights);
        let mut points: Vec<Point> = points.filter(|(_, y)| y.is_finite()).collect();
        points.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        points
    }
}

fn miss_rates(x_axis: &CandidateAxis<'_>, findings: &[Finding], delta: f64) -> Panel {
    let highest = findings.iter().flat_map(rates_at_candidates).fold(delta, f64::max);
    let mut panel = Panel::new("miss rate at each candidate", x_axis.label, "miss rate")
        .with_scales(x_axis.scale, Scale::Linear)
        .with_y_span(Span { low: 0.0, high: HEADROOM * highest });
    for (index, finding) in findings.iter().enumerate() {
        let style = Style::nth(index);
        let curve = x_axis.curve(rates_at_candidates(finding));
        // Here and below, the empty label keeps a shape out of the legend.
        panel.add(Shape::Curve(style, curve), style.colour(), "");
    }
    panel.add(Shape::Dashes(x_axis.curve(std::iter::repeat(delta))), GREY, "");
    panel
}

/// The exact rates where they are known, and otherwise the sampled ones.
fn rates_at_candidates(finding: &Finding) -> impl Iterator<Item = f64> {
    finding.along.exact_miss_rate.as_ref().unwrap_or(&finding.along.miss_rate).iter().copied()
}

fn widths(x_axis: &CandidateAxis<'_>, findings: &[Finding]) -> Panel {
    let all_widths = findings.iter().flat_map(|finding| &finding.along.width).copied();
    let Span { low: narrowest, high: widest } = Span::of(all_widths.filter(|&width| width > 0.0));
    let are_far_apart = narrowest > 0.0 && widest > LOGARITHMIC_FROM * narrowest;
    let y_scale = if are_far_apart { Scale::Logarithmic } else { Scale::Linear };
    let y_span = match y_scale {
        Scale::Linear => Span { low: 0.0, high: HEADROOM * widest },
        Scale::Logarithmic => Span { low: narrowest.log10().floor(), high: widest.log10().ceil() },
    };
    let mut panel = Panel::new("mean width", x_axis.label, "width")
        .with_scales(x_axis.scale, y_scale)
        .with_y_span(y_span);
    for (index, finding) in findings.iter().enumerate() {
        let style = Style::nth(index);
        let curve = x_axis.curve(finding.along.width.iter().map(|&width| y_scale.place(width)));
        panel.add(Shape::Curve(style, curve), style.colour(), "");
    }
    panel
}

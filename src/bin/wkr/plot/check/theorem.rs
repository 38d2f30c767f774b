//! How a claim that is neither refuted nor backed falls short of the nearest theorem.
//!
//! The **ratio** is the bound's width over the theorem's. Where it is below 1, the theorem does not
//! cover the bound. A **profile** follows it along one symbol of the formula, such as δ or D.

use wiener_kernel::check::{Nearest, Profile};

use super::title;
use crate::plot::draw::palette::{BLACK, GREY, RED};
use crate::plot::draw::{Panel, Point, Scale, Shape, Span};

/// The y axis has a margin of this share of the distance from the least ratio up to 1.
const MARGIN: f64 = 0.2;

/// A panel for each of the symbols that move the ratio most.
pub fn shortfall(subject: &str, nearest: &Nearest) -> Vec<Panel> {
    nearest.profiles.iter().map(|profile| panel(subject, nearest, profile)).collect()
}

fn panel(subject: &str, nearest: &Nearest, Profile { symbol, ratios, .. }: &Profile) -> Panel {
    let points: Vec<Point> = ratios.iter().map(|&(value, ratio)| (value.log10(), ratio)).collect();
    let least = points.iter().map(|&(_, ratio)| ratio).fold(nearest.ratio, f64::min);
    let most = points.iter().map(|&(_, ratio)| ratio).fold(1.0, f64::max);
    let margin = MARGIN * (1.0 - least);
    // The shortfall is what matters, so the axis reaches no further above 1 than `least` is below 1.
    let ceiling = 2.0 - least;
    let y_span = Span { low: (least - margin).max(0.0), high: (most + margin).min(ceiling) };
    let title = title(subject, "beside the nearest theorem");
    let mut panel = Panel::new(title, symbol, "width / theorem's width")
        .with_scales(Scale::Logarithmic, Scale::Linear)
        .with_y_span(y_span);

    // Above the ceiling, the curve would run along the frame. So those parts are left out.
    let is_too_high = |&(_, ratio): &Point| ratio > ceiling;
    let shown = points.iter().filter(|point| !is_too_high(point));
    panel.add(Shape::Dashes(shown.map(|&(x, _)| (x, 1.0)).collect()), GREY, "");
    for piece in points.split(is_too_high).filter(|piece| !piece.is_empty()) {
        panel.add(Shape::Line(piece.to_vec()), BLACK, &format!("width over {}", nearest.theorem));
    }
    // Marks where the report says that the ratio is least. A logarithmic axis has no place for 0.
    if let Some(value) = nearest.at.get(symbol)
        && value > 0.0
    {
        panel.add(Shape::Diamond((value.log10(), nearest.ratio)), RED, "reported place");
    }
    panel
}

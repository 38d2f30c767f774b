//! What audits found, against δ or another key that a sweep varies: one curve for each bound.
//!
//! Where no trial missed, the rate 0 has no place on a logarithmic axis. The upper end of its
//! confidence interval is then drawn as a **limit**: an open marker with an arrow.
//!
//! A *finding* is the result for one bound, and a *row* is a finding with its setting. The `Key` is
//! what the x axis shows, and the `Quantity` what the y axis shows.

mod key_axis;
mod quantity;
mod row;

use wiener_kernel::audit::Finding;
use wiener_kernel::study::AuditSetting;
use wiener_kernel::study::words::assignments;

use super::draw::palette::GREY;
use super::draw::{Arrow, Bar, PAPER_COLUMN, Panel, Scale, Shape, Size, Span, Style, figure};
use crate::failure::Result;
pub use key_axis::Key;
use key_axis::KeyAxis;
pub use quantity::Quantity;
pub use row::Row;
use row::distinct;

const PANEL_SIZE: Size = Size { width: PAPER_COLUMN, height: 250 };
/// The bounds spread over this share of the x axis, so that their bars do not hide each other.
const SPREAD: f64 = 0.045;

/// A finding with its place along the x axis.
struct Placed<'a> {
    x: f64,
    finding: &'a Finding,
}

/// A panel for each of the `quantities` against the `key`, one below another. They are repeated for
/// each combination of the `other_keys`, or for each setting of the built-in suite.
pub fn sheet(
    rows: &[Row<'_>],
    key: Key<'_>,
    other_keys: &[&str],
    quantities: &[Quantity],
) -> Result<String> {
    // Only the built-in suite has settings of different names that no sweep made.
    let is_suite = rows
        .iter()
        .any(|row| row.setting.sweep.is_empty() && row.setting.name != rows[0].setting.name);
    let title_of = |row: &Row<'_>| {
        if is_suite { row.setting.name.clone() } else { values_of(other_keys, row.setting) }
    };
    let mut panels = Vec::new();
    for title in distinct(rows.iter().map(title_of)) {
        let shown: Vec<Row<'_>> =
            rows.iter().copied().filter(|row| title_of(row) == title).collect();
        for &quantity in quantities {
            // All panels of a quantity have the same y axis, so that they can be compared.
            panels.push(panel(&title, &shown, key, quantity).with_y_span(quantity.span(rows)));
        }
    }
    // In 1 column.
    figure(&panels, 1, PANEL_SIZE)
}

/// Such as "δ = 0.1, noise = gaussian".
fn values_of(keys: &[&str], setting: &AuditSetting) -> String {
    let values = setting.sweep.iter().filter(|(key, _)| keys.contains(&key.as_str()));
    assignments(values).replace("delta", "δ")
}

/// One `quantity` against the `key`. The caller sets the y axis, with [`Quantity::span`].
pub(super) fn panel(title: &str, rows: &[Row<'_>], key: Key<'_>, quantity: Quantity) -> Panel {
    let x_axis = KeyAxis::new(key, quantity, rows);
    let mut placed: Vec<Placed<'_>> =
        rows.iter().map(|row| Placed { x: x_axis.place_of(row), finding: row.finding }).collect();
    placed.sort_by(|a, b| a.x.total_cmp(&b.x));
    let x_span = Span::padded(placed.iter().map(|row| row.x), x_axis.padding());

    let y_scale = if quantity.is_rate() { Scale::Logarithmic } else { Scale::Linear };
    let mut panel = Panel::new(title, x_axis.label(), quantity.label())
        // `x_axis` gives its own places and ticks, even if it is logarithmic.
        .with_scales(Scale::Linear, y_scale)
        .with_x_span(x_span)
        .with_x_ticks(x_axis.ticks());
    if quantity == Quantity::Coverage {
        panel = panel.with_y_text(quantity::coverage_text);
    }

    let bounds = bounds_in_order(rows);
    for (index, &bound) in bounds.iter().enumerate() {
        let from_centre = (index as f64 + 0.5) / bounds.len() as f64 - 0.5;
        let series = Series {
            bound,
            style: Style::nth(index),
            shift: from_centre * SPREAD * x_span.length(),
        };
        series.add_to(&mut panel, &placed, key, quantity);
    }
    if quantity.is_rate() {
        add_line_of_delta(&mut panel, &placed, quantity);
    }
    // An infinite height is the logarithm of the rate 0, and so was drawn as a limit.
    if rows.iter().filter_map(|row| quantity.heights(row.finding)).any(|y| y.estimate.is_infinite())
    {
        // It has no points, and only explains the limits in the legend.
        panel.add(Shape::Limits(Style::PLAIN, Vec::new(), Arrow::Down), GREY, "no misses: a limit");
    }
    panel
}

/// The order gives each bound its style. A bound may be left out at some δ, so the order is that of
/// the first audit with the most bounds.
fn bounds_in_order<'a>(rows: &[Row<'a>]) -> Vec<&'a str> {
    let are_of_one_audit = |a: &Row<'_>, b: &Row<'_>| {
        a.setting.name == b.setting.name && a.finding.delta == b.finding.delta
    };
    let mut fullest: &[Row<'a>] = &[];
    for audit in rows.chunk_by(are_of_one_audit) {
        if audit.len() > fullest.len() {
            fullest = audit;
        }
    }
    distinct(fullest.iter().chain(rows).map(|row| row.finding.bound.as_str()))
}

/// How one bound is shown in a panel.
struct Series<'a> {
    bound: &'a str,
    style: Style,
    /// How far its markers move along x, to stand clear of the other bounds'.
    shift: f64,
}

impl Series<'_> {
    /// Adds its error bars, its curve and its limits.
    fn add_to(&self, panel: &mut Panel, placed: &[Placed<'_>], key: Key<'_>, quantity: Quantity) {
        // Against δ, the line of δ slopes, and a point that moved sideways would seem higher or lower
        // than it is. So only rates against another key are shifted. Limits always are.
        let curve_moves = quantity.is_rate() && key != Key::Delta;
        let mut bars = Vec::new();
        let mut points = Vec::new();
        let mut limits = Vec::new();
        for row in placed.iter().filter(|row| row.finding.bound == self.bound) {
            let Some(y) = quantity.heights(row.finding) else { continue };
            let x =
                if curve_moves || y.estimate.is_infinite() { row.x + self.shift } else { row.x };
            if y.estimate.is_finite() {
                bars.push(Bar { x, low: y.lower_end, high: y.upper_end });
                points.push((x, y.estimate));
            } else {
                limits.push((x, y.upper_end));
            }
        }
        let arrow = if quantity == Quantity::Coverage { Arrow::Up } else { Arrow::Down };
        let colour = self.style.colour();
        panel.add(Shape::Errors(bars), colour, "");
        panel.add(Shape::Curve(self.style, points), colour, self.bound);
        panel.add(Shape::Limits(self.style, limits, arrow), colour, "");
    }
}

/// Where a bound would lie that misses exactly as often as it may.
fn add_line_of_delta(panel: &mut Panel, placed: &[Placed<'_>], quantity: Quantity) {
    let line = placed.iter().map(|row| (row.x, quantity.height_of_rate(row.finding.delta)));
    let label = if quantity == Quantity::Coverage { "nominal" } else { "δ" };
    panel.add(Shape::Dashes(line.collect()), GREY, label);
}

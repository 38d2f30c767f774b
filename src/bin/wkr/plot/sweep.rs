//! What audits found, against δ or another swept key.

use serde_json::{Value, json};
use wiener_kernel::audit::Finding;
use wiener_kernel::study::Setting;
use wiener_kernel::study::words::{assignments, exact, rounded, unquoted};

use super::chart::{Panel, Shape, figure, span};
use super::{COLUMN, GREY, colour_of};
use crate::failure::Result;

/// The bounds spread over this share of the axis, so that their bars do not hide each other.
const SPREAD: f64 = 0.045;
/// Values that differ by this factor get a logarithmic axis.
const LOGARITHMIC_FROM: f64 = 20.0;
/// A rate below this share of δ is drawn as that limit, since it would flatten the others.
const LEAST_SHARE: f64 = 1e-6;
/// Such a mean width comes from infinite intervals.
const INFINITE_FROM: f64 = 1e80;
/// The decades that are left free for the arrow of a limit.
const ARROW: f64 = 0.6;

pub type Row<'a> = (&'a Setting, &'a Finding);

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    MissRate,
    /// The miss rate and δ, each as 1 less that.
    Coverage,
    Width,
    Regret,
}

impl Quantity {
    /// Its place on the axis, and the ends of its error bar.
    fn of(self, finding: &Finding) -> Option<[f64; 3]> {
        let least = LEAST_SHARE * finding.delta;
        let rate = if finding.ci_high < least { 0.0 } else { finding.miss_rate };
        let rates = [rate, finding.ci_low, finding.ci_high.max(least)].map(f64::log10);
        let within = |mean: f64, error: f64| [mean, mean - 2.0 * error, mean + 2.0 * error];
        Some(match self {
            Self::MissRate => rates,
            Self::Coverage => rates.map(|rate| -rate),
            Self::Width if finding.mean_width > INFINITE_FROM => return None,
            Self::Width => within(finding.mean_width, finding.mean_width_se),
            Self::Regret => within(finding.regret_mean?, finding.regret_se?),
        })
    }

    /// The ends of an axis for these rows. One of rates spans two decades at least, and has δ.
    fn range(self, rows: &[Row<'_>]) -> (f64, f64) {
        let sign = if self == Self::Coverage { -1.0 } else { 1.0 };
        let heights = |(_, finding): &Row<'_>| match (self, self.of(finding).unwrap_or_default()) {
            (Self::Width | Self::Regret, heights) => heights,
            (_, [rate, _, high]) => {
                let lowest = if rate.is_finite() { rate } else { high - ARROW * sign };
                [lowest, -2.0 * sign, sign * finding.delta.log10()]
            }
        };
        span(rows.iter().flat_map(heights).chain([0.0]), 0.04)
    }
}

/// The `quantities` against the first of the `keys`, one below another, for each combination of the others.
pub fn sheet(rows: &[Row<'_>], keys: &[&str], quantities: &[Quantity]) -> Result<String> {
    let is_suite = rows.iter().any(|row| row.0.sweep.is_empty() && row.0.name != rows[0].0.name);
    let title = |(setting, _): &Row<'_>| {
        let others = setting.sweep.iter().filter(|own| keys[1..].contains(&own.0.as_str()));
        if is_suite { setting.name.clone() } else { assignments(others).replace("delta", "δ") }
    };
    let mut panels = Vec::new();
    for name in distinct(rows.iter().map(title)) {
        let own = Vec::from_iter(rows.iter().copied().filter(|row| title(row) == name));
        panels.extend(quantities.iter().map(|&shown| panel(&name, &own, rows, keys[0], shown)));
    }
    figure(&panels, 1, (COLUMN, 250))
}

/// It draws the `rows`, on an axis that would hold `all`.
pub fn panel(
    title: &str,
    rows: &[Row<'_>],
    all: &[Row<'_>],
    key: &str,
    quantity: Quantity,
) -> Panel {
    let value = |&(setting, finding): &Row<'_>| match key {
        "delta" => json!(finding.delta),
        "bound" => json!(finding.bound),
        _ => setting.sweep[key].clone(),
    };
    let values = distinct(rows.iter().map(value));
    let (least, most) = span(values.iter().filter_map(Value::as_f64), 0.0);
    let is_named = !values.iter().all(Value::is_number);
    let is_logarithmic = key == "delta" || least > 0.0 && most >= LOGARITHMIC_FROM * least;
    let sign = if quantity == Quantity::Coverage { -1.0 } else { 1.0 };
    let place_of = |value: &Value| match value.as_f64().filter(|_| !is_named) {
        Some(number) if is_logarithmic => sign * number.log10(),
        Some(number) => number,
        None => values.iter().take_while(|own| *own != value).count() as f64,
    };
    // A bound may be left out at some δ. The fullest audit has the order that gives each its colour.
    let audits = rows.chunk_by(|a, b| a.0.name == b.0.name && a.1.delta == b.1.delta);
    let fullest = audits.rev().max_by_key(|audit| audit.len()).unwrap_or_default();
    let bounds = distinct(fullest.iter().chain(rows).map(|row| row.1.bound.as_str()));
    let mut rows = Vec::from_iter(rows.iter().map(|row| (place_of(&value(row)), row.1)));
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));

    let [x_label, y_label] = match quantity {
        Quantity::Coverage => ["nominal coverage 1 − δ", "empirical coverage"],
        Quantity::MissRate => [key, "miss rate"],
        Quantity::Width => [key, "mean width"],
        Quantity::Regret => [key, "cumulative regret"],
    };
    let is_rate = matches!(quantity, Quantity::MissRate | Quantity::Coverage);
    let mut panel = Panel::new(title, if x_label == "delta" { "δ" } else { x_label }, y_label)
        .with_logarithms(false, is_rate);
    let (left, right) = span(rows.iter().map(|row| row.0), if is_named { 0.25 } else { 0.06 });
    for (place, &bound) in bounds.iter().enumerate() {
        let shift = ((place as f64 + 0.5) / bounds.len() as f64 - 0.5) * SPREAD * (right - left);
        let own = rows.iter().filter(|row| row.1.bound == bound);
        // Moved along a slope, a point would seem higher or lower than it is.
        let may_move = |y: f64| y.is_infinite() || is_rate && key != "delta";
        let place_of = |x: f64, y: f64| if may_move(y) { x + shift } else { x };
        let marks = own.filter_map(|(x, own)| quantity.of(own).map(|y| (place_of(*x, y[0]), y)));
        let (seen, unseen): (Vec<_>, Vec<_>) = marks.partition(|(_, [y, ..])| y.is_finite());
        let colour = colour_of(place);
        panel.add(
            Shape::Errors(seen.iter().map(|&(x, [_, low, high])| (x, low, high)).collect()),
            colour,
            "",
        );
        panel.add(
            Shape::Curve(place, seen.iter().map(|&(x, [y, ..])| (x, y)).collect()),
            colour,
            bound,
        );
        let limits = Vec::from_iter(unseen.iter().map(|&(x, [.., high])| (x, high)));
        panel.add(Shape::Limits(place, limits, sign as i32), colour, "");
    }
    if is_rate {
        let nominal = Vec::from_iter(rows.iter().map(|(x, own)| (*x, sign * own.delta.log10())));
        panel.add(Shape::Dashes(nominal), GREY, if sign > 0.0 { "δ" } else { "nominal" });
    }
    if rows.iter().any(|row| quantity.of(row.1).is_some_and(|[y, ..]| y.is_infinite())) {
        panel.add(Shape::Limits(0, Vec::new(), 1), GREY, "no misses: a limit");
    }
    let text = |value: &Value| match value.as_f64() {
        Some(_) if sign < 0.0 => coverage_text(&place_of(value)),
        Some(number) => exact(rounded(number, 3).parse().unwrap_or(number)),
        None => unquoted(value).replace("type = ", "").replace(['{', '}'], ""),
    };
    panel.x_ticks = values.iter().map(|value| (place_of(value), text(value))).collect();
    panel.x_ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    panel.y_text = (sign < 0.0).then_some(coverage_text);
    let (low, high) = quantity.range(all);
    panel.with_x_range(left, right).with_y_range(low, high)
}

/// 1 − 10^−`nines`.
fn coverage_text(nines: &f64) -> String {
    let (rate, digits) = (10f64.powf(-nines), nines.ceil() as usize + 1);
    let plain = format!("{:.digits$}", 1.0 - rate).parse().map(exact).unwrap_or_default();
    if *nines <= 4.0 { plain } else { format!("1−{rate:.0e}").replace('-', "−") }
}

/// In the order in which they first come.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut all, item| {
        if !all.contains(&item) {
            all.push(item);
        }
        all
    })
}

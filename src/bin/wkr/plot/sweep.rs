//! What audits found, against δ or another swept key.

use serde_json::{Value, json};
use wiener_kernel::audit::Finding;
use wiener_kernel::study::Setting;
use wiener_kernel::study::words::{assignments, unquoted};

use super::chart::{Panel, Shape, figure, span};
use super::{COLUMN, GREY, colour_of};
use crate::failure::Result;

/// Bounds stand this share of the axis apart, so that their bars do not hide each other.
const APART: f64 = 0.02;
/// Values that differ by this factor get a logarithmic axis.
const LOGARITHMIC_FROM: f64 = 20.0;
/// Names of values that are longer than this together give way to their numbers.
const MOST_CHARACTERS: usize = 36;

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
        let rates = [finding.miss_rate, finding.ci_low, finding.ci_high].map(f64::log10);
        let within = |mean: f64, error: f64| [mean, mean - 2.0 * error, mean + 2.0 * error];
        Some(match self {
            Self::MissRate => rates,
            Self::Coverage => rates.map(|rate| -rate),
            Self::Width => within(finding.mean_width, finding.mean_width_error),
            Self::Regret => within(finding.regret_mean?, finding.regret_se?),
        })
    }
}

/// The `quantities` against the first of the `keys`, one below another, for each combination of the others.
pub fn sheet(rows: &[Row<'_>], keys: &[&str], quantities: &[Quantity]) -> Result<String> {
    let is_suite = rows.iter().any(|row| row.0.sweep.is_empty() && row.0.name != rows[0].0.name);
    let title = |(setting, _): &Row<'_>| {
        let others = setting.sweep.iter().filter(|own| keys[1..].contains(&own.0.as_str()));
        if is_suite { setting.name.clone() } else { assignments(others) }
    };
    let mut panels = Vec::new();
    for own in distinct(rows.iter().map(title)) {
        let rows = Vec::from_iter(rows.iter().copied().filter(|row| title(row) == own));
        panels.extend(quantities.iter().map(|&quantity| panel(&own, &rows, keys[0], quantity)));
    }
    figure(&panels, 1, (COLUMN, 250))
}

pub fn panel(title: &str, rows: &[Row<'_>], key: &str, quantity: Quantity) -> Panel {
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
    let place_of = |row: &Row<'_>| match value(row).as_f64().filter(|_| !is_named) {
        Some(number) if is_logarithmic => sign * number.log10(),
        Some(number) => number,
        None => values.iter().take_while(|own| **own != value(row)).count() as f64,
    };
    let mut rows = Vec::from_iter(rows.iter().map(|row| (place_of(row), row.1)));
    let bounds = distinct(rows.iter().map(|row| row.1.bound.as_str()));
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));

    let [x_label, y_label] = match quantity {
        Quantity::Coverage => ["nominal coverage 1 − δ", "empirical coverage"],
        Quantity::MissRate => [key, "miss rate"],
        Quantity::Width => [key, "mean width"],
        Quantity::Regret => [key, "cumulative regret"],
    };
    let is_rate = matches!(quantity, Quantity::MissRate | Quantity::Coverage);
    let mut panel = Panel::new(title, if x_label == "delta" { "δ" } else { x_label }, y_label)
        .with_logarithms(is_logarithmic && !is_named, is_rate);
    let (left, right) = span(rows.iter().map(|row| row.0), if is_named { 0.25 } else { 0.06 });
    let mut heights = vec![0.0];
    for (place, &bound) in bounds.iter().enumerate() {
        let shift = (place as f64 - (bounds.len() - 1) as f64 / 2.0) * APART * (right - left);
        let own = rows.iter().filter(|row| row.1.bound == bound);
        let marks = own.filter_map(|(x, finding)| Some((x + shift, quantity.of(finding)?)));
        let (seen, unseen): (Vec<_>, Vec<_>) = marks.partition(|(_, [y, ..])| y.is_finite());
        heights.extend(
            seen.iter()
                .flat_map(|(_, [y, low, high])| [*y, *high, if is_rate { *y } else { *low }]),
        );
        heights.extend(unseen.iter().map(|(_, [.., high])| high - 0.6 * sign));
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
        heights.extend(nominal.iter().map(|point| point.1));
        panel.add(Shape::Dashes(nominal), GREY, if sign > 0.0 { "δ" } else { "nominal" });
    }
    if is_rate && rows.iter().any(|row| row.1.miss_rate == 0.0) {
        panel.add(Shape::Limits(0, Vec::new(), 1), GREY, "no misses: a limit");
    }
    if quantity == Quantity::Coverage {
        (0..2).for_each(|axis| panel.name_ticks(axis, nines));
    } else if is_named {
        let names = Vec::from_iter(values.iter().map(unquoted));
        let fits = names.iter().all(|name| name.len() * names.len() <= MOST_CHARACTERS);
        panel.name_ticks(0, move |place| match names.get(place as usize) {
            Some(name) => {
                if fits {
                    name.clone()
                } else {
                    format!("no. {}", place + 1)
                }
            }
            None => String::new(),
        });
    }
    let (low, high) = span(heights, 0.04);
    panel.with_x_range(left, right).with_y_range(low, high)
}

/// 1 − 10^−`count`.
fn nines(count: i32) -> String {
    match count {
        ..=0 => "0".to_owned(),
        1..=4 => format!("0.{}", "9".repeat(count as usize)),
        _ => format!("1−1e−{count}"),
    }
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

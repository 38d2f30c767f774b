//! The page's two pictures. They are written out here so that their bytes are the same everywhere.

use wiener_kernel::bound;
use wiener_kernel::simulate::Curves;

use crate::kit::pressing::{DELTAS, pressed};

/// These stay apart for readers who confuse red and green.
const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];
const GREY: &str = "#777";
const FAINT: &str = "#ddd";

type Point = (f64, f64);

fn picture((width, height): Point, parts: &[String]) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}

fn line(points: &[Point], colour: &str) -> String {
    let points = Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
    format!("<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='1.5'/>")
}

fn dot((x, y): Point, colour: &str) -> String {
    format!("<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{colour}'/>")
}

/// The `anchor` is `start`, `middle` or `end`.
fn text((x, y): Point, anchor: &str, colour: &str, words: &str) -> String {
    format!(
        "<text x='{x:.1}' y='{y:.1}' dy='4' text-anchor='{anchor}' fill='{colour}'>{words}</text>"
    )
}

/// One row for each bound, with its miss rates over δ on a logarithmic axis.
pub fn coverage() -> String {
    let bounds = bound::all();
    let (left, top, row) = (150.0, 50.0, 32.0);
    let bottom = top + row * bounds.len() as f64;
    let across = |ratio: f64| left + 118.0 * (ratio.clamp(0.001, 100.0).log10() + 3.0);
    let mut parts = vec![text((across(0.1), bottom + 36.0), "middle", "black", "miss rate / δ")];
    for ratio in [0.001, 0.01, 0.1, 1.0, 10.0] {
        let (x, colour) = (across(ratio), if ratio == 1.0 { "black" } else { FAINT });
        parts.push(line(&[(x, top), (x, bottom)], colour));
        parts.push(text((x, bottom + 14.0), "middle", "black", &ratio.to_string()));
    }
    parts.push(text((across(1.0) + 6.0, top - 10.0), "start", "black", "misses too often →"));
    for (index, (delta, colour)) in DELTAS.iter().zip(COLOURS).enumerate() {
        parts.push(text(
            (left + 90.0 * index as f64, 20.0),
            "start",
            colour,
            &format!("● δ = {delta}"),
        ));
    }
    for (index, bound) in bounds.iter().enumerate() {
        let middle = top + row * (index as f64 + 0.5);
        parts.push(text((left - 10.0, middle), "end", "black", bound.name()));
        let heights = [middle - 7.0, middle, middle + 7.0];
        for ((finding, colour), y) in pressed(bound).findings.iter().zip(COLOURS).zip(heights) {
            let at = |rate: f64| (across(rate / finding.delta), y);
            parts.push(line(&[at(finding.ci_low), at(finding.ci_high)], colour));
            parts.extend((finding.misses > 0).then(|| dot(at(finding.miss_rate), colour)));
        }
    }
    picture((750.0, bottom + 52.0), &parts)
}

/// The mean cumulative regret, with the first three curves in colour and each name at its curve's end.
pub fn regret(all: &[&Curves]) -> String {
    let (left, right, top, bottom) = (50.0, 540.0, 40.0, 460.0);
    let most = 150.0;
    let at = |step: usize, regret: f64| {
        (left + (right - left) * step as f64 / 100.0, bottom - (bottom - top) * regret / most)
    };
    let mut parts = vec![
        text((10.0, 16.0), "start", "black", "cumulative regret"),
        text((at(50, 0.0).0, bottom + 36.0), "middle", "black", "step"),
    ];
    for tick in 0..=5 {
        let (step, regret) = (20 * tick, most * tick as f64 / 5.0);
        parts.push(line(&[at(0, regret), at(100, regret)], FAINT));
        parts.push(text((left - 8.0, at(0, regret).1), "end", "black", &regret.to_string()));
        parts.push(text((at(step, 0.0).0, bottom + 14.0), "middle", "black", &step.to_string()));
    }
    let last = |curves: &Curves| curves.regret[99].mean();
    let mut order = Vec::from_iter(all.iter().enumerate());
    // Rounding must not decide between two curves that are the same.
    order.sort_by_key(|&(index, curves)| (-(10.0 * last(curves)).round() as i64, index));
    let (mut free, mut coloured) = (top, Vec::new());
    for (index, curves) in order {
        let colour = COLOURS.get(index).unwrap_or(&GREY);
        let means = [0.0].into_iter().chain(curves.regret.iter().map(|band| band.mean()));
        let within = means.take_while(|&mean| mean <= most).enumerate();
        let points = Vec::from_iter(within.map(|(step, mean)| at(step, mean)));
        let end = points[points.len() - 1];
        let label = (end.0 + 24.0, end.1.max(free));
        free = label.1 + 14.0;
        let layer = if index < COLOURS.len() { &mut coloured } else { &mut parts };
        layer.push(line(&points, colour));
        layer.push(line(&[(end.0 + 3.0, end.1), (label.0 - 3.0, label.1)], FAINT));
        layer.push(text(label, "start", colour, &format!("{} {:.1}", curves.bound, last(curves))));
    }
    picture((750.0, bottom + 52.0), &[parts, coloured].concat())
}

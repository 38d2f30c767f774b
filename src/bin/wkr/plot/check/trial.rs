//! Why a claim fails: one simulated trial in which the bound's interval misses the truth.

use wiener_kernel::check::Example;
use wiener_kernel::study::words::rounded;

use super::title;
use crate::plot::draw::palette::{BLACK, BLUE, RED};
use crate::plot::draw::{Bar, Panel, Point, Shape, Span};

/// The line of the truth reaches past the first and last bar, by this share of the axis.
const OVERHANG: f64 = 0.05;

/// One panel has the readings, if there are any, beside the truth. The other shows how the interval
/// at the missed point changes as they come in.
pub fn missing_trial(subject: &str, example: &Example) -> Vec<Panel> {
    let mut panels = Vec::new();
    if !example.y.is_empty() {
        panels.push(readings(subject, example));
    }
    panels.push(intervals(subject, example));
    panels
}

fn readings(subject: &str, example: &Example) -> Panel {
    let mut panel =
        Panel::new(title(subject, "the readings of a trial that misses"), "reading", "y")
            .with_whole_x_ticks();
    // A constant truth is one level line, which reaches a step past the readings at each end.
    let truths = match example.truths.first() {
        Some(&level) if example.truths.windows(2).all(|pair| pair[0] == pair[1]) => {
            vec![(0.0, level), (example.y.len() as f64 + 1.0, level)]
        }
        _ => numbered(&example.truths),
    };
    panel.add(Shape::Dashes(truths), RED, "truth");

    // The panel draws only some dots of a long list, but always the first. So the reading that is
    // largest in size comes first, lest a spike be lost.
    let mut dots = numbered(&example.y);
    dots.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
    panel.add(Shape::Dots(dots), BLACK, "readings");
    panel
}

/// Each value above its number, from 1.
fn numbered(values: &[f64]) -> Vec<Point> {
    (1..).map(f64::from).zip(values.iter().copied()).collect()
}

fn intervals(subject: &str, example: &Example) -> Panel {
    let title = title(subject, "the interval at the point asked for");
    let mut panel = Panel::new(title, "readings taken", "f").with_whole_x_ticks();
    let bars = intervals_over_time(example);
    // The interval after all the readings is the one that misses.
    let Some(&miss) = bars.last() else { return panel };
    let truth = example.truth;

    panel.add(Shape::Bars(bars), BLUE, "interval");
    let length = miss.x.max(1.0);
    let line = vec![(-OVERHANG * length, truth), ((1.0 + OVERHANG) * length, truth)];
    panel.add(Shape::Dashes(line), RED, "truth");
    let label = format!(
        "miss: {} is outside [{}, {}]",
        rounded(truth, 4),
        rounded(miss.low, 4),
        rounded(miss.high, 4)
    );
    panel.add(Shape::Diamond((miss.x, truth)), RED, &label);

    // Earlier intervals can be far wider than the one that misses, so the axis is fitted to that.
    let low = miss.low.min(truth);
    let high = miss.high.max(truth);
    let margin = (high - low) / 2.0;
    panel.with_y_span(Span { low: low - margin, high: high + margin })
}

/// The interval after evenly spaced numbers of readings, from none to all.
fn intervals_over_time(example: &Example) -> Vec<Bar> {
    let readings = example.y.len();
    let stages = affordable_stages(example).min(readings.max(1));
    let mut bars = Vec::new();
    for stage in 0..=stages {
        let taken = readings * stage / stages;
        if let Ok(interval) = example.interval_after(taken) {
            bars.push(Bar { x: taken as f64, low: interval.lower, high: interval.upper });
        }
    }
    bars
}

/// How many intervals to show after the first. Each costs a regression, so a trial gets fewer the
/// more inputs it has.
fn affordable_stages(example: &Example) -> usize {
    let mut inputs: Vec<&[f64]> = example.x.iter().collect();
    inputs.dedup();
    match inputs.len() {
        0..=300 => 60,
        301..=1500 => 8,
        _ => 1,
    }
}

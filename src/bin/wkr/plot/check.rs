//! Why a claim fails, how it falls short of a theorem, and how near each attack came.

use wiener_kernel::check::{Call, Example, Nearest, Outcome, Profile};
use wiener_kernel::study::words::rounded;

use super::chart::{Panel, Shape, figure};
use super::{BLACK, BLUE, GREY, PALETTE, RED};
use crate::failure::Result;

/// The axis of miss rates over δ goes down to this logarithm at most.
const FLOOR: f64 = -6.0;
/// Each interval of a trial costs a regression, so it gets fewer the larger it is.
const MOST_INTERVALS: [(usize, usize); 2] = [(300, 60), (1500, 8)];

fn titled(subject: &str, what: &str) -> String {
    if subject.is_empty() { what.to_owned() } else { subject.to_owned() }
}

pub fn sheet(panels: &[Panel]) -> Result<String> {
    figure(panels, panels.len().min(3), if panels.len() == 1 { (720, 400) } else { (460, 360) })
}

/// The readings beside the truth, and the interval at the question as they come in.
pub fn missing_trial(subject: &str, example: &Example) -> Vec<Panel> {
    let count = example.y.len();
    let numbered =
        |values: &[f64]| (1..).map(f64::from).zip(values.iter().copied()).collect::<Vec<_>>();
    let mut readings =
        Panel::new(&titled(subject, "the readings of a trial that misses"), "reading", "y")
            .with_counts_across();
    let across = |value: f64| vec![(0.0, value), (count as f64 + 1.0, value)];
    let is_level = example.truths.windows(2).all(|pair| pair[0] == pair[1]);
    let truths = example.truths.first().filter(|_| is_level).map(|&truth| across(truth));
    readings.add(Shape::Dashes(truths.unwrap_or(numbered(&example.truths))), RED, "truth");
    // A long list is thinned, which must not lose a rare spike.
    let mut dots = numbered(&example.y);
    dots.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    readings.add(Shape::Dots(dots), BLACK, "readings");

    let mut inputs: Vec<&[f64]> = example.x.iter().collect();
    inputs.dedup();
    let allowed = MOST_INTERVALS.iter().find(|(most, _)| inputs.len() <= *most);
    let looks = allowed.map_or(1, |&(_, looks)| looks).min(count.max(1));
    let bar = |look: usize| {
        let taken = count * look / looks;
        let interval = example.interval_after(taken).ok()?;
        Some((taken as f64, interval.lower, interval.upper))
    };
    let bars: Vec<_> = (0..=looks).filter_map(bar).collect();
    let mut question =
        Panel::new(&titled(subject, "the interval at the point asked for"), "readings taken", "f")
            .with_counts_across();
    if let Some(&(taken, lower, upper)) = bars.last() {
        // Earlier intervals can be far wider than the one that misses.
        let (low, high) = (lower.min(example.truth), upper.max(example.truth));
        question = question.with_y_range(low - (high - low) / 2.0, high + (high - low) / 2.0);
        question.add(Shape::Bars(bars), BLUE, "interval");
        let line = [-0.05, 1.05].map(|share| (share * taken.max(1.0), example.truth));
        question.add(Shape::Dashes(line.to_vec()), RED, "truth");
        let [truth, lower, upper] = [example.truth, lower, upper].map(|value| rounded(value, 4));
        let label = format!("miss: {truth} is outside [{lower}, {upper}]");
        question.add(Shape::Diamond((taken, example.truth)), RED, &label);
    }
    [readings, question].into_iter().skip(usize::from(count == 0)).collect()
}

/// The width over the nearest theorem's, along each symbol that moves it most.
pub fn shortfall(subject: &str, nearest: &Nearest) -> Vec<Panel> {
    let panel = |Profile { symbol, ratios, .. }: &Profile| {
        let points: Vec<(f64, f64)> = ratios.iter().map(|&(x, ratio)| (x.log10(), ratio)).collect();
        let least = points.iter().map(|point| point.1).fold(nearest.ratio, f64::min);
        let most = points.iter().map(|point| point.1).fold(1.0, f64::max);
        let room = 0.2 * (1.0 - least);
        let title = titled(subject, "beside the nearest theorem");
        let mut panel = Panel::new(&title, symbol, "width / theorem's width")
            .with_logarithms(true, false)
            .with_y_range((least - room).max(0.0), (most + room).min(2.0 - least));
        // Past the top, the curve would run along the frame. The panel spans only what is left of it.
        let is_past_top = |point: &(f64, f64)| point.1 > 2.0 - least;
        let level = points.iter().filter(|point| !is_past_top(point)).map(|point| (point.0, 1.0));
        panel.add(Shape::Dashes(level.collect()), GREY, "");
        for run in points.split(is_past_top).filter(|run| !run.is_empty()) {
            panel.add(Shape::Line(run.to_vec()), BLACK, &format!("width over {}", nearest.theorem));
        }
        if let Some(x) = nearest.at.get(symbol).filter(|&x| x > 0.0) {
            panel.add(Shape::Diamond((x.log10(), nearest.ratio)), RED, "reported place");
        }
        panel
    };
    nearest.profiles.iter().map(panel).collect()
}

/// Each attack's highest miss rate over δ, in each band of δ.
pub fn closest_calls(subject: &str, outcome: &Outcome) -> Panel {
    let top = outcome.closest_call.ratio().log10().max(0.0).floor() + 1.0;
    let calls = || outcome.attacks.iter().flat_map(|attempt| &attempt.calls);
    // An attack that never comes near must not stretch the axis for the others.
    let near = calls().map(|call| call.ratio().log10()).filter(|&ratio| ratio > FLOOR);
    let lowest = near.fold(-1.0, f64::min).floor();
    let least_delta = calls().map(|call| call.delta.log10()).fold(-9.0, f64::min);
    let has_floor = calls().any(|call| call.ratio().log10() < lowest);
    let label = if has_floor { "miss rate / δ (or less, at the floor)" } else { "miss rate / δ" };
    let mut panel = Panel::new(&titled(subject, "the attacks' closest calls"), "δ", label)
        .with_logarithms(true, true)
        .with_y_range(lowest, top);
    panel.add(Shape::Dashes(vec![(least_delta, 0.0), (0.0, 0.0)]), GREY, "refuted above");
    let colours = PALETTE.iter().filter(|colour| **colour != GREY).cycle();
    for (attempt, &colour) in outcome.attacks.iter().zip(colours) {
        let place = |call: &Call| (call.delta.log10(), call.ratio().log10().max(lowest));
        let points: Vec<(f64, f64)> = attempt.calls.iter().map(place).collect();
        if !points.is_empty() {
            panel.add(Shape::Line(points.clone()), colour, &attempt.name);
            panel.add(Shape::Dots(points), colour, "");
        }
    }
    panel
}

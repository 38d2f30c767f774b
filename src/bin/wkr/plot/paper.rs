//! The paper's three figures, from the results of `wkr reproduce`.
//!
//! A bound's `Curves` have a [`Band`] for each step: the mean, spread and range over all runs.
//! That is not the `Shape::Band` of a panel, which is a shaded area.

use wiener_kernel::bound::Interval;
use wiener_kernel::simulate::{Band, Curves, Experiment, Progress, Reproduction};

use super::draw::palette::{BLACK, BLUE, GREEN, GREY, ORANGE, RED};
use super::draw::{Bar, PAPER_COLUMN, Panel, Point, Shape, Size, Span, Style, figure};
use crate::failure::Result;

/// The mean ± this many standard deviations holds 75% of a normal law. The paper draws the same.
pub const BAND_SDS: f64 = 1.15035;

const PANEL_SIZE: Size = Size { width: PAPER_COLUMN, height: 250 };
/// Figure 3 has many panels, so they are lower.
const SNAPSHOT_SIZE: Size = Size { width: PAPER_COLUMN, height: 200 };
/// The actions fill an interval of length 10, so no safe region is larger.
const SAFE_SIZES: Span = Span { low: 0.0, high: 10.0 };
/// The values of g that Figure 3 shows. Wider bands are cut off.
const VALUES_OF_G: Span = Span { low: -12.0, high: 8.0 };
const STEP_LABEL: &str = "learning step t";

/// What one bound knows after some steps of one run.
pub struct Snapshot<'a> {
    pub bound: &'a str,
    pub step: usize,
    pub progress: Progress,
}

/// Figure 1: the regret and the size of the safe region.
pub fn regret(results: &Reproduction) -> Result<String> {
    let regrets = over_steps(results, "cumulative regret", |curves| &curves.regret);
    let safe_sizes = over_steps(results, "size of the safe region", |curves| &curves.safe_size);
    figure(&[regrets, safe_sizes.with_y_span(SAFE_SIZES)], 1, PANEL_SIZE)
}

/// Figure 2: the β of those bounds of Table I that ran, and the half-width of every bound.
pub fn parameters(results: &Reproduction) -> Result<String> {
    let mut panels = Vec::new();
    panels.extend(betas(results));
    panels.push(over_steps(results, "half-width at the action", |curves| &curves.half_width));
    figure(&panels, 1, PANEL_SIZE).map(with_subscripts)
}

/// Figure 3: what each bound knows after some steps. An action is safe if g is at least `g_min`.
pub fn learning(snapshots: &[Snapshot<'_>], g_min: f64) -> Result<String> {
    let panels: Vec<Panel> = snapshots.iter().map(|snapshot| knowledge(snapshot, g_min)).collect();
    figure(&panels, 1, SNAPSHOT_SIZE).map(with_subscripts)
}

/// Each bound's mean at each step, in a band of ± `BAND_SDS` standard deviations over its runs.
fn over_steps(results: &Reproduction, label: &str, bands_of: fn(&Curves) -> &[Band]) -> Panel {
    let mut panel = Panel::new("", STEP_LABEL, label);
    for (index, curves) in results.curves.iter().enumerate() {
        let mut bars = Vec::new();
        for (step, band) in by_step(bands_of(curves)) {
            let reach = BAND_SDS * band.sd();
            // No regret, size or half-width is drawn below 0.
            let low = (band.mean() - reach).max(0.0);
            bars.push(Bar { x: step, low, high: band.mean() + reach });
        }
        panel.add(Shape::Band(bars), Style::nth(index).colour(), "");
    }
    // The curves come after all bands, so that none is covered.
    for (index, curves) in results.curves.iter().enumerate() {
        let style = Style::nth(index);
        panel.add(Shape::Curve(style, means(bands_of(curves))), style.colour(), &curves.bound);
    }
    // It is empty, and only explains the bands in the legend.
    panel.add(Shape::Band(Vec::new()), GREY, "75% of runs");
    panel
}

/// The β of one bound of Table I, at each step.
struct Beta {
    symbol: &'static str,
    curve: Vec<Point>,
    /// From the least to the largest over all runs, if it depends on the data.
    range: Option<Vec<Bar>>,
}

impl Beta {
    fn of(curves: &Curves, results: &Reproduction) -> Option<Self> {
        let beta_2 = by_step(results.beta_2.iter().copied());
        match curves.bound.as_str() {
            "wiener" => {
                let constant = beta_2.map(|(step, _)| (step, results.beta_wiener));
                Some(Self { symbol: "β_WK", curve: constant.collect(), range: None })
            }
            "abbasi-yadkori" => {
                let ranges = by_step(curves.beta_1.iter().map(Band::range));
                let bars = ranges.map(|(step, (low, high))| Bar { x: step, low, high });
                Some(Self {
                    symbol: "β₁",
                    curve: means(&curves.beta_1),
                    range: Some(bars.collect()),
                })
            }
            "fiedler" => Some(Self { symbol: "β₂", curve: beta_2.collect(), range: None }),
            _ => None,
        }
    }
}

/// `None` if no bound of Table I ran.
fn betas(results: &Reproduction) -> Option<Panel> {
    let mut betas = Vec::new();
    for (index, curves) in results.curves.iter().enumerate() {
        if let Some(beta) = Beta::of(curves, results) {
            betas.push((Style::nth(index), beta));
        }
    }
    if betas.is_empty() {
        return None;
    }
    let symbols: Vec<&str> = betas.iter().map(|(_, beta)| beta.symbol).collect();
    let mut panel = Panel::new("", STEP_LABEL, &format!("{} at δ = 0.001", symbols.join(", ")));
    for (style, beta) in betas {
        if let Some(range) = beta.range {
            panel.add(Shape::Band(range), style.colour(), "");
        }
        panel.add(Shape::Curve(style, beta.curve), style.colour(), "");
    }
    Some(panel)
}

/// One panel of Figure 3.
fn knowledge(Snapshot { bound, step, progress }: &Snapshot<'_>, g_min: f64) -> Panel {
    let x = &progress.candidates;
    let prediction = &progress.prediction;
    let around_mean = |sds: &[f64]| {
        let ends = prediction.mean.iter().zip(sds);
        band(x, ends.map(|(mean, sd)| Interval { lower: mean - sd, upper: mean + sd }))
    };
    let mut panel =
        Panel::new(&format!("{bound}, t = {step}"), "x", "g(x)").with_y_span(VALUES_OF_G);
    panel.add(band(x, prediction.intervals.iter().copied()), GREY, "error bound");
    panel.add(around_mean(&prediction.sd_gp), BLUE, "μ ± σ_GP");
    // Twice, so that it shows through the other two bands.
    panel.add(around_mean(&prediction.sd_wk), ORANGE, "");
    panel.add(around_mean(&prediction.sd_wk), ORANGE, "μ ± σ_WK");

    let truth = x.iter().map(|&x| (x, Experiment::truth(x))).collect();
    panel.add(Shape::Line(truth), BLACK, "true g");
    let mean = x.iter().copied().zip(prediction.mean.iter().copied()).collect();
    panel.add(Shape::Curve(Style::DOTTED, mean), BLUE, "mean μ");
    panel.add(Shape::Dashes(vec![(x[0], g_min), (x[x.len() - 1], g_min)]), RED, "g_min");

    let is_safe: Vec<bool> =
        prediction.intervals.iter().map(|interval| interval.lower >= g_min).collect();
    panel.add(Shape::rug_under(x, &is_safe), GREEN, "safe region");
    panel.add(Shape::Dots(progress.data.clone()), BLACK, "data");
    panel
}

/// The band of one interval at each `x`. It skips those that are empty.
fn band(x: &[f64], intervals: impl Iterator<Item = Interval>) -> Shape {
    let bars =
        x.iter().zip(intervals).map(|(&x, ends)| Bar { x, low: ends.lower, high: ends.upper });
    Shape::Band(bars.filter(|bar| bar.low <= bar.high).collect())
}

/// Each value with its step, from 1.
fn by_step<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (f64, T)> {
    (1..).map(f64::from).zip(values)
}

fn means(bands: &[Band]) -> Vec<Point> {
    by_step(bands.iter().map(Band::mean)).collect()
}

/// plotters writes only plain text, so the subscripts are lowered in the finished SVG.
fn with_subscripts(mut svg: String) -> String {
    for name in ["WK", "GP", "min"] {
        let lowered = format!(r#"<tspan baseline-shift="sub" font-size="0.75em">{name}</tspan>"#);
        svg = svg.replace(&format!("_{name}"), &lowered);
    }
    svg
}

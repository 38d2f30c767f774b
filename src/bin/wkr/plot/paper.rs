//! The paper's three figures.

use wiener_kernel::bound::{AbbasiYadkori, Bound};
use wiener_kernel::simulate::{Band, Curves, Experiment, Progress, Reproduction};

use super::chart::{Panel, Shape, figure};
use super::{BLACK, BLUE, GREEN, GREY, ORANGE, RED, colour_of};
use crate::failure::Result;

/// The mean ± this many standard deviations holds 75% of a normal law. The paper draws the same.
pub const BAND_SDS: f64 = 1.15035;

/// A curve with one value for each step.
fn line(values: impl Iterator<Item = f64>) -> Shape {
    Shape::Line(by_step(values).collect())
}

fn by_step<T>(values: impl Iterator<Item = T>) -> impl Iterator<Item = (f64, T)> {
    values.enumerate().map(|(index, value)| (index as f64 + 1.0, value))
}

fn with_subscripts(svg: String) -> String {
    let lowered = |svg: String, name: &&str| {
        let span = format!("<tspan baseline-shift=\"sub\" font-size=\"0.75em\">{name}</tspan>");
        svg.replace(&format!("_{name}"), &span)
    };
    ["WK", "GP", "min"].iter().fold(svg, lowered)
}

/// Figure 1: the regret and the size of the safe region.
pub fn regret(results: &Reproduction) -> Result<String> {
    let colour = |curves: &Curves| {
        colour_of(&curves.bound, results.curves.iter().map(|curves| curves.bound.as_str()))
    };
    let panel = |label: &str, bands: fn(&Curves) -> &[Band]| {
        let mut panel = Panel::new("", "learning step t", label);
        for curves in &results.curves {
            let edges = |(t, band): (f64, &Band)| {
                let reach = BAND_SDS * band.sd();
                (t, (band.mean() - reach).max(0.0), band.mean() + reach)
            };
            let band = by_step(bands(curves).iter()).map(edges).collect();
            panel.add(Shape::Band(band), colour(curves), "");
        }
        for curves in &results.curves {
            panel.add(line(bands(curves).iter().map(Band::mean)), colour(curves), &curves.bound);
        }
        panel
    };
    let mut sizes =
        panel("size of the safe region", |curves| &curves.safe_size).with_y_range(0.0, 10.0);
    sizes.add(Shape::Band(Vec::new()), GREY, "75% of runs");
    figure(&[panel("cumulative regret", |curves| &curves.regret), sizes], 2, (420, 290))
}

/// Figure 2: the bounds' parameters. β₁ follows the runs of `abbasi-yadkori`, or else the first bound's.
pub fn parameters(results: &Reproduction) -> Result<String> {
    let followed = results.curves.iter().find(|curves| curves.bound == AbbasiYadkori.name());
    let curves = followed.unwrap_or(&results.curves[0]);
    let highest = curves.beta_1.iter().map(|band| band.range().1);
    let top = results.beta_2.iter().copied().chain(highest).fold(0.0, f64::max);
    let mut panel = Panel::new("", "learning step t", "bound parameter at δ = 0.001")
        .with_y_range(0.0, 1.05 * top);
    panel.add(line(results.beta_2.iter().map(|_| results.beta_wiener)), BLUE, "β_WK (wiener)");
    panel.add(line(curves.beta_1.iter().map(Band::mean)), RED, "β₁ (abbasi-yadkori)");
    let ranges =
        by_step(curves.beta_1.iter().map(Band::range)).map(|(t, (low, high))| (t, low, high));
    panel.add(Shape::Band(ranges.collect()), RED, "range of β₁");
    panel.add(line(results.beta_2.iter().copied()), GREEN, "β₂ (fiedler)");
    figure(&[panel], 1, (600, 320)).map(with_subscripts)
}

/// Figure 3: for each bound a row, with what it knows after some steps.
pub fn learning(views: &[(&str, usize, Progress)], columns: usize, floor: f64) -> Result<String> {
    let panel = |(bound, step, progress): &(&str, usize, Progress)| {
        let (x, prediction) = (&progress.candidates, &progress.prediction);
        let band = |edges: &dyn Fn(usize) -> (f64, f64)| {
            Shape::Band((0..x.len()).map(|i| (x[i], edges(i).0, edges(i).1)).collect())
        };
        let tube = |sd: &[f64]| band(&|i| (prediction.mean[i] - sd[i], prediction.mean[i] + sd[i]));
        let mut panel =
            Panel::new(&format!("{bound}, t = {step}"), "x", "g(x)").with_y_range(-12.0, 8.0);
        let intervals = band(&|i| (prediction.intervals[i].lower, prediction.intervals[i].upper));
        panel.add(intervals, GREY, "error bound");
        panel.add(tube(&prediction.sd_gp), BLUE, "μ ± σ_GP");
        // Twice, so that it shows through the other two bands.
        panel.add(tube(&prediction.sd_wk), ORANGE, "");
        panel.add(tube(&prediction.sd_wk), ORANGE, "μ ± σ_WK");
        let truth = x.iter().map(|&x| (x, Experiment::truth(x))).collect();
        panel.add(Shape::Line(truth), BLACK, "true g");
        let mean = x.iter().copied().zip(prediction.mean.iter().copied()).collect();
        panel.add(Shape::Line(mean), BLUE, "mean μ");
        panel.add(Shape::Dashes(vec![(x[0], floor), (x[x.len() - 1], floor)]), RED, "g_min");
        let safe: Vec<bool> =
            prediction.intervals.iter().map(|interval| interval.lower >= floor).collect();
        panel.add(super::study::rug(x, &safe), GREEN, "safe region");
        panel.add(Shape::Dots(progress.data.clone()), BLACK, "data");
        panel
    };
    figure(&views.iter().map(panel).collect::<Vec<_>>(), columns, (330, 270)).map(with_subscripts)
}

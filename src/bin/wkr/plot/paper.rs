//! The paper's three figures.

use wiener_kernel::simulate::{Band, Curves, Experiment, Progress, Reproduction};

use super::chart::{Panel, Shape, figure};
use super::{BLACK, BLUE, COLUMN, GREEN, GREY, ORANGE, RED, colour_of};
use crate::failure::Result;

/// The mean ± this many standard deviations holds 75% of a normal law. The paper draws the same.
pub const BAND_SDS: f64 = 1.15035;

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

/// Each bound's mean at each step, over the band that holds 75% of its runs.
fn over_steps(results: &Reproduction, label: &str, bands: fn(&Curves) -> &[Band]) -> Panel {
    let mut panel = Panel::new("", "learning step t", label);
    for (place, curves) in results.curves.iter().enumerate() {
        let edges = |(t, band): (f64, &Band)| {
            let reach = BAND_SDS * band.sd();
            (t, (band.mean() - reach).max(0.0), band.mean() + reach)
        };
        panel.add(
            Shape::Band(by_step(bands(curves).iter()).map(edges).collect()),
            colour_of(place),
            "",
        );
    }
    for (place, curves) in results.curves.iter().enumerate() {
        let means = by_step(bands(curves).iter().map(Band::mean)).collect();
        panel.add(Shape::Curve(place, means), colour_of(place), &curves.bound);
    }
    panel.add(Shape::Band(Vec::new()), GREY, "75% of runs");
    panel
}

/// Figure 1: the regret and the size of the safe region.
pub fn regret(results: &Reproduction) -> Result<String> {
    let regrets = over_steps(results, "cumulative regret", |curves| &curves.regret);
    let sizes = over_steps(results, "size of the safe region", |curves| &curves.safe_size);
    figure(&[regrets, sizes.with_y_range(0.0, 10.0)], 1, (COLUMN, 250))
}

/// Figure 2: the parameters of the bounds of Table I that ran. Any bound has a half-width.
pub fn parameters(results: &Reproduction) -> Result<String> {
    let (mut betas, mut names) = (Vec::new(), Vec::new());
    for (place, curves) in results.curves.iter().enumerate() {
        let (name, values) = match curves.bound.as_str() {
            "wiener" => ("β_WK", vec![results.beta_wiener; results.beta_2.len()]),
            "abbasi-yadkori" => ("β₁", curves.beta_1.iter().map(Band::mean).collect()),
            "fiedler" => ("β₂", results.beta_2.clone()),
            _ => continue,
        };
        if name == "β₁" {
            let ranges = by_step(curves.beta_1.iter().map(Band::range))
                .map(|(t, (low, high))| (t, low, high));
            betas.push((Shape::Band(ranges.collect()), place));
        }
        betas.push((Shape::Curve(place, by_step(values.into_iter()).collect()), place));
        names.push(name);
    }
    let mut panel =
        Panel::new("", "learning step t", &format!("{} at δ = 0.001", names.join(", ")));
    betas.into_iter().for_each(|(shape, place)| panel.add(shape, colour_of(place), ""));
    let panels = [panel, over_steps(results, "half-width at the action", |own| &own.half_width)];
    figure(&panels[usize::from(names.is_empty())..], 1, (COLUMN, 250)).map(with_subscripts)
}

/// Figure 3: what each bound knows after some steps.
pub fn learning(views: &[(&str, usize, Progress)], floor: f64) -> Result<String> {
    let panel = |(bound, step, progress): &(&str, usize, Progress)| {
        let (x, prediction) = (&progress.candidates, &progress.prediction);
        let band = |edges: &dyn Fn(usize) -> (f64, f64)| {
            let all = (0..x.len()).map(|i| (x[i], edges(i).0, edges(i).1));
            Shape::Band(all.filter(|(_, low, high)| low <= high).collect())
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
        panel.add(Shape::Curve(2, mean), BLUE, "mean μ");
        panel.add(Shape::Dashes(vec![(x[0], floor), (x[x.len() - 1], floor)]), RED, "g_min");
        let safe: Vec<bool> =
            prediction.intervals.iter().map(|interval| interval.lower >= floor).collect();
        panel.add(super::study::rug(x, &safe), GREEN, "safe region");
        panel.add(Shape::Dots(progress.data.clone()), BLACK, "data");
        panel
    };
    figure(&views.iter().map(panel).collect::<Vec<_>>(), 1, (COLUMN, 200)).map(with_subscripts)
}

//! `wkr reproduce`.

use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::{Band, Curves, Experiment, Progress, Reproduction};
use wiener_kernel::study::words::name_of;
use wiener_kernel::study::{GivenBound, Reproduce, Standing};

use super::given::with_bounds;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::paper::{self, BAND_SDS};
use crate::table::{Cell, Table};

const FILES: [&str; 7] = [
    "reproduction.json",
    "reproduction.csv",
    "curves.csv",
    "regret.svg",
    "beta.svg",
    "learning.csv",
    "learning.svg",
];

/// The steps of the paper's Figure 3.
const SHOWN_STEPS: [usize; 3] = [8, 14, 20];

pub fn run(console: &mut Console, args: &args::Reproduce) -> Result<Outcome> {
    let work = |console: &mut Console, bounds| reproduce(console, args, bounds);
    with_bounds(console, &args.bounds, (&args.claim, &args.code), work)
}

fn reproduce(
    console: &mut Console,
    args: &args::Reproduce,
    bounds: Vec<GivenBound>,
) -> Result<Outcome> {
    let mut request = Reproduce::default();
    request.bounds = bounds;
    (request.preset, request.runs, request.steps, request.seed) =
        (args.preset, args.runs, args.steps, args.seed);
    (request.strategy, request.allowance, request.guaranteed) =
        (args.strategy, args.allowance, args.guaranteed);
    console.reserve(Files::of("reproduce").writing(&FILES))?;
    let report = request.run(&mut console.log)?;
    let results = &report.results;
    let (preset, floor, norm_bound) =
        (name_of(args.preset), args.preset.floor(), args.preset.norm_bound());
    let adaptation = |curves: &Curves| {
        let adaptation = curves.adaptation.as_ref()?;
        Some(format!("`{}` runs with {adaptation}, to meet its conditions.", curves.bound))
    };
    let legend = format!(
        "± is one standard error. The increase is in regret, over `{}` on the same noise; the paper's is over `wiener`, from 100 runs.",
        report.compared_with
    );
    let unpromised = report.bounds.iter().filter_map(|own| {
        Some(format!("`{}` is not promised here: {}.", own.name, own.not_promised_because?))
    });
    let broken = report.bounds.iter().filter(|own| own.breaks_promise).map(|own| {
        let Standing { name, unsafe_runs, .. } = own;
        format!(
            "PROMISE BROKEN by `{name}`: {unsafe_runs} of {} runs took an unsafe step.",
            args.runs
        )
    });
    let strategy =
        (args.strategy != Strategy::SafeUcb).then(|| format!(", `{}`", name_of(args.strategy)));
    let allowance = (args.allowance > 0.0).then(|| format!(", allowance {}", args.allowance));
    let key = args.guaranteed.then(|| "`guaranteed` is `mixture` with `safe-greedy` and the allowance 0.09: every assumption is true.".to_owned());
    let csv_header = "name regret_mean regret_sd regret_se safe_size_mean violations \
                      increase_percent increase_se promised";
    let header =
        ["bound", "regret", "sd", "increase", "paper", "safe region", "unsafe steps", "promised"];
    let adaptations = results.curves.iter().filter_map(adaptation);
    console.report(&Report {
        name: "reproduction",
        json: &report,
        csv: Table::of(csv_header.split(' '), report.bounds.iter().map(csv_row)),
        heading: format!(
            "Preset `{preset}` (g_min = {floor:.5}, B = {norm_bound}): {} runs of {} steps, seed {}{}{}",
            args.runs, args.steps, args.seed, strategy.unwrap_or_default(), allowance.unwrap_or_default()
        ),
        table: Some(Table::of(header, report.bounds.iter().map(readable_row))),
        notes: [legend].into_iter().chain(unpromised).chain(adaptations).chain(key).chain(broken).collect(),
    })?;

    console.save("curves.csv", |sink| curves_table(results, args.steps).write_csv(sink))?;
    console.save_text("regret.svg", || paper::regret(results))?;
    console.save_text("beta.svg", || paper::parameters(results))?;
    if console.out().is_some() {
        save_learning(console, &request)?;
    }
    Ok(Outcome::of(report.passed))
}

fn csv_row(own: &Standing) -> Vec<Cell> {
    let figures =
        [own.regret_mean, own.regret_sd, own.regret_se, own.safe_size_mean].map(Cell::from);
    let rest = [own.increase_percent.into(), own.increase_se.into(), own.promised.into()];
    [&[own.name.as_str().into()], &figures[..], &[own.violations.into()], &rest].concat()
}

fn readable_row(own: &Standing) -> Vec<Cell> {
    let runs = own.regret_by_run.len();
    // One run has no spread to show.
    let error = |error: f64, digits: usize| {
        if runs > 1 { format!(" ± {error:.digits$}") } else { String::new() }
    };
    let with_error = |mean: f64, se: f64| Cell::from(format!("{mean:.2}{}", error(se, 2)));
    let increase = own.increase_percent.zip(own.increase_se);
    vec![
        own.name.as_str().into(),
        with_error(own.regret_mean, own.regret_se),
        format!("{:.1}", own.regret_sd).into(),
        increase.map(|(percent, se)| format!("{percent:+.1}%{}", error(se, 1))).into(),
        own.paper_increase_percent.map(|percent| format!("{percent:+.2}%")).into(),
        with_error(own.safe_size_mean, own.safe_size_sd / (runs as f64).sqrt()),
        own.violations.into(),
        if own.promised { "yes" } else { "no" }.into(),
    ]
}

fn curves_table(results: &Reproduction, steps: usize) -> Table<'_> {
    let header = "bound step regret_mean regret_sd regret_low regret_high safe_size_mean safe_size_sd safe_size_low \
                  safe_size_high beta_wk beta_1_mean beta_1_min beta_1_max beta_2 \
                  half_width_mean half_width_sd half_width_low half_width_high";
    Table::new(header.split(' '), results.curves.len() * steps, move |row| {
        let (curves, step) = (&results.curves[row / steps], row % steps);
        let band = |band: Band| {
            let (mean, sd) = (band.mean(), band.sd());
            [mean, sd, mean - BAND_SDS * sd, mean + BAND_SDS * sd]
        };
        let beta_1 = curves.beta_1[step];
        let (least, most) = beta_1.range();
        let betas = [results.beta_wiener, beta_1.mean(), least, most, results.beta_2[step]];
        let figures =
            band(curves.regret[step]).into_iter().chain(band(curves.safe_size[step])).chain(betas);
        let figures = figures.chain(band(curves.half_width[step]));
        let place = [curves.bound.as_str().into(), Cell::Count(step as u64 + 1)];
        place.into_iter().chain(figures.map(Cell::from)).collect()
    })
}

fn save_learning(console: &Console, request: &Reproduce) -> Result<()> {
    let (experiment, mut views, mut rows) = (request.experiment()?, Vec::new(), Vec::new());
    for bound in request.bounds.iter().map(GivenBound::bound) {
        for step in SHOWN_STEPS {
            views.push((bound.name(), step, experiment.progress(bound, step)?));
        }
    }
    for (bound, step, Progress { candidates, prediction: own, .. }) in &views {
        for (i, &x) in candidates.iter().enumerate() {
            let ends = own.intervals[i];
            let figures = [
                x,
                Experiment::truth(x),
                own.mean[i],
                own.sd_gp[i],
                own.sd_wk[i],
                ends.lower,
                ends.upper,
            ];
            let figures = figures.map(|figure| Cell::from(figure.is_finite().then_some(figure)));
            rows.push([&[Cell::from(*bound), Cell::Count(*step as u64)][..], &figures].concat());
        }
    }
    let table = Table::of("bound step x truth mean sd_gp sd_wk lower upper".split(' '), rows);
    console.save("learning.csv", |sink| table.write_csv(sink))?;
    console.save_text("learning.svg", || paper::learning(&views, request.preset.floor()))
}

//! Saves the paper's three figures, and the numbers behind them as CSV.

use wiener_kernel::simulate::{Band, Curves, Experiment, Progress, Reproduction};
use wiener_kernel::study::{GivenBound, Reproduce};

use crate::console::Console;
use crate::failure::Result;
use crate::plot::paper::{self, BAND_SDS, Snapshot};
use crate::table::{Cell, Table};

/// The steps of the paper's Figure 3.
const SHOWN_STEPS: [usize; 3] = [8, 14, 20];

/// Each line below has the columns of one part of [`curves_row`]. `safe_size` is the length of the
/// certified region, the betas are those of the paper's Table I, and `half_width` is at the action.
const CURVES_HEADER: &str = "bound step \
    regret_mean regret_sd regret_low regret_high \
    safe_size_mean safe_size_sd safe_size_low safe_size_high \
    beta_wk beta_1_mean beta_1_min beta_1_max beta_2 \
    half_width_mean half_width_sd half_width_low half_width_high";
const LEARNING_HEADER: &str = "bound step x truth mean sd_gp sd_wk lower upper";

pub fn save(console: &Console, request: &Reproduce, results: &Reproduction) -> Result<()> {
    console.save("curves.csv", |sink| curves_table(results, request.steps).write_csv(sink))?;
    console.save_text("regret.svg", || paper::regret(results))?;
    console.save_text("beta.svg", || paper::parameters(results))?;

    let snapshots = snapshots(request)?;
    console.save("learning.csv", |sink| learning_table(&snapshots).write_csv(sink))?;
    // The floor is g_min, which a safe action stays above.
    console.save_text("learning.svg", || paper::learning(&snapshots, request.preset.floor()))
}

/// Figures 1 and 2: a row for each bound and step.
fn curves_table(results: &Reproduction, steps: usize) -> Table<'_> {
    Table::new(CURVES_HEADER.split(' '), results.curves.len() * steps, move |row| {
        curves_row(results, &results.curves[row / steps], row % steps)
    })
}

/// `step` counts from 0, and the table from 1.
fn curves_row(results: &Reproduction, curves: &Curves, step: usize) -> Vec<Cell> {
    let beta_1 = curves.beta_1[step];
    let (beta_1_min, beta_1_max) = beta_1.range();
    let betas = [results.beta_wiener, beta_1.mean(), beta_1_min, beta_1_max, results.beta_2[step]];

    let mut cells = vec![curves.bound.as_str().into(), Cell::Count(step as u64 + 1)];
    cells.extend(band_cells(curves.regret[step]));
    cells.extend(band_cells(curves.safe_size[step]));
    cells.extend(betas.map(Cell::Number));
    cells.extend(band_cells(curves.half_width[step]));
    cells
}

/// The mean and the standard deviation over all runs, and the band that would hold 75% of them if
/// they were normal.
fn band_cells(band: Band) -> [Cell; 4] {
    let reach = BAND_SDS * band.sd();
    [band.mean(), band.sd(), band.mean() - reach, band.mean() + reach].map(Cell::Number)
}

/// Repeats each bound's first run up to each of the `SHOWN_STEPS`, for its intervals at that step.
fn snapshots(request: &Reproduce) -> Result<Vec<Snapshot<'_>>> {
    let experiment = request.experiment()?;
    let mut snapshots = Vec::new();
    for bound in request.bounds.iter().map(GivenBound::bound) {
        for step in SHOWN_STEPS {
            let progress = experiment.progress(bound, step)?;
            snapshots.push(Snapshot { bound: bound.name(), step, progress });
        }
    }
    Ok(snapshots)
}

/// Figure 3: a row for each bound, step and candidate.
fn learning_table(snapshots: &[Snapshot<'_>]) -> Table<'static> {
    let if_finite =
        |number: f64| if number.is_finite() { Cell::Number(number) } else { Cell::Empty };
    let mut rows = Vec::new();
    for snapshot in snapshots {
        let Progress { candidates, prediction, .. } = &snapshot.progress;
        for (index, &x) in candidates.iter().enumerate() {
            let numbers = [
                x,
                Experiment::truth(x),
                prediction.mean[index],
                prediction.sd_gp[index],
                prediction.sd_wk[index],
                prediction.intervals[index].lower,
                prediction.intervals[index].upper,
            ];
            let mut cells = vec![snapshot.bound.into(), Cell::Count(snapshot.step as u64)];
            cells.extend(numbers.map(if_finite));
            rows.push(cells);
        }
    }
    Table::of(LEARNING_HEADER.split(' '), rows)
}

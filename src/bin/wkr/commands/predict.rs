//! `wkr predict`: each output's interval at each point, from a study and its data.

use wiener_kernel::Points;
use wiener_kernel::bound::Prediction;
use wiener_kernel::study::words::{ends, exact, resolved};
use wiener_kernel::study::{Predictions, Source, Study};

use super::inputs::read;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::study::View;
use crate::table::{Cell, Table};

const FILES: [&str; 3] = ["prediction.json", "prediction.csv", "prediction.svg"];
/// Each output has these columns.
const COLUMNS: [&str; 5] = ["mean", "sd_gp", "sd_wk", "lower", "upper"];

pub fn run(console: &mut Console, args: &args::Predict) -> Result<Outcome> {
    let (study, data) = read(console, &args.inputs)?;
    let points = match &args.at {
        Some(file) => &study.read_points(Source::File(file), &mut console.log)?,
        None => study.candidates(),
    };
    console.reserve(Files::of("predict").writing(&FILES))?;
    let result = study.predict(&data, points, &mut console.log)?;
    console.report(&Report {
        name: "prediction",
        json: &result,
        csv: table(&study, points, &result, exact_cells),
        heading: format!(
            "Intervals at δ = {} for each output's true value, without measurement noise",
            exact(study.delta())
        ),
        table: Some(table(&study, points, &result, rounded_cells)),
        notes: vec![note_on_guarantee(&study, &result)],
    })?;

    let view = View {
        study: &study,
        data: &data,
        points,
        intervals: result.outputs.values().map(|output| output.intervals.as_slice()).collect(),
        means: result.outputs.values().map(|output| output.mean.as_slice()).collect(),
        suggestion: None,
    };
    view.save(console, "prediction.svg")?;
    Ok(Outcome::of(!result.model_refuted))
}

/// A row for each point. `cells_of` gives the [`COLUMNS`] of one output at the point of an index.
fn table<'a>(
    study: &Study,
    points: &'a Points,
    result: &'a Predictions,
    cells_of: fn(&Prediction, usize) -> [Cell; 5],
) -> Table<'a> {
    let mut header: Vec<String> = study.input_names().into_iter().map(String::from).collect();
    for output in study.output_names() {
        header.extend(COLUMNS.map(|column| format!("{output}_{column}")));
    }
    Table::new(header, points.len(), move |index| {
        let inputs = points[index].iter().copied().map(Cell::Exact);
        let outputs = result.outputs.values().flat_map(|output| cells_of(output, index));
        inputs.chain(outputs).collect()
    })
}

fn exact_cells(output: &Prediction, index: usize) -> [Cell; 5] {
    let interval = output.intervals[index];
    [output.mean[index], output.sd_gp[index], output.sd_wk[index], interval.lower, interval.upper]
        .map(Cell::Number)
}

/// With the digits that it takes to see the interval's width.
fn rounded_cells(output: &Prediction, index: usize) -> [Cell; 5] {
    let interval = output.intervals[index];
    let text = |values: &[f64]| resolved(values[index], interval.width());
    let [lower, upper] = ends(interval);
    [text(&output.mean), text(&output.sd_gp), text(&output.sd_wk), lower, upper].map(Cell::Text)
}

fn note_on_guarantee(study: &Study, result: &Predictions) -> String {
    // A sentence on when the bound's intervals hold.
    let promise = study.bound().promise();
    if result.model_refuted {
        "THE MODEL IS REFUTED, so these intervals promise nothing; see the warnings.".to_owned()
    } else if let Some(doubt) = &result.not_backed_because {
        // The bound makes a claim, but a check did not back it.
        format!("NO GUARANTEE: {doubt}.")
    } else if result.estimated {
        // The study's values were fitted to data, as by `wkr init`.
        format!("{promise}. But the study is only `estimated`, which voids that.")
    } else {
        format!("{promise}.")
    }
}

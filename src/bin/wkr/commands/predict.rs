//! `wkr predict`.

use wiener_kernel::bound::Prediction;
use wiener_kernel::study::Source;
use wiener_kernel::study::words::{ends, exact, resolved};

use super::inputs::read;
use crate::args;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::plot::study::View;
use crate::table::{Cell, Table};

const FILES: [&str; 3] = ["prediction.json", "prediction.csv", "prediction.svg"];
const COLUMNS: [&str; 5] = ["mean", "sd_gp", "sd_wk", "lower", "upper"];

fn values(prediction: &Prediction, index: usize) -> [f64; 5] {
    let Prediction { mean, sd_gp, sd_wk, intervals, .. } = prediction;
    [mean[index], sd_gp[index], sd_wk[index], intervals[index].lower, intervals[index].upper]
}

pub fn run(console: &mut Console, args: &args::Predict) -> Result<Outcome> {
    let (study, data) = read(console, &args.inputs)?;
    let (inputs, outputs) = (study.input_names(), study.output_names());
    let listed = args.at.as_deref().map(Source::File);
    let listed = listed.map(|source| study.read_points(source, &mut console.log)).transpose()?;
    let points = listed.as_ref().unwrap_or(study.candidates());
    console.reserve(Files::of("predict").writing(&FILES))?;
    let result = study.predict(&data, points, &mut console.log)?;
    let (predictions, count): (Vec<&Prediction>, _) =
        (result.outputs.values().collect(), points.len());
    let table = |readable: bool| {
        let names =
            outputs.iter().flat_map(|output| COLUMNS.map(|column| format!("{output}_{column}")));
        let predictions = &predictions;
        Table::new(inputs.iter().map(ToString::to_string).chain(names), count, move |index| {
            let cells = predictions.iter().flat_map(|prediction| {
                let (interval, values) = (prediction.intervals[index], values(prediction, index));
                if !readable {
                    return values.map(Cell::Number);
                }
                let [mean, sd_gp, sd_wk, ..] =
                    values.map(|value| resolved(value, interval.width()));
                let [lower, upper] = ends(interval);
                [mean, sd_gp, sd_wk, lower, upper].map(Cell::from)
            });
            points[index].iter().map(|&x| Cell::Exact(x)).chain(cells).collect()
        })
    };
    let promise = study.bound().promise();
    console.report(&Report {
        name: "prediction",
        json: &result,
        csv: table(false),
        heading: format!(
            "Intervals at δ = {} for each output's true value, without measurement noise",
            exact(study.delta())
        ),
        table: Some(table(true)),
        notes: vec![if result.model_refuted {
            "THE MODEL IS REFUTED, so these intervals promise nothing; see the warnings.".to_owned()
        } else if let Some(doubt) = &result.not_backed_because {
            format!("NO GUARANTEE: {doubt}.")
        } else if result.estimated {
            format!("{promise}. But the study is only `estimated`, which voids that.")
        } else {
            format!("{promise}.")
        }],
    })?;

    let intervals = predictions.iter().map(|prediction| &prediction.intervals[..]).collect();
    let means = predictions.iter().map(|prediction| &prediction.mean[..]).collect();
    View { study: &study, data: &data, points, intervals, means, decision: None }
        .save(console, "prediction.svg")?;
    Ok(Outcome::of(!result.model_refuted))
}

//! One missing trial, as files that `wkr predict` reads.

use wiener_kernel::Points;
use wiener_kernel::check::{Counterexample, Example};
use wiener_kernel::kernel::Shape;
use wiener_kernel::study::BoundFile;

use crate::console::Console;
use crate::failure::Result;
use crate::table::{Cell, Table};

const FOLDER: &str = "counterexample";
const COMMAND: &str = "wkr predict study.toml data.csv --at points.csv";

/// The folder that holds the trial, or else why there is none.
pub type Saved = std::result::Result<String, String>;

pub fn note(saved: &Saved) -> String {
    match saved {
        Ok(folder) => format!("One missing trial is in {folder}; there, run `{COMMAND}`."),
        Err(reason) => format!("No missing trial was written: {reason}."),
    }
}

pub fn files() -> [String; 5] {
    let names = ["study.toml", "bound.toml", "candidates.csv", "data.csv", "points.csv"];
    names.map(|name| format!("{FOLDER}/{name}"))
}

pub fn save(
    console: &Console,
    name: &str,
    formula: Option<BoundFile>,
    found: &Counterexample,
    example: &wiener_kernel::Result<Example>,
) -> Result<Saved> {
    let example = match example {
        Ok(example) => example,
        Err(error) => return Ok(Err(error.to_string())),
    };
    let folder = console.out().map(|out| out.join(FOLDER)).unwrap_or_default();
    let inputs: Vec<String> = match example.at.inputs() {
        1 => vec!["x".to_owned()],
        count => (1..=count).map(|input| format!("x{input}")).collect(),
    };
    let bound = if formula.is_some() { "bound.toml" } else { name };
    let text = study(example, &inputs, bound, found);
    console.save_text(&format!("{FOLDER}/study.toml"), || Ok(text))?;
    if let Some(formula) = formula {
        console.save_text(&format!("{FOLDER}/bound.toml"), || Ok(toml::to_string(&formula)?))?;
    }
    let tables: [(&str, &Points, Option<&str>, &[f64]); 3] = [
        ("candidates", &example.candidates, None, &[]),
        ("data", &example.x, Some("y"), &example.y),
        ("points", &example.at, Some("truth"), &[example.truth]),
    ];
    for (file, points, column, values) in tables {
        let header = inputs.iter().map(String::as_str).chain(column);
        let row = |row: usize| {
            points[row].iter().chain(values.get(row)).map(|&x| Cell::Exact(x)).collect()
        };
        let table = Table::new(header, points.len(), row);
        console.save(&format!("{FOLDER}/{file}.csv"), |sink| table.write_csv(sink))?;
    }
    Ok(Ok(folder.display().to_string()))
}

fn study(example: &Example, inputs: &[String], bound: &str, found: &Counterexample) -> String {
    let Example { model, sd, delta, .. } = example;
    let kernel = match example.lengthscale {
        Some(scale) if example.shape == Some(Shape::Matern12) => {
            format!("type = \"matern-1/2\", sd = {sd:?}, lengthscale = {scale:?}")
        }
        Some(scale) => {
            format!("type = \"squared-exponential\", sd = {sd:?}, lengthscale = {scale:?}")
        }
        None => format!("type = \"polynomial\", sd = {sd:?}, offset = 0.0, degree = 1"),
    };
    let inputs: Vec<String> =
        inputs.iter().map(|name| format!("{{ name = \"{name}\" }}")).collect();
    format!(
        "# {}\n# `{COMMAND}` gives an interval that leaves out the `truth` in points.csv.\n\
         delta = {delta:?}\nbound = \"{bound}\"\ncandidates = \"candidates.csv\"\ninput = [{}]\n\n\
         [[output]]\nname = \"y\"\nnoise_sd = {:?}\nnorm_bound = {:?}\nridge = {:?}\nallowance = {:?}\nkernel = {{ {kernel} }}\n",
        found.to_string().replace('\n', "\n# "),
        inputs.join(", "),
        model.noise_sd(),
        model.norm_bound(),
        model.ridge(),
        model.allowance(),
    )
}

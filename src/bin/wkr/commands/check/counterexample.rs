//! Saves one trial of a counterexample, as files that `wkr predict` reads.
//!
//! A counterexample is a setting in which a bound misses the truth more often than δ allows. A
//! *trial* is one draw of the readings in that setting. With a trial that misses, a user can see the
//! miss in an ordinary prediction, without trusting the check.

use wiener_kernel::Points;
use wiener_kernel::check::Example;
use wiener_kernel::study::TrialStudy;
use wiener_kernel::study::{BoundFile, CheckReport};

use crate::console::Console;
use crate::failure::Result;
use crate::table::{Cell, Table};

/// The folder within that of `--out`, and its files.
const FOLDER: &str = "counterexample";
const STUDY: &str = "study.toml";
const BOUND: &str = "bound.toml";
const CANDIDATES: &str = "candidates.csv";
/// The column of the readings.
const OUTPUT: &str = "y";
const DATA: &str = "data.csv";
const POINTS: &str = "points.csv";

/// What shows the miss, when it is run in that folder.
const COMMAND: &str = "wkr predict study.toml data.csv --at points.csv";

/// All that may be written, relative to the folder of `--out`.
pub fn files() -> [String; 5] {
    [STUDY, BOUND, CANDIDATES, DATA, POINTS].map(in_folder)
}

fn in_folder(file: &str) -> String {
    format!("{FOLDER}/{file}")
}

/// Tells the user where the trial is, or why there is none. The `status` is [`Trial::status`].
pub fn note(console: &Console, status: &std::result::Result<(), String>) -> String {
    match status {
        Ok(()) => {
            let folder = console.out().unwrap_or_default().join(FOLDER);
            format!("One missing trial is in {}; there, run `{COMMAND}`.", folder.display())
        }
        Err(reason) => format!("No missing trial was written: {reason}."),
    }
}

/// A trial in which a refuted bound misses.
pub struct Trial {
    /// The model and the readings, or why no such trial was found.
    example: wiener_kernel::Result<Example>,
    /// The counterexample in words.
    description: String,
    bound_name: String,
    /// The bound with the refuted claim. It is two-sided, so that `predict` takes its formula at δ
    /// itself. `None` for a built-in bound.
    bound_file: Option<BoundFile>,
}

impl Trial {
    /// `None` if no claim is refuted.
    pub fn of_first_refuted(result: &CheckReport) -> Option<Self> {
        result.checked.iter().find_map(|checked| {
            let counterexample = checked.outcome.counterexample.as_ref()?;
            let formula = result.formula.clone();
            Some(Self {
                // This searches the counterexample's trials for one that misses.
                example: checked.example(),
                description: counterexample.to_string(),
                bound_name: checked.outcome.bound.clone(),
                bound_file: formula.map(|file| file.with_claim(checked.claim).two_sided()),
            })
        })
    }

    pub fn example(&self) -> Option<&Example> {
        self.example.as_ref().ok()
    }

    /// Whether there is anything to save, or else why not.
    pub fn status(&self) -> std::result::Result<(), String> {
        match &self.example {
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    }

    pub fn save(&self, console: &Console) -> Result<()> {
        let Some(example) = self.example() else { return Ok(()) };
        let inputs = input_names(example.at.inputs());

        console.save_text(&in_folder(STUDY), || self.study_file(example, &inputs))?;
        if let Some(file) = &self.bound_file {
            console.save_text(&in_folder(BOUND), || Ok(toml::to_string(file)?))?;
        }

        let readings = Column { name: OUTPUT, values: &example.y };
        let truth = Column { name: "truth", values: &[example.truth] };
        save_table(console, CANDIDATES, table(&inputs, &example.candidates, None))?;
        save_table(console, DATA, table(&inputs, &example.x, Some(readings)))?;
        save_table(console, POINTS, table(&inputs, &example.at, Some(truth)))
    }

    /// The study, below a comment that says what it shows.
    fn study_file(&self, example: &Example, inputs: &[String]) -> Result<String> {
        let comment = format!(
            "{}\n`{COMMAND}` gives an interval that leaves out the `truth` in {POINTS}.",
            self.description
        );
        let bound = if self.bound_file.is_some() { BOUND } else { &self.bound_name };
        let study =
            TrialStudy { inputs, output: OUTPUT, bound, candidates: CANDIDATES }.to_toml(example);
        Ok(format!("# {}\n{study}", comment.replace('\n', "\n# ")))
    }
}

fn input_names(count: usize) -> Vec<String> {
    match count {
        1 => vec!["x".to_owned()],
        _ => (1..=count).map(|number| format!("x{number}")).collect(),
    }
}

/// One value for each point.
#[derive(Clone, Copy)]
struct Column<'a> {
    name: &'a str,
    values: &'a [f64],
}

/// A row for each point, with its coordinates and then its value in the `last` column.
fn table<'a>(inputs: &[String], points: &'a Points, last: Option<Column<'a>>) -> Table<'a> {
    let header = inputs.iter().map(String::as_str).chain(last.map(|column| column.name));
    Table::new(header, points.len(), move |row| {
        let value = last.and_then(|column| column.values.get(row));
        points[row].iter().chain(value).copied().map(Cell::Exact).collect()
    })
}

fn save_table(console: &Console, file: &str, table: Table<'_>) -> Result<()> {
    console.save(&in_folder(file), |sink| table.write_csv(sink))
}

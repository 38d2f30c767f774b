//! `wkr init`: fits a starting study to a table, and says why not to trust it.
//!
//! A *doubt* is one such reason, as a sentence for the user. `docs/own-data/init.md` has the rules.
//!
//! | step | files |
//! |---|---|
//! | choose the inputs, unless the user has | `columns`, `names`, `results` |
//! | describe each input | `inputs`, `dependence` |
//! | fit each output to its independent readings | `fit`, `output`, `sample`, `copies` |
//! | keep one level of a column of text that matters | `levels` |
//! | look for faults among the replicates | `replicates` |
//! | choose a grid, or the data's own rows, as the candidates | `candidates`, `grid` |
//! | write the study, and try it on the data | `template`, `trial` |

mod candidates;
mod columns;
mod copies;
mod dependence;
mod fit;
mod grid;
mod inputs;
mod levels;
mod names;
mod output;
mod replicates;
mod results;
mod sample;
mod template;
mod trial;

use std::path::Path;

use super::data::{ColumnNames, Source};
use super::file::KernelType;
use super::log::Log;
use super::result::Named;
use super::words::name_of;
use crate::base::require::at_least;
use crate::study::failure::{Result, refuse};
use crate::study::message::{Message, OptionName};
use candidates::Candidates;
use columns::{InputChoice, LeftOut};
use fit::Fitter;
use output::FittedOutput;
use template::Draft;

/// The result of [`init`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StartingStudy {
    /// The study file.
    pub text: String,
    /// The columns that it takes for inputs.
    pub inputs: Vec<String>,
    /// For each output, how well its model predicts readings that it has not seen, in words.
    pub quality: Named<String>,
    /// Every reason not to trust it: those of these data, and last those of any fitted study.
    pub doubts: Vec<Message>,
    /// Where its candidates are the data's own inputs and no grid, their values by name.
    pub candidates: Option<Named<Vec<f64>>>,
}

/// The doubt that holds for any fitted study.
const CAVEATS: &str = "as always, fitted values void the guarantee on these data, and data bound `norm_bound` only from below. \
     Check them, and fill in `safe_action`, before you delete `estimated = true`";

/// Fits a study to the table at `path`. `given` names the inputs. If it is empty, the other columns
/// of numbers are taken, and the table is refused if one of them looks measured rather than set.
pub fn init(
    path: &Path,
    given: &[&str],
    outputs: &[&str],
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    let text = log.read(path)?;
    starting_study(Source::File(path), &text, ColumnNames { inputs: given, outputs }, kernel, log)
}

/// The same for CSV `text` that a program wrote. Messages call it `data`, and count its rows from 0.
pub fn init_from_csv(
    text: &str,
    given: &[&str],
    outputs: &[&str],
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    let source = Source::Csv("data", text);
    starting_study(source, text, ColumnNames { inputs: given, outputs }, kernel, log)
}

/// `table` is the text of the `source`, and `given` has the columns that the user named.
fn starting_study(
    source: Source<'_>,
    table: &str,
    given: ColumnNames<'_>,
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    let mut sheet = source.sheet(table, &given.all())?;
    let Some(shape) = kernel.shape() else {
        refuse!("`init` fits no `{}` kernel", name_of(kernel))
    };
    at_least("outputs", given.outputs.len(), 1)?;

    let InputChoice { inputs, mut left_out } = columns::choose_inputs(&sheet, source, given, log)?;
    let input_names = Vec::from_iter(inputs.iter().map(String::as_str));
    let names = ColumnNames { inputs: &input_names, outputs: given.outputs };

    let fitter = Fitter::new(source, names, shape, log);
    let mut fit = fitter.fit(&sheet, log)?;
    // If a column of text such as a solvent matters, only the rows with its commonest value stay.
    let chosen_rows = levels::choose_rows(&mut sheet, &mut fit, &fitter, log)?;
    // A column that selects the rows has found a use after all.
    for (name, _) in chosen_rows.selection.cells() {
        left_out.retain(|column| column.name != name);
    }
    // Faults among replicates are sought only now, since a reading with another solvent, say,
    // would have looked like one.
    fitter.review_replicates(&mut fit)?;

    let candidates = Candidates::choose(&fit.inputs, &fit.data.x, source);
    let mut draft = Draft {
        doubts: [chosen_rows.doubts, candidates.doubts(&fit.inputs)].concat(),
        selection: chosen_rows.selection,
        candidates,
        inputs: fit.inputs,
        outputs: fit.outputs,
        kernel,
    };
    // Runs `predict` with the study as it is written, and updates the draft's figures of quality.
    let doubts_of_trial = trial::run(&mut draft, source, table, names, log);

    let mut doubts = draft.doubts.clone();
    doubts.extend(doubts_of_outputs(&draft));
    doubts.extend(doubts_of_trial.clone());
    let mut doubts: Vec<Message> = doubts.into_iter().map(Message::from).collect();
    doubts.extend(doubt_about_left_out(&left_out));
    doubts.push(CAVEATS.to_owned().into());

    // The file has each output's doubts beside that output, and the trial's at the top.
    draft.doubts.extend(doubts_of_trial);
    Ok(StartingStudy {
        text: draft.to_string(),
        inputs: inputs.clone(),
        quality: Named::new(names.outputs, draft.outputs.iter().map(FittedOutput::quality)),
        doubts,
        candidates: draft.candidates.listed().map(|lists| Named::new(names.inputs, lists.to_vec())),
    })
}

fn doubts_of_outputs(draft: &Draft<'_>) -> Vec<String> {
    let mut doubts = Vec::new();
    for output in &draft.outputs {
        for doubt in output.doubts(&draft.inputs) {
            doubts.push(format!("column `{}`: {doubt}", output.name));
        }
    }
    doubts
}

fn doubt_about_left_out(columns: &[LeftOut]) -> Option<Message> {
    if columns.is_empty() {
        return None;
    }
    let mut doubt = String::new();
    for LeftOut { name, reason } in columns {
        doubt += &format!("the column `{name}` is left out, as {reason}; ");
    }
    Some(Message::ending_with(doubt + "choose the inputs yourself with ", OptionName::Input))
}

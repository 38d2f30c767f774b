//! A starting study from a table.

mod columns;
mod inputs;
mod levels;
mod output;
mod replicates;
mod results;
mod sample;
mod template;
mod trial;

use std::path::Path;

use super::data::{Data, Part, Source};
use super::failure::Failure;
use super::file::KernelType;
use super::log::{Log, Warning};
use super::progress::Meter;
use super::result::Named;
use super::selection::{Selection, Wanted};
use super::table::Sheet;
use super::words::name_of;
use crate::study::failure::{Result, Within, refuse};
use inputs::{Input, MOST_ON_A_GRID};
use levels::Levels;
use output::Output;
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
    pub doubts: Vec<String>,
    /// Where its candidates are the data's own inputs and no grid, their values by name.
    pub candidates: Option<Named<Vec<f64>>>,
}

const CAVEATS: &str = "as always, fitted values void the guarantee on these data, and data bound `norm_bound` only from below. \
     Check them, and fill in `safe_action`, before you delete `estimated = true`";

/// Fits a study to the table at `path`. If no inputs are `given`, the other columns of numbers are.
/// It then refuses if one of those may be a result.
pub fn init(
    path: &Path,
    given: &[&str],
    outputs: &[&str],
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    start(Source::File(path), &log.read(path)?, given, outputs, kernel, log)
}

/// The same for CSV `text` that a program wrote. Messages call it `data`, and count its rows from 0.
pub fn init_from_csv(
    text: &str,
    given: &[&str],
    outputs: &[&str],
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    start(Source::Csv("data", text), text, given, outputs, kernel, log)
}

fn start(
    source: Source<'_>,
    table: &str,
    given: &[&str],
    outputs: &[&str],
    kernel: KernelType,
    log: &mut Log,
) -> Result<StartingStudy> {
    let mut sheet = source.sheet(table, &[given, outputs].concat())?;
    let Some(shape) = kernel.shape() else {
        refuse!("`init` fits no `{}` kernel", name_of(kernel))
    };
    crate::base::error::at_least("outputs", outputs.len(), 1)?;
    let (whole, file) = (sheet.clone(), &source);
    let (names, mut left_out) = match given {
        [] => columns::sort(&whole, outputs).map(|own| (own.inputs, own.left_out)).within(file)?,
        _ => (given.to_vec(), Vec::new()),
    };
    if given.is_empty() {
        // What is wrong with the table is said when it is read for the fit.
        if let Ok(data) = Data::from_sheet(&mut log.silent(), file, &sheet, &names, outputs)
            && !data.x.is_empty()
        {
            let taken = whole.positions(outputs)?;
            let is_before = |input: &&usize| taken.iter().all(|output| *input < output);
            let before = whole.positions(&names)?.iter().filter(is_before).count();
            results::ask(&data, &Input::all(&names, &data.x), before, outputs).within(file)?;
        }
    }
    let meter = Meter::new(log, outputs.len() as u64);
    let fitted = |sheet: &Sheet<'_>, log: &mut Log| {
        let data = Data::from_sheet(log, file, sheet, &names, outputs)?;
        if data.x.is_empty() {
            refuse!("{file}: there are no readings to fit");
        }
        let inputs = Input::all(&names, &data.x);
        let fit = |(index, name): (usize, &&str)| {
            let fit = Output::fit(&data, &inputs, index, shape);
            fit.inspect(|_| meter.advance(1)).within(format_args!("{file}: column `{name}`"))
        };
        let fits = outputs.iter().enumerate().map(fit).collect::<Result<Vec<_>>>()?;
        Ok((data, inputs, fits))
    };
    let (mut data, mut inputs, mut fits) = fitted(&sheet, log)?;

    let (read, census) = (whole.positions(&[&names, outputs].concat())?, whole.census());
    let (mut selection, mut doubts) = (Selection::default(), Vec::new());
    for position in
        (0..census.len()).filter(|own| !read.contains(own) && !census[*own].words.is_empty())
    {
        let (name, levels) =
            (&whole.header[position], Levels::of(sheet.cells(position, &data.lines)));
        let Some(levels) = levels.filter(|_| whole.positions(&[name]).is_ok()) else { continue };
        let (level, count) = (&levels.commonest, data.x.len());
        if fits
            .iter()
            .try_fold(false, |matter, fit| Ok::<_, Failure>(matter || levels.matter(fit, shape)?))?
        {
            selection.0.insert(name.clone(), Wanted::Text(level.clone()));
            sheet.keep_only(&selection.cells()).within(file)?;
            (data, inputs, fits) = fitted(&sheet, &mut log.silent())?;
            left_out.retain(|own| own.0 != name);
            doubts.push(format!(
                "the readings depend on the column `{name}`. This study is about the {} of {count} rows with {level:?} alone, \
                 as its `where` says. Split the file for a study of each level, or encode the column as 0 and 1",
                data.x.len()
            ));
        } else if !fits.iter().any(|fit| levels.share_an_input(fit)) {
            doubts.push(format!(
                "the levels of the column `{name}` share no input, so the data cannot tell whether it matters. This study \
                 takes all rows alike. If it may matter, add `where = {{ {} = {} }}`",
                template::key(name),
                template::quoted(level)
            ));
        }
    }

    fits.iter_mut().try_for_each(|fit| fit.review(&data, &inputs, shape)).within(file)?;
    let (of_inputs, is_listed) = doubts_about_inputs(&inputs, &data);
    doubts.extend(of_inputs);
    // A study's paths are relative to itself, and where it will be saved is not known.
    let path = if let Source::File(path) = source { path.canonicalize().ok() } else { None };
    let mut draft = Draft {
        doubts,
        candidates: is_listed.then(|| path.unwrap_or("candidates.csv".into())),
        selection: selection.cells(),
        inputs: &inputs,
        outputs: outputs.iter().copied().zip(fits).collect(),
        kernel,
    };
    let columns = Vec::from_iter((0..names.len()).map(|input| data.x.column(input)));
    let (part, trial) =
        (Part { inputs: &names, outputs, selection: &selection }, &mut log.silent());
    let tried = Data::parse(trial, source, table, part)
        .and_then(|data| draft.try_on(&data, is_listed.then_some(&columns[..]), trial));
    let is_new = |warning: &&Warning| !log.warnings().contains(warning);
    let said = trial.warnings().iter().filter(is_new).map(ToString::to_string);
    let said = Vec::from_iter(
        said.chain(tried.err().map(|failure| failure.to_string()))
            .map(|text| format!("with this study and these data, `predict` says: {text}")),
    );
    let of_outputs = draft.outputs.iter().flat_map(|(name, fit)| {
        fit.doubts(&inputs).into_iter().map(move |doubt| format!("column `{name}`: {doubt}"))
    });
    let mut doubts =
        Vec::from_iter(draft.doubts.iter().cloned().chain(of_outputs).chain(said.clone()));
    draft.doubts.extend(said);
    if !left_out.is_empty() {
        let why = |(name, reason)| format!("the column `{name}` is left out, as {reason}; ");
        let reasons: String = left_out.into_iter().map(why).collect();
        doubts.push(reasons + "choose the inputs yourself with --input");
    }
    doubts.push(CAVEATS.to_owned());
    Ok(StartingStudy {
        text: draft.text().map_err(Failure::new)?,
        inputs: names.iter().map(ToString::to_string).collect(),
        quality: Named::new(outputs, draft.outputs.iter().map(|own| own.1.quality())),
        doubts,
        candidates: is_listed.then(|| Named::new(&names, columns)),
    })
}

/// And whether the data's rows must stand in for a grid.
fn doubts_about_inputs(inputs: &[Input<'_>], data: &Data) -> (Vec<String>, bool) {
    let tied = inputs::dependences(inputs, &data.x).relations.into_iter().map(|dependence| {
        format!("the inputs depend on each other: {dependence} in every row, and a grid would have combinations that break that")
    });
    let varying = inputs.iter().filter(|input| input.varies()).count();
    let crowded = (varying > MOST_ON_A_GRID)
        .then(|| "a grid over so many inputs would be all corners".to_owned());
    let reasons = Vec::from_iter(tied.chain(crowded)).join("; ");
    let of_one = |input: &Input<'_>| {
        let doubt = match (input.varies(), input.spans_decades(), input.is_logarithmic()) {
            (false, ..) => {
                "never varies, so the data say nothing of it. Its `lengthscale` is a placeholder that lets nothing carry over to other values"
            }
            (_, true, false) => {
                "spans decades but reaches 0, which has no logarithm. Replace 0 by a value too small to matter, and run `init` again for `scale = \"log\"`"
            }
            (_, _, true) if input.is_whole() => {
                "spans decades, so its grid is logarithmic, and not of whole numbers. If it is a count, list the settings in `candidates`"
            }
            _ if input.is_whole() && reasons.is_empty() && !input.has_whole_grid(varying) => {
                "has whole numbers, but no grid of those reaches both ends. If it is a count, list the settings in `candidates`"
            }
            _ => return None,
        };
        Some(format!("the input `{}` {doubt}", input.name))
    };
    let listed = (!reasons.is_empty()).then(|| {
        format!(
            "{reasons}. So the rows of the data are the `candidates`. To add a setting, give it a row without a result, \
             or list all that you would run in a file of their own"
        )
    });
    (listed.into_iter().chain(inputs.iter().filter_map(of_one)).collect(), !reasons.is_empty())
}

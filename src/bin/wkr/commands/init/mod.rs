//! `wkr init`.

mod fit;
mod template;

use crate::console::{self, Console};
use crate::failure::{Result, Within, refuse};
use crate::files::data::Data;
use crate::files::sheet::Sheet;
use crate::{Outcome, args};

const STUDY: &str = "study.toml";
/// Columns of these names count the rows, and are no inputs.
const COUNTERS: [&str; 10] =
    ["", "#", "id", "no", "no.", "index", "run", "trial", "experiment", "unnamed: 0"];

pub fn run(console: &mut Console, args: &args::Init) -> Result<Outcome> {
    if let Some(path) = console.out().map(|folder| folder.join(STUDY)).filter(|path| path.exists())
    {
        refuse!(
            "{} exists, and a study is never overwritten; choose another --out",
            path.display()
        );
    }
    let (text, file) = (console.read(&args.data)?, args.data.display());
    let [given, outputs] = [&args.input, &args.output]
        .map(|names| names.iter().map(String::as_str).collect::<Vec<_>>());
    let sheet = Sheet::new(&text, &[&given[..], &outputs].concat()).within(&file)?;
    let inputs = if given.is_empty() {
        other_columns(console, &sheet, &outputs).within(&file)?
    } else {
        given
    };
    let data =
        Data::from_sheet(console, &args.data, &sheet, &inputs, &outputs, args.numbers.decimal)?;

    let mut fits = Vec::new();
    for (index, name) in outputs.iter().enumerate() {
        let (x, y) = data.measured(index)?;
        fits.push(
            fit::output(&x, &y, args.kernel).within(format_args!("{file}: column `{name}`"))?,
        );
    }
    let study = template::study(&inputs, &data.x, &outputs, &fits, args.kernel)?;
    console::print(|sink| sink.write_all(study.as_bytes()))?;
    console.save_text(STUDY, || Ok(study))?;
    for (name, doubt) in
        outputs.iter().zip(&fits).filter_map(|(name, fit)| Some((name, fit.doubt_about_noise()?)))
    {
        console.warn(format!("column `{name}`: {doubt}"));
    }
    console.warn("values that were fitted to these data void the guarantee on these same data");
    console.warn(
        "data bound the RKHS norm only from below, so `norm_bound` is a guess until you justify it",
    );
    console.warn("`safe_action` is only the first row of the data; replace it with a setting that you know to be safe");
    Ok(Outcome::Done)
}

/// The columns of numbers that are neither outputs nor row counters.
fn other_columns<'a>(
    console: &mut Console,
    sheet: &'a Sheet<'_>,
    outputs: &[&str],
) -> Result<Vec<&'a str>> {
    let taken = sheet.positions(outputs)?;
    let (mut inputs, census) = (Vec::new(), sheet.census());
    if census.iter().all(|&counts| counts == (0, 0)) {
        refuse!("there are no rows below the header");
    }
    for (_, (name, (numbers, words))) in
        sheet.header.iter().zip(census).enumerate().filter(|(index, _)| !taken.contains(index))
    {
        // A few words among numbers are typos, which reading the column will point out.
        if numbers > words && !COUNTERS.contains(&name.to_lowercase().as_str()) {
            inputs.push(name.as_str());
        } else if !name.is_empty() {
            console.warn(format!("the column `{name}` is left out, as text or a row counter; choose the inputs yourself with --input"));
        }
    }
    if inputs.is_empty() {
        refuse!("there is no other column of numbers to serve as an input; name one with --input");
    }
    Ok(inputs)
}

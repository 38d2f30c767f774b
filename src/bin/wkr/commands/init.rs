//! `wkr init`: fits a starting study to a table of data, and prints it with its reasons for doubt.

use crate::args;
use crate::console::{Console, Outcome, print, tell, warn};
use crate::failure::Result;
use crate::out_folder::Files;

const STUDY: &str = "study.toml";

pub fn run(console: &mut Console, args: &args::Init) -> Result<Outcome> {
    refuse_to_overwrite(console)?;
    console.reserve(Files::of("init").writing(&[STUDY]))?;
    let inputs: Vec<&str> = args.input.iter().map(String::as_str).collect();
    let outputs: Vec<&str> = args.output.iter().map(String::as_str).collect();
    let study =
        wiener_kernel::study::init(&args.data, &inputs, &outputs, args.kernel, &mut console.log)?;
    print(|sink| sink.write_all(study.text.as_bytes()))?;

    // The last doubt is the one that goes for any fitted study. It closes the output.
    let mut doubts_of_these_data = study.doubts.iter();
    let general_doubt = doubts_of_these_data.next_back();
    for doubt in doubts_of_these_data {
        warn(doubt);
    }
    // Only the study goes to standard output. `tell` and `warn` write to standard error.
    tell(format!("inputs: `{}`", study.inputs.join("`, `")));
    for (name, quality) in outputs.iter().zip(study.quality.values()) {
        tell(format!("column `{name}`, {quality}"));
    }
    console.save_text(STUDY, || Ok(study.text.clone()))?;
    if let Some(doubt) = general_doubt {
        warn(doubt);
    }
    Ok(Outcome::Done)
}

/// Other commands replace the unchanged files of their last run, but a study may be in use.
fn refuse_to_overwrite(console: &Console) -> Result<()> {
    let Some(folder) = console.out() else { return Ok(()) };
    let path = folder.join(STUDY);
    if path.exists() {
        let reason = "exists, and a study is never overwritten; choose another --out";
        return Err(format!("{} {reason}", path.display()).into());
    }
    Ok(())
}

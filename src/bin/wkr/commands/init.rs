//! `wkr init`.

use crate::args;
use crate::console::{Console, Outcome, print, tell, warn};
use crate::failure::Result;
use crate::out_folder::Files;

const STUDY: &str = "study.toml";

pub fn run(console: &mut Console, args: &args::Init) -> Result<Outcome> {
    if let Some(path) = console.out().map(|folder| folder.join(STUDY)).filter(|path| path.exists())
    {
        let reason = "exists, and a study is never overwritten; choose another --out";
        return Err(format!("{} {reason}", path.display()).into());
    }
    console.reserve(Files::of("init").writing(&[STUDY]))?;
    let [inputs, outputs] = [&args.input, &args.output]
        .map(|names| names.iter().map(String::as_str).collect::<Vec<_>>());
    let study =
        wiener_kernel::study::init(&args.data, &inputs, &outputs, args.kernel, &mut console.log)?;
    print(|sink| sink.write_all(study.text.as_bytes()))?;
    let (of_the_data, caveats) = study.doubts.split_at(study.doubts.len().saturating_sub(1));
    of_the_data.iter().for_each(warn);
    tell(format!("inputs: `{}`", study.inputs.join("`, `")));
    for (name, quality) in outputs.iter().zip(study.quality.values()) {
        tell(format!("column `{name}`, {quality}"));
    }
    console.save_text(STUDY, || Ok(study.text.clone()))?;
    caveats.iter().for_each(warn);
    Ok(Outcome::Done)
}

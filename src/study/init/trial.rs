//! Tries a starting study on its own data, exactly as it is written.
//!
//! So the user hears now what `predict` would warn of later. And the figures of quality become those
//! of the written model, whose numbers are rounded and whose noise may have been raised.
//!
//! The `Draft` is the study that `wkr init` is about to write. An output's *quality* says how well
//! its model predicts the readings at each input from all the others.

use std::path::Path;

use super::template::Draft;
use crate::lab::evidence::{Measured, copies};
use crate::lab::fitting::Quality;
use crate::study::data::{ColumnNames, Data, Source};
use crate::study::failure::Result;
use crate::study::loaded::Study;
use crate::study::log::Log;

/// Updates the quality of the draft's outputs, and returns what `predict` says beyond the warnings that
/// the `log` already has. `table` is the text of the `source`.
pub fn run(
    draft: &mut Draft<'_>,
    source: Source<'_>,
    table: &str,
    names: ColumnNames<'_>,
    log: &Log,
) -> Vec<String> {
    let mut trial_log = log.silent();
    let outcome = Data::parse(&mut trial_log, source, table, names, &draft.selection)
        .and_then(|data| try_on(draft, &data, &mut trial_log));

    let new_warnings =
        trial_log.warnings().iter().filter(|warning| !log.warnings().contains(warning));
    let mut messages = Vec::from_iter(new_warnings.map(ToString::to_string));
    if let Err(failure) = outcome {
        messages.push(failure.to_string());
    }
    let as_doubt = |message| format!("with this study and these data, `predict` says: {message}");
    messages.into_iter().map(as_doubt).collect()
}

fn try_on(draft: &mut Draft<'_>, data: &Data, log: &mut Log) -> Result<()> {
    let candidates = draft.candidates.listed().map(|lists| Source::Lists("candidates", lists));
    // The study is no file yet, so its path is only a name. `None` keeps the study's own bound.
    let study = Study::parse(&draft.to_string(), Path::new("study"), None, candidates, log)?;
    // Only the warnings are wanted, so there are no points to predict at.
    study.predict(data, &data.x.empty_like(), log)?;

    let models = Vec::from_iter(study.outputs().iter().map(|output| output.model()));
    // As in `predict`, readings that agree too well to be independent are left out.
    let copied_rows = copies(&models, &data.x, &data.readings, study.delta())?;
    for (index, output) in draft.outputs.iter_mut().enumerate() {
        let Measured { x, y, .. } =
            Measured::of(&data.x, &data.readings[index], &copied_rows[index]);
        output.fitted.quality = Quality::new(models[index], study.delta(), &x, &y)?;
    }
    Ok(())
}

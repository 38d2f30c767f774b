//! A starting study, as it is written, tried on its own data.

use std::path::Path;

use super::template::Draft;
use crate::lab::evidence::{Measured, copies};
use crate::lab::fitting::Quality;
use crate::study::data::{Data, Source};
use crate::study::failure::{Failure, Result};
use crate::study::loaded::Study;
use crate::study::log::Log;

impl Draft<'_> {
    /// The `log` hears what `predict` says. Each output's quality becomes that of the written model.
    pub fn try_on(
        &mut self,
        data: &Data,
        listed: Option<&[Vec<f64>]>,
        log: &mut Log,
    ) -> Result<()> {
        let (text, listed) = (
            self.text().map_err(Failure::new)?,
            listed.map(|own| Source::Lists("candidates", own)),
        );
        let study = Study::parse(&text, Path::new("study"), None, listed, log)?;
        study.predict(data, &data.x.empty_like(), log)?;
        let models = Vec::from_iter(study.outputs().iter().map(|output| output.model()));
        let copies = copies(&models, &data.x, &data.readings, study.delta())?;
        for (output, (_, fit)) in self.outputs.iter_mut().enumerate() {
            let Measured { x, y, .. } =
                Measured::of(&data.x, &data.readings[output], &copies[output]);
            fit.fitted.quality = Quality::new(models[output], study.delta(), &x, &y)?;
        }
        Ok(())
    }
}

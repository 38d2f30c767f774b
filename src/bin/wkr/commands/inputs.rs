//! Reading the study and its data, as both `predict` and `suggest` do.

use wiener_kernel::study::{Data, GivenBound, Source, Study};

use crate::args;
use crate::console::Console;
use crate::failure::Result;

pub fn read(console: &mut Console, inputs: &args::Inputs) -> Result<(Study, Data)> {
    let log = &mut console.log;
    // A bound on the command line takes the place of the study's.
    let bound = match &inputs.bound {
        Some(name) => Some(GivenBound::named(name, log)?),
        None => None,
    };
    let study = Study::read(&inputs.study, bound, log)?;
    let data = study.read_data(Source::File(&inputs.data), log)?;
    Ok((study, data))
}

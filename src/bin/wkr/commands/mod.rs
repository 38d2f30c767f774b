//! One module for each command. `given` and `inputs` read what several commands are given.

pub mod audit;
pub mod bounds;
pub mod check;
pub mod diff;
mod given;
pub mod init;
mod inputs;
pub mod predict;
pub mod reproduce;
pub mod suggest;

use clap::CommandFactory;

use crate::console::{Outcome, print};
use crate::failure::Result;

/// `wkr completions`.
pub fn completions(shell: clap_complete::Shell) -> Result<Outcome> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut crate::args::Args::command(), "wkr", &mut script);
    print(|sink| sink.write_all(&script))?;
    Ok(Outcome::Done)
}

//! The command line `wkr`. It reads the arguments, calls `wiener_kernel::study`, and shows the result
//! as tables and plots.

mod args;
mod commands;
mod console;
mod failure;
mod interrupt;
mod out_folder;
mod plot;
mod progress;
mod table;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};
use console::{Console, Outcome};
use failure::{Result, Within};

/// The exit status when a check fails, or the data refute the model.
const CHECK_FAILED: u8 = 1;
/// The exit status for bad input. clap uses the same for bad arguments.
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let args = Args::parse();
    progress::start();
    let outcome = run(args);
    progress::finish();
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(CHECK_FAILED),
        Err(failure) => {
            console::tell(format!("error: {failure}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn run(args: Args) -> Result<Outcome> {
    start_threads(args.threads)?;
    let console = &mut Console::new(args.format, args.out, args.command.decimal())?;
    match args.command {
        Command::Check(args) => commands::check::run(console, &args),
        Command::Reproduce(args) => commands::reproduce::run(console, &args),
        Command::Predict(args) => commands::predict::run(console, &args),
        Command::Audit(args) => commands::audit::run(console, &args),
        Command::Merge(args) => commands::audit::merge(console, &args),
        Command::Diff(args) => commands::diff::run(console, &args),
        Command::Suggest(args) => commands::suggest::run(console, &args),
        Command::Init(args) => commands::init::run(console, &args),
        Command::Bounds => commands::bounds::run(console),
        Command::Completions { shell } => commands::completions(shell),
    }
}

/// Without a `count`, there is one thread for each core.
fn start_threads(count: Option<u16>) -> Result<()> {
    let mut pool = rayon::ThreadPoolBuilder::new().use_current_thread();
    if let Some(count) = count {
        pool = pool.num_threads(count.into());
    }
    pool.build_global().within("--threads")
}

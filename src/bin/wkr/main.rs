//! The command line: arguments, tables and plots.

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

fn main() -> ExitCode {
    let args = Args::parse();
    progress::start();
    let outcome = run(args);
    progress::finish();
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(1),
        Err(failure) => {
            console::tell(format!("error: {failure}"));
            ExitCode::from(2)
        }
    }
}

fn run(args: Args) -> Result<Outcome> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from));
    threads.use_current_thread().build_global().within("--threads")?;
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

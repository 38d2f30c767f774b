//! The commands of `wkr`, and the flags that all of them take. Each command's own flags are in the
//! files beside this one.
//!
//! The comment on a field or a command is its text in `--help`.

mod check;
mod choices;
mod data;
mod simulations;

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use wiener_kernel::study::Mark;

pub use check::{Check, Claim, Code};
pub use data::{Init, Inputs, Predict, Suggest};
pub use simulations::{Audit, Diff, Merge, Reproduce};

/// Error bounds for kernel regression, audits of their coverage, and safe Bayesian optimization.
#[derive(Parser)]
#[command(
    name = "wkr",
    version,
    after_help = "Exit status: 0 done, 1 a check failed or the data refute the model, 2 bad input."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// How results are printed [default: table; json for a shard]
    #[arg(long, global = true, value_enum, help_heading = "Common options")]
    pub format: Option<Format>,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(
        long,
        global = true,
        value_name = "N",
        value_parser = clap::value_parser!(u16).range(1..=1024),
        help_heading = "Common options"
    )]
    pub threads: Option<u16>,
    /// Also write the data and the pictures into this folder
    #[arg(long, global = true, value_name = "DIR", help_heading = "Common options")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Refute a bound or back it with a theorem; it is a formula, a file, a name or a program
    Check(Check),
    /// Run the paper's Monte Carlo experiment
    Reproduce(Reproduce),
    /// Put intervals on your data
    Predict(Predict),
    /// Ask for the next safe experiment
    Suggest(Suggest),
    /// Print a starting study for your data, as TOML
    Init(Init),
    /// Test whether bounds cover with probability 1 − δ
    Audit(Audit),
    /// Join the shards of an audit
    Merge(Merge),
    /// Compare two saved audits or reproductions
    Diff(Diff),
    /// List the bounds and their guarantees
    Bounds,
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The value of `--decimal`, if the command takes that flag and it is given.
    pub fn decimal(&self) -> Option<Mark> {
        match self {
            Self::Predict(predict) => predict.inputs.numbers.decimal,
            Self::Suggest(suggest) => suggest.inputs.numbers.decimal,
            Self::Init(init) => init.numbers.decimal,
            Self::Audit(audit) => audit.numbers.decimal,
            _ => None,
        }
    }
}

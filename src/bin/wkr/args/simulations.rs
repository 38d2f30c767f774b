//! The flags of the commands that simulate, `reproduce` and `audit`, and of those that read their
//! saved results, `merge` and `diff`.
//!
//! The comment on a field is its text in `--help`.
//!
//! `Claim` and `Code` are the flags for a user's program that runs as one of the bounds. A *shard* is
//! one part of an audit's trials. Numbers have `allow_negative_numbers`, so that -1 is refused as a
//! bad value and not as an unknown flag.

use std::path::PathBuf;

use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::Preset;

use super::check::{Claim, Code};
use super::choices;
use super::data::Numbers;

#[derive(clap::Args)]
pub struct Reproduce {
    /// Which reading of the paper's constants to use
    #[arg(long, default_value = "paper", value_parser = choices::preset())]
    pub preset: Preset,
    /// Monte Carlo runs
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true)]
    pub runs: usize,
    /// Steps of each run
    #[arg(long, value_name = "N", default_value_t = 100, allow_negative_numbers = true)]
    pub steps: usize,
    /// The seed of the noise
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub seed: u64,
    /// The bounds to compare: names from `wkr bounds`, or bound files
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "wiener,abbasi-yadkori,fiedler"
    )]
    pub bounds: Vec<String>,
    /// How the next action is chosen among the certified ones
    #[arg(long, default_value = "safe-ucb", value_parser = choices::strategy())]
    pub strategy: Strategy,
    /// How far the cubic may be from a function of norm B; 0.09 is enough for B = 3
    #[arg(long, value_name = "EPSILON", default_value_t = 0.0, allow_negative_numbers = true)]
    pub allowance: f64,
    /// Add a curve whose every assumption is true: `mixture` with `safe-greedy` and the allowance 0.09
    #[arg(long)]
    pub guaranteed: bool,
    #[command(flatten, next_help_heading = "Running code")]
    pub claim: Claim,
    #[command(flatten)]
    pub code: Code,
}

#[derive(clap::Args)]
pub struct Audit {
    /// An audit, a TOML file [default: the built-in suite]
    pub audit: Option<PathBuf>,
    /// The bounds, names or files, in place of the file's
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub bounds: Vec<String>,
    /// Run the audit for each of these values, as in delta=0.1,0.01; repeat it for several keys
    #[arg(long, value_name = "KEY=A,B")]
    pub sweep: Vec<String>,
    /// Trials, in place of the file's
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub trials: Option<u64>,
    /// The seed, in place of the file's
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// Run part I of N, counting from 1, for `wkr merge`
    #[arg(long, value_name = "I/N", value_parser = parse_shard, conflicts_with = "replay")]
    pub shard: Option<(u64, u64)>,
    /// Show the data and the misses of one trial, counting from 0
    #[arg(long, value_name = "TRIAL", allow_negative_numbers = true)]
    pub replay: Option<u64>,
    /// Exit with status 1 on any verdict but `holds`
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub numbers: Numbers,
    #[command(flatten, next_help_heading = "Running code")]
    pub claim: Claim,
    #[command(flatten)]
    pub code: Code,
}

/// The I and the N of "I/N".
fn parse_shard(text: &str) -> Result<(u64, u64), &'static str> {
    const ADVICE: &str = "write it as I/N, such as 2/8";
    let (index, count) = text.split_once('/').ok_or(ADVICE)?;
    let index = index.parse().or(Err(ADVICE))?;
    let count = count.parse().or(Err(ADVICE))?;
    Ok((index, count))
}

#[derive(clap::Args)]
pub struct Merge {
    /// Every shard of one audit, in any order
    #[arg(required = true, value_name = "SHARD")]
    pub shards: Vec<PathBuf>,
    /// Exit with status 1 on any verdict but `holds`
    #[arg(long)]
    pub strict: bool,
}

#[derive(clap::Args)]
pub struct Diff {
    /// A result saved as JSON before the change
    pub old: PathBuf,
    /// The same after it
    pub new: PathBuf,
}

//! The commands and their flags.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, ValueEnum};
use serde::de::DeserializeOwned;
use wiener_kernel::bound::{Coverage, NoiseClass, Sampling};
use wiener_kernel::check::code;
use wiener_kernel::formula::Sides;
use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::Preset;
use wiener_kernel::study::{KernelType, Mark, Program};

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
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Common options")]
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
    pub fn decimal(&self) -> Option<Mark> {
        match self {
            Self::Predict(Predict { inputs, .. }) | Self::Suggest(Suggest { inputs }) => {
                inputs.numbers.decimal
            }
            Self::Init(Init { numbers, .. }) | Self::Audit(Audit { numbers, .. }) => {
                numbers.decimal
            }
            _ => None,
        }
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
Example: wkr check \"b + 2*sd_wk\" --coverage one-point --sampling fixed --noise gaussian

The interval is μ ± BOUND. A part of the claim that is not stated takes each of its values in turn.
Symbols: B R lambda delta L D N log_det gamma k_xx k_max sd_gp sd_wk q_norm b pi
Functions: + - * / ^ sqrt ln exp abs min max z")]
pub struct Check {
    /// A formula for the half-width, a bound file or a name from `wkr bounds` [default: all names]
    #[arg(allow_hyphen_values = true, conflicts_with = "program")]
    pub bound: Option<String>,
    #[command(flatten)]
    pub claim: Claim,
    /// Make the claim at this ridge only, such as R^2
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub ridge: Option<String>,
    /// Make the claim only where this holds, such as "R <= 1"; repeat it for several
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    pub assume: Vec<String>,
    /// With `one`, each end is claimed to hold with 1 − δ by itself [default: two]
    #[arg(long, value_parser = one_of::<Sides>(&["one", "two"]))]
    pub sides: Option<Sides>,
    /// Let the truth be this far from a function of norm B, and widen the bound for that
    #[arg(long, value_name = "EPSILON", default_value_t = 0.0, allow_negative_numbers = true)]
    pub allowance: f64,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub seed: u64,
    /// Search so many times as long
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    pub effort: u64,
    /// Exit with status 1 on an open claim too
    #[arg(long)]
    pub strict: bool,
    /// Exit with status 1 unless the claim is proved, which takes a typed formula
    #[arg(long)]
    pub prove: bool,
    /// Call the program so many times at most
    #[arg(
        long,
        value_name = "N",
        requires = "program",
        allow_negative_numbers = true,
        help_heading = "Running code"
    )]
    pub calls: Option<u64>,
    #[command(flatten)]
    pub code: Code,
}

#[derive(clap::Args)]
pub struct Claim {
    /// Where the intervals are claimed to hold together
    #[arg(long, value_parser = one_of::<Coverage>(&["one-point", "all-candidates", "all-candidates-all-times", "all-points", "all-times"]))]
    pub coverage: Option<Coverage>,
    /// How the inputs may be chosen
    #[arg(long, value_parser = one_of::<Sampling>(&["fixed", "adaptive"]))]
    pub sampling: Option<Sampling>,
    /// Which noise is allowed
    #[arg(long, value_parser = one_of::<NoiseClass>(&["gaussian", "bounded", "sub-gaussian", "finite-variance"]))]
    pub noise: Option<NoiseClass>,
}

#[derive(clap::Args)]
pub struct Code {
    /// The kernels that the program takes [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "program", help_heading = "Running code", value_parser = one_of::<code::KernelType>(&["squared-exponential", "matern-1/2", "matern-3/2", "matern-5/2", "linear"]))]
    pub kernels: Option<Vec<code::KernelType>>,
    /// What results and figures call the program
    #[arg(long, requires = "program", help_heading = "Running code")]
    pub name: Option<String>,
    /// How long the program may take for one answer
    #[arg(long, value_name = "SECONDS", default_value_t = Program::TIME_LIMIT, allow_negative_numbers = true, help_heading = "Running code")]
    pub time_limit: f64,
    /// Run this program as a bound; it comes last, and takes the rest as its arguments
    #[arg(long, value_name = "COMMAND", num_args = 1.., allow_hyphen_values = true, help_heading = "Running code")]
    pub program: Vec<OsString>,
}

#[derive(clap::Args)]
pub struct Reproduce {
    /// Which reading of the paper's constants to use
    #[arg(long, default_value = "paper", value_parser = one_of::<Preset>(&["paper", "as-printed", "authors-code"]))]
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
    #[arg(long, default_value = "safe-ucb", value_parser = one_of::<Strategy>(&["safe-ucb", "safe-greedy", "safeopt"]))]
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

/// Flags take the names that files do.
fn one_of<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    let value =
        |&name| PossibleValue::new(name).aliases((name == "one-point").then_some("pointwise"));
    PossibleValuesParser::new(names.iter().map(value))
        .try_map(|name| serde_json::from_value(name.into()))
}

/// A study and its data.
#[derive(clap::Args)]
pub struct Inputs {
    /// The study, a TOML file
    pub study: PathBuf,
    /// The measurements, a CSV file with a header
    pub data: PathBuf,
    /// Use this bound, a name or a file, in place of the study's
    #[arg(long, value_name = "NAME")]
    pub bound: Option<String>,
    #[command(flatten)]
    pub numbers: Numbers,
}

#[derive(clap::Args)]
pub struct Numbers {
    /// The decimal mark of CSV files, where numbers such as 1,234 leave it open
    #[arg(long, value_name = "MARK", value_parser = one_of::<Mark>(&["point", "comma"]))]
    pub decimal: Option<Mark>,
}

#[derive(clap::Args)]
pub struct Predict {
    #[command(flatten)]
    pub inputs: Inputs,
    /// A CSV file of points to predict at [default: the study's candidates]
    #[arg(long, value_name = "POINTS")]
    pub at: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Suggest {
    #[command(flatten)]
    pub inputs: Inputs,
}

#[derive(clap::Args)]
pub struct Init {
    /// The measurements, a CSV file with a header
    pub data: PathBuf,
    /// A column that was measured; repeat it for several
    #[arg(long, value_name = "NAME", required = true)]
    pub output: Vec<String>,
    /// A column that was set; repeat it for several [default: all other columns of numbers]
    #[arg(long, value_name = "NAME")]
    pub input: Vec<String>,
    /// The kernel to fit
    #[arg(long, value_name = "TYPE", default_value = "matern-5/2", value_parser = one_of::<KernelType>(&["squared-exponential", "matern-1/2", "matern-3/2", "matern-5/2"]))]
    pub kernel: KernelType,
    #[command(flatten)]
    pub numbers: Numbers,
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
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "replay")]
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

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let parts =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parts.ok_or("write it as I/N, such as 2/8")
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

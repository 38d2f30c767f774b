//! The flags of the commands that work on a user's measurements: `predict`, `suggest` and `init`.
//!
//! The comment on a field is its text in `--help`.

use std::path::PathBuf;

use wiener_kernel::study::{KernelType, Mark};

use super::choices;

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
    #[arg(
        long,
        value_name = "TYPE",
        default_value = "matern-5/2",
        value_parser = choices::kernel_to_fit()
    )]
    pub kernel: KernelType,
    #[command(flatten)]
    pub numbers: Numbers,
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

// How the numbers of a table are read.
#[derive(clap::Args)]
pub struct Numbers {
    /// The decimal mark of CSV files, where numbers such as 1,234 leave it open
    #[arg(long, value_name = "MARK", value_parser = choices::decimal_mark())]
    pub decimal: Option<Mark>,
}

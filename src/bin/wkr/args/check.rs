//! The flags of `check`. `audit` and `reproduce` share those of a claim and of running code.
//!
//! The comment on a field is its text in `--help`.
//!
//! *Running code* is a user's program that answers with intervals, in place of a bound. Numbers have
//! `allow_negative_numbers`, so that -1 is refused as a bad value and not as an unknown flag.

use std::ffi::OsString;

use wiener_kernel::bound::{Coverage, NoiseClass, Sampling};
use wiener_kernel::check::code;
use wiener_kernel::formula::Sides;
use wiener_kernel::study::{Checks, GivenBound, Program};

use super::choices;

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
    #[arg(long, value_parser = choices::sides())]
    pub sides: Option<Sides>,
    /// Let the truth be this far from a function of norm B, and widen the bound for that
    #[arg(
        long,
        value_name = "EPSILON",
        default_value_t = Checks::default().allowance,
        allow_negative_numbers = true
    )]
    pub allowance: f64,
    /// The seed of the search
    #[arg(
        long,
        value_name = "N",
        default_value_t = Checks::default().seed,
        allow_negative_numbers = true
    )]
    pub seed: u64,
    /// Search so many times as long
    #[arg(
        long,
        value_name = "N",
        default_value_t = Checks::default().effort,
        allow_negative_numbers = true
    )]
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

impl Check {
    /// What these flags ask the library for. The `bound` is the one that they name.
    pub fn request(&self, bound: Option<GivenBound>) -> Checks {
        let mut request = Checks::default();
        request.bound = bound;
        request.coverage = self.claim.coverage;
        request.sampling = self.claim.sampling;
        request.noise = self.claim.noise;
        request.ridge = self.ridge.clone();
        request.assume = self.assume.clone();
        request.sides = self.sides;
        request.allowance = self.allowance;
        request.seed = self.seed;
        request.effort = self.effort;
        request.strict = self.strict;
        request.prove = self.prove;
        // These two are for a program alone.
        if self.code.is_given() {
            request.kernels = self.code.kernels.clone();
            request.calls = self.calls;
        }
        request
    }
}

// The three parts of a claim about a bound.
#[derive(clap::Args)]
pub struct Claim {
    /// Where the intervals are claimed to hold together
    #[arg(long, value_parser = choices::coverage())]
    pub coverage: Option<Coverage>,
    /// How the inputs may be chosen
    #[arg(long, value_parser = choices::sampling())]
    pub sampling: Option<Sampling>,
    /// Which noise is allowed
    #[arg(long, value_parser = choices::noise())]
    pub noise: Option<NoiseClass>,
}

// A program that runs in place of a bound.
#[derive(clap::Args)]
pub struct Code {
    /// The kernels that the program takes [default: all]
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        requires = "program",
        help_heading = "Running code",
        value_parser = choices::kernel_of_code()
    )]
    pub kernels: Option<Vec<code::KernelType>>,
    /// What results and figures call the program
    #[arg(long, requires = "program", help_heading = "Running code")]
    pub name: Option<String>,
    /// How long the program may take for one answer
    #[arg(
        long,
        value_name = "SECONDS",
        default_value_t = Program::TIME_LIMIT,
        allow_negative_numbers = true,
        help_heading = "Running code"
    )]
    pub time_limit: f64,
    /// Run this program as a bound; it comes last, and takes the rest as its arguments
    #[arg(
        long,
        value_name = "COMMAND",
        num_args = 1..,
        allow_hyphen_values = true,
        help_heading = "Running code"
    )]
    pub program: Vec<OsString>,
}

impl Code {
    /// Whether there is a `--program`.
    pub fn is_given(&self) -> bool {
        !self.program.is_empty()
    }
}

//! `wkr reproduce`: the experiment of the paper's Section V, with its three figures.

mod figures;
mod summary;

use wiener_kernel::study::{GivenBound, Reproduce};

use super::given::with_bounds;
use crate::args;
use crate::console::{Console, Outcome};
use crate::failure::Result;
use crate::out_folder::Files;

const FILES: [&str; 7] = [
    "reproduction.json",
    "reproduction.csv",
    "curves.csv",
    "regret.svg",
    "beta.svg",
    "learning.csv",
    "learning.svg",
];

pub fn run(console: &mut Console, args: &args::Reproduce) -> Result<Outcome> {
    // `with_bounds` reads the named bounds, and keeps any `--program` running during the `work`.
    let work = |console: &mut Console, bounds| reproduce(console, &request(args, bounds));
    with_bounds(console, &args.bounds, (&args.claim, &args.code), work)
}

fn request(args: &args::Reproduce, bounds: Vec<GivenBound>) -> Reproduce {
    let mut request = Reproduce::default();
    request.bounds = bounds;
    request.preset = args.preset;
    request.runs = args.runs;
    request.steps = args.steps;
    request.seed = args.seed;
    request.strategy = args.strategy;
    request.allowance = args.allowance;
    request.guaranteed = args.guaranteed;
    request
}

fn reproduce(console: &mut Console, request: &Reproduce) -> Result<Outcome> {
    // This refuses, before the work, if anything in the folder of `--out` is in the way.
    console.reserve(Files::of("reproduce").writing(&FILES))?;
    let report = request.run(&mut console.log)?;
    console.report(&summary::of(request, &report))?;
    if console.out().is_some() {
        figures::save(console, request, &report.results)?;
    }
    Ok(Outcome::of(report.passed))
}

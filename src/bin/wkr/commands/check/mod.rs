//! `wkr check`.

mod counterexample;
mod grid;
mod pictures;
mod program;
mod report;

use wiener_kernel::study::{Checks, GivenBound};

use crate::console::{Console, Outcome};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::{args, interrupt};
pub(super) use grid::parts;

pub fn run(console: &mut Console, args: &args::Check) -> Result<Outcome> {
    let mut request = Checks::default();
    let typed = |given: &String| GivenBound::typed(given, "formula", &mut console.log);
    request.bound = args.bound.as_ref().map(typed).transpose()?;
    (request.coverage, request.sampling, request.noise) =
        (args.claim.coverage, args.claim.sampling, args.claim.noise);
    (request.ridge, request.allowance) = (args.ridge.clone(), args.allowance);
    (request.assume, request.sides) = (args.assume.clone(), args.sides);
    (request.seed, request.effort) = (args.seed, args.effort);
    (request.strict, request.prove) = (args.strict, args.prove);
    let is_code = !args.code.program.is_empty();
    let files = Files::of("check")
        .writing(&["check.json", "check.csv"])
        .writing_if(is_code, &[program::CALL])
        .writing_if(!is_code, &["check.svg"])
        .writing_if(!is_code, &counterexample::files());
    console.reserve(files)?;
    if is_code {
        (request.kernels, request.calls) = (args.code.kernels.clone(), args.calls);
        return interrupt::put_off(|| program::run(console, args, &request))?;
    }
    let mut report = request.run(&mut console.log)?;

    let refuted = report
        .checked
        .iter()
        .find_map(|known| Some((known, known.outcome.counterexample.as_ref()?)));
    let outcome = Outcome::of(report.passed());
    let refuted = refuted.filter(|_| console.out().is_some());
    let example = refuted.map(|(known, _)| known.example());
    let saved = refuted.zip(example.as_ref()).map(|((known, found), example)| {
        let file = report.formula.clone().map(|file| file.with_claim(known.claim).two_sided());
        counterexample::save(console, &known.outcome.bound, file, found, example)
    });
    let saved = saved.transpose()?;
    report.trial = saved.as_ref().map(|saved| saved.clone().map(drop));
    report::print(console, args, &report, saved)?;
    pictures::save(console, &report, args.bound.is_some(), example.and_then(|found| found.ok()))?;
    Ok(outcome)
}

//! `wkr check`: refutes the claims about a bound, backs them with a theorem, or leaves them open.
//!
//! The library does the checking. Here, `report.rs` prints the result, `pictures.rs` draws it, and
//! `counterexample.rs` saves data on which a refuted bound misses. `program.rs` does all that for a
//! program in place of a bound.

mod counterexample;
mod csv;
mod grid;
mod one_claim;
mod pictures;
mod program;
mod report;
mod wording;

use wiener_kernel::study::{Checks, GivenBound};

use crate::console::{Console, Outcome};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::{args, interrupt};
use counterexample::Trial;
use wording::TYPED_FORMULA;
pub(super) use wording::parts;

pub fn run(console: &mut Console, args: &args::Check) -> Result<Outcome> {
    let bound = match &args.bound {
        Some(text) => Some(GivenBound::typed(text, TYPED_FORMULA, &mut console.log)?),
        None => None,
    };
    let request = args.request(bound);
    // This refuses, before the work, if anything in the folder of `--out` is in the way.
    console.reserve(files(args))?;
    if args.code.is_given() {
        // Ctrl-C does not reach the user's program. So `put_off` delays our own end until `run`
        // has ended the program.
        interrupt::put_off(|| program::run(console, &args.code, &request))?
    } else {
        check_bounds(console, args, &request)
    }
}

/// What `--out` gets. The files of the other kind of check are named too, since an earlier run may
/// have left them.
fn files(args: &args::Check) -> Files {
    let is_program = args.code.is_given();
    Files::of("check")
        .writing(&["check.json", "check.csv"])
        .writing_if(is_program, &[program::CALL_FILE])
        .writing_if(!is_program, &[pictures::FILE])
        .writing_if(!is_program, &counterexample::files())
}

fn check_bounds(console: &mut Console, args: &args::Check, request: &Checks) -> Result<Outcome> {
    let mut result = request.run(&mut console.log)?;

    // A `Trial` is one draw of the readings on which a refuted bound misses. It takes work to find,
    // and only goes into files.
    let mut trial = None;
    if console.out().is_some() {
        trial = Trial::of_first_refuted(&result);
    }
    if let Some(trial) = &trial {
        trial.save(console)?;
        result.trial = Some(trial.status());
    }
    report::print(console, args, &result)?;
    pictures::save(console, args, &result, trial.as_ref().and_then(Trial::example))?;
    Ok(Outcome::of(result.passed()))
}

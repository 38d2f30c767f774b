//! The bounds that `audit` and `reproduce` are given: names or files, and perhaps one program.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::code::CodeBound;
use wiener_kernel::study::{GivenBound, Log, Program};

use crate::args::{Claim, Code};
use crate::console::{Console, Outcome};
use crate::failure::Result;
use crate::interrupt;

/// Does the `work` on the bounds of these `names`, followed by the program if there is one.
/// The program runs for as long as the work does.
pub fn with_bounds(
    console: &mut Console,
    names: &[String],
    (claim, code): (&Claim, &Code),
    work: impl FnOnce(&mut Console, Vec<GivenBound>) -> Result<Outcome>,
) -> Result<Outcome> {
    let mut bounds = Vec::new();
    for name in names {
        bounds.push(GivenBound::named(name.trim(), &mut console.log)?);
    }
    let claim = claim_of_program(claim, code)?;
    if !code.is_given() {
        return work(console, bounds);
    }
    // Ctrl-C does not reach the user's program. So `put_off` delays our own end until the `work` is
    // over. By then the `bounds` have been dropped, which ends the program.
    interrupt::put_off(|| {
        bounds.push(start_program(code, claim, &console.log)?);
        work(console, bounds)
    })?
}

/// A named bound has its own claim, so these flags can only be about a program.
fn claim_of_program(claim: &Claim, code: &Code) -> Result<Option<Guarantee>> {
    match (claim.coverage, claim.sampling, claim.noise) {
        (None, None, None) => Ok(None),
        (Some(coverage), Some(sampling), Some(noise)) if code.is_given() => {
            Ok(Some(Guarantee::new(coverage, sampling, noise)))
        }
        _ => Err(
            "--coverage, --sampling and --noise state the claim of a --program, so give all four"
                .into(),
        ),
    }
}

fn start_program(code: &Code, claim: Option<Guarantee>, log: &Log) -> Result<GivenBound> {
    let program = Program::start(&code.program, code.time_limit, log)?;
    let name = code.name.as_deref().unwrap_or("program");
    let mut bound = CodeBound::new(name, program);
    if let Some(kernels) = &code.kernels {
        bound = bound.with_kernels(kernels);
    }
    if let Some(claim) = claim {
        bound = bound.with_claim(claim);
    }
    Ok(bound.into())
}

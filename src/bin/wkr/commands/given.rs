//! The bounds that `audit` and `reproduce` are given, of which one may be a program.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::code::CodeBound;
use wiener_kernel::study::{GivenBound, Program};

use crate::args::{Claim, Code};
use crate::console::{Console, Outcome};
use crate::failure::Result;
use crate::interrupt;

/// Does the `work` on the bounds of these `names`, and after them the program. That ends with the work.
pub fn with_bounds(
    console: &mut Console,
    names: &[String],
    (claim, code): (&Claim, &Code),
    work: impl FnOnce(&mut Console, Vec<GivenBound>) -> Result<Outcome>,
) -> Result<Outcome> {
    let named = names.iter().map(|name| GivenBound::named(name.trim(), &mut console.log));
    let mut bounds = named.collect::<wiener_kernel::study::Result<Vec<_>>>()?;
    let claim = match (claim.coverage, claim.sampling, claim.noise) {
        (None, None, None) => None,
        (Some(coverage), Some(sampling), Some(noise)) if !code.program.is_empty() => {
            Some(Guarantee::new(coverage, sampling, noise))
        }
        _ => return Err(
            "--coverage, --sampling and --noise state the claim of a --program, so give all four"
                .into(),
        ),
    };
    if code.program.is_empty() {
        return work(console, bounds);
    }
    interrupt::put_off(|| {
        let program = Program::start(&code.program, code.time_limit, &console.log)?;
        let bound = CodeBound::new(code.name.as_deref().unwrap_or("program"), program);
        let bound = code.kernels.as_deref().into_iter().fold(bound, CodeBound::with_kernels);
        bounds.push(claim.into_iter().fold(bound, CodeBound::with_claim).into());
        work(console, bounds)
    })?
}

//! Whether the bound of a study can be trusted to do what it claims.
//!
//! Anyone can write a claim into a bound file. So `predict` and `suggest` put it to `check`, and call
//! their result guaranteed only if a known theorem backs it.

use super::given::GivenBound;
use crate::Error;
use crate::check::{Check, Standing};

/// What `check` says of a bound's claim.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Backing {
    /// The bound claims nothing, or is built in and has its derivation in the manual.
    NotNeeded,
    /// The bound was nowhere found narrower than a known theorem.
    Backed,
    /// There is neither such a theorem nor a counterexample.
    Open,
    /// There is a counterexample.
    Refuted,
    /// The check ended with this error.
    Failed(String),
}

impl Backing {
    /// Checks the claim. It is an error only if the caller has stopped the work.
    pub fn of(given: &GivenBound) -> crate::Result<Self> {
        if given.is_built_in() || given.bound.guarantee().is_none() {
            return Ok(Self::NotNeeded);
        }
        match standing_of(given) {
            Ok(Standing::Backed) => Ok(Self::Backed),
            Ok(Standing::Open) => Ok(Self::Open),
            Ok(Standing::Refuted) => Ok(Self::Refuted),
            Err(Error::Stopped) => Err(Error::Stopped),
            Err(error) => Ok(Self::Failed(error.to_string())),
        }
    }

    /// Whether this is evidence against the bound, and not only a lack of evidence for it.
    pub fn is_against(&self) -> bool {
        matches!(self, Self::Refuted | Self::Failed(_))
    }

    /// Why the claim of the bound with this `name` cannot be relied on. `None` if it can.
    pub fn doubt(&self, name: &str) -> Option<String> {
        match self {
            Self::NotNeeded | Self::Backed => None,
            Self::Open => Some(format!(
                "the guarantee of `{name}` is only its author's claim: `wkr check` leaves it open"
            )),
            Self::Refuted => Some(format!(
                "the claim of `{name}` is false; `wkr check` shows the counterexample"
            )),
            Self::Failed(error) => {
                Some(format!("the claim of `{name}` cannot be checked: {error}"))
            }
        }
    }
}

fn standing_of(given: &GivenBound) -> crate::Result<Standing> {
    // `plain` is the bound without its side conditions, such as `delta <= 0.1`. A check takes
    // those separately.
    let check = Check::new(given.plain.clone()).with_conditions(given.conditions.clone());
    // The comparison with theorems is much quicker than the attacks, and settles most right claims.
    if check.compare()?.backed_by.is_some() {
        return Ok(Standing::Backed);
    }
    Ok(check.run()?.standing)
}

//! What `check` says of the claim of a study's bound. Only a backed claim is guaranteed.

use super::given::GivenBound;
use crate::Error;
use crate::check::{Check, Standing};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Backing {
    /// The bound claims nothing, or is built in and has its derivation in the manual.
    NotNeeded,
    Backed,
    Open,
    Refuted,
    /// The check ended with this error.
    Failed(String),
}

impl Backing {
    /// It is an error only if the caller has stopped the work.
    pub fn of(given: &GivenBound) -> crate::Result<Self> {
        if given.is_built_in() || given.bound.guarantee().is_none() {
            return Ok(Self::NotNeeded);
        }
        let check = Check::new(given.plain.clone()).with_conditions(given.conditions.clone());
        // The comparison is much quicker than the attacks, and settles most right claims.
        let standing = match check.compare() {
            Ok(comparison) if comparison.backed_by.is_some() => Ok(Standing::Backed),
            Ok(_) => check.run().map(|outcome| outcome.standing),
            Err(error) => Err(error),
        };
        match standing {
            Ok(Standing::Backed) => Ok(Self::Backed),
            Ok(Standing::Open) => Ok(Self::Open),
            Ok(Standing::Refuted) => Ok(Self::Refuted),
            Err(Error::Stopped) => Err(Error::Stopped),
            Err(error) => Ok(Self::Failed(error.to_string())),
        }
    }

    /// Whether this is evidence against the bound, and not only a lack of it.
    pub fn is_against(&self) -> bool {
        matches!(self, Self::Refuted | Self::Failed(_))
    }

    /// Why the bound of this `name` guarantees nothing, unless it does what it claims.
    pub fn doubt(&self, name: &str) -> Option<String> {
        Some(match self {
            Self::NotNeeded | Self::Backed => return None,
            Self::Open => format!(
                "the guarantee of `{name}` is only its author's claim: `wkr check` leaves it open"
            ),
            Self::Refuted => {
                format!("the claim of `{name}` is false; `wkr check` shows the counterexample")
            }
            Self::Failed(error) => format!("the claim of `{name}` cannot be checked: {error}"),
        })
    }
}

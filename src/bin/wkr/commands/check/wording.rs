//! What all reports of a check say in the same way: a claim, its standing, and the slack.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::{Outcome, Standing};
use wiener_kernel::study::words::name_of;

/// The name of a bound that was typed as a formula.
pub const TYPED_FORMULA: &str = "formula";

/// The coverage, the sampling and the noise of a claim, by name.
pub fn parts(claim: Guarantee) -> [String; 3] {
    [name_of(claim.coverage), name_of(claim.sampling), name_of(claim.noise)]
}

/// Such as "one-point, fixed, gaussian".
pub fn claim_in_words(claim: Guarantee) -> String {
    parts(claim).join(", ")
}

/// A claim's standing, with the proved claims told apart from those that are only backed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Proved,
    Backed,
    Open,
    Refuted,
}

impl Grade {
    pub fn of(outcome: &Outcome) -> Self {
        match outcome.standing {
            Standing::Backed if outcome.proved => Self::Proved,
            Standing::Backed => Self::Backed,
            Standing::Open => Self::Open,
            Standing::Refuted => Self::Refuted,
        }
    }

    /// The good grades are in capitals, to stand out in a grid.
    pub fn label(self) -> &'static str {
        match self {
            Self::Proved => "PROVED",
            Self::Backed => "BACKED",
            Self::Open => "open",
            Self::Refuted => "refuted",
        }
    }

    /// How far the grade can be trusted. A refutation comes with its counterexample instead.
    pub fn caveat(self) -> Option<&'static str> {
        match self {
            Self::Proved => Some(PROVED_CAVEAT),
            Self::Backed => Some(BACKED_CAVEAT),
            Self::Open => Some(OPEN_CAVEAT),
            Self::Refuted => None,
        }
    }
}

const PROVED_CAVEAT: &str =
    "A checker replayed the proof. Its theorem is derived in the manual, not by machine.";
const BACKED_CAVEAT: &str =
    "Backed means compared with a theorem by a numerical search, which is no proof.";
pub const OPEN_CAVEAT: &str =
    "An open claim may be right or wrong; --effort and --seed search further.";

/// The *slack* is the largest factor on a bound's noise term that the attacks still refute.
/// It is rounded down to four decimals, since 0.99999 must not read as 1.
pub fn shown_slack(outcome: &Outcome) -> f64 {
    (outcome.slack * 1e4).floor() / 1e4
}

//! Chooses the panels of a check's picture. `plot::check` draws them.

use wiener_kernel::check::Example;
use wiener_kernel::study::{CheckReport, Checked};

use super::wording::claim_in_words;
use crate::console::Console;
use crate::failure::Result;
use crate::{args, plot};

pub const FILE: &str = "check.svg";

/// The `example` is a trial in which the first refuted claim fails.
pub fn save(
    console: &Console,
    args: &args::Check,
    result: &CheckReport,
    example: Option<&Example>,
) -> Result<()> {
    console.save_text(FILE, || draw(args, &result.checked, example))
}

fn draw(args: &args::Check, claims: &[Checked], example: Option<&Example>) -> Result<String> {
    // A title says what sets a claim apart from the others.
    let title = |checked: &Checked| match claims {
        [_] => String::new(),
        _ if args.bound.is_some() => claim_in_words(checked.claim),
        _ => checked.outcome.bound.clone(),
    };
    let mut panels = Vec::new();

    // Why the first refuted claim fails.
    let refuted = claims.iter().find(|checked| checked.outcome.counterexample.is_some());
    if let (Some(refuted), Some(example)) = (refuted, example) {
        panels.extend(plot::check::missing_trial(&title(refuted), example));
    }

    // Where the first open claim falls short of the nearest theorem.
    for checked in claims {
        if let Some(nearest) = &checked.outcome.comparison.nearest {
            panels.extend(plot::check::shortfall(&title(checked), nearest));
            break;
        }
    }

    // How near each attack came, for every claim that had a search of its own. An *inherited* claim
    // had none, since the counterexample to a weaker claim refutes it too.
    for checked in claims.iter().filter(|checked| !checked.is_inherited()) {
        panels.push(plot::check::closest_calls(&title(checked), &checked.outcome));
    }
    plot::check::sheet(&panels)
}

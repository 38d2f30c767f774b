//! Which pictures a check gets.

use wiener_kernel::check::Example;
use wiener_kernel::study::{CheckReport, Checked};

use super::grid::parts;
use crate::console::Console;
use crate::failure::Result;
use crate::plot;

/// `check.svg` shows why the first refuted claim fails and how the first open one falls short,
/// and then how near each attack came.
pub fn save(
    console: &Console,
    report: &CheckReport,
    is_one_bound: bool,
    example: Option<Example>,
) -> Result<()> {
    let title = |known: &Checked| match report.checked.len() {
        1 => String::new(),
        _ if is_one_bound => parts(known.claim).join(", "),
        _ => known.outcome.bound.clone(),
    };
    console.save_text("check.svg", || {
        let (mut panels, all) = (Vec::new(), || report.checked.iter());
        let refuted = all().find(|known| known.outcome.counterexample.is_some());
        if let Some((known, example)) = refuted.zip(example) {
            panels.extend(plot::check::missing_trial(&title(known), &example));
        }
        let open =
            all().find_map(|known| Some((known, known.outcome.comparison.nearest.as_ref()?)));
        if let Some((known, nearest)) = open {
            panels.extend(plot::check::shortfall(&title(known), nearest));
        }
        let own = all().filter(|known| !known.is_inherited());
        panels.extend(own.map(|known| plot::check::closest_calls(&title(known), &known.outcome)));
        plot::check::sheet(&panels)
    })
}

//! `wkr bounds`.

use wiener_kernel::bound;

use super::check::parts;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Cell, Table};

pub fn run(console: &Console) -> Result<Outcome> {
    console.reserve(Files::of("bounds").writing(&["bounds.json", "bounds.csv"]))?;
    let bounds = bound::all();
    let row = |index: usize| {
        let bound = &bounds[index];
        let nothing = ["nothing".into(), Cell::Empty, Cell::Empty];
        let claim = bound.guarantee().map_or(nothing, |claim| parts(claim).map(Cell::from));
        let formula = [bound.formula().into(), bound.conditions().into()];
        [&[bound.name().into()], &claim[..], &formula].concat()
    };
    console.report(&Report {
        name: "bounds",
        json: wiener_kernel::study::catalogue(),
        csv: Table::new(["name", "holds_for", "design", "noise", "half_width", "needs"], bounds.len(), row),
        heading: "Each bound holds with probability 1 − δ in its setting, if `norm_bound` and `noise_sd` are true and the noise is independent.".into(),
        table: None,
        notes: vec![
            "B norm bound, R noise scale, λ ridge, D observations, L = ln(1/δ), Λ = ln det(I + K/λ),".into(),
            "β₁ = (R/√λ)·√(Λ + 2L), b = B·√(σ_GP² − λ‖q‖²) the worst bias, γ the maximum information gain.".into(),
            "Safe optimization needs adaptive, and all times at all candidates; `mixture-dual` and `mixture` are the tightest of those.".into(),
        ],
    })?;
    Ok(Outcome::Done)
}

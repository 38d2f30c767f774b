//! `wkr bounds`: lists the built-in bounds, each with its guarantee, formula and conditions.

use wiener_kernel::bound::{self, Bound};

use super::check::parts;
use crate::console::{Console, Outcome, Report};
use crate::failure::Result;
use crate::out_folder::Files;
use crate::table::{Cell, Table};

const HEADING: &str = "Each bound holds with probability 1 − δ in its setting, if `norm_bound` and `noise_sd` are true and the noise is independent.";
const HEADER: [&str; 6] = ["name", "holds_for", "design", "noise", "half_width", "needs"];
const NOTES: [&str; 3] = [
    "B norm bound, R noise scale, λ ridge, D observations, L = ln(1/δ), Λ = ln det(I + K/λ),",
    "b = B·√(σ_GP² − λ‖q‖²) the worst bias, γ the maximum information gain.",
    "Safe optimization needs adaptive, and all times at all candidates; `mixture-dual` and `mixture` are the tightest of those.",
];

pub fn run(console: &Console) -> Result<Outcome> {
    console.reserve(Files::of("bounds").writing(&["bounds.json", "bounds.csv"]))?;
    console.report(&Report {
        name: "bounds",
        json: wiener_kernel::study::catalogue(),
        csv: Table::of(HEADER, bound::all().iter().map(|bound| row(bound.as_ref()))),
        heading: HEADING.to_owned(),
        table: None,
        notes: NOTES.map(String::from).to_vec(),
    })?;
    Ok(Outcome::Done)
}

fn row(bound: &dyn Bound) -> Vec<Cell> {
    let [holds_for, design, noise] = match bound.guarantee() {
        Some(guarantee) => parts(guarantee).map(Cell::from),
        None => ["nothing".into(), Cell::Empty, Cell::Empty],
    };
    vec![
        bound.name().into(),
        holds_for,
        design,
        noise,
        bound.formula().into(),
        bound.conditions().into(),
    ]
}

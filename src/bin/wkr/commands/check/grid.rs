//! Many claims about one bound, as a summary and a grid.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::Standing;
use wiener_kernel::study::Checked;
use wiener_kernel::study::words::name_of;

use crate::table::{Cell, Table};

pub fn parts(claim: Guarantee) -> [String; 3] {
    [name_of(claim.coverage), name_of(claim.sampling), name_of(claim.noise)]
}

/// Such as "6 backed, 2 open and 32 refuted".
pub fn counts(checked: &[Checked]) -> String {
    let [backed, open, refuted] = [Standing::Backed, Standing::Open, Standing::Refuted]
        .map(|standing| checked.iter().filter(|known| known.outcome.standing == standing).count());
    format!("{backed} backed, {open} open and {refuted} refuted")
}

/// The backed claims that no other backed one implies.
pub fn strongest(checked: &[Checked]) -> String {
    let backed = || checked.iter().filter(|known| known.outcome.standing == Standing::Backed);
    let is_strongest = |claim: &Guarantee| {
        !backed().any(|other| other.claim != *claim && other.claim.implies(*claim))
    };
    let strongest = backed().map(|known| known.claim).filter(is_strongest);
    let claims = Vec::from_iter(strongest.map(|claim| format!("({})", parts(claim).join(", "))));
    let word = if backed().all(|known| known.outcome.proved) { "PROVED" } else { "BACKED" };
    match claims.len() {
        0 => "No claim is backed.".to_owned(),
        1 => format!("{word} for {} and every weaker claim.", claims[0]),
        _ => format!("{word} for {}, and every weaker claim.", claims.join(" and ")),
    }
}

/// Coverage and sampling down, and noise across.
pub fn table<'a>(checked: &[Checked]) -> Table<'a> {
    let place = |known: &Checked| (known.claim.coverage, known.claim.sampling);
    let rows: Vec<&[Checked]> = checked.chunk_by(|a, b| place(a) == place(b)).collect();
    let noises = rows.iter().take(1).copied().flatten().map(|known| name_of(known.claim.noise));
    let header = ["coverage", "sampling"].map(String::from).into_iter().chain(noises);
    let cell = |known: &Checked| match known.outcome.standing {
        Standing::Backed if known.outcome.proved => "PROVED".to_owned(),
        Standing::Backed => "BACKED".to_owned(),
        other => name_of(other),
    };
    let row = |row: &&[Checked]| {
        let names = parts(row[0].claim).into_iter().take(2);
        names.chain(row.iter().map(cell)).map(Cell::from).collect()
    };
    Table::of(header, rows.iter().map(row))
}

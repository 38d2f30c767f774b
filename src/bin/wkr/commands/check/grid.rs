//! Many claims about one bound: a sentence on the strongest that are backed, and a grid of all.
//!
//! A `Grade` is a claim's standing, with proved told apart from merely backed.

use wiener_kernel::bound::Guarantee;
use wiener_kernel::check::Standing;
use wiener_kernel::study::Checked;
use wiener_kernel::study::words::name_of;

use super::wording::{Grade, claim_in_words};
use crate::table::{Cell, Table};

/// Names the backed claims that no other backed one implies.
pub fn strongest(claims: &[Checked]) -> String {
    let backed: Vec<&Checked> =
        claims.iter().filter(|checked| checked.outcome.standing == Standing::Backed).collect();
    let follows_from_another = |claim: Guarantee| {
        backed.iter().any(|stronger| stronger.claim != claim && stronger.claim.implies(claim))
    };
    let strongest: Vec<String> = backed
        .iter()
        .filter(|checked| !follows_from_another(checked.claim))
        .map(|checked| format!("({})", claim_in_words(checked.claim)))
        .collect();

    let all_are_proved = backed.iter().all(|checked| checked.outcome.proved);
    let grade = if all_are_proved { Grade::Proved } else { Grade::Backed };
    let label = grade.label();
    match &strongest[..] {
        [] => "No claim is backed.".to_owned(),
        [only] => format!("{label} for {only} and every weaker claim."),
        several => format!("{label} for {}, and every weaker claim.", several.join(" and ")),
    }
}

/// A row for each coverage and sampling, and a column for each class of noise. The `claims` come in
/// that order, with the same classes in every row.
pub fn table<'a>(claims: &[Checked]) -> Table<'a> {
    let rows: Vec<&[Checked]> = claims.chunk_by(share_a_row).collect();
    let mut header = vec!["coverage".to_owned(), "sampling".to_owned()];
    if let Some(first_row) = rows.first() {
        header.extend(first_row.iter().map(|checked| name_of(checked.claim.noise)));
    }
    Table::of(header, rows.into_iter().map(cells))
}

fn share_a_row(a: &Checked, b: &Checked) -> bool {
    a.claim.coverage == b.claim.coverage && a.claim.sampling == b.claim.sampling
}

fn cells(row: &[Checked]) -> Vec<Cell> {
    let Guarantee { coverage, sampling, .. } = row[0].claim;
    let mut cells = vec![name_of(coverage).into(), name_of(sampling).into()];
    cells.extend(row.iter().map(|checked| Cell::from(Grade::of(&checked.outcome).label())));
    cells
}

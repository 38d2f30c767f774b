//! Keeps `README.md` and its pictures true to a plain run.
//!
//! The page's words are not generated. The last cell of each statement's row, the coverage table
//! and the pictures come from the run.

mod pictures;

use std::fs;
use std::path::PathBuf;

use crate::kit::runner::Check;
use crate::kit::snapshot::{RENEW, changes};
use crate::{coverage, experiment, guaranteed, support};

/// The files that are no statement.
const OTHER_FILES: [&str; 2] = ["00_equations.rs", "main.rs"];

/// Each result, with the words that its evidence must have.
const RESULTS: [(&str, &str); 2] =
    [("**proved**", "proved for every size"), ("**refuted**", "refuted")];

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "proofs-checks", name].iter().collect()
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap_or_default()
}

/// The file that a statement's row links to first.
fn file_of(row: &str) -> Option<&str> {
    let link = row.strip_prefix("| [")?.split_once("](")?.1.split_once(')')?.0;
    link.ends_with(".rs").then_some(link)
}

fn assert_each_file_is_run_and_has_a_row(page: &str) {
    let names = fs::read_dir(path("")).unwrap().map(|entry| entry.unwrap().file_name());
    for file in names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".rs")) {
        let cure = "list the function in the file's `statement!`";
        assert!(!read(&file).contains("#[test]"), "`#[test]` does nothing in {file}; {cure}");
        let has_row = page.lines().any(|row| file_of(row) == Some(&file));
        assert!(has_row || OTHER_FILES.contains(&&*file), "{file} needs a row in README.md");
    }
}

/// The row with the evidence of this run. Its result must agree with that evidence.
fn renewed_row(row: &str, file: &str, checks: &[Check]) -> String {
    let of_file = checks.iter().filter(|check| file.ends_with(&format!("{}.rs", check.module)));
    let evidence = Vec::from_iter(of_file.filter_map(|check| check.outcome().clone().unwrap()));
    assert!(!evidence.is_empty(), "no check of {file} that `main.rs` runs gives any evidence");
    let evidence = evidence.join("<br>").replace('|', "\\|");
    let [statement, result, _] = Vec::from_iter(row.splitn(3, " | "))[..] else {
        panic!("the row of {file} needs three cells")
    };
    for (word, sign) in RESULTS {
        let is_said = result.to_lowercase().contains(word);
        assert_eq!(
            is_said,
            evidence.contains(sign),
            "{word} in the row of {file}, and in its evidence"
        );
    }
    format!("{statement} | {result} | {evidence} |")
}

fn renewed_page(page: &str, checks: &[Check]) -> String {
    let table = coverage::table();
    let header = table.lines().next().unwrap();
    let renewed = |paragraph: &str| {
        if paragraph.starts_with(header) {
            return table.clone();
        }
        // The coverage table says more than that file's lines of evidence.
        let row = |row: &str| match file_of(row).filter(|&file| file != "coverage.rs") {
            Some(file) => renewed_row(row, file, checks),
            None => row.to_owned(),
        };
        Vec::from_iter(paragraph.split('\n').map(row)).join("\n")
    };
    assert!(page.contains(header), "the page has lost its coverage table");
    Vec::from_iter(page.split("\n\n").map(renewed)).join("\n\n")
}

pub fn assert_up_to_date(checks: &[Check]) {
    let (page, guaranteed) = (read("README.md"), guaranteed::pinned_curves());
    assert_each_file_is_run_and_has_a_row(&page);
    let curves = Vec::from_iter(experiment::curves().iter().chain([&guaranteed]));
    // A deeper run tries more cases than the page counts.
    let text = (support::depth() == 1).then(|| ("README.md", renewed_page(&page, checks)));
    let pictures = [
        ("page/coverage.svg", pictures::coverage()),
        ("page/regret.svg", pictures::regret(&curves)),
    ];
    let mut stale = text.into_iter().chain(pictures).filter(|(name, new)| read(name) != *new);
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        return stale.for_each(|(name, new)| fs::write(path(name), new).unwrap());
    }
    if let Some((name, new)) = stale.next() {
        let moved = changes(&read(name), &new);
        panic!(
            "proofs-checks/{name} is out of date:\n{moved}\nIf you can explain it, run `{RENEW}`."
        );
    }
}

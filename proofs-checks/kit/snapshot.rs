//! Tables that are pinned in `snapshots/`.

use std::collections::BTreeSet;

use super::quiet::quietly;

/// It accepts all snapshots, and renews the page.
pub const RENEW: &str = "INSTA_UPDATE=always cargo test --test proofs-checks";

/// Enough to show the kind of a change. `git diff` shows the rest once it is accepted.
const MOST_SHOWN: usize = 3;

/// Compares each named table, so that one that has moved does not hide the others.
#[track_caller]
pub fn assert_unmoved(tables: &[(&str, String)]) {
    let (mut names, mut shown) = (Vec::new(), Vec::new());
    for (name, table) in tables {
        if quietly(|| compare(name, table)).is_none() {
            let path = format!("{}/snapshots/{name}.snap", env!("CARGO_MANIFEST_DIR"));
            let old = std::fs::read_to_string(path).unwrap_or_default();
            names.push(*name);
            shown.push(changes(old.rsplit("---\n").next().unwrap(), table));
        }
    }
    let shown = shown[..shown.len().min(MOST_SHOWN)].join("\n");
    assert!(names.is_empty(), "{names:?} moved:\n{shown}\nIf you can explain it, run `{RENEW}`.");
}

fn compare(name: &str, table: &str) {
    insta::with_settings!({
        snapshot_path => "../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, table);
    });
}

/// The last few lines that only one of the texts has: the old with `-`, and the new with `+`.
pub fn changes(old: &str, new: &str) -> String {
    let only_in = |text: &str, other: &str, sign: char| {
        let shared = BTreeSet::from_iter(other.lines());
        let lines = text.lines().filter(|line| !shared.contains(line));
        let lines = Vec::from_iter(lines.map(|line| format!("{sign}{line}")));
        lines[lines.len().saturating_sub(MOST_SHOWN)..].to_vec()
    };
    [only_in(old, new, '-'), only_in(new, old, '+')].concat().join("\n")
}

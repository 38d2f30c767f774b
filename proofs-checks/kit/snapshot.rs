//! Tables that are pinned in `snapshots/`.

use std::collections::BTreeMap;

use super::runner::caught;

/// It accepts all snapshots, and renews the page.
pub const RENEW: &str = "INSTA_UPDATE=always cargo test --test proofs-checks";

/// So many tables, or names in one, show a row. `git diff` shows all that moved, once it is accepted.
const MOST_SHOWN: usize = 3;

/// Compares each named table, so that one that has moved does not hide the others.
#[track_caller]
pub fn assert_unmoved(tables: &[(&str, String)]) {
    let (mut names, mut shown) = (Vec::new(), Vec::new());
    for (name, table) in tables {
        if caught(|| compare(name, table)).is_err() {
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

/// The last line that only the old text has, with `-`, and that of the new text, with `+`.
/// A Markdown table shows such a pair for each name in its first column.
pub fn changes(old: &str, new: &str) -> String {
    let mut moved = BTreeMap::new();
    for (side, (sign, text, other)) in [('-', old, new), ('+', new, old)].into_iter().enumerate() {
        for line in text.lines().filter(|&line| !other.lines().any(|shared| shared == line)) {
            moved.insert((line.split('|').nth(1), side), format!("{sign}{line}"));
        }
    }
    let more = (moved.len() > 2 * MOST_SHOWN).then(|| "and more".to_owned());
    Vec::from_iter(moved.into_values().take(2 * MOST_SHOWN).chain(more)).join("\n")
}

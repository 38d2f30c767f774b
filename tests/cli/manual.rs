//! The commands and the links of the manual.
//!
//! A `sh` block is run, and a `diff` block is applied. A `text` block right after a command shows
//! its output: each line must be in it, but for blanks and for what `…` leaves out.

use std::path::Path;

use super::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// These install something, need a cluster, or run for many minutes.
const NEVER_RUN: [&str; 8] = [
    "cargo install",
    "pip install",
    "cargo bench",
    "benches/peers/",
    "cargo mutants",
    "cargo fuzz",
    "oracle.py",
    "-of-8.json",
];
/// The quick test leaves out these too, for their time.
const SLOW: [&str; 8] = [
    "cargo ",
    "loop.sh",
    "octave",
    "python3",
    "sweep.toml",
    "wkr reproduce",
    "wkr audit  ",
    "wkr check  ",
];

struct Block {
    language: String,
    body: String,
    /// What a `text` block right after it shows.
    shown: String,
}

/// The paths of the pages in `folder` and in the folders below it, from the repository's root.
fn pages_under(folder: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(Path::new(ROOT).join(folder)).unwrap() {
        let entry = entry.unwrap();
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            paths.extend(pages_under(&path));
        } else if path.ends_with(".md") {
            paths.push(path);
        }
    }
    paths
}

/// Each page's path and text.
fn pages() -> Vec<(String, String)> {
    let mut paths = pages_under("docs");
    paths.extend(["README.md", "proofs-checks/README.md"].map(String::from));
    paths.sort();
    let with_text = |path: String| {
        let text = fs::read_to_string(Path::new(ROOT).join(&path)).unwrap();
        (path, text)
    };
    paths.into_iter().map(with_text).collect()
}

fn blocks(page: &str) -> Vec<Block> {
    // Prose and blocks take turns.
    let parts: Vec<&str> = page.split("```").collect();
    let block = |index: usize| {
        let (language, body) = parts[index].split_once('\n').unwrap();
        let next = parts.get(index + 2).filter(|_| parts[index + 1].trim().is_empty());
        let shown = next.and_then(|next| next.strip_prefix("text\n")).unwrap_or_default();
        Block { language: language.into(), body: body.into(), shown: shown.into() }
    };
    (1..parts.len()).step_by(2).map(block).collect()
}

fn has_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.contains(word))
}

fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Runs `script` in `folder`, and returns all that it printed. A command may end with the status of a
/// refuted bound or a failed test only if `may_fail`.
fn run(script: &str, folder: &Path, binaries: &Path, may_fail: bool) -> Result<String, String> {
    let allowed = if may_fail { "1|101" } else { "0" };
    let script =
        format!("exec 2>&1; trap 'case $? in {allowed}) ;; *) exit 1;; esac' ERR\n{script}\ntrue");
    let output = Command::new("bash")
        .args(["-c", &script])
        .current_dir(folder)
        .env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()))
        .env_remove("CARGO_TARGET_DIR")
        .env_remove("WKR_DEPTH")
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    if output.status.success() { Ok(printed) } else { Err(printed) }
}

fn apply(diff: &str, folder: &Path) {
    let (header, changes) = diff.split_once('\n').unwrap();
    let side = |sign: char| -> String {
        changes.split_inclusive('\n').filter_map(|line| line.strip_prefix(sign)).collect()
    };
    let path = folder.join(header.trim_start_matches("--- "));
    let source = fs::read_to_string(&path).unwrap();
    assert!(source.contains(&side('-')), "this edit no longer applies:\n{diff}");
    fs::write(path, source.replace(&side('-'), &side('+'))).unwrap();
}

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn the_quick_commands_of_the_manual_run() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_wkr")).parent().unwrap();
    let mut count = 0;
    for (path, page) in pages().into_iter().filter(|(path, _)| !path.contains("changing-a-bound")) {
        let folder = Folder::new();
        std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.path("examples"))
            .unwrap();
        for Block { body, shown, .. } in blocks(&page).iter().filter(|own| own.language == "sh") {
            if !has_any(body, &NEVER_RUN) && !has_any(body, &SLOW) {
                let result = run(body, folder.0.path(), binaries, !shown.is_empty());
                result.unwrap_or_else(|printed| panic!("{path}:\n{body}\n{printed}"));
                count += 1;
            }
        }
    }
    assert!(count >= 15, "only {count} blocks were found");
}

#[test]
#[ignore = "it builds the project again; `cargo test following_each_page -- --ignored` runs it"]
fn following_each_page_gives_the_output_that_it_shows() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual");
    fs::create_dir_all(&folder).unwrap();
    let binaries = folder.join("target/debug");
    let copy = format!(
        "git init -q && git clean -fdq && git -C '{ROOT}' ls-files -z | tar -C '{ROOT}' --null -T - -c | tar -xm
        git add -A && cargo test --no-run"
    );
    run(&copy, &folder, &binaries, false).unwrap();
    let mut faults = Vec::new();
    for (path, page) in pages() {
        for Block { language, body, shown } in blocks(&page) {
            if language == "diff" {
                apply(&body, &folder);
            }
            if language != "sh" || has_any(&body, &NEVER_RUN) {
                continue;
            }
            // CI has made the deeper runs already.
            let script = body.replace("WKR_DEPTH=100 ", "").replace("WKR_DEPTH=2 ", "");
            let printed = match run(&script, &folder, &binaries, !shown.is_empty()) {
                Ok(printed) => without_blanks(&printed),
                Err(printed) => {
                    faults.push(format!("{path}: this fails:\n{body}\n{printed}"));
                    continue;
                }
            };
            let calls_cargo = body.lines().any(|line| line.starts_with("cargo test"));
            if calls_cargo && !has_any(&printed, &["... ok", "....", "Executable"]) {
                faults.push(format!("{path}: this runs no test:\n{body}"));
            }
            let missing = shown.split(['\n', '…']).map(without_blanks);
            for part in missing.filter(|part| !printed.contains(part)) {
                faults.push(format!("{path}: `{part}` is not in the output of\n{body}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&sign| sign.is_alphanumeric() || "-_".contains(sign)).collect()
    };
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let own = Path::new(ROOT).join(&path);
            let file = if file.is_empty() { own } else { own.with_file_name(file) };
            let text = fs::read_to_string(&file).unwrap_or_default();
            let mut headings = text.lines().filter(|line| line.starts_with('#')).map(anchor);
            let is_found = heading.is_empty() || headings.any(|own| own == heading);
            assert!(file.exists() && is_found, "{path} links to {link}");
        }
    }
}

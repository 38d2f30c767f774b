//! Puts an error of the TOML parser into the user's words, with a guess at what was meant.

use toml::de::Error;

use crate::study::failure::{Failure, nearest};

/// Rust's words in a message, and the user's.
const PLAIN_WORDS: [(&str, &str); 5] = [
    ("field `", "key `"),
    ("expected f64", "expected a number"),
    ("expected usize", "expected a whole number, not below 0"),
    ("expected u64", "expected a whole number, not below 0"),
    ("expected u32", "expected a whole number, not below 0"),
];
/// If one of these stands below a table's header, TOML takes it for a key of that table.
const TOP_LEVEL_KEYS: [&str; 7] =
    ["delta", "bound", "strategy", "safe_action", "candidates", "where", "estimated"];
/// Parts of the names that people try for `delta`.
const OTHER_WORDS_FOR_DELTA: [&str; 5] = ["confid", "alpha", "prob", "signif", "risk"];

/// The failure for an `error` in this `text`. It has two wordings. One quotes the line. The other names
/// the key, for a text that a program wrote and the user never saw.
pub fn explain(text: &str, error: &Error) -> Failure {
    let hint = hint(error.message());
    let by_line = in_plain_words(error.to_string()) + &hint + &note_on_lookalike(text, error);
    let by_key = in_plain_words(key_at_fault(text, error) + error.message()) + &hint;
    Failure::new(by_line).with_wording_by_key(by_key)
}

fn in_plain_words(mut message: String) -> String {
    for (technical, plain) in PLAIN_WORDS {
        message = message.replace(technical, plain);
    }
    message.trim_end().to_owned()
}

/// For an unknown key or value, such as "; did you mean `goal`?". For other errors it is empty.
fn hint(message: &str) -> String {
    if !message.starts_with("unknown") {
        return String::new();
    }
    // serde gives the unknown name and then the known ones, each between backticks.
    let mut names = message.split('`').skip(1).step_by(2);
    let Some(unknown) = names.next() else { return String::new() };
    let known = names;

    // In `[audit]`, which has the key `bounds`, a `bound` is more likely a typo.
    if TOP_LEVEL_KEYS.contains(&unknown) && !message.contains("`bounds`") {
        return "; it is a top-level key, and must stand above the first table".to_owned();
    }
    if OTHER_WORDS_FOR_DELTA.iter().any(|word| unknown.contains(word)) {
        return "; did you mean `delta`? It is the probability of failing, so 95% confidence is `delta = 0.05`".to_owned();
    }
    match unknown {
        // No likeness of spelling would lead from these to what they mean. So `nearest`, which
        // words the hint, is given only the right name to choose from.
        "bounded" | "sub-gaussian" => nearest(unknown, ["rademacher"]),
        "rbf" | "se" => nearest(unknown, ["squared-exponential"]),
        _ => nearest(unknown, known),
    }
}

/// Such as "`output[0].kernel.sd`: ", for a text that has one key on each line.
fn key_at_fault(text: &str, error: &Error) -> String {
    // An error of the whole document has an empty span at its start.
    let Some(span) = error.span().filter(|span| span.end > 0) else { return String::new() };
    let end_of_line =
        text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
    let lines_so_far = Vec::from_iter(text[..end_of_line].lines());

    let mut path = Vec::new();
    path.extend(last_table(&lines_so_far));
    if let Some((key, _value)) = lines_so_far.last().and_then(|line| line.split_once(" = ")) {
        path.push(key.to_owned());
    }
    format!("`{}`: ", path.join("."))
}

/// The last table that these lines open. `[output.kernel]` below the first `[[output]]` is `output[0].kernel`.
fn last_table(lines: &[&str]) -> Option<String> {
    let header = lines.iter().rfind(|line| line.starts_with('['))?;
    let name = header.trim_matches(['[', ']']);
    let outermost = name.split('.').next().unwrap_or_default();
    let list_header = format!("[[{outermost}]]");
    Some(match lines.iter().filter(|line| **line == list_header).count() {
        0 => name.to_owned(),
        entries => name.replacen(outermost, &format!("{outermost}[{}]", entries - 1), 1),
    })
}

/// Word processors and web pages put in signs that look like those of TOML. This names the first in the
/// line at fault, and is empty if there is none.
fn note_on_lookalike(text: &str, error: &Error) -> String {
    let before_error = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
    let start_of_line = before_error.rfind('\n').map_or(0, |line_break| line_break + 1);
    let line = text[start_of_line..].lines().next().unwrap_or_default();
    let before_comment = line.split('#').next().unwrap_or_default();
    before_comment.chars().find_map(describe_lookalike).unwrap_or_default()
}

fn describe_lookalike(sign: char) -> Option<String> {
    let note = |name: &str, remedy: &str| {
        Some(format!("\nThat line has {name} (U+{:04X}); {remedy}.", u32::from(sign)))
    };
    match sign {
        '\u{A0}' | '\u{202F}' => note("a no-break space", "type a plain space"),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {
            note("an invisible character", "delete it")
        }
        '“' | '”' | '„' | '‘' | '’' => note("a curly quote", "type \""),
        '−' | '\u{2010}'..='\u{2015}' => note("a typographic dash or minus", "type -"),
        _ if sign.is_whitespace() && !sign.is_ascii() => {
            note("a special space", "type a plain space")
        }
        _ => None,
    }
}

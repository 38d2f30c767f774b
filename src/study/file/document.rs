//! TOML files: their version, and their mistakes in the user's words.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::study::failure::{Failure, Result, nearest, refuse};
use crate::study::result::FORMAT_VERSION;

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    /// A later version may have keys that this one does not know, so its number is read first.
    #[derive(Deserialize)]
    struct Version {
        format_version: Option<u32>,
    }
    if let Ok(Version { format_version: Some(version) }) = toml::from_str(text) {
        check_version(version)?;
    }
    let mut text = text.to_owned();
    loop {
        let error = match toml::from_str(&text) {
            Ok(document) => return Ok(document),
            Err(error) => error,
        };
        let Some(mended) = respelled(&text, &error) else {
            let in_file = explain(&error, error.to_string()) + &strange_sign(&text, &error);
            let by_key = explain(&error, key_at(&text, &error) + error.message());
            return Err(Failure::new(in_file).with_wording_by_key(by_key));
        };
        text = mended;
    }
}

/// The text with a value such as "Maximize" in the lower case that files use, if that is the error.
fn respelled(text: &str, error: &toml::de::Error) -> Option<String> {
    let (given, known) = error.message().strip_prefix("unknown variant `")?.split_once('`')?;
    let (span, lower) = (error.span()?, given.to_lowercase());
    let mended = text.get(span.clone())?.replace(given, &lower);
    (known.contains(&format!("`{lower}`")) && mended != text[span.clone()])
        .then(|| [&text[..span.start], &mended, &text[span.end..]].concat())
}

/// Such as "`output[0].kernel.sd`: ", in a text that has one key on each line.
fn key_at(text: &str, error: &toml::de::Error) -> String {
    let Some(start) = error.span().filter(|span| span.end > 0).map(|span| span.start) else {
        return String::new();
    };
    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let lines = Vec::from_iter(text[..end].lines());
    let table = lines.iter().rfind(|line| line.starts_with('[')).map(|line| {
        let name = line.trim_matches(['[', ']']);
        let list = name.split('.').next().unwrap_or_default();
        match lines.iter().filter(|line| **line == format!("[[{list}]]")).count() {
            0 => name.to_owned(),
            count => name.replacen(list, &format!("{list}[{}]", count - 1), 1),
        }
    });
    let key = lines.last().and_then(|line| Some(line.split_once(" = ")?.0.to_owned()));
    format!("`{}`: ", Vec::from_iter(table.into_iter().chain(key)).join("."))
}

/// Word processors and web pages put in signs that look like those of TOML.
fn strange_sign(text: &str, error: &toml::de::Error) -> String {
    let start =
        error.span().and_then(|span| text.get(..span.start)).and_then(|before| before.rfind('\n'));
    let line = text[start.map_or(0, |end| end + 1)..].lines().next().unwrap_or_default();
    let named = line.split('#').next().unwrap_or_default().chars().find_map(|sign| {
        let (name, remedy) = match sign {
            '\u{A0}' | '\u{202F}' => ("a no-break space", "type a plain space"),
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {
                ("an invisible character", "delete it")
            }
            '“' | '”' | '„' | '‘' | '’' => ("a curly quote", "type \""),
            '−' | '\u{2010}'..='\u{2015}' => ("a typographic dash or minus", "type -"),
            _ if sign.is_whitespace() && !sign.is_ascii() => {
                ("a special space", "type a plain space")
            }
            _ => return None,
        };
        Some(format!("\nThat line has {name} (U+{:04X}); {remedy}.", u32::from(sign)))
    });
    named.unwrap_or_default()
}

/// The parser's message, in the user's words and with a guess at what was meant.
fn explain(error: &toml::de::Error, message: String) -> String {
    // serde lists the known names after the unknown one, each between backticks.
    let mut names = error.message().split('`').skip(1).step_by(2);
    let hint = match names.next().filter(|_| error.message().starts_with("unknown")) {
        Some("delta" | "bound" | "strategy" | "safe_action" | "candidates" | "where" | "estimated")
            if !error.message().contains("`bounds`") =>
        {
            "; it is a top-level key, and must stand above the first table".to_owned()
        }
        Some(name) if ["confid", "alpha", "prob", "signif", "risk"].iter().any(|word| name.contains(word)) => {
            "; did you mean `delta`? It is the probability of failing, so 95% confidence is `delta = 0.05`".to_owned()
        }
        Some("bounded" | "sub-gaussian") => nearest("", ["rademacher"]),
        Some("rbf" | "se") => nearest("", ["squared-exponential"]),
        Some(name) => nearest(name, names),
        None => String::new(),
    };
    let words = [("field `", "key `"), ("expected f64", "expected a number")];
    let whole = ["expected usize", "expected u64", "expected u32"]
        .map(|name| (name, "expected a whole number, not below 0"));
    let message =
        words.iter().chain(&whole).fold(message, |text, (old, new)| text.replace(old, new));
    format!("{}{hint}", message.trim_end())
}

pub fn check_version(version: u32) -> Result<()> {
    if !(1..=FORMAT_VERSION).contains(&version) {
        refuse!(
            "`format_version` is {version}, but this wkr reads 1 to {FORMAT_VERSION}; a later format needs a later wkr"
        );
    }
    Ok(())
}

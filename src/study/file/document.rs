//! Reads any of the TOML files: checks its version, and forgives capitals in the name of a choice.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::mistakes;
use crate::study::failure::{Result, refuse};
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
    // The parser stops at the first error, so each round mends one.
    loop {
        let error = match toml::from_str(&text) {
            Ok(document) => return Ok(document),
            Err(error) => error,
        };
        match with_choice_in_lower_case(&text, &error) {
            Some(mended) => text = mended,
            None => return Err(mistakes::explain(&text, &error)),
        }
    }
}

/// The text with a value such as "Maximize" in the lower case that files use, if that is the error.
fn with_choice_in_lower_case(text: &str, error: &toml::de::Error) -> Option<String> {
    // The message is such as: unknown variant `Maximize`, expected `maximize` or `minimize`.
    let (given, expected) = error.message().strip_prefix("unknown variant `")?.split_once('`')?;
    let lower_case = given.to_lowercase();
    let span = error.span()?;
    let written = text.get(span.clone())?;
    let mended = written.replace(given, &lower_case);
    if !expected.contains(&format!("`{lower_case}`")) || mended == written {
        return None;
    }
    Some([&text[..span.start], &mended, &text[span.end..]].concat())
}

/// Refuses a `format_version` that this release cannot read.
pub fn check_version(version: u32) -> Result<()> {
    if !(1..=FORMAT_VERSION).contains(&version) {
        refuse!(
            "`format_version` is {version}, but this wkr reads 1 to {FORMAT_VERSION}; a later format needs a later wkr"
        );
    }
    Ok(())
}

/// The folder that the paths in a file are relative to.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

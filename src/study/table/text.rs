//! From bytes to text, in the encodings that spreadsheets and editors save.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::study::failure::{Result, refuse};

const LARGEST_FILE: u64 = 512 << 20;

pub fn read(path: &Path) -> Result<String> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    // A pipe has no size to ask for, so the reading is capped as well.
    let size = file.metadata()?.len();
    if size > LARGEST_FILE
        || file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE
    {
        refuse!("the file is larger than the limit of {} MB", LARGEST_FILE >> 20);
    }
    decode(&bytes)
}

/// The text, with every kind of line end turned into `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        refuse!("this is a workbook or an archive, not text; save the sheet as CSV");
    }
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
    else {
        refuse!(
            "the file starts as {} but does not go on so; save it again as UTF-8",
            encoding.name()
        );
    };
    if text.contains('\0') {
        refuse!(
            "the file has NUL bytes, so it is binary, damaged or UTF-32; save it as UTF-8 text"
        );
    }
    // Joined files carry a byte-order mark in the middle, and DOS ended files with Ctrl-Z.
    let text = text.trim_end_matches('\x1A');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{FEFF}', ""))
}

/// A wrong guess of the code page cannot change a number, only keep a column's name from matching.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

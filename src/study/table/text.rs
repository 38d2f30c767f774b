//! From a file's bytes to text, in the encodings that spreadsheets and editors save.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::study::failure::{Result, refuse};

/// In bytes. The whole file is held in memory.
const LARGEST_FILE: u64 = 512 << 20;
/// chardetng takes its hint as a country's domain, and any Western one will do. A table has too few
/// letters to go by: without the hint, the `µ` of a unit is taken for a letter of another script.
const WESTERN_HINT: &[u8] = b"de";
/// How the two kinds of workbook start: a ZIP archive (.xlsx, .ods), and Excel's older .xls.
const WORKBOOK_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

/// The text of a file, with every kind of line end turned into `\n`.
pub fn read(path: &Path) -> Result<String> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len())?;
    // A pipe has no size to ask for, so the reading is capped as well.
    let mut bytes = Vec::new();
    file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64)?;
    decode(&bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes > LARGEST_FILE {
        refuse!("the file is larger than the limit of {} MB", LARGEST_FILE >> 20);
    }
    Ok(())
}

/// As `read`, for bytes already in memory. Workbooks and binary files are refused.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if WORKBOOK_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        refuse!("this is a workbook or an archive, not text; save the sheet as CSV");
    }
    let encoding = encoding_of(bytes);
    let (text, is_malformed) = encoding.decode_with_bom_removal(bytes);
    if is_malformed {
        refuse!(
            "the file starts as {} but does not go on so; save it again as UTF-8",
            encoding.name()
        );
    }
    if text.contains('\0') {
        refuse!(
            "the file has NUL bytes, so it is binary, damaged, UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8 text"
        );
    }
    // DOS ended files with Ctrl-Z, and files that were joined have a byte-order mark in the middle.
    let text = text.trim_end_matches('\x1A');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{FEFF}', ""))
}

/// The encoding that a byte-order mark names, or else chardetng's guess, which is never UTF-16.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _mark_length)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let is_whole_file = true;
    detector.feed(bytes, is_whole_file);
    detector.guess(Some(WESTERN_HINT), Utf8Detection::Allow)
}

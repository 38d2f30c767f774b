//! Finding the delimiter and the header of a table, and splitting it into rows.

use std::borrow::Cow;
use std::collections::HashSet;

use csv::StringRecord;

use super::number::{self, Reading};

pub const MOST_COLUMNS: usize = 20_000;
/// Stands for runs of blanks, as NumPy and MATLAB write them.
pub const BLANKS: u8 = b' ';
/// Stands for a file of one column, in which a comma is no delimiter.
pub const NO_DELIMITER: u8 = 0;

/// The delimiter, the line and the cells of the row that has the most of `names`.
pub fn likeliest_header(top: &str, names: &[&str]) -> Option<(u8, usize, Vec<String>)> {
    let names = Vec::from_iter(names.iter().map(|name| plain_name(name)));
    let absent = |header: &[String]| {
        let cells = HashSet::<String>::from_iter(header.iter().map(|cell| plain_name(cell)));
        names.iter().filter(|name| !cells.contains(*name)).count()
    };
    let mut headers = Vec::new();
    for delimiter in [b',', b';', b'\t', b'|', BLANKS] {
        let text = prepared(top, delimiter);
        let mut rows = records(&text, delimiter)
            .map(|(line, record)| (line, header_names(&record, delimiter)))
            .peekable();
        while let Some((line, mut header)) = rows.next() {
            // Blanks split prose and formulas into cells too, but no row of numbers fits below those.
            let below = rows.peek().map(|(_, next)| next).filter(|_| delimiter == BLANKS);
            let has_label = header.first().is_some_and(|first| first.ends_with(':'));
            if has_label && below.is_some_and(|next| next.len() + 1 == header.len()) {
                header.remove(0);
            }
            let is_prose = below.is_some_and(|next| {
                next.len() != header.len()
                    || next.iter().all(|cell| number::read(cell) == Reading::Invalid)
            });
            // A title may use the same words, and blanks split it into them.
            let is_title = rows.peek().is_some_and(|(_, next)| absent(next) == 0);
            let absent = absent(&header);
            let rank = (
                absent > 0,
                delimiter == BLANKS,
                absent,
                is_prose,
                is_title,
                line,
                usize::MAX - header.len(),
            );
            headers.push((rank, (delimiter, line, header)));
            // No later row can rank higher.
            if absent == 0 && !is_prose && !is_title {
                break;
            }
        }
    }
    headers.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, header)| header)
}

pub fn separator(delimiter: u8) -> u8 {
    if delimiter == BLANKS { b'\t' } else { delimiter }
}

/// Turns runs of blanks into single tabs, if they are the delimiter.
pub fn prepared(text: &str, delimiter: u8) -> Cow<'_, str> {
    if delimiter != BLANKS {
        return text.into();
    }
    text.lines()
        .map(|line| line.split_ascii_whitespace().collect::<Vec<_>>().join("\t") + "\n")
        .collect()
}

/// Each row that is not blank, with the line that it starts on.
pub fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator(delimiter))
        .from_reader(text.as_bytes());
    // Flexible reading of valid text from memory has no way to fail.
    let rows = reader.into_records().flatten();
    rows.filter(|record| record.iter().any(|cell| !cell.trim().is_empty())).map(|record| {
        // The position is where reading began, which is before any empty lines.
        let (line, byte) = record
            .position()
            .map_or((0, 0), |position| (position.line() as usize, position.byte() as usize));
        (line + text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count(), record)
    })
}

/// NumPy and MATLAB put a comment sign before the header.
fn header_names(record: &StringRecord, delimiter: u8) -> Vec<String> {
    let mut names: Vec<String> =
        record.iter().take(MOST_COLUMNS).map(|cell| cell.trim().to_owned()).collect();
    if delimiter == BLANKS && ["#", "%"].contains(&names[0].as_str()) {
        names.remove(0);
    } else if let Some(rest) = names[0].strip_prefix("# ") {
        names[0] = rest.trim().to_owned();
    }
    names
}

/// Without case, padding, quotes that padding has exposed, and the marks of comments and of text.
pub fn plain_name(text: &str) -> String {
    let text = text.trim().trim_start_matches(['#', '%', '\'']).trim_matches('"');
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

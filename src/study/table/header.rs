//! Finds the header of a table, and the columns in it by their names.
//!
//! Neither the delimiter nor the header's line is known, since notes may stand above the table. So
//! the top of the file is split with each delimiter, and the row that looks most like a header wins.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::dialect::{Delimiter, Row};
use super::number::{self, Reading};
use super::wording::listed;
use crate::study::failure::{Result, nearest, refuse};

/// Later columns get no name. This caps the work on a file that is no table.
pub const MOST_COLUMNS: usize = 20_000;
/// How far down the header may be. Each of these lines is split once for each delimiter.
const MOST_TITLE_LINES: usize = 200;
/// A cell of this many bytes is prose, and is not offered as the name that was meant.
const PROSE_LENGTH: usize = 80;
/// The earlier one wins a tie.
const DELIMITERS: [Delimiter; 5] =
    [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab, Delimiter::Bar, Delimiter::Blanks];

/// The row that names the columns.
pub struct Header {
    pub delimiter: Delimiter,
    /// The line of the file, from 1.
    pub line: usize,
    pub names: Vec<String>,
    /// Where each [`plain_name`] stands.
    positions_by_name: HashMap<String, Vec<usize>>,
}

impl Header {
    /// The header of `text`, which must have all the `needed` names.
    pub fn find(text: &str, needed: &[&str]) -> Result<Self> {
        let top: String = text.split_inclusive('\n').take(MOST_TITLE_LINES).collect();
        let plain_needed = Vec::from_iter(needed.iter().map(|name| plain_name(name)));
        let candidates =
            DELIMITERS.into_iter().flat_map(|delimiter| candidates(&top, delimiter, &plain_needed));
        let Some(best) = candidates.min_by_key(|candidate| candidate.flaws) else {
            refuse!("the file is empty; it needs a header with the columns {}", listed(needed));
        };
        let header = Self::new(best);
        if let Some(name) = needed.iter().find(|name| !header.has(name)) {
            refuse!(
                "there is no column `{name}`: the header needs {}, and line {} has {}{}",
                listed(needed),
                header.line,
                listed(&header.names),
                nearest(name, header.spare_names(&plain_needed))
            );
        }
        Ok(header)
    }

    fn new(Candidate { mut delimiter, line, names, .. }: Candidate) -> Self {
        // A header of one name shows no delimiter, so commas below it must not split the numbers.
        if names.len() == 1 && delimiter != Delimiter::Blanks {
            delimiter = Delimiter::Absent;
        }
        let mut positions_by_name = HashMap::<String, Vec<usize>>::new();
        for (position, name) in names.iter().enumerate() {
            positions_by_name.entry(plain_name(name)).or_default().push(position);
        }
        Self { delimiter, line, names, positions_by_name }
    }

    /// The names that were not asked for. One of them may be a needed one, misspelled.
    fn spare_names(&self, plain_needed: &[String]) -> impl Iterator<Item = &str> {
        let is_name =
            |cell: &str| number::read(cell) == Reading::Invalid && cell.len() < PROSE_LENGTH;
        let cells = self.names.iter().map(String::as_str);
        cells.filter(move |cell| is_name(cell) && !plain_needed.contains(&plain_name(cell)))
    }

    /// How many columns it has.
    pub fn width(&self) -> usize {
        self.names.len()
    }

    /// Whether it has a column of this name.
    pub fn has(&self, name: &str) -> bool {
        self.positions_by_name.contains_key(&plain_name(name))
    }

    /// The position of each of these columns.
    pub fn positions(&self, names: &[&str]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.position(name)).collect()
    }

    /// The position of one column. An exact match beats one in another case.
    pub fn position(&self, name: &str) -> Result<usize> {
        let alike = self.positions_by_name.get(&plain_name(name)).cloned().unwrap_or_default();
        let exact = Vec::from_iter(alike.iter().filter(|&&position| self.names[position] == name));
        match (exact.as_slice(), alike.as_slice()) {
            (&[&position], _) | ([], &[position]) => Ok(position),
            _ => refuse!(
                "line {} has several columns called `{name}`; rename all but one",
                self.line
            ),
        }
    }
}

/// A row that may be the header.
struct Candidate {
    delimiter: Delimiter,
    line: usize,
    names: Vec<String>,
    flaws: Flaws,
}

/// What speaks against a candidate. The fields are compared in their order, and the least wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flaws {
    /// Some needed name is not in the row. This outweighs all else.
    lacks_names: bool,
    /// Blanks split any line into cells, so they are the last resort.
    is_split_at_blanks: bool,
    /// How many needed names it lacks. If no row has them all, the message shows the closest.
    lacking_names: usize,
    /// It was split at blanks, and the next row is no row of numbers of the same width.
    is_prose: bool,
    /// The next row has all the names too, so this one only mentions them.
    is_title: bool,
    line: usize,
    /// Of two ways to split one line, that with more cells wins.
    width: Reverse<usize>,
}

/// The rows of `top` under one delimiter, down to the first that no later one can beat.
/// `plain_needed` has the needed names as `plain_name` writes them.
fn candidates(top: &str, delimiter: Delimiter, plain_needed: &[String]) -> Vec<Candidate> {
    let text = delimiter.prepare(top);
    let is_split_at_blanks = delimiter == Delimiter::Blanks;
    let mut found = Vec::new();
    let mut rows =
        delimiter.rows(&text).map(|row| (row.line, names_in(&row, delimiter))).peekable();
    while let Some((line, mut names)) = rows.next() {
        let mut is_prose = false;
        let mut is_title = false;
        if let Some((_, next_row)) = rows.peek() {
            is_title = count_lacking(next_row, plain_needed) == 0;
            if is_split_at_blanks {
                drop_label(&mut names, next_row);
                is_prose = !is_data_below(&names, next_row);
            }
        }
        let lacking_names = count_lacking(&names, plain_needed);
        let flaws = Flaws {
            lacks_names: lacking_names > 0,
            is_split_at_blanks,
            lacking_names,
            is_prose,
            is_title,
            line,
            width: Reverse(names.len()),
        };
        found.push(Candidate { delimiter, line, names, flaws });
        if lacking_names == 0 && !is_prose && !is_title {
            break;
        }
    }
    found
}

fn count_lacking(names: &[String], plain_needed: &[String]) -> usize {
    let present = HashSet::<String>::from_iter(names.iter().map(|name| plain_name(name)));
    plain_needed.iter().filter(|name| !present.contains(*name)).count()
}

/// In `Data: y x` above rows of two cells, the first word names no column.
fn drop_label(names: &mut Vec<String>, next_row: &[String]) {
    let has_label = names.first().is_some_and(|first| first.ends_with(':'));
    if has_label && names.len() == next_row.len() + 1 {
        names.remove(0);
    }
}

/// Whether the `next_row` is as wide as the `names`, and has a number or a missing value. Blanks
/// split prose and formulas into cells too, but no such row stands below those.
fn is_data_below(names: &[String], next_row: &[String]) -> bool {
    next_row.len() == names.len()
        && next_row.iter().any(|cell| number::read(cell) != Reading::Invalid)
}

/// The cells of a row, without the comment sign that NumPy and MATLAB put before a header.
fn names_in(row: &Row, delimiter: Delimiter) -> Vec<String> {
    let mut names = Vec::from_iter(row.cells().take(MOST_COLUMNS).map(str::to_owned));
    let first = row.cell(0);
    if delimiter == Delimiter::Blanks && ["#", "%"].contains(&first) {
        names.remove(0);
    } else if let Some(name) = first.strip_prefix("# ") {
        names[0] = name.trim().to_owned();
    }
    names
}

/// A name as it is compared: in lower case, and without padding, quotes, a comment sign, or the
/// apostrophe with which spreadsheets mark text.
fn plain_name(name: &str) -> String {
    let bare = name.trim().trim_start_matches(['#', '%', '\'']).trim_matches('"');
    Vec::from_iter(bare.split_whitespace()).join(" ").to_lowercase()
}

//! From text to named columns of numbers. Where a file can be read in two ways, it is refused.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::{BTreeMap, HashMap};

use csv::StringRecord;

use super::dialect::{
    BLANKS, MOST_COLUMNS, NO_DELIMITER, likeliest_header, plain_name, prepared, records,
};
use super::number::{self, Blank, Mark, Reading};
use super::shape::Shape;
use super::totals::{self, Kind};
use crate::study::failure::{Result, nearest, refuse};

const MOST_ROWS: usize = 4_000_000;
/// How far down the header may be.
const MOST_TITLE_LINES: usize = 200;
const HOW_TO_MARK: &str = "; write `failed` for a run that failed, and such as `>20` for a reading off the \
     scale; leave the cell empty only if the result is still due";

/// A table whose header has been found.
#[derive(Clone)]
pub struct Sheet<'a> {
    text: Cow<'a, str>,
    delimiter: u8,
    header_line: usize,
    pub header: Vec<String>,
    /// The positions of the columns, by their plain names.
    named: HashMap<String, Vec<usize>>,
    /// The lines right below it that hold units or types.
    subheader: Vec<usize>,
    /// Only the rows with these cells, each by its position, are read.
    wanted: Vec<(usize, String)>,
    /// What is taken off a line's number, for a table that was no file.
    pub shift: usize,
}

/// What one column holds.
#[derive(Clone, Default)]
pub struct Census {
    pub numbers: Vec<f64>,
    pub words: Vec<String>,
    /// The lines on which it has no value, and no typo either.
    pub gaps: Vec<usize>,
}

/// Some columns of a sheet. `None` is a missing value.
#[derive(Debug, PartialEq)]
pub struct Columns {
    pub values: Vec<Vec<Option<f64>>>,
    /// The line of the file, from 1, on which each row starts.
    pub lines: Vec<usize>,
    /// Why values are missing, by row and column. Any other missing value is due.
    pub blanks: BTreeMap<(usize, usize), Blank>,
    pub warnings: Vec<String>,
}

impl<'a> Sheet<'a> {
    /// Finds the delimiter and the first line that have all of `names`.
    pub fn new(text: &'a str, names: &[&str]) -> Result<Self> {
        let top: String = text.split_inclusive('\n').take(MOST_TITLE_LINES).collect();
        if let Some(index) = text.lines().position(|line| line.len() > 100 * MOST_COLUMNS) {
            refuse!("line {} is longer than the limit of {} bytes", index + 1, 100 * MOST_COLUMNS);
        }
        let Some((delimiter, header_line, header)) = likeliest_header(&top, names) else {
            refuse!("the file is empty; it needs a header with the columns {}", listed(names));
        };
        let mut named = HashMap::<String, Vec<usize>>::new();
        header
            .iter()
            .zip(0..)
            .for_each(|(cell, at)| named.entry(plain_name(cell)).or_default().push(at));
        if let Some(name) = names.iter().find(|name| !named.contains_key(&plain_name(name))) {
            let taken = Vec::from_iter(names.iter().map(|name| plain_name(name)));
            let is_name = |cell: &&str| number::read(cell) == Reading::Invalid && cell.len() < 80;
            let known = header.iter().map(String::as_str).filter(is_name);
            let free = known.filter(|cell| !taken.contains(&plain_name(cell)));
            refuse!(
                "there is no column `{name}`: the header needs {}, and line {header_line} has {}{}",
                listed(names),
                listed(&header),
                nearest(name, free)
            );
        }
        let delimiter =
            if header.len() == 1 && delimiter != BLANKS { NO_DELIMITER } else { delimiter };
        let (text, subheader, wanted) = (prepared(text, delimiter), Vec::new(), Vec::new());
        let sheet =
            Self { text, delimiter, header_line, header, named, subheader, wanted, shift: 0 };
        sheet.check_title(names)?;
        let is_words = |(_, record): &(usize, StringRecord)| {
            let cells = Vec::from_iter(record.iter().filter(|cell| !cell.trim().is_empty()));
            let is_whole = cells.len() > 1
                && record.len() == sheet.header.len()
                && !sheet.is_comment(record, true);
            is_whole
                && cells.iter().all(|cell| number::is_word(cell))
                && !cells.iter().all(|cell| Blank::of(cell).is_some())
        };
        let subheader = sheet.body().take(2).take_while(is_words).map(|(line, _)| line).collect();
        Ok(Self { subheader, ..sheet })
    }

    /// From now on, only the rows with these cells count. It returns the cells of all rows before.
    pub fn keep_only(&mut self, wanted: &[(String, String)]) -> Result<Vec<Vec<String>>> {
        let positions = self.positions(&Vec::from_iter(wanted.iter().map(|own| own.0.as_str())))?;
        let mut cells = vec![Vec::new(); wanted.len()];
        // The columns to read are not known yet, so a trailing delimiter passes here.
        let last = [self.header.len() - 1];
        for (line, record) in
            self.body().filter(|(_, record)| !wanted.is_empty() && !self.is_comment(record, false))
        {
            self.shape(&last).check_width(line, &record)?;
            self.shape(&positions).check_short(line, record.len(), |_| false)?;
            for (column, &position) in cells.iter_mut().zip(&positions) {
                column.push(record.get(position).unwrap_or_default().trim().to_owned());
            }
        }
        self.wanted = positions.into_iter().zip(wanted.iter().map(|own| own.1.clone())).collect();
        Ok(cells)
    }

    /// Whether it has a column of this name.
    pub fn has(&self, name: &str) -> bool {
        self.named.contains_key(&plain_name(name))
    }

    /// Sorting a sheet can move its header below some of the data, which must not pass for a title.
    fn check_title(&self, names: &[&str]) -> Result<()> {
        let positions = self.positions(names)?;
        let is_number = |cell: &str| number::read(cell).value().is_some();
        for (line, record) in
            records(&self.text, self.delimiter).take_while(|(line, _)| *line < self.header_line)
        {
            // "Batch,7" is a title even if the 7 is above the only column that is read.
            let numbers = record.iter().filter(|cell| is_number(cell)).count();
            let fits = record.len() == self.header.len() && numbers >= record.len().min(2);
            if fits && positions.iter().all(|&position| is_number(&record[position])) {
                refuse!(
                    "row {line} looks like data, but is above the header on line {}; move the header to the top",
                    self.header_line
                );
            }
        }
        Ok(())
    }

    /// The position of each of these columns.
    pub fn positions(&self, names: &[&str]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.position(name)).collect()
    }

    /// An exact match beats one in another case.
    fn position(&self, name: &str) -> Result<usize> {
        let alike = self.named.get(&plain_name(name)).map_or(&[][..], Vec::as_slice);
        let exact =
            Vec::from_iter(alike.iter().copied().filter(|&index| self.header[index] == name));
        match (&exact[..], alike) {
            ([index], _) | ([], [index]) => Ok(*index),
            _ => refuse!(
                "line {} has several columns called `{name}`; rename all but one",
                self.header_line
            ),
        }
    }

    /// What each column holds.
    pub fn census(&self) -> Vec<Census> {
        let mut census = vec![Census::default(); self.header.len()];
        for (line, record) in self.body().filter(|(_, record)| !self.is_comment(record, false)) {
            for (position, column) in census.iter_mut().enumerate() {
                let cell = record.get(position).unwrap_or_default().trim();
                let reading = number::read(cell);
                column.numbers.extend(reading.value());
                column.words.extend((reading == Reading::Invalid).then(|| cell.to_owned()));
                let is_error = is_error_value(cell) || cell.parse().is_ok_and(f64::is_infinite);
                if reading == Reading::Missing || Blank::of(cell).is_some() || is_error {
                    column.gaps.push(line);
                }
            }
        }
        census
    }

    /// The text of one column in the rows that start on these `lines`.
    pub fn cells(&self, position: usize, lines: &[usize]) -> Vec<String> {
        let rows = self.body().filter(|(line, _)| lines.binary_search(line).is_ok());
        rows.map(|(_, record)| record.get(position).unwrap_or_default().trim().to_owned()).collect()
    }

    /// Reads the columns `names`, of which the last so many are `outputs`. `decimal` settles the mark
    /// where the file does not.
    pub fn columns(
        &self,
        names: &[&str],
        outputs: usize,
        decimal: Option<Mark>,
    ) -> Result<Columns> {
        let positions = self.positions(names)?;
        let is_taken = |&index: &usize| positions[..index].contains(&positions[index]);
        if let Some(name) = (1..names.len()).find(is_taken).map(|index| names[index]) {
            let header = listed(&self.header);
            refuse!("there is no column of its own for `{name}`; the header has {header}");
        }
        let (mut readings, mut lines) = (vec![Vec::new(); names.len()], Vec::new());
        let mut comments = Vec::new();
        let mut blanks = BTreeMap::new();
        let mut percents = vec![Percents::default(); names.len()];
        let shape = self.shape(&positions);
        shape.check_quotes(self.shift)?;
        let census = LazyCell::new(|| self.census());
        let holds_numbers = |at: usize| census[at].numbers.len() > census[at].words.len();
        let [totals, doubtful] = self.totals(&positions, outputs, decimal);
        if !doubtful.is_empty() {
            refuse!(
                "{} is labelled like a total or a mean, but its numbers do not agree; delete it, or \
                 if it is an experiment, give it a label such as `run 7`",
                rows(&doubtful[..1])
            );
        }
        for (line, record) in self.body().filter(|(line, _)| totals.binary_search(line).is_err()) {
            if self.is_comment(&record, positions.contains(&0)) {
                comments.push(line);
                continue;
            }
            shape.check_width(line, &record)?;
            if lines.len() == MOST_ROWS {
                refuse!("there are more rows than the limit of {MOST_ROWS}");
            }
            lines.push(line);
            for (index, (column, &position)) in readings.iter_mut().zip(&positions).enumerate() {
                let (cell, is_output) =
                    (record.get(position).unwrap_or_default(), index + outputs >= names.len());
                let blank = Blank::of(cell).filter(|own| is_output || own.1 == Reading::Missing);
                blanks.extend(blank.map(|own| ((lines.len() - 1, index), own.0)));
                match blank.map_or_else(|| number::read(cell), |own| own.1) {
                    Reading::Invalid => refuse!(
                        "row {line}, column `{}` of the header on line {}: `{}` is not a finite number{}",
                        names[index],
                        self.header_line,
                        clipped(cell),
                        if is_output { HOW_TO_MARK } else { "" }
                    ),
                    reading => {
                        percents[index].admit(line, names[index], cell, reading)?;
                        column.push(reading);
                    }
                }
            }
            shape.check_short(line, record.len(), holds_numbers)?;
        }
        let notices = [
            (self.subheader.clone(), "only words below the header, so left out as units or types"),
            (comments, "skipped as a comment"),
            (
                totals,
                "left out as a total or a mean of other rows, and no experiment; if it is one, start it with a label such as `run 7`",
            ),
        ];
        let notices = notices.iter().filter(|(lines, _)| !lines.is_empty());
        let warnings = notices.map(|(lines, what)| format!("{}: {what}", rows(lines)));
        let mut values = self.settle(&readings, names, &lines, decimal)?;
        for (&(row, column), blank) in &mut blanks {
            if let Blank::Above(end) | Blank::Below(end) = blank {
                *end = values[column][row].take().unwrap_or(*end);
            }
        }
        Ok(Columns { values, lines, blanks, warnings: warnings.collect() })
    }

    /// The lines of the rows that sum up others, and of those that only look so.
    fn totals(
        &self,
        positions: &[usize],
        outputs: usize,
        decimal: Option<Mark>,
    ) -> [Vec<usize>; 2] {
        let custom = decimal.or(self.usual_mark()).unwrap_or(Mark::Point);
        let row = |(line, record): (usize, StringRecord)| {
            let value = |&position: &usize| {
                let cell = record.get(position)?;
                let value = match number::read(cell) {
                    Reading::Either { thousands, mark, .. } if mark != custom => thousands,
                    reading => reading.value()?,
                };
                Some((value, number::half_unit(cell, value)))
            };
            let (cells, first) =
                (positions.iter().map(value).collect(), record[0].trim().to_owned());
            // A word in the place of a result is no label of a total.
            let is_result = Blank::of(&first).is_some();
            let first = if is_result && positions.contains(&0) { "0".to_owned() } else { first };
            (line, totals::Row { cells, first, has_name: record.iter().any(totals::is_name) })
        };
        let body =
            self.body().filter(|(_, record)| !self.is_comment(record, positions.contains(&0)));
        let (lines, rows): (Vec<usize>, Vec<_>) = body.take(MOST_ROWS).map(row).unzip();
        let kinds = totals::find(&rows, outputs);
        [Kind::Total, Kind::Doubtful].map(|kind| {
            lines.iter().zip(&kinds).filter(|pair| *pair.1 == kind).map(|pair| *pair.0).collect()
        })
    }

    /// The rows below the header, less blank ones, repeats of the header and those that are not wanted.
    fn body(&self) -> impl Iterator<Item = (usize, StringRecord)> {
        let repeats_header = |record: &StringRecord| {
            record.len() == self.header.len()
                && record.iter().zip(&self.header).all(|(cell, name)| cell.trim() == name)
        };
        records(&self.text, self.delimiter)
            .filter(move |(line, record)| *line > self.header_line && !repeats_header(record))
            .filter(|(line, _)| !self.subheader.contains(line))
            .filter(|(_, record)| {
                self.wanted
                    .iter()
                    .all(|(at, cell)| number::is_same(record.get(*at).unwrap_or_default(), cell))
            })
            .map(|(line, record)| (line - self.shift, record))
    }

    /// A label such as #12 in a first column that nobody reads is no comment, and nor is #DIV/0!.
    fn is_comment(&self, record: &StringRecord, first_is_read: bool) -> bool {
        let first = record.get(0).unwrap_or_default().trim();
        let is_label =
            !first_is_read && record.len() == self.header.len() && !first.starts_with("# ");
        first.starts_with('#') && !is_error_value(first) && !is_label
    }

    fn shape<'s>(&'s self, read: &'s [usize]) -> Shape<'s> {
        let Self { text, delimiter, header, header_line, .. } = self;
        Shape { text, delimiter: *delimiter, header, header_line: *header_line, read }
    }

    /// The decimal mark that goes with the delimiter. Tabs and bars go with either.
    fn usual_mark(&self) -> Option<Mark> {
        match self.delimiter {
            b';' => Some(Mark::Comma),
            b',' | BLANKS => Some(Mark::Point),
            _ => None,
        }
    }

    /// The decimal mark that the cells of all columns show, if they show just one.
    fn mark_of_all_cells(&self) -> Option<Mark> {
        let mut shown = None;
        for (_, record) in self.body().filter(|(_, record)| !self.is_comment(record, false)) {
            for cell in &record {
                if let Reading::Marked { mark, .. } = number::read(cell)
                    && shown.replace(mark).is_some_and(|earlier| earlier != mark)
                {
                    return None;
                }
            }
        }
        shown
    }

    /// Decides the cells that depend on the decimal mark, from the cells that do not.
    fn settle(
        &self,
        readings: &[Vec<Reading>],
        names: &[&str],
        lines: &[usize],
        decimal: Option<Mark>,
    ) -> Result<Vec<Vec<Option<f64>>>> {
        let uses = |wanted: Mark| {
            readings
                .iter()
                .flatten()
                .any(|cell| matches!(cell, Reading::Marked { mark, .. } if *mark == wanted))
        };
        let file_mark = match (uses(Mark::Point), uses(Mark::Comma)) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            (true, true) => None,
            (false, false) => self.usual_mark().or_else(|| self.mark_of_all_cells()),
        };
        let settled = decimal.or(file_mark);
        let column = |(cells, name): (&Vec<Reading>, &&str)| {
            // 1.234 among decimal commas may be a row typed by hand, so thousands need their own proof.
            let groups =
                cells.iter().any(|cell| matches!(cell, Reading::Marked { grouped: true, .. }));
            let cell = |(cell, line): (&Reading, &usize)| match *cell {
                Reading::Either { value, mark, thousands } if settled != Some(mark) => {
                    if decimal.is_some() || (groups && file_mark.is_some()) {
                        return Ok(Some(thousands));
                    }
                    refuse!(
                        "row {line}, column `{name}`: the cell is ambiguous, either {value} or {thousands}; \
                         say which with --decimal point or --decimal comma"
                    )
                }
                reading => Ok(reading.value()),
            };
            cells.iter().zip(lines).map(cell).collect()
        };
        readings.iter().zip(names).map(column).collect()
    }
}

/// The first row of one column whose number has a percent sign, and the first whose number has none.
#[derive(Clone, Default)]
struct Percents {
    with_sign: Option<usize>,
    without_sign: Option<usize>,
}

impl Percents {
    /// Beside 61%, the cell 0.68 may be a share or a percentage. Only 0 is the same either way.
    fn admit(&mut self, line: usize, name: &str, cell: &str, reading: Reading) -> Result<()> {
        if reading.value().is_some_and(|value| value != 0.0) {
            let has_sign = cell.trim_end().ends_with('%');
            let first = if has_sign { &mut self.with_sign } else { &mut self.without_sign };
            first.get_or_insert(line);
        }
        if let (Some(with), Some(without)) = (self.with_sign, self.without_sign) {
            refuse!(
                "column `{name}` has a percent sign in row {with} and none in row {without}; write all \
                 of its numbers alike"
            );
        }
        Ok(())
    }
}

/// Such as a spreadsheet's #DIV/0!.
fn is_error_value(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_uppercase))
        && cell == cell.to_uppercase()
}

fn clipped(text: &str) -> String {
    let mut signs = text.trim().chars().map(|sign| if sign.is_control() { ' ' } else { sign });
    let shown: String = signs.by_ref().take(40).collect();
    if signs.next().is_some() { shown + "…" } else { shown }
}

fn listed(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<String> =
        names.iter().take(12).map(|name| format!("`{}`", clipped(name.as_ref()))).collect();
    shown.join(", ") + if names.len() > 12 { ", …" } else { "" }
}

/// "row 3", or "rows 3, 5, 8 and 20 more".
pub fn rows(lines: &[usize]) -> String {
    let shown: Vec<String> = lines.iter().take(5).map(usize::to_string).collect();
    let more =
        if lines.len() > 5 { format!(" and {} more", lines.len() - 5) } else { String::new() };
    format!("row{} {}{more}", if lines.len() == 1 { "" } else { "s" }, shown.join(", "))
}

//! Everything that a command prints or writes goes through here.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;
use wiener_kernel::study::{Listener, Log, Mark, Warning};

use crate::args::Format;
use crate::failure::{Result, Within};
use crate::table::Table;
use crate::{interrupt, out_folder, progress};

pub struct Console {
    pub format: Option<Format>,
    out: Option<PathBuf>,
    /// It knows the files that were read, which must never be written.
    pub log: Log,
}

struct Terminal;

impl Listener for Terminal {
    fn warning(&self, warning: &Warning) {
        warn(warning);
    }

    fn progress(&self, share: f64) {
        progress::show(share);
    }

    fn wants_to_stop(&self) -> bool {
        interrupt::is_due()
    }
}

/// How a command ended that got good input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done,
    CheckFailed,
}

/// A command's result in each format.
pub struct Report<'a, Json> {
    /// The name of its files, without the ending.
    pub name: &'a str,
    pub json: Json,
    pub csv: Table<'a>,
    /// What a person reads: a heading, a table (the CSV's if `None`), and notes below it.
    pub heading: String,
    pub table: Option<Table<'a>>,
    pub notes: Vec<String>,
}

impl Console {
    /// `tables` are the CSV files that the command would save.
    pub fn new(
        format: Option<Format>,
        out: Option<PathBuf>,
        tables: &[&str],
        decimal: Option<Mark>,
    ) -> Result<Self> {
        if let Some(folder) = &out {
            out_folder::prepare(folder, tables)?;
        }
        let log = Log::default().with_listener(Arc::new(Terminal)).with_decimal(decimal);
        Ok(Self { format, out, log })
    }

    pub fn out(&self) -> Option<&Path> {
        self.out.as_deref()
    }

    /// Prints the result, and saves it as JSON and CSV if there is an output folder.
    pub fn report(&self, report: &Report<'_, impl Serialize>) -> Result<()> {
        print(|sink| match self.format.unwrap_or(Format::Table) {
            Format::Json => write_json(sink, &report.json),
            Format::Csv => report.csv.write_csv(sink),
            Format::Table => {
                writeln!(sink, "{}\n", report.heading)?;
                report.table.as_ref().unwrap_or(&report.csv).write_text(sink)?;
                if !report.notes.is_empty() {
                    writeln!(sink, "\n{}", report.notes.join("\n"))?;
                }
                Ok(())
            }
        })?;
        self.save(&format!("{}.json", report.name), |sink| write_json(sink, &report.json))?;
        self.save(&format!("{}.csv", report.name), |sink| report.csv.write_csv(sink))
    }

    /// Saves a picture or a page. It is not made unless there is an output folder.
    pub fn save_text(&self, name: &str, make: impl FnOnce() -> Result<String>) -> Result<()> {
        let Some(_) = self.out else { return Ok(()) };
        let text = make().within(name)?;
        self.save(name, |sink| sink.write_all(text.as_bytes()))
    }

    /// Removes the files of an earlier run from the output folder, since they would pass for this
    /// run's. They stay unless the first has the `signature`, or if this run read any of them.
    pub fn discard(&self, names: &[String], signature: &str) {
        let Some(out) = self.out() else { return };
        let paths = Vec::from_iter(names.iter().map(|name| out.join(name)));
        let is_read =
            |path: &PathBuf| path.canonicalize().is_ok_and(|own| self.log.files().contains(&own));
        let is_own = fs::read_to_string(&paths[0]).is_ok_and(|text| text.contains(signature));
        if is_own && !paths.iter().any(is_read) {
            paths.iter().for_each(|path| drop(fs::remove_file(path)));
        }
    }

    /// Writes a file into the output folder, if there is one. It appears whole or not at all.
    pub fn save(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        let path = folder.join(name);
        if path.canonicalize().is_ok_and(|path| self.log.files().contains(&path)) {
            let reason = "is an input of this command and will not be overwritten";
            return Err(format!("{} {reason}; choose another --out", path.display()).into());
        }
        out_folder::replace(&path, write).within(path.display())?;
        tell(format!("wrote {}", path.display()));
        Ok(())
    }
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, Harmless::new(io::stdout().lock()));
    match progress::aside(|| write(&mut sink).and_then(|()| sink.flush())) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.within("standard output"),
    }
}

/// Writes a line to standard error, if anyone listens.
pub fn tell(line: impl Display) {
    let _ =
        progress::aside(|| Harmless::new(io::stderr()).write_all(format!("{line}\n").as_bytes()));
}

pub fn warn(warning: impl Display) {
    tell(format!("warning: {warning}"));
}

/// Spells out the control characters that a terminal would obey, since names come from files. It
/// does so as JSON and TOML would, so their meaning stays the same.
struct Harmless<W> {
    sink: W,
    /// Whether the last byte was 0xC2, which starts the UTF-8 of U+0080 to U+009F among others.
    is_held: bool,
}

impl<W: Write> Harmless<W> {
    fn new(sink: W) -> Self {
        Self { sink, is_held: false }
    }
}

impl<W: Write> Write for Harmless<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shown = Vec::with_capacity(bytes.len() + 1);
        for &byte in bytes {
            match (std::mem::replace(&mut self.is_held, byte == 0xC2), byte) {
                (true, 0x80..0xA0) | (false, 0..9 | 11..0x20 | 0x7F) => {
                    write!(shown, "\\u{byte:04x}")?
                }
                (true, _) => shown.extend([0xC2, byte]),
                (false, 0xC2) => {}
                (false, _) => shown.push(byte),
            }
        }
        self.sink.write_all(&shown).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

pub fn write_json(sink: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *sink, value)?;
    writeln!(sink)
}

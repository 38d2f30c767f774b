//! Everything that a command prints or writes goes through here.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use wiener_kernel::study::{Listener, Log, Mark, Warning};

use crate::args::Format;
use crate::failure::{Result, Within};
use crate::out_folder::{Files, OutFolder};
use crate::table::Table;
use crate::{interrupt, progress};

pub struct Console {
    pub format: Option<Format>,
    out: Option<RefCell<OutFolder>>,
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

impl Outcome {
    pub fn of(passed: bool) -> Self {
        if passed { Self::Done } else { Self::CheckFailed }
    }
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
    pub fn new(
        format: Option<Format>,
        out: Option<PathBuf>,
        decimal: Option<Mark>,
    ) -> Result<Self> {
        let out = out.map(OutFolder::new).transpose()?.map(RefCell::new);
        let log = Log::default().with_listener(Arc::new(Terminal)).with_decimal(decimal);
        Ok(Self { format, out, log })
    }

    pub fn out(&self) -> Option<PathBuf> {
        Some(self.out.as_ref()?.borrow().path().to_owned())
    }

    /// Each command says which `files` it saves, once it has read its inputs and before its work.
    pub fn reserve(&self, files: Files) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        folder.borrow_mut().reserve(files, self.log.files())
    }

    /// Prints the result. In the output folder, its JSON and CSV take the place of an earlier run.
    pub fn report(&self, report: &Report<'_, impl Serialize>) -> Result<()> {
        self.report_apart(report)?;
        self.clear_earlier_run()
    }

    /// The same for less than a whole result, beside which the earlier run stays.
    pub fn report_apart(&self, report: &Report<'_, impl Serialize>) -> Result<()> {
        let printed = print(|sink| match self.format.unwrap_or(Format::Table) {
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
        });
        // The files are saved even if the terminal has gone.
        self.save(&format!("{}.json", report.name), |sink| write_json(sink, &report.json))?;
        self.save(&format!("{}.csv", report.name), |sink| report.csv.write_csv(sink))?;
        printed
    }

    /// Saves a picture or a page. It is not made unless there is an output folder.
    pub fn save_text(&self, name: &str, make: impl FnOnce() -> Result<String>) -> Result<()> {
        let Some(_) = self.out else { return Ok(()) };
        let text = make().within(name)?;
        self.save(name, |sink| sink.write_all(text.as_bytes()))
    }

    /// Removes the files of an earlier run that this one has not replaced.
    pub fn clear_earlier_run(&self) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        folder.borrow_mut().clear_earlier_run(self.log.files())
    }

    /// Writes a file into the output folder, if there is one. It appears whole or not at all.
    pub fn save(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        let path = folder.borrow_mut().save(name, self.log.files(), write)?;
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

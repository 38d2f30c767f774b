//! Everything that a command prints or saves goes through here.
//!
//! A command reads its inputs, reserves the files that it will save, does its work, and hands over
//! a [`Report`]. That is printed in the format of `--format`, and saved in the folder of `--out`.

mod harmless;
mod terminal;

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;
use wiener_kernel::study::{Log, Mark};

use crate::args::Format;
use crate::failure::{Result, Within};
use crate::out_folder::{Files, OutFolder};
use crate::table::Table;
use terminal::Terminal;
pub use terminal::{print, tell, warn};

pub struct Console {
    /// The format that `--format` asked for, if any.
    pub format: Option<Format>,
    out: Option<RefCell<OutFolder>>,
    /// It takes the library's warnings, and knows the files that were read, which must never be written.
    pub log: Log,
}

/// How a command ended, if its input was good.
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

impl<Json: Serialize> Report<'_, Json> {
    fn write(&self, sink: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Json => write_json(sink, &self.json),
            Format::Csv => self.csv.write_csv(sink),
            Format::Table => {
                writeln!(sink, "{}\n", self.heading)?;
                self.table.as_ref().unwrap_or(&self.csv).write_text(sink)?;
                if !self.notes.is_empty() {
                    writeln!(sink, "\n{}", self.notes.join("\n"))?;
                }
                Ok(())
            }
        }
    }
}

impl Console {
    /// `decimal` is the decimal mark of the tables that will be read, if the user states it.
    pub fn new(
        format: Option<Format>,
        out: Option<PathBuf>,
        decimal: Option<Mark>,
    ) -> Result<Self> {
        let out = match out {
            Some(path) => Some(RefCell::new(OutFolder::new(path)?)),
            None => None,
        };
        let log = Log::default().with_listener(Arc::new(Terminal)).with_decimal(decimal);
        Ok(Self { format, out, log })
    }

    /// The output folder, if there is one.
    pub fn out(&self) -> Option<PathBuf> {
        Some(self.out.as_ref()?.borrow().path().to_owned())
    }

    /// Each command says which `files` it saves, once it has read its inputs and before its work.
    /// This fails if one would overwrite an input, or a file that the user wrote or changed.
    pub fn reserve(&self, files: Files) -> Result<()> {
        let Some(folder) = &self.out else { return Ok(()) };
        folder.borrow_mut().reserve(files, self.log.files())
    }

    /// Prints the result. In the output folder, its JSON and CSV take the place of an earlier run.
    pub fn report(&self, report: &Report<'_, impl Serialize>) -> Result<()> {
        self.report_apart(report)?;
        self.clear_earlier_run()
    }

    /// The same, but the other files of an earlier run stay. It also serves for a part of a result,
    /// such as the finished cells of an interrupted sweep.
    pub fn report_apart(&self, report: &Report<'_, impl Serialize>) -> Result<()> {
        let printed = print(|sink| report.write(sink, self.format.unwrap_or(Format::Table)));
        // The files are saved even if the terminal has gone.
        self.save(&format!("{}.json", report.name), |sink| report.write(sink, Format::Json))?;
        self.save(&format!("{}.csv", report.name), |sink| report.write(sink, Format::Csv))?;
        printed
    }

    /// Saves a picture or a page. It is not made unless there is an output folder.
    pub fn save_text(&self, name: &str, make: impl FnOnce() -> Result<String>) -> Result<()> {
        if self.out.is_none() {
            return Ok(());
        }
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

pub fn write_json(sink: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *sink, value)?;
    writeln!(sink)
}

//! Writing to the terminal. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use wiener_kernel::study::{Listener, Warning};

use super::harmless::Harmless;
use crate::failure::{Result, Within};
use crate::{interrupt, progress};

/// In bytes. A table may have a million rows, and a large buffer saves calls to the system.
const BUFFER: usize = 1 << 16;

/// Shows the library's warnings and progress, and passes Ctrl-C on to it.
pub struct Terminal;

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

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut sink = BufWriter::with_capacity(BUFFER, Harmless::new(io::stdout().lock()));
    let written = progress::aside(|| {
        write(&mut sink)?;
        sink.flush()
    });
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        _ => written.within("standard output"),
    }
}

/// Writes a line to standard error, if anyone listens.
pub fn tell(line: impl Display) {
    let line = format!("{line}\n");
    let _ = progress::aside(|| Harmless::new(io::stderr()).write_all(line.as_bytes()));
}

pub fn warn(warning: impl Display) {
    tell(format!("warning: {warning}"));
}

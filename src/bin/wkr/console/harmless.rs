//! A writer that spells out the control characters that a terminal would obey.
//!
//! Names come from the user's files, and may hold any character. The spelling `\u001b` is that of
//! JSON and TOML, so such output keeps its meaning.

use std::io::{self, Write};

/// In UTF-8, the characters U+0080 to U+00BF are this byte, followed by their own number. Those up
/// to U+009F are control characters.
const LEAD_BYTE: u8 = 0xC2;

pub struct Harmless<W> {
    sink: W,
    /// A lead byte is held back until the next byte, maybe of a later write, shows what it starts.
    holds_lead_byte: bool,
}

impl<W: Write> Harmless<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, holds_lead_byte: false }
    }
}

impl<W: Write> Write for Harmless<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shown = Vec::with_capacity(bytes.len() + 1);
        for &byte in bytes {
            let is_control = if self.holds_lead_byte {
                matches!(byte, 0x80..=0x9F)
            } else {
                byte.is_ascii_control() && byte != b'\t' && byte != b'\n'
            };
            if is_control {
                write!(shown, "\\u{byte:04x}")?;
            } else if self.holds_lead_byte {
                shown.extend([LEAD_BYTE, byte]);
            } else if byte != LEAD_BYTE {
                shown.push(byte);
            }
            self.holds_lead_byte = byte == LEAD_BYTE;
        }
        self.sink.write_all(&shown)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

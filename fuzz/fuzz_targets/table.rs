//! Any bytes, through the table reader: no panic, only finite numbers, and none invented.
#![no_main]
#![allow(dead_code, unused_imports)]

use wiener_kernel::Error;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| study::read(bytes));

// The reader is private to the library, so its files are compiled in here.
#[path = "../../src/study"]
mod study {
    pub(crate) mod failure;
    pub(crate) mod message;
    pub(crate) mod table;

    use table::{Mark, Sheet};

    pub fn read(bytes: &[u8]) {
        let Ok(text) = table::text::decode(bytes) else { return };
        if let Ok(expected) = text.parse::<f64>() {
            assert_reads_as(&text, expected);
        }
        for names in [&["x"][..], &["x", "y"]] {
            let Ok(sheet) = Sheet::new(&text, names) else { continue };
            sheet.census();
            for mark in [None, Some(Mark::Comma)] {
                let Ok(columns) = sheet.columns(names, names.len() - 1, mark) else { continue };
                assert!(columns.values.iter().all(|column| column.len() == columns.lines.len()));
                assert!(columns.values.iter().flatten().flatten().all(|value| value.is_finite()));
                assert!(columns.lines.is_sorted_by(|a, b| a < b));
                assert!(columns.lines.iter().all(|&line| line <= text.lines().count()));
            }
        }
    }

    /// What Rust reads as a number is that number in a table too, or is refused.
    fn assert_reads_as(cell: &str, expected: f64) {
        let table = format!("x\n{cell}\n");
        let Ok(sheet) = Sheet::new(&table, &["x"]) else { return };
        let Ok(columns) = sheet.columns(&["x"], 0, Some(Mark::Point)) else { return };
        assert!(columns.values[0].iter().flatten().all(|&value| value == expected));
    }
}

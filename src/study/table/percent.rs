//! Refuses a column in which only some numbers have a percent sign.
//!
//! `61%` is read as 61. Beside it, `0.68` may be a share or a percentage, and nothing shows which.

use super::number::Reading;
use crate::study::failure::{Result, refuse};

/// The first line of one column whose number has a percent sign, and the first whose number has none.
#[derive(Default)]
pub struct PercentSigns {
    first_with: Option<usize>,
    first_without: Option<usize>,
}

impl PercentSigns {
    /// Takes note of the `cell` on this `line`, which was read as `reading`.
    pub fn record(&mut self, line: usize, cell: &str, reading: Reading) {
        // Zero is the same either way.
        if reading.value().is_none_or(|value| value == 0.0) {
            return;
        }
        if cell.ends_with('%') {
            self.first_with.get_or_insert(line);
        } else {
            self.first_without.get_or_insert(line);
        }
    }

    pub fn refuse_mixture(&self, column_name: &str) -> Result<()> {
        if let Some(with) = self.first_with
            && let Some(without) = self.first_without
        {
            refuse!(
                "column `{column_name}` has a percent sign in row {with} and none in row {without}; write all \
                 of its numbers alike"
            );
        }
        Ok(())
    }
}

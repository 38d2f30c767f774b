//! An audit's setting in words, for the heading of its table.

use super::AuditSetting;
use crate::study::file::AuditTable;
use crate::study::words::{exact, name_of};

impl AuditSetting {
    /// The setting in one line.
    pub fn describe(&self) -> String {
        let Ok(table) = self.table() else { return String::new() };
        let parts = [
            name_of(table.scope),
            self.design_in_words(table),
            truth_in_words(table),
            noise_in_words(table),
            format!("δ = {}", exact(self.study.delta)),
            format!("{} trials", table.trials),
        ];
        parts.join(", ")
    }

    fn design_in_words(&self, AuditTable { design, .. }: &AuditTable) -> String {
        let rows_in_file = self.design_points.as_ref().map(Vec::len);
        // A fixed design has a size, an adaptive one has steps, and one from a file has rows.
        let size = design.size.or(design.steps).or(rows_in_file).unwrap_or(0);
        let redrawn = if design.redraw { " in each trial" } else { "" };
        format!("{} design of {size}{redrawn}", name_of(design.r#type))
    }
}

fn truth_in_words(AuditTable { truth, .. }: &AuditTable) -> String {
    let mut words = format!("{} truth", name_of(truth.r#type));
    if let Some(count) = truth.count {
        words += &format!(" ({count})");
    }
    if let Some(norm) = truth.norm {
        words += &format!(" of norm {norm}");
    }
    if truth.kernel.is_some() {
        words += " from its own kernel";
    }
    // The allowance is how far the truth is from a function within the norm bound.
    if let Some(allowance) = truth.allowance {
        words += &format!(" off by {allowance}");
    }
    words
}

fn noise_in_words(AuditTable { noise, truth, .. }: &AuditTable) -> String {
    match truth.noise_sd {
        Some(noise_sd) => format!("{noise} noise of sd {noise_sd}"),
        None => format!("{noise} noise"),
    }
}

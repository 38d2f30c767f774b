//! The result of a proof, and how it is printed.

use std::fmt;

use serde::{Serialize, Serializer};

use super::checker::Inference;
use crate::suite::formula::in_signs;

/// That a half-width is at least a theorem's, wherever the side conditions hold. A checker has
/// replayed it. The theorem itself is derived in the manual, and not by machine.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// The theorem's name.
    pub theorem: String,
    /// `D ≥ 1` or `σ_WK > 0`, if the half-width has no finite value elsewhere. The bound is refused there.
    pub only_where: Option<&'static str>,
    /// A chain from the half-width to the theorem, and then the numbered chains that it cites.
    pub lines: Vec<String>,
    /// Under a claim for all times, the symbols in a side condition that limits the number D of
    /// readings, such as λ in `D <= 10*lambda`. The proof needs them not to change with D.
    pub(crate) fixed: Vec<&'static str>,
    pub(crate) replayed: Replayed,
}

/// What the checker accepted, for the case σ_WK > 0. The case σ_WK = 0 is proved too, where the
/// bound is not refused there, but its steps are not kept.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Replayed {
    pub steps: Vec<Inference>,
    /// The one of the theorem's formulas that the steps lead to.
    pub theorem_formula: String,
}

/// It starts with PROVED.
impl fmt::Display for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let only_where = self.only_where.map(|limit| format!(" with {limit}")).unwrap_or_default();
        let theorem = &self.theorem;
        let lines = self.lines.join("\n");
        write!(
            formatter,
            "PROVED from {theorem}, for all values of the symbols{only_where}:\n{lines}"
        )?;
        if self.only_where.is_some() {
            formatter
                .write_str("\nElsewhere the bound is refused, unless its interval is infinite.")?;
        }
        if !self.fixed.is_empty() {
            let names = in_signs(&self.fixed.join(" and "));
            let verb = if self.fixed.len() == 1 { "is" } else { "are" };
            write!(
                formatter,
                "\nHere {names} {verb} fixed before any noise is drawn, and only D changes."
            )?;
        }
        Ok(())
    }
}

/// The lines that it prints.
impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.to_string().lines())
    }
}

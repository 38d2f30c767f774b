//! What a decision says against its own assumptions.

use std::fmt;

use crate::lab::evidence::{Contradiction, Pattern};

/// Evidence in the data against an assumption that safety rests on. See also `study::Warning`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// An output's readings refute its model.
    #[non_exhaustive]
    Contradiction {
        /// The output's position in the problem.
        output: usize,
        /// What is contradicted. If it names a row, that is a position among all experiments,
        /// failed measurements included.
        evidence: Contradiction,
    },
    /// The safe action breaks an output's limits by more than noise explains.
    #[non_exhaustive]
    UnsafeSafeAction {
        /// The output's position in the problem.
        output: usize,
    },
    /// An output's readings follow a pattern that its model cannot explain.
    #[non_exhaustive]
    Pattern {
        /// The output's position in the problem.
        output: usize,
        /// Which pattern. If it names a row, that too is a position among all experiments.
        pattern: Pattern,
    },
    /// An action is passed over, since it failed at least 2 + 5n times, where n counts its results.
    #[non_exhaustive]
    Failing {
        /// Its position among the candidates, or `None` for the safe action.
        candidate: Option<usize>,
    },
}

impl Warning {
    pub(super) fn refutes_the_model(&self) -> bool {
        matches!(self, Self::Contradiction { .. })
    }

    pub(super) fn rules_out_the_safe_action(&self) -> bool {
        matches!(self, Self::UnsafeSafeAction { .. } | Self::Failing { candidate: None })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Contradiction { output, evidence } => {
                let row =
                    evidence.row().map(|row| format!(", experiment {row}")).unwrap_or_default();
                write!(formatter, "output {output}{row}: {evidence}")
            }
            Self::UnsafeSafeAction { output } => {
                write!(
                    formatter,
                    "output {output}: `safe_action` breaks a limit by more than noise explains"
                )
            }
            Self::Pattern { output, pattern } => write!(formatter, "output {output}: {pattern}"),
            Self::Failing { candidate } => {
                let action = match candidate {
                    Some(candidate) => format!("candidate {candidate}"),
                    None => "`safe_action`".to_owned(),
                };
                write!(formatter, "{action} keeps failing")
            }
        }
    }
}

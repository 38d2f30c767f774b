//! The one error type.

use std::fmt::Display;

/// A result whose failure is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a computation was refused. Each message names what to change.
///
/// A field `output` says which of a problem's outputs is at fault, counting from 0, if that is known.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    /// A parameter is outside its domain.
    #[error("`{name}` is {value}, but must be {requirement}")]
    #[non_exhaustive]
    Parameter { name: String, value: String, requirement: String, output: Option<usize> },

    /// A size is past one of the [`limits`](crate::limits).
    #[error("{count} {what} are more than the limit of {limit}; {advice}")]
    #[non_exhaustive]
    TooLarge { what: &'static str, count: u128, limit: u128, advice: &'static str },

    /// The system will not give the memory that a computation needs.
    #[error(
        "this needs about {megabytes} MB of memory, which the system does not grant; use fewer observations or candidates"
    )]
    #[non_exhaustive]
    Memory { megabytes: usize },

    /// The ridge is so small that rounding would decide the result.
    #[error(
        "the Gram matrix is singular to working precision at `ridge` {ridge:e} (`noise_sd` squared \
         unless set), so rounding would decide the intervals; set `ridge` to {needed:.1e} or more, \
         or raise `noise_sd`"
    )]
    #[non_exhaustive]
    Singular { ridge: f64, needed: f64, output: Option<usize> },

    /// Without noise or a ridge, one input has two different readings.
    #[error(
        "`noise_sd` is 0, but the input {x:?} has the unequal readings {} and {}; set `noise_sd`, or \
         remove the one that is wrong", readings[0], readings[1]
    )]
    #[non_exhaustive]
    UnequalRepeats { x: Vec<f64>, readings: [f64; 2], output: Option<usize> },

    /// The kernel gave values that no covariance function can.
    #[error(
        "the `kernel` overflows or is not positive semi-definite: it gives the variance {variance:e}"
    )]
    #[non_exhaustive]
    Kernel { variance: f64, output: Option<usize> },

    /// A bound was used outside the conditions of its theorem. The `assumption` is the one of its
    /// [side conditions](crate::formula::Conditions) that is broken, if one is.
    #[error("the bound `{bound}` {reason}")]
    #[non_exhaustive]
    Condition { bound: String, reason: String, assumption: Option<String>, output: Option<usize> },

    /// A bound overrides the `method` `reads_weights` or `is_linear` of the trait `Bound`, and does
    /// not behave as that says.
    #[error(
        "the bound `{bound}` {fault}. Remove its `{method}`, or make that return {right_answer}"
    )]
    #[non_exhaustive]
    Override { bound: String, method: &'static str, fault: &'static str, right_answer: bool },

    /// No function of the assumed norm explains the data, so the bound's interval is empty.
    #[error(
        "the data contradict `norm_bound` {norm_bound} and `noise_sd` {noise_sd}, so the interval \
         is empty; check those two and `prior_mean`"
    )]
    #[non_exhaustive]
    Contradiction { norm_bound: f64, noise_sd: f64 },

    /// The readings refute the model or the safe action, and leave nothing to fall back on.
    #[error("no action is left that can be trusted: {reason}")]
    #[non_exhaustive]
    NoAction { reason: String },

    /// A formula cannot be read. The position counts characters from 1.
    #[error("the formula has a mistake at position {position}: {reason}\n{excerpt}")]
    #[non_exhaustive]
    Formula { position: usize, reason: String, excerpt: String },

    /// A bound's half-width is negative or undefined.
    #[error("the bound `{bound}` has {fault} at {setting}")]
    #[non_exhaustive]
    Width { bound: String, fault: String, setting: String, output: Option<usize> },

    /// A user's function or program, run in place of a bound, gave no proper answer. That refutes
    /// nothing. The `call` is what it was asked, as one line of JSON.
    #[error("the code failed: {reason}\nThe call was:\n{call}")]
    #[non_exhaustive]
    Code { reason: String, call: String },

    /// The caller asked for the work to end early.
    #[error("the work was stopped")]
    Stopped,

    /// The parts of a request are each valid, but make no sense together.
    #[error("{reason}")]
    #[non_exhaustive]
    Combination { reason: String },
}

impl Error {
    /// Reads "`name` is `value`, but must be `requirement`".
    pub fn parameter(name: impl Display, value: impl Display, requirement: impl Display) -> Self {
        Self::Parameter {
            name: name.to_string(),
            value: value.to_string(),
            requirement: requirement.to_string(),
            output: None,
        }
    }

    /// Reads "the bound `bound` `reason`", as in "needs a ridge above 1".
    pub fn condition(bound: &str, reason: impl Display) -> Self {
        let (bound, reason) = (bound.to_owned(), reason.to_string());
        Self::Condition { bound, reason, assumption: None, output: None }
    }

    /// The bound's side condition `assumption`, such as "R <= 1", fails at these `values`.
    pub(crate) fn assumption(bound: &str, assumption: &str, values: &str) -> Self {
        let reason = format!("assumes `{assumption}`, which fails at {values}");
        let assumption = Some(assumption.to_owned());
        Self::Condition { bound: bound.to_owned(), reason, assumption, output: None }
    }

    /// If the fault lies with one output's model, readings or intervals, that output's position in
    /// its [`Problem`](crate::optimize::Problem).
    pub fn output(&self) -> Option<usize> {
        *self.clone().output_mut()?
    }

    /// Blames the output of this `index`, if this kind of error has an `output`.
    pub(crate) fn of_output(mut self, index: usize) -> Self {
        self.output_mut().into_iter().for_each(|output| *output = Some(index));
        self
    }

    fn output_mut(&mut self) -> Option<&mut Option<usize>> {
        match self {
            Self::Parameter { output, .. }
            | Self::Singular { output, .. }
            | Self::UnequalRepeats { output, .. }
            | Self::Kernel { output, .. }
            | Self::Condition { output, .. }
            | Self::Width { output, .. } => Some(output),
            _ => None,
        }
    }

    pub(crate) fn combination(reason: impl Display) -> Self {
        Self::Combination { reason: reason.to_string() }
    }
}

/// What `work` gives for each of so many outputs. An error is marked with its output's index.
pub(crate) fn each_output<T>(
    count: usize,
    mut work: impl FnMut(usize) -> Result<T>,
) -> Result<Vec<T>> {
    // Each step of each trial comes here, where a loop is faster than `collect`.
    let mut results = Vec::with_capacity(count);
    for index in 0..count {
        results.push(work(index).map_err(|error| error.of_output(index))?);
    }
    Ok(results)
}

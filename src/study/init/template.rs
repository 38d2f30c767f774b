//! The text of a starting study: a study file whose comments explain each value and state each doubt.
//!
//! `wkr init` writes it from models that it has fitted to a table. A *doubt* is a reason not to
//! trust them, as a sentence for the user. `key`, `text`, `float` and `integer` write TOML.

use std::fmt::{self, Display, Formatter};

use super::candidates::Candidates;
use super::inputs::Input;
use super::output::FittedOutput;
use crate::lab::fitting::Fitted;
use crate::study::file::KernelType;
use crate::study::selection::Selection;
use crate::study::toml_text::{float, integer, key, table_of_texts, text};
use crate::study::words::{name_of, printable, rounded, wrapped};

const HEAD: &str = "\
# A starting study. Two warnings before you trust a machine to it:
#
# 1. The kernel, noise_sd and prior_mean were fitted to the data. Fitted values void the
#    guarantee on those same data. On fresh readings it needs them to be true, and they are estimates.
# 2. Data can bound the RKHS norm only from below, so norm_bound is a guess. If it is too
#    small, the intervals are too narrow.
#
# For `wkr suggest`, give one output a goal, set the limits, and fill in safe_action.
";

const FIXED_KEYS: &str = "
# While this line stands, no advice is guaranteed. Deleting it vouches for the values below.
estimated = true
# The probability that the intervals may fail.
delta = 0.05
# It stays valid when experiments are chosen from earlier readings; see `wkr bounds`.
bound = \"mixture\"
# The action when nothing can be certified. No table can tell it:
# fill in a setting that you KNOW to be safe.
";

const KEYS_TO_FILL_IN: &str = "\
# goal = \"maximize\"
# at_least = 0.0
# at_most = 0.0
";

/// Fitted values are rounded in the form 1.234e5, so three decimals are four digits.
const FEWEST_DECIMALS: f64 = 3.0;
/// With so many, every floating-point number reads back unchanged.
const MOST_DECIMALS: f64 = 16.0;

/// All that goes into the file. `to_string` gives its text.
pub struct Draft<'a> {
    /// The doubts for the top of the file. Each output has its own besides.
    pub doubts: Vec<String>,
    /// The study's `where`, which says what cells a row must have to count as data.
    pub selection: Selection,
    pub candidates: Candidates,
    pub inputs: Vec<Input<'a>>,
    pub outputs: Vec<FittedOutput<'a>>,
    pub kernel: KernelType,
}

impl Display for Draft<'_> {
    fn fmt(&self, file: &mut Formatter<'_>) -> fmt::Result {
        file.write_str(HEAD)?;
        write_doubts(file, &self.doubts)?;
        self.write_top_level_keys(file)?;
        for input in &self.inputs {
            self.write_input(file, input)?;
        }
        for output in &self.outputs {
            self.write_output(file, output)?;
        }
        Ok(())
    }
}

impl Draft<'_> {
    fn write_top_level_keys(&self, file: &mut Formatter<'_>) -> fmt::Result {
        file.write_str(FIXED_KEYS)?;
        // A question mark is no TOML, so the line cannot be used until it is filled in.
        let blanks = Vec::from_iter(self.inputs.iter().map(|input| key(input.name) + " = ?"));
        writeln!(file, "# safe_action = {{ {} }}", blanks.join(", "))?;

        let wanted_cells = self.selection.cells();
        if !wanted_cells.is_empty() {
            writeln!(file, "# Only these rows are data.")?;
            writeln!(file, "where = {}", table_of_texts(&wanted_cells))?;
        }
        if let Candidates::Rows { path, .. } = &self.candidates {
            writeln!(file, "candidates = {}", text(&path.to_string_lossy()))?;
        }
        Ok(())
    }

    fn write_input(&self, file: &mut Formatter<'_>, input: &Input<'_>) -> fmt::Result {
        writeln!(file, "\n[[input]]")?;
        writeln!(file, "name = {}", text(input.name))?;
        if input.is_logarithmic() {
            writeln!(file, "# Its values span decades. Its lengthscale counts those.")?;
            writeln!(file, "scale = \"log\"")?;
        }
        // Candidates that are listed in a file need no range and no `points`.
        let Candidates::Grid(grid) = self.candidates else { return Ok(()) };
        if grid.is_whole_along(input) {
            writeln!(
                file,
                "# Its values are whole numbers, and so is its grid. Raise `points` if they need not be."
            )?;
        }
        writeln!(file, "# The range of the data. Narrow it to what you may run.")?;
        writeln!(file, "min = {}", float(input.min()))?;
        writeln!(file, "max = {}", float(input.max()))?;
        writeln!(file, "points = {}", integer(grid.points(input)))
    }

    fn write_output(&self, file: &mut Formatter<'_>, output: &FittedOutput<'_>) -> fmt::Result {
        let fitted = &output.fitted;
        writeln!(file, "\n[[output]]")?;
        writeln!(file, "name = {}", text(output.name))?;
        write_comment(file, &format!("How good it is, {}.", output.quality()))?;
        write_doubts(file, &output.doubts(&self.inputs))?;
        write_noise(file, output)?;
        writeln!(file, "# Twice the norm of the fitted mean, and at least 2.")?;
        writeln!(file, "norm_bound = {}", four_digits(fitted.norm_bound))?;
        writeln!(file, "# The mean of the readings.")?;
        writeln!(file, "prior_mean = {}", four_digits_of(fitted.sd, fitted.prior_mean))?;
        self.write_kernel(file, fitted)?;
        file.write_str(KEYS_TO_FILL_IN)
    }

    fn write_kernel(&self, file: &mut Formatter<'_>, fitted: &Fitted) -> fmt::Result {
        write!(file, "# By marginal likelihood")?;
        let (used_inputs, distinct_inputs) = fitted.used;
        if used_inputs < distinct_inputs {
            write!(file, ", on {used_inputs} of the {distinct_inputs} distinct inputs")?;
        }
        if !self.inputs.iter().all(Input::varies) {
            write!(file, ", but for the inputs that never vary")?;
        }
        writeln!(file, " (log likelihood {:.2}).", fitted.log_likelihood)?;
        writeln!(file, "# One lengthscale for each input, in their order.")?;
        let lengthscales = Vec::from_iter(fitted.lengthscales.iter().copied().map(four_digits));
        writeln!(
            file,
            "kernel = {{ type = {}, sd = {}, lengthscale = [{}] }}",
            text(&name_of(self.kernel)),
            four_digits(fitted.sd),
            lengthscales.join(", ")
        )
    }
}

fn write_noise(file: &mut Formatter<'_>, output: &FittedOutput<'_>) -> fmt::Result {
    // The degrees of freedom of the replicates are 0 if there are none, or none differ.
    let origin = match output.sample.freedom() {
        0 => {
            "From the fit alone, since no replicates differ. Repeat some experiments to measure it."
                .to_owned()
        }
        freedom => format!("Pooled from replicates (degrees of freedom: {freedom}) and the fit."),
    };
    writeln!(file, "# {origin}")?;
    writeln!(
        file,
        "# It errs high, and must hold where the noise is largest. The likeliest value is {}.",
        rounded(output.fitted.likeliest_noise_sd, 3)
    )?;
    writeln!(file, "noise_sd = {}", four_digits(output.fitted.noise_sd))
}

fn write_doubts(file: &mut Formatter<'_>, doubts: &[String]) -> fmt::Result {
    for doubt in doubts {
        write_comment(file, &format!("Careful: {doubt}."))?;
    }
    Ok(())
}

/// A column's name may hold control characters, which TOML forbids in a comment.
fn write_comment(file: &mut Formatter<'_>, comment: &str) -> fmt::Result {
    for line in wrapped(&printable(comment)).lines() {
        writeln!(file, "# {line}")?;
    }
    Ok(())
}

fn four_digits(value: f64) -> String {
    four_digits_of(value, value)
}

/// The `value` with enough digits to show four of `scale`. A mean of 1000.123 needs more than four if
/// the readings vary by 0.1.
fn four_digits_of(scale: f64, value: f64) -> String {
    // Each power of ten by which the value exceeds the scale needs one more decimal.
    let decades_above_scale = (value.abs() / scale).log10().floor();
    let decimals =
        (FEWEST_DECIMALS + decades_above_scale).clamp(FEWEST_DECIMALS, MOST_DECIMALS) as usize;
    let shortened = format!("{value:.decimals$e}").parse().unwrap_or(value);
    float(shortened)
}

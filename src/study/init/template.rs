//! The text of a starting study.

use std::fmt::{self, Write};
use std::path::PathBuf;

use super::inputs::Input;
use super::output::Output;
use crate::study::file::KernelType;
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

const TOP: &str = "
# While this line stands, no advice is guaranteed. Deleting it vouches for the values below.
estimated = true
# The probability that the intervals may fail.
delta = 0.05
# It stays valid when experiments are chosen from earlier readings; see `wkr bounds`.
bound = \"mixture\"
# The action when nothing can be certified. No table can tell it:
# fill in a setting that you KNOW to be safe.
";

pub struct Draft<'a> {
    /// About the inputs.
    pub doubts: Vec<String>,
    /// The file that stands in for a grid.
    pub candidates: Option<PathBuf>,
    /// The cells of the rows that it is about.
    pub selection: Vec<(String, String)>,
    pub inputs: &'a [Input<'a>],
    pub outputs: Vec<(&'a str, Output)>,
    pub kernel: KernelType,
}

impl Draft<'_> {
    pub fn text(&self) -> Result<String, fmt::Error> {
        // A question mark is no TOML, so the line cannot be used until it is filled in.
        let blank = |input: &Input<'_>| format!("{} = ?", key(input.name));
        let blanks = Vec::from_iter(self.inputs.iter().map(blank)).join(", ");
        let doubts = careful(&self.doubts);
        let mut text = format!("{HEAD}{doubts}{TOP}# safe_action = {{ {blanks} }}\n");
        if !self.selection.is_empty() {
            let pair =
                |(name, cell): &(String, String)| format!("{} = {}", key(name), quoted(cell));
            let cells = Vec::from_iter(self.selection.iter().map(pair)).join(", ");
            writeln!(text, "# Only these rows are data.\nwhere = {{ {cells} }}")?;
        }
        if let Some(path) = &self.candidates {
            writeln!(text, "candidates = {}", quoted(&path.to_string_lossy()))?;
        }
        let varying = self.inputs.iter().filter(|input| input.varies()).count();
        for input in self.inputs {
            writeln!(text, "\n[[input]]\nname = {}", quoted(input.name))?;
            if input.is_logarithmic() {
                text +=
                    "# Its values span decades. Its lengthscale counts those.\nscale = \"log\"\n";
            } else if input.has_whole_grid(varying) && self.candidates.is_none() {
                text += "# Its values are whole numbers, and so is its grid. Raise `points` if they need not be.\n";
            }
            if self.candidates.is_none() {
                let ((min, max), points) = (input.range(), input.points(varying));
                text += "# The range of the data. Narrow it to what you may run.\n";
                writeln!(text, "min = {min:?}\nmax = {max:?}\npoints = {points}")?;
            }
        }
        self.outputs.iter().try_for_each(|(name, output)| self.output(&mut text, name, output))?;
        Ok(text)
    }

    fn output(&self, text: &mut String, name: &str, output: &Output) -> fmt::Result {
        let fit = &output.fitted;
        let source = match output.sample.freedom() {
            0 => "From the fit alone, since no replicates differ. Repeat some experiments to measure it.".to_owned(),
            count => format!("Pooled from replicates (degrees of freedom: {count}) and the fit."),
        };
        let sample = if fit.used.0 < fit.used.1 {
            format!(", on {} of the {} distinct inputs", fit.used.0, fit.used.1)
        } else {
            String::new()
        };
        let placeholders = if self.inputs.iter().all(Input::varies) {
            ""
        } else {
            ", but for the inputs that never vary"
        };
        let lengthscales: Vec<String> =
            fit.lengthscales.iter().map(|&scale| number(scale, scale)).collect();
        write!(
            text,
            "\n[[output]]\nname = {}\n{}{}\
             # {source}\n# It errs high, and must hold where the noise is largest. The likeliest value is {}.\nnoise_sd = {}\n\
             # Twice the norm of the fitted mean, and at least 2.\nnorm_bound = {}\n\
             # The mean of the readings.\nprior_mean = {}\n\
             # By marginal likelihood{sample}{placeholders} (log likelihood {:.2}).\n# One lengthscale for each input, in their order.\n\
             kernel = {{ type = \"{}\", sd = {}, lengthscale = [{}] }}\n\
             # goal = \"maximize\"\n# at_least = 0.0\n# at_most = 0.0\n",
            quoted(name),
            comment(&format!("How good it is, {}.", output.quality())),
            careful(&output.doubts(self.inputs)),
            rounded(fit.likeliest_noise_sd, 3),
            number(fit.noise_sd, fit.noise_sd),
            number(fit.norm_bound, fit.norm_bound),
            number(fit.prior_mean, fit.sd),
            fit.log_likelihood,
            name_of(self.kernel),
            number(fit.sd, fit.sd),
            lengthscales.join(", "),
        )
    }
}

fn careful(doubts: &[String]) -> String {
    doubts.iter().map(|doubt| comment(&format!("Careful: {doubt}."))).collect()
}

fn comment(text: &str) -> String {
    wrapped(&printable(text)).lines().map(|line| format!("# {line}\n")).collect()
}

/// A TOML float with four digits at the size of `scale`.
fn number(value: f64, scale: f64) -> String {
    let digits = (3.0 + (value.abs() / scale).log10().floor()).clamp(3.0, 16.0) as usize;
    format!("{:?}", format!("{value:.digits$e}").parse().unwrap_or(value))
}

/// JSON's escapes are also TOML's, which forbids DEL besides.
pub fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string().replace('\x7f', "\\u007f")
}

pub fn key(name: &str) -> String {
    if !name.is_empty() && name.chars().all(|sign| sign.is_ascii_alphanumeric() || sign == '_') {
        name.to_owned()
    } else {
        quoted(name)
    }
}

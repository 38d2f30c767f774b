//! The text of a starting study.

use std::fmt::Write;

use wiener_kernel::{Points, limits};

use super::fit::Fitted;
use crate::console::name_of;
use crate::failure::{Result, refuse};
use crate::files::study::KernelType;
use crate::table::rounded;

/// About how many candidates the grid gets.
const GRID_BUDGET: f64 = 10_000.0;

const HEAD: &str = "\
# A starting study. Two warnings before you trust a machine to it:
#
# 1. The kernel, noise_sd and prior_mean were fitted to the data. Fitted values void the
#    guarantee on those same data; it holds again for fresh readings, with these values fixed.
# 2. Data can bound the RKHS norm only from below, so norm_bound is a guess. If it is too
#    small, the intervals are too narrow.
#
# For `wkr suggest`, give one output a goal, set the limits, and check safe_action.

# The probability that the intervals may fail.
delta = 0.05
# It stays valid when experiments are chosen from earlier readings; see `wkr bounds`.
bound = \"mixture\"
# The action when nothing can be certified. This is only the first row of the data:
# replace it with a setting that you KNOW to be safe.
";

pub fn study(
    inputs: &[&str],
    x: &Points,
    outputs: &[&str],
    fits: &[Fitted],
    kernel: KernelType,
) -> Result<String> {
    let first: Vec<String> = inputs
        .iter()
        .zip(&x[0])
        .map(|(name, value)| format!("{} = {value:?}", key(name)))
        .collect();
    let mut text = format!("{HEAD}safe_action = {{ {} }}\n", first.join(", "));
    let levels: Vec<Vec<f64>> = (0..inputs.len()).map(|input| levels(x, input)).collect();
    let varying = levels.iter().filter(|levels| levels.len() > 1).count();
    if limits::CANDIDATES.check(&vec![2; varying]).is_err() {
        refuse!(
            "no grid over {varying} inputs is within the limit on candidates; choose fewer with --input"
        );
    }
    let most = (GRID_BUDGET.powf(1.0 / varying.max(1) as f64) + 1e-9).clamp(2.0, 101.0) as usize;
    for (name, levels) in inputs.iter().zip(&levels) {
        let (min, max) = (levels[0], levels[levels.len() - 1]);
        writeln!(
            text,
            "\n[[input]]\nname = {}\nmin = {min:?}\nmax = {max:?}\npoints = {}",
            quoted(name),
            points(levels, most)
        )?;
    }
    for (name, fit) in outputs.iter().zip(fits) {
        output(&mut text, name, fit, kernel)?;
    }
    Ok(text)
}

fn output(text: &mut String, name: &str, fit: &Fitted, kernel: KernelType) -> Result<()> {
    let noise = match fit.replicates {
        0 => "By marginal likelihood, since no replicates differ. Repeat some experiments to measure it.".to_owned(),
        count => format!("Pooled from replicates (degrees of freedom: {count}). It must hold where the noise is largest."),
    };
    let noise = fit
        .doubt_about_noise()
        .map_or(noise.clone(), |doubt| format!("{noise}\n# Careful: {doubt}."));
    let sample = if fit.used.0 < fit.used.1 {
        format!(", on {} of the {} distinct inputs", fit.used.0, fit.used.1)
    } else {
        String::new()
    };
    let lengthscales: Vec<String> =
        fit.lengthscales.iter().map(|&scale| number(scale, scale)).collect();
    let norm_bound = 2.0 * fit.norm.max(1.0);
    write!(
        text,
        "\n[[output]]\nname = {}\n\
         # {noise}\nnoise_sd = {}\n\
         # Twice the norm of the fitted mean, which is {}, and at least 2.\nnorm_bound = {}\n\
         # The mean of the readings.\nprior_mean = {}\n\
         # By marginal likelihood{sample}. One lengthscale for each input, in their order.\n\
         kernel = {{ type = \"{}\", sd = {}, lengthscale = [{}] }}\n\
         # goal = \"maximize\"\n# at_least = 0.0\n# at_most = 0.0\n",
        quoted(name),
        number(fit.noise_sd, fit.noise_sd),
        rounded(fit.norm, 3),
        number(norm_bound, norm_bound),
        number(fit.prior_mean, fit.sd),
        name_of(kernel),
        number(fit.sd, fit.sd),
        lengthscales.join(", "),
    )?;
    Ok(())
}

/// The distinct values of one input, in rising order.
fn levels(x: &Points, input: usize) -> Vec<f64> {
    let mut values: Vec<f64> = x.iter().map(|x| x[input]).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// An input that was only ever set to a few even steps keeps those, since it may be a count.
fn points(levels: &[f64], most: usize) -> usize {
    let even = levels
        .windows(3)
        .all(|three| (three[2] - 2.0 * three[1] + three[0]).abs() <= 1e-9 * (three[1] - three[0]));
    if levels.len() == 1 || (even && 2 * levels.len() <= 3 * most && most < 100) {
        levels.len()
    } else {
        most
    }
}

/// A TOML float with four digits at the size of `scale`.
fn number(value: f64, scale: f64) -> String {
    let digits = (3.0 + (value.abs() / scale).log10().floor()).clamp(3.0, 16.0) as usize;
    format!("{:?}", format!("{value:.digits$e}").parse().unwrap_or(value))
}

/// JSON's escapes are also TOML's, which forbids DEL besides.
fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string().replace('\x7f', "\\u007f")
}

fn key(name: &str) -> String {
    if name.chars().all(|sign| sign.is_ascii_alphanumeric() || sign == '_') {
        name.to_owned()
    } else {
        quoted(name)
    }
}

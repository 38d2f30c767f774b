//! Where a claim stands, and how its width compares with the theorems.
//!
//! The *width* is the bound's half-width, as a function of *symbols* such as δ, the number D of
//! readings and the number N of candidates. `compare/` searches their values, and fills these
//! types.

use std::fmt;

use serde::Serialize;

use super::parameters::Parameters;
use crate::base::digits::{brief, shown, significant};

/// What is known of a claim. It is unrelated to `study::Standing`, which sums up a bound's regret.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    /// There is a counterexample.
    Refuted,
    /// The width is at least that of a known theorem for the claim: by a proof, or wherever the two were compared.
    Backed,
    /// Neither.
    Open,
}

/// A numerical comparison of a width with theorems. It is a search, and no proof.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The theorem that the width was never below.
    pub backed_by: Option<String>,
    /// The largest ratio of the width to that theorem's that was seen, up to 1000. It counts only
    /// δ ≤ ½, and only points where some reading has a weight in μ.
    pub widest_ratio: Option<f64>,
    /// The largest D and N of the search that backs it.
    pub searched_up_to: Option<f64>,
    /// If no theorem backs the width, the one that it comes nearest to.
    pub nearest: Option<Nearest>,
    /// If the width could not be compared with any theorem, the reason.
    pub not_compared_because: Option<String>,
}

/// Where a width falls furthest below a theorem's.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Nearest {
    /// The theorem's name.
    pub theorem: String,
    /// The width over the theorem's. It is 0 for a width that is negative or undefined.
    pub ratio: f64,
    /// The symbols' values at the place where the ratio is least.
    pub at: Parameters,
    /// How the ratio changes with the symbols that move it most.
    #[serde(skip)]
    pub profiles: Vec<Profile>,
    /// The names in `at` that a message shows: D, δ or L, and the symbols with unusual values.
    #[serde(skip)]
    pub(crate) notable: Vec<&'static str>,
}

/// The width over a theorem's, as one symbol moves away from where that is least.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Its name in formulas.
    pub symbol: &'static str,
    /// Its values, each with the ratio.
    pub ratios: Vec<(f64, f64)>,
}

/// Past this a ratio only says that the width grows faster than the theorem.
pub(crate) const WIDEST_RATIO: f64 = 1000.0;

/// A sentence or two that start with BACKED or OPEN.
impl fmt::Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.backed_by {
            Some(theorem) => self.write_backed(theorem, formatter),
            None => self.write_open(formatter),
        }
    }
}

impl Comparison {
    fn write_backed(&self, theorem: &str, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without a search, the backing rests on a proof.
        let Some(most) = self.searched_up_to else {
            return write!(formatter, "BACKED by {theorem}.");
        };
        // The factor keeps rounding from taking a power of ten down to the one before.
        let decades = (1.001 * most).log10().floor();
        let wider = how_much_wider(self.widest_ratio.unwrap_or(WIDEST_RATIO));
        write!(
            formatter,
            "BACKED by {theorem}, but not proved: never narrower in a search with D and N up to 1e{decades}, \
             and for δ ≤ ½ {wider}."
        )
    }

    fn write_open(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("OPEN: no counterexample, and no theorem.")?;
        if let Some(nearest) = &self.nearest {
            write!(formatter, " {nearest}")?;
        } else if let Some(reason) = &self.not_compared_because {
            write!(formatter, " It was compared with none, since {reason}.")?;
        }
        Ok(())
    }
}

fn how_much_wider(ratio: f64) -> String {
    if ratio >= WIDEST_RATIO {
        return format!("in places over {WIDEST_RATIO} times as wide");
    }
    if ratio < 1.001 {
        return "at most 0.1% wider".to_owned();
    }
    // It is rounded up to one decimal, or near 1 to two.
    let steps_per_unit = if ratio < 1.1 { 100.0 } else { 10.0 };
    format!("at most {} times as wide", shown((ratio * steps_per_unit).ceil() / steps_per_unit))
}

impl Nearest {
    /// The value of a symbol there, if it is among the `notable` ones.
    pub(crate) fn notable_value(&self, symbol: &str) -> Option<f64> {
        if self.notable.contains(&symbol) { self.at.get(symbol) } else { None }
    }

    /// Such as `delta = 0.05, D = 10`.
    fn place(&self) -> String {
        let equation =
            |&symbol: &&str| Some(format!("{symbol} = {}", readable(self.at.get(symbol)?)));
        Vec::from_iter(self.notable.iter().filter_map(equation)).join(", ")
    }
}

impl fmt::Display for Nearest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.place();
        if self.ratio == 0.0 {
            return write!(formatter, "Its width is 0, negative or undefined at {place}.");
        }
        // Two digits follow the nines of a ratio such as 0.99987, however small the shortfall is.
        let nines = (-(1.0 - self.ratio).log10()).floor().clamp(0.0, 14.0) as i32;
        let ratio = shown(significant(self.ratio, nines + 2));
        write!(formatter, "It is {ratio} of {} at {place}.", self.theorem)
    }
}

/// With few digits, unless they would round it up to 1.
fn readable(value: f64) -> String {
    match value {
        1e6.. => format!("{:e}", significant(value, 4)),
        0.999..1.0 => shown(value),
        _ => brief(value),
    }
}

//! The parameters that a fit looks for, and the limits within which it looks.
//!
//! They are for inputs that span 0 to 1, and for readings with a standard deviation of 1. The search
//! sees them as one list of logarithms: a lengthscale for each input, the kernel's `sd`, and `noise_sd`.

use super::minimize::Limits;

// The lower limits keep flat or noise-free data from driving the intervals to nothing.
const LENGTHSCALES: Limits = Limits { low: 2e-4, high: 1000.0 };
const SDS: Limits = Limits { low: 0.3, high: 100.0 };
pub(super) const NOISE_SDS: Limits = Limits { low: 3e-4, high: 2.0 };

// The likelihood is nearly flat at a limit, so the search stops short of it. A parameter within such
// a factor of its limit counts as being there.
const LENGTHSCALE_SLACK: f64 = 10.0;
const SD_SLACK: f64 = 1.01;
const NOISE_SLACK: f64 = 3.0;

/// A parameter that the data did not settle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum AtLimit {
    /// The readings do not change with this input.
    LongLengthscale(usize),
    /// They change with this input faster than the data resolve.
    ShortLengthscale(usize),
    /// They hardly vary beyond their noise.
    SmallSd,
    /// They follow a trend that no stationary kernel has.
    LargeSd,
    /// They show no noise.
    SmallNoise,
}

/// One number for each parameter: its logarithm, or the slope of the cost in that logarithm.
/// The *cost* is minus the log likelihood.
#[derive(Clone, Copy)]
pub(super) struct Logs<'a> {
    pub lengthscales: &'a [f64],
    pub sd: f64,
    pub noise_sd: f64,
}

impl<'a> Logs<'a> {
    /// Names the entries of the search's `list`.
    pub fn of(list: &'a [f64]) -> Self {
        let inputs = list.len() - 2;
        Self { lengthscales: &list[..inputs], sd: list[inputs], noise_sd: list[inputs + 1] }
    }

    pub fn to_list(self) -> Vec<f64> {
        [self.lengthscales, &[self.sd, self.noise_sd]].concat()
    }

    /// The parameters that ended on a limit. Of the lengthscales, only those of these `inputs` count.
    pub fn at_limits(self, inputs: impl Iterator<Item = usize>) -> Vec<AtLimit> {
        let mut found = Vec::new();
        for input in inputs {
            if is_at_low_end(self.lengthscales[input], LENGTHSCALES, LENGTHSCALE_SLACK) {
                found.push(AtLimit::ShortLengthscale(input));
            }
            if is_at_high_end(self.lengthscales[input], LENGTHSCALES, LENGTHSCALE_SLACK) {
                found.push(AtLimit::LongLengthscale(input));
            }
        }
        if is_at_low_end(self.sd, SDS, SD_SLACK) {
            found.push(AtLimit::SmallSd);
        }
        if is_at_high_end(self.sd, SDS, SD_SLACK) {
            found.push(AtLimit::LargeSd);
        }
        if is_at_low_end(self.noise_sd, NOISE_SDS, NOISE_SLACK) {
            found.push(AtLimit::SmallNoise);
        }
        found
    }
}

/// The limits of each entry of the search's list, for so many `inputs`.
pub(super) fn limits_of_logs(inputs: usize, most_noise_sd: f64) -> Vec<Limits> {
    let mut limits = vec![LENGTHSCALES; inputs];
    limits.push(SDS);
    limits.push(Limits { high: most_noise_sd, ..NOISE_SDS });
    limits
        .into_iter()
        .map(|Limits { low, high }| Limits { low: low.ln(), high: high.ln() })
        .collect()
}

fn is_at_low_end(log: f64, limits: Limits, slack: f64) -> bool {
    log < (slack * limits.low).ln()
}

fn is_at_high_end(log: f64, limits: Limits, slack: f64) -> bool {
    log > (limits.high / slack).ln()
}

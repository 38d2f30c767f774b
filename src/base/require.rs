//! Checks of arguments. Each lets the value pass, or gives an error with its name.

use super::digits::shown;
use super::error::{Error, Result};

/// Admits a value only if `valid`; write the condition so that NaN fails it.
pub(crate) fn require(name: &str, value: f64, valid: bool, requirement: &str) -> Result<f64> {
    if valid { Ok(value) } else { Err(Error::parameter(name, shown(value), requirement)) }
}

/// A scale. The range keeps its fourth power clear of overflow and underflow.
pub(crate) fn positive(name: &str, value: f64) -> Result<f64> {
    require(name, value, (1e-50..=1e50).contains(&value), "positive (from 1e-50 to 1e50)")
}

/// The largest size of a coordinate, a reading or a limit.
pub(crate) const LARGEST: f64 = 1e100;

/// A coordinate or a reading. The range keeps its square clear of overflow.
pub(crate) fn finite(name: &str, value: f64) -> Result<f64> {
    require(name, value, value.abs() <= LARGEST, "a finite number (at most 1e100 in size)")
}

/// A failure probability. The range leaves room to divide it among all candidates.
pub(crate) fn probability(name: &str, value: f64) -> Result<f64> {
    let valid = (1e-280..1.0).contains(&value);
    require(name, value, valid, "between 0 and 1, both excluded (and at least 1e-280)")
}

pub(crate) fn at_least(name: &str, count: usize, least: usize) -> Result<usize> {
    if count >= least {
        Ok(count)
    } else {
        Err(Error::parameter(name, count, format!("at least {least}")))
    }
}

pub(crate) fn same_count(name: &str, count: usize, expected: usize, of: &str) -> Result<()> {
    if count == expected {
        return Ok(());
    }
    let value = format!("of length {count}");
    Err(Error::parameter(name, value, format!("of length {expected}, one for each {of}")))
}

//! The parsers of flags that take one of a few names.
//!
//! A flag takes the same names as a file does, so serde turns the name into the library's enum.
//! The names are listed here for `--help` and for shell completion.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;
use wiener_kernel::bound::{Coverage, NoiseClass, Sampling};
use wiener_kernel::check::code;
use wiener_kernel::formula::Sides;
use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::Preset;
use wiener_kernel::study::{KernelType, Mark};

pub fn sides() -> impl TypedValueParser<Value = Sides> {
    one_of(["one", "two"])
}

pub fn coverage() -> impl TypedValueParser<Value = Coverage> {
    one_of([
        PossibleValue::new("one-point").alias("pointwise"),
        PossibleValue::new("all-candidates"),
        PossibleValue::new("all-candidates-all-times"),
        PossibleValue::new("all-points"),
        PossibleValue::new("all-times"),
    ])
}

pub fn sampling() -> impl TypedValueParser<Value = Sampling> {
    one_of(["fixed", "adaptive"])
}

pub fn noise() -> impl TypedValueParser<Value = NoiseClass> {
    one_of(["gaussian", "bounded", "sub-gaussian", "finite-variance"])
}

/// The kernels that a `--program` can be given.
pub fn kernel_of_code() -> impl TypedValueParser<Value = code::KernelType> {
    one_of(["squared-exponential", "matern-1/2", "matern-3/2", "matern-5/2", "linear"])
}

pub fn preset() -> impl TypedValueParser<Value = Preset> {
    one_of(["paper", "as-printed", "authors-code"])
}

pub fn strategy() -> impl TypedValueParser<Value = Strategy> {
    one_of(["safe-ucb", "safe-greedy", "safeopt"])
}

pub fn decimal_mark() -> impl TypedValueParser<Value = Mark> {
    one_of(["point", "comma"])
}

/// The kernels that `wkr init` can fit.
pub fn kernel_to_fit() -> impl TypedValueParser<Value = KernelType> {
    one_of(["squared-exponential", "matern-1/2", "matern-3/2", "matern-5/2"])
}

fn one_of<T>(names: impl Into<PossibleValuesParser>) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    names.into().try_map(|name| serde_json::from_value(name.into()))
}

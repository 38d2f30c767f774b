//! The study file that holds the model of a counterexample's trial.
//!
//! The types here have those keys of `docs/reference/files.md` that a trial needs.

use serde::Serialize;
use wiener_kernel::check::Example;
use wiener_kernel::kernel::Shape;

use crate::failure::Result;

/// The name of the study's one output.
pub const OUTPUT: &str = "y";

/// `bound` is a built-in name or the name of a file, and `candidates` the name of a file.
pub fn to_toml(
    example: &Example,
    inputs: &[String],
    bound: &str,
    candidates: &str,
) -> Result<String> {
    let output = Output {
        name: OUTPUT,
        noise_sd: example.model.noise_sd(),
        norm_bound: example.model.norm_bound(),
        ridge: example.model.ridge(),
        allowance: example.model.allowance(),
        kernel: kernel_of(example),
    };
    let study = Study {
        delta: example.delta,
        bound,
        candidates,
        input: inputs.iter().map(|name| Input { name }).collect(),
        output: vec![output],
    };
    Ok(toml::to_string(&study)?)
}

/// The attacks use no other kernels than these three.
fn kernel_of(example: &Example) -> Kernel {
    let sd = example.sd;
    match (example.shape, example.lengthscale) {
        (Some(Shape::Matern12), Some(lengthscale)) => Kernel::Matern12 { sd, lengthscale },
        (_, Some(lengthscale)) => Kernel::SquaredExponential { sd, lengthscale },
        // This is how a study writes the linear kernel.
        (_, None) => Kernel::Polynomial { sd, offset: 0.0, degree: 1 },
    }
}

#[derive(Serialize)]
struct Study<'a> {
    delta: f64,
    bound: &'a str,
    candidates: &'a str,
    input: Vec<Input<'a>>,
    output: Vec<Output>,
}

#[derive(Serialize)]
struct Input<'a> {
    name: &'a str,
}

#[derive(Serialize)]
struct Output {
    name: &'static str,
    noise_sd: f64,
    norm_bound: f64,
    ridge: f64,
    allowance: f64,
    kernel: Kernel,
}

#[derive(Serialize)]
#[serde(tag = "type")]
enum Kernel {
    #[serde(rename = "squared-exponential")]
    SquaredExponential { sd: f64, lengthscale: f64 },
    #[serde(rename = "matern-1/2")]
    Matern12 { sd: f64, lengthscale: f64 },
    #[serde(rename = "polynomial")]
    Polynomial { sd: f64, offset: f64, degree: u32 },
}

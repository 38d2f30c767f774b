//! The study file that holds the model of a counterexample's trial.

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
    let Example { model, sd, delta, .. } = example;
    let kernel = match example.lengthscale {
        Some(scale) if example.shape == Some(Shape::Matern12) => {
            format!("type = \"matern-1/2\", sd = {sd:?}, lengthscale = {scale:?}")
        }
        Some(scale) => {
            format!("type = \"squared-exponential\", sd = {sd:?}, lengthscale = {scale:?}")
        }
        None => format!("type = \"polynomial\", sd = {sd:?}, offset = 0.0, degree = 1"),
    };
    let inputs: Vec<String> =
        inputs.iter().map(|name| format!("{{ name = \"{name}\" }}")).collect();
    Ok(format!(
        "delta = {delta:?}\nbound = \"{bound}\"\ncandidates = \"{candidates}\"\ninput = [{}]\n\n\
         [[output]]\nname = \"{OUTPUT}\"\nnoise_sd = {:?}\nnorm_bound = {:?}\nridge = {:?}\n\
         allowance = {:?}\nkernel = {{ {kernel} }}\n",
        inputs.join(", "),
        model.noise_sd(),
        model.norm_bound(),
        model.ridge(),
        model.allowance(),
    ))
}

//! The study file that holds the model of a counterexample's trial, for `wkr predict`.

use crate::check::Example;
use crate::kernel::Shape;
use crate::study::toml_text::{float, text};

/// The names that such a study uses. Its model comes from an [`Example`].
#[derive(Debug, Clone, Copy)]
pub struct TrialStudy<'a> {
    /// The columns of the inputs.
    pub inputs: &'a [String],
    /// The column of the readings.
    pub output: &'a str,
    /// A built-in bound, or a bound file.
    pub bound: &'a str,
    /// The file of the candidates.
    pub candidates: &'a str,
}

impl TrialStudy<'_> {
    /// The text of the file.
    pub fn to_toml(&self, example: &Example) -> String {
        let model = &example.model;
        let inputs: Vec<String> =
            self.inputs.iter().map(|name| format!("{{ name = {} }}", text(name))).collect();
        let lines = [
            format!("delta = {}", float(example.delta)),
            format!("bound = {}", text(self.bound)),
            format!("candidates = {}", text(self.candidates)),
            format!("input = [{}]", inputs.join(", ")),
            String::new(),
            "[[output]]".to_owned(),
            format!("name = {}", text(self.output)),
            format!("noise_sd = {}", float(model.noise_sd())),
            format!("norm_bound = {}", float(model.norm_bound())),
            format!("ridge = {}", float(model.ridge())),
            format!("allowance = {}", float(model.allowance())),
            format!("kernel = {{ {} }}", kernel_of(example)),
        ];
        lines.join("\n") + "\n"
    }
}

/// The kernel's keys. The attacks use only the linear, Matérn 1/2 and squared exponential kernels.
fn kernel_of(example: &Example) -> String {
    let sd = float(example.sd);
    let Some(lengthscale) = example.lengthscale else {
        // This is how a study writes the linear kernel.
        return format!("type = \"polynomial\", sd = {sd}, offset = 0.0, degree = 1");
    };
    let name = match example.shape {
        Some(Shape::Matern12) => "matern-1/2",
        _ => "squared-exponential",
    };
    format!("type = {}, sd = {sd}, lengthscale = {}", text(name), float(lengthscale))
}

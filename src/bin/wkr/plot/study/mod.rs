//! The picture of `predict` and `suggest`: a user's data and the intervals of each output.
//!
//! A study of one input gets `curves`, and one of two gets `maps`.

mod curves;
mod maps;

use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::study::{Data, Study};

use super::draw::Scale;
use crate::console::{Console, tell};
use crate::failure::Result;

/// Fewer points than this along an input are shown apart, since nothing is known between them.
const FEWEST_JOINED: usize = 20;

/// All that the picture shows.
pub struct View<'a> {
    pub study: &'a Study,
    pub data: &'a Data,
    /// Where the intervals were computed.
    pub points: &'a Points,
    /// For each output, at each of `points`.
    pub intervals: Vec<&'a [Interval]>,
    /// The same for the mean. It is empty if the means are not known.
    pub means: Vec<&'a [f64]>,
    /// Only `suggest` has one.
    pub suggestion: Option<Suggestion<'a>>,
}

#[derive(Clone, Copy)]
pub struct Suggestion<'a> {
    /// Whether each of the points is certified as safe.
    pub is_safe: &'a [bool],
    /// The inputs of the next action. It is empty if there is none.
    pub action: &'a [f64],
}

impl View<'_> {
    /// Saves the picture under this `name`, if there is an output folder.
    pub fn save(&self, console: &Console, name: &str) -> Result<()> {
        match self.points.inputs() {
            1 => console.save_text(name, || curves::picture(self)),
            2 => console.save_text(name, || maps::picture(self)),
            inputs => {
                if console.out().is_some() {
                    tell(format!(
                        "no plot: plots show one or two inputs, and this study has {inputs}"
                    ));
                }
                Ok(())
            }
        }
    }
}

/// An input is drawn on the scale on which the kernel measures it.
pub(super) fn scale_of_input(study: &Study, input: usize) -> Scale {
    let kernel = study.outputs()[0].model().kernel();
    if kernel.is_logarithmic(input) { Scale::Logarithmic } else { Scale::Linear }
}

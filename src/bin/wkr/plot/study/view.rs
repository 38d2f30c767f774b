//! What the picture of a study shows, be it drawn as curves or as maps.

use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::study::{Data, Study};

use crate::plot::draw::Scale;

/// Fewer points than this along an input are shown apart, since nothing is known between them.
pub const FEWEST_JOINED: usize = 20;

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

/// An input is drawn on the scale on which the kernel measures it.
pub fn scale_of_input(study: &Study, input: usize) -> Scale {
    let kernel = study.outputs()[0].model().kernel();
    if kernel.is_logarithmic(input) { Scale::Logarithmic } else { Scale::Linear }
}

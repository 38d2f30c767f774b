//! The picture of `predict` and `suggest`: a user's data and the intervals of each output.
//!
//! A study of one input gets `curves`, and one of two gets `maps`.

mod curves;
mod maps;
mod view;

use crate::console::{Console, tell};
use crate::failure::Result;
pub(super) use view::scale_of_input;
pub use view::{Suggestion, View};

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

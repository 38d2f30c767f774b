//! The panels of `wkr check`: why a claim fails, how it falls short of a theorem, and how near each
//! attack came to refuting it.
//!
//! Each takes a `subject`, which names the claim if several were checked, and is empty otherwise.

mod attacks;
mod theorem;
mod trial;

use super::draw::{Panel, Size, figure};
use crate::failure::Result;
pub use attacks::closest_calls;
pub use theorem::shortfall;
pub use trial::missing_trial;

const MOST_COLUMNS: usize = 3;
const SIZE_ALONE: Size = Size { width: 720, height: 400 };
const SIZE_AMONG_OTHERS: Size = Size { width: 460, height: 360 };

/// The `panels` as one picture.
pub fn sheet(panels: &[Panel]) -> Result<String> {
    let size = if panels.len() == 1 { SIZE_ALONE } else { SIZE_AMONG_OTHERS };
    figure(panels, panels.len().min(MOST_COLUMNS), size)
}

/// A panel is named after its `subject` if it has one, and otherwise after its `content`.
fn title<'a>(subject: &'a str, content: &'a str) -> &'a str {
    if subject.is_empty() { content } else { subject }
}

//! Tables as people save them: `text` decodes, `dialect` finds the header, `sheet` reads its columns
//! with `number` and without `totals`, and `shape` refuses rows that may have slipped.

mod dialect;
mod number;
mod shape;
mod sheet;
pub(super) mod text;
mod totals;

pub use number::Mark;
pub(super) use number::{Blank, is_same};
pub(super) use sheet::{Census, Columns, Sheet, rows};

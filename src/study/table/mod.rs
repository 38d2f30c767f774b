//! Reads columns of numbers from a table, as people and their spreadsheets save it.
//!
//! Where a file can be read in two ways, it is refused. `docs/reference/files.md` has the rules.
//!
//! | file | job |
//! |---|---|
//! | `text` | turns bytes into text |
//! | `dialect` | splits text into rows and cells |
//! | `header` | finds the header, and a column by its name |
//! | `sheet` | says which rows below the header count |
//! | `census` | surveys what each column holds |
//! | `columns` | reads the columns that were asked for, with the help of the files below |
//! | `number`, `blank` | read one cell: a number, or the reason why there is none |
//! | `decimal`, `percent` | decide or refuse the numbers that have two meanings |
//! | `totals` | finds rows of sums and means |
//! | `shape` | refuses rows whose cells may have slipped into other columns |
//! | `wording` | quotes rows and cells in messages |

mod blank;
mod census;
mod columns;
mod decimal;
mod dialect;
mod header;
mod number;
mod percent;
mod shape;
mod sheet;
pub(super) mod text;
mod totals;
mod wording;

pub(super) use blank::Blank;
pub(super) use census::Census;
pub(super) use columns::{CellIndex, Columns};
pub use number::Mark;
pub(super) use number::is_same;
pub(super) use sheet::Sheet;
pub(super) use wording::rows;

//! Points, the distances between them, and an index that finds the near ones.

pub mod axes;
mod cells;
mod halving;
pub mod index;
pub mod metric;
pub mod points;
pub mod proximity;
mod table;

pub use cells::{Cells, Kept, Owner};
pub use table::Table;

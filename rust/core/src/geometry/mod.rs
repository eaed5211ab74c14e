//! Points, the distances between them, and an index that finds the near ones.

pub mod index;
pub mod metric;
pub mod points;
mod table;

pub use table::Table;

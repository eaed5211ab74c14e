//! Fewer sites or targets that stand for all.

mod boxes;
mod cells;
mod landmarks;
mod level;
mod multilevel;
mod peaks;
mod pool;
mod sensitivity;

pub use boxes::representatives;
pub use cells::Cells;
pub use level::{Level, NEIGHBOURS, probes};
pub use multilevel::{AIMED_PAIRS, Coreset, lifted};
pub use peaks::peaks;
pub use pool::Rating;
pub use sensitivity::Costs;

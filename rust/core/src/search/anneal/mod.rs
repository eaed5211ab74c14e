//! Simulated annealing: one loop, and the walk that any criterion can take in it.

mod chain;
mod colouring;
mod cooling;
mod heat_bath;
mod phases;
mod schedule;

pub use colouring::Chromatic;
pub use cooling::{Walk, anneal};
pub use heat_bath::{Heat, HeatBath, Stage};
pub use phases::{PhaseCooling, regret};
pub use schedule::{Clamped, SCHEDULE};

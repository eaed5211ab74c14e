//! Targets that no allowed site comes near.
//!
//! A target's *floor* is its distance to the nearest fixed point or allowed site, and its *excess* is
//! its distance beyond that. Where floors would set a criterion, the search minimises the excess.

mod chance;
mod floors;
mod lookout;
mod probe;
mod spare;

pub use chance::{Chance, against_chance};
pub use floors::{Floors, Urgency};
pub use lookout::Lookout;

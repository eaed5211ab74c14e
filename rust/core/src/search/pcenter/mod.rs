//! Set covering: the least radius for a number of points, and the fewest points for a radius.

mod fixed_radius;
mod goal;
mod greedy;
mod moves;
mod shrinking;
mod state;

pub use fixed_radius::FixedRadius;
pub use goal::{Counts, Goal, resized};
pub use greedy::{greedy_cover, usable_sites};
pub use shrinking::search;

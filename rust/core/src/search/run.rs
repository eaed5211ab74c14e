//! Following a route.

mod best;
mod covering;
mod far;
mod greedy;
mod multilevel;
mod phases;
mod steps;
mod task;
mod thinning;

pub use best::polish;
pub use covering::Covering;
pub use far::{Chance, Floors, Lookout, Urgency, against_chance};
pub use task::{RunSpec, Task};
pub use thinning::{Thinning, constrained};

pub use steps::{each_run, run_all};

//! Building a design one point at a time.

mod farthest;
mod greedy;
mod lazy_greedy;
mod seeding;
mod step;

pub use farthest::{Farthest, PAIR_WORK, Sampler};
pub use greedy::{Late, Trials, grow, quick_start};
pub use seeding::seeded_start;
pub use step::Step;

//! What a design may hold. Every search asks [`Occupancy::admits`], and nothing else decides it.

mod occupancy;
mod penalties;
mod proofs;
mod reading;
mod set;
mod start;
mod tally;
#[cfg(test)]
mod tests;

pub use occupancy::Occupancy;
pub use reading::Allowed;
pub use set::ConstraintSet;
pub use start::{check_kept, check_start};

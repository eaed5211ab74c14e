//! Designs that keep the constraints, whatever their criterion.

mod breakout;
mod random;

pub use breakout::{Attempt, made_feasible, mended, projected, with_feasible_start};
pub use random::{open_count, open_sites, random_design, random_site, random_start};

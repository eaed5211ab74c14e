//! The graph in which an independent set is sought.

use crate::geometry::proximity::Proximity;

/// Sites that are too close are neighbours. Weights are whole numbers, so that their sums are exact.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub proximity: &'a Proximity,
    pub weights: &'a [i64],
}

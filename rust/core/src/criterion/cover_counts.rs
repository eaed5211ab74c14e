//! How many points of a design lie within a radius of each target.

use crate::problem::{Problem, Targets};

#[derive(Clone)]
pub struct CoverCounts<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    /// A site reaches the targets whose key is at most this.
    limit: f64,
    /// How many points a target needs.
    times: usize,
    /// For each row of the targets' tree.
    pub of_target: Vec<u32>,
}

impl<'a> CoverCounts<'a> {
    pub fn new(
        problem: &'a Problem,
        targets: &'a Targets,
        (limit, times): (f64, usize),
        design: &[usize],
    ) -> Self {
        let mut of_target = vec![0; targets.len()];
        targets.visit_within(problem, design, limit, |row| of_target[row] += 1);
        Self { problem, targets, limit, times, of_target }
    }

    /// The targets that `site` reaches, in ascending order.
    pub fn within(&self, site: usize) -> Vec<usize> {
        self.targets.within(self.problem, site, self.limit)
    }

    /// Whether a target has fewer points than it needs.
    pub fn lacks(&self, row: usize) -> bool {
        (self.of_target[row] as usize) < self.times
    }

    /// Whether a target has just the points that it needs.
    pub fn spares_none(&self, row: usize) -> bool {
        self.of_target[row] as usize == self.times
    }

    /// A point comes to `site`, or with a `change` of minus one leaves it. `crossed` gets the weight
    /// of each target whose need is newly met or unmet. Returns all that the site reaches.
    pub fn recount(
        &mut self,
        site: usize,
        change: i32,
        mut crossed: impl FnMut(f64),
    ) -> Vec<usize> {
        let rows = self.within(site);
        for &row in &rows {
            let before = self.of_target[row];
            self.of_target[row] = before.saturating_add_signed(change);
            if before.max(self.of_target[row]) as usize == self.times {
                crossed(self.targets.weights[row]);
            }
        }
        rows
    }
}

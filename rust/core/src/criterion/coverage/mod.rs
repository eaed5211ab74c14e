//! Coverage(p, q): the q-norm, over targets, of the weighted p-norm of distances to the design.

mod patch;
mod plain;
mod shortlist;
mod state;
#[cfg(test)]
mod tests;

use super::{Criterion, Tracker};
use crate::index::Tree;
use crate::kernel::coverage::CostRule;
use crate::points::Points;
use crate::problem::Problem;
use plain::PlainTracker;
use state::CoverageTracker;

/// Nearer zero than this, the crowd's root leaves the range of doubles.
const SOFTEST_FAST_P: f64 = -0.1;

/// The points to cover.
pub struct Targets {
    tree: Tree,
    /// In tree order, relative to `weight_unit`, and zero on the padding.
    weights: Vec<f64>,
    weight_unit: f64,
    /// Whether the targets are the sites themselves.
    are_sites: bool,
}

impl Targets {
    /// Every site, with weight one.
    pub fn sites(problem: &Problem) -> Self {
        Self {
            are_sites: true,
            ..Self::new(problem, &problem.sites, &vec![1.0; problem.sites.len()])
        }
    }

    /// `weights` are positive.
    pub fn new(problem: &Problem, points: &Points, weights: &[f64]) -> Self {
        let tree = Tree::new(points, &*problem.metric, &problem.control);
        // A power of two, so that whole numbers stay whole.
        let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let weight_unit = largest.log2().floor().min(1023.0).exp2();
        let mut weights: Vec<f64> =
            tree.order.iter().map(|&row| weights[row] / weight_unit).collect();
        weights.resize(tree.points.padded(), 0.0);
        Self { tree, weights, weight_unit, are_sites: false }
    }
}

pub struct Coverage<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    p: f64,
    q: f64,
    rule: CostRule,
}

impl<'a> Coverage<'a> {
    pub fn new(problem: &'a Problem, targets: &'a Targets, p: f64, q: f64) -> Self {
        let degree = problem.metric.degree();
        Self { problem, targets, p, q, rule: CostRule::new(-p / degree, q / degree) }
    }

    /// The power of the criterion that combined costs are.
    fn cost_exponent(&self) -> f64 {
        if self.rule.worst_only { self.problem.metric.degree() } else { self.q }
    }
}

impl Criterion for Coverage<'_> {
    fn track(&self, design: &[usize], tolerance: f64) -> Box<dyn Tracker + '_> {
        if self.p <= SOFTEST_FAST_P && self.q > 0.0 {
            Box::new(CoverageTracker::new(self, design, tolerance))
        } else {
            Box::new(PlainTracker::new(self, design))
        }
    }
}

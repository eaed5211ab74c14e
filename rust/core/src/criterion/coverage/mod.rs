//! Coverage(p, q): the q-norm, over targets, of the weighted p-norm of distances to the design.

mod patch;
mod plain;
mod shortlist;
mod state;
#[cfg(test)]
mod tests;

use super::{Criterion, Tracker};
use crate::kernel::coverage::CostRule;
use crate::problem::{Problem, Targets};
use plain::PlainTracker;
use state::CoverageTracker;

/// Nearer zero than this, the crowd's root leaves the range of doubles.
const SOFTEST_FAST_P: f64 = -0.1;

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

    fn is_fast(&self) -> bool {
        self.p <= SOFTEST_FAST_P && self.q > 0.0
    }

    /// The work of one target's cost with one trial.
    fn pair_work(&self) -> f64 {
        self.problem.key_work() + self.rule.work()
    }

    /// The power of the criterion that combined costs are.
    fn cost_exponent(&self) -> f64 {
        if self.rule.worst_only { self.problem.metric.degree() } else { self.q }
    }
}

impl Criterion for Coverage<'_> {
    fn track(&self, design: &[usize], tolerance: f64) -> Box<dyn Tracker + '_> {
        if self.is_fast() {
            Box::new(CoverageTracker::new(self, design, tolerance))
        } else {
            Box::new(PlainTracker::new(self, design))
        }
    }

    fn trial_work(&self, _size: usize) -> f64 {
        self.targets.len() as f64 * if self.is_fast() { self.pair_work() } else { 100.0 }
    }

    fn sweep_work(&self, size: usize) -> f64 {
        let passes = if self.is_fast() { 2.0 } else { size as f64 };
        self.problem.sites.len() as f64 * passes * self.trial_work(size)
    }
}

//! The targets' floors, and the problem of their excess.

use crate::geometry::index::Tree;
use crate::geometry::metric::Excess;
use crate::geometry::points::Points;
use crate::problem::{Problem, Targets};
use std::sync::Arc;

const MOST_URGENT: f64 = 1e4;
/// Distances past this stand for no route, which is an error of its own.
pub const VAST: f64 = 1e100;

/// A target's excess counts `radius / room` times, where its room is what keeps its distance within
/// `limit`, but at least once. An excess that counts as `radius` thus keeps every distance within it.
/// Both are weighted distances, in the caller's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Urgency {
    pub radius: f64,
    pub limit: f64,
}

/// The targets' floors, in the order of their tree and the metric's unit.
pub struct Floors<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    floors: Vec<f64>,
    /// Whether no design can go below them. Otherwise they hold once some far targets are served.
    pub are_bounds: bool,
}

/// From each of `points` to the nearest of `sites`, in the metric's unit.
pub fn distances(problem: &Problem, points: &Points, sites: &[usize]) -> Vec<f64> {
    let quick = problem.metric.for_nearest();
    let (metric, control) = (&**quick.as_ref().unwrap_or(&problem.metric), &problem.control);
    let keys = Tree::new(&problem.sites.gather(sites), metric, control)
        .least_keys(metric, points, control);
    keys.into_iter().map(|key| if metric.squared() { key.sqrt() } else { key }).collect()
}

/// The factor that turns the distance of the target in `row` into a weighted one, in the caller's units.
pub fn factor(problem: &Problem, targets: &Targets, row: usize) -> f64 {
    targets.weights[row] * targets.weight_unit * problem.unit
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

impl<'a> Floors<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        targets: &'a Targets,
        allowed: &[usize],
        are_bounds: bool,
    ) -> Self {
        Self {
            problem,
            targets,
            floors: distances(problem, &targets.tree.points, allowed),
            are_bounds,
        }
    }

    fn weighted(&self, row: usize) -> f64 {
        self.floors[row] * factor(self.problem, self.targets, row)
    }

    pub(super) fn largest(&self) -> f64 {
        largest((0..self.floors.len()).map(|row| self.weighted(row)))
    }

    /// The targets whose floor is at least half the largest, with its weight or without; the farthest first, with
    /// their plain floors. They are numbered as they were given.
    pub fn farthest(&self) -> Vec<(usize, f64)> {
        let (least, order) = (0.5 * self.largest(), &self.targets.tree.order);
        let plain = 0.5 * largest(self.floors.iter().copied());
        let is_far = |&row: &usize| self.weighted(row) >= least || self.floors[row] >= plain;
        let mut rows = Vec::from_iter((0..order.len()).filter(is_far));
        rows.sort_by(|&a, &b| {
            self.weighted(b).total_cmp(&self.weighted(a)).then(order[a].cmp(&order[b]))
        });
        rows.into_iter().map(|row| (order[row], self.floors[row] * self.problem.unit)).collect()
    }

    /// The problem of the excess. With `keeps_fixed`, it lacks the targets that a fixed point serves at their floor.
    pub fn excess(
        &self,
        Urgency { radius, limit }: Urgency,
        keeps_fixed: bool,
    ) -> (Problem, Targets) {
        let Self { problem, targets, floors, .. } = self;
        let (sites, points, dim) = (&problem.sites, &targets.tree.points, problem.sites.dim());
        let mut rows = Vec::from_iter(0..targets.len());
        if keeps_fixed && !problem.fixed.is_empty() {
            let served = distances(problem, points, &problem.fixed);
            let unserved =
                Vec::from_iter(rows.iter().copied().filter(|&row| served[row] > floors[row]));
            rows = if unserved.is_empty() { vec![0] } else { unserved };
        }
        let site = |site, column| if column < dim { sites.get(site, column) } else { 0.0 };
        let target = |k: usize, column| {
            if column < dim { points.get(rows[k], column) } else { floors[rows[k]] }
        };
        let metric = Arc::new(Excess(problem.metric.clone()));
        let excess = problem.moved(metric, Points::from_fn(sites.len(), dim + 1, site));
        let weight = |&row: &usize| {
            let urgency = radius / (limit - self.weighted(row)).max(f64::MIN_POSITIVE);
            targets.weights[row] * targets.weight_unit * urgency.clamp(1.0, MOST_URGENT)
        };
        let weights = Vec::from_iter(rows.iter().map(weight));
        let targets =
            Targets::new(&excess, Some(&Points::from_fn(rows.len(), dim + 1, target)), &weights);
        (excess, targets)
    }
}

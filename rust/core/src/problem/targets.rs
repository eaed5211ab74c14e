//! The points to cover.

use super::Problem;
use crate::geometry::index::Tree;
use crate::geometry::metric::Direction;
use crate::geometry::points::Points;

use std::sync::Arc;

#[derive(Clone)]
pub struct Targets {
    pub tree: Arc<Tree>,
    /// In tree order, relative to `weight_unit`, and zero on the padding.
    pub weights: Vec<f64>,
    pub weight_unit: f64,
    /// Whether the targets are the sites themselves.
    pub are_sites: bool,
    /// Whether they are the caller's candidates, rather than points named as targets or merged.
    pub are_candidates: bool,
}

impl Targets {
    /// Those of a criterion that looks only within the design.
    pub fn none(problem: &Problem) -> Self {
        Self::new(problem, Some(&problem.sites.gather(&[])), &[])
    }

    /// Every site, with the factor on its distances to those like it.
    pub fn sites(problem: &Problem) -> Self {
        let weights = match &problem.weights {
            None => vec![1.0; problem.sites.len()],
            Some(weights) => weights
                .factors()
                .iter()
                .map(|factor| factor.powf(2.0 / problem.metric.degree()))
                .collect(),
        };
        Self::new(problem, None, &weights)
    }

    /// These `points`, or else the sites. `weights` are positive.
    pub fn new(problem: &Problem, points: Option<&Points>, weights: &[f64]) -> Self {
        let tree = Tree::new(points.unwrap_or(&problem.sites), &*problem.metric, &problem.control);
        let weight_unit = super::power_of_two_near(weights);
        let mut weights: Vec<f64> =
            tree.order.iter().map(|&row| weights[row] / weight_unit).collect();
        weights.resize(tree.points.padded(), 0.0);
        Self {
            tree: Arc::new(tree),
            weights,
            weight_unit,
            are_sites: points.is_none(),
            are_candidates: false,
        }
    }

    pub fn len(&self) -> usize {
        self.tree.points.len()
    }

    /// The rows of the tree whose key to `site` is at most `limit`, in ascending order.
    pub fn within(&self, problem: &Problem, site: usize, limit: f64) -> Vec<usize> {
        let mut rows = Vec::new();
        self.visit_within(problem, &[site], limit, |row| rows.push(row));
        rows
    }

    /// Visit those of each of `sites`.
    pub fn visit_within(
        &self,
        problem: &Problem,
        sites: &[usize],
        limit: f64,
        mut visit: impl FnMut(usize),
    ) {
        for sites in sites.chunks(32).take_while(|_| !problem.control.stopped()) {
            let sites = (&problem.sites.points(sites)[..], Direction::ToSite);
            self.tree.visit_within(&*problem.metric, sites, limit, |_, row, _| visit(row));
        }
    }

    /// About how many of them that is for a site.
    pub fn mean_within(&self, problem: &Problem, limit: f64) -> f64 {
        let probes =
            Vec::from_iter((0..problem.sites.len()).step_by(problem.sites.len().div_ceil(32)));
        let mut count = 0;
        self.visit_within(problem, &probes, limit, |_| count += 1);
        f64::from(count) / probes.len() as f64
    }
}

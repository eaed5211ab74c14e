//! A problem with an index of its sites, and coarser copies of it.

use super::boxes::representatives;
use super::landmarks;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, Objective};
use crate::geometry::index::{LEAF, Tree};
use crate::geometry::metric::Direction;
use crate::geometry::points::{Point, Points};
use crate::problem::{Problem, Targets, first_occurrences};

use crate::runtime::parallel;
use std::sync::{Arc, OnceLock};

/// How many neighbours of a site are kept.
pub const NEIGHBOURS: usize = 128;
/// The sites whose lists of those get their room together.
const PAGE: usize = 64;
type Page = Box<[OnceLock<Box<[u32]>>]>;

/// A few sites from all over the table, at which to measure something.
pub fn probes(problem: &Problem) -> Vec<Point<'_>> {
    let sites = &problem.sites;
    sites.points(&Vec::from_iter((0..sites.len()).step_by(sites.len().div_ceil(12))))
}

pub struct Level {
    pub problem: Problem,
    pub targets: Targets,
    pub site_tree: Arc<Tree>,
    /// Each site's number on the next finer level.
    pub origin: Vec<usize>,
    /// Found on first use: most sites are never visited.
    neighbours: Vec<OnceLock<Page>>,
}

impl Level {
    pub fn new(problem: Problem, targets: Targets) -> Self {
        // A coreset is drawn from the targets, so the sites serve where the criterion has none.
        let targets = if targets.len() == 0 { Targets::sites(&problem) } else { targets };
        let site_tree = match targets.are_sites {
            true => targets.tree.clone(),
            false => Arc::new(Tree::new(&problem.sites, &*problem.metric, &problem.control)),
        };
        let neighbours = vec![OnceLock::new(); problem.sites.len().div_ceil(PAGE)];
        Self { problem, targets, site_tree, origin: Vec::new(), neighbours }
    }

    pub fn bind(&self, objective: &dyn Objective) -> Box<dyn Criterion + '_> {
        objective.bind(&self.problem, &self.targets)
    }

    /// The larger of the numbers of sites and of targets.
    pub fn breadth(&self) -> usize {
        self.problem.sites.len().max(self.targets.len())
    }

    /// The `count` sites nearest to `point`, nearest first.
    pub fn nearest(&self, point: Point, count: usize) -> Vec<usize> {
        self.site_tree.nearest(&*self.problem.metric, point, count)
    }

    /// The sites nearest to `site`, itself among them, nearest first.
    pub fn neighbours(&self, site: usize) -> impl Iterator<Item = usize> {
        let find = || self.nearest(self.problem.sites.point(site), NEIGHBOURS);
        let page = self.neighbours[site / PAGE].get_or_init(|| vec![OnceLock::new(); PAGE].into());
        let list = page[site % PAGE].get_or_init(|| find().iter().map(|&k| k as u32).collect());
        list.iter().map(|&site| site as usize)
    }

    /// The number of dimensions that the sites around these seem to fill.
    pub fn dimension(&self, sites: &[usize]) -> f64 {
        let Problem { metric, sites: points, .. } = &self.problem;
        let growth = |&site: &usize| {
            let around = points.gather(&self.neighbours(site).take(33).collect::<Vec<_>>());
            let keys = metric.keys(&around, points.point(site), Direction::FromSite);
            let last = around.len() - 1;
            let (near, far) = (keys[last.div_ceil(8)], keys[last]);
            if near > 0.0 { (far / near).ln() / metric.degree() } else { 0.0 }
        };
        let probes = &sites[..sites.len().min(32)];
        8f64.ln() * probes.len() as f64 / probes.iter().map(growth).sum::<f64>().max(0.0)
    }

    /// The site nearest to `point` that `slot` admits, of which there must be one.
    pub fn nearest_admitted(&self, point: Point, occupancy: &Occupancy, slot: usize) -> usize {
        let among = |count| {
            self.nearest(point, count).into_iter().find(|&site| occupancy.admits(slot, site))
        };
        [4, NEIGHBOURS, usize::MAX].into_iter().find_map(among).unwrap_or_default()
    }

    fn representatives(
        &self,
        points: &Points,
        weights: &[f64],
        norm: f64,
        count: usize,
    ) -> (Vec<usize>, Vec<f64>) {
        let problem = &self.problem;
        let own = (!problem.metric.bounds_boxes()).then(|| landmarks::coordinates(problem, points));
        representatives(own.as_ref().unwrap_or(points), weights, norm, count, problem)
    }

    /// At most `count` sites that stand for all, as if they had equal weights.
    pub fn scattered_sites(&self, count: usize, norm: f64) -> Vec<usize> {
        let Tree { points, order, .. } = &*self.site_tree;
        let (rows, _) = self.representatives(points, &vec![1.0; order.len()], norm, count);
        rows.into_iter().map(|row| order[row]).collect()
    }

    /// A coreset of about `count` targets and as many sites; merged weights add up by `norm`.
    pub fn coarser(&self, count: usize, norm: f64) -> Self {
        let Targets { tree, weights, .. } = &self.targets;
        let kept = self.representatives(&tree.points, weights, norm, count);
        self.reduced(kept, count, || self.scattered_sites(count / 4, norm))
    }

    /// The same in far less time: one target of each run of the tree, and all of its widest leaves.
    pub fn hurried(&self, count: usize, norm: f64) -> Self {
        let Targets { tree, weights, .. } = &self.targets;
        let mut is_alone = vec![false; tree.points.len().div_ceil(LEAF)];
        tree.widest_leaves(count / (8 * LEAF)).into_iter().for_each(|leaf| is_alone[leaf] = true);
        let mut kept = Vec::new();
        for run in parallel::spans(
            0..tree.points.len(),
            tree.points.len().div_ceil(count).next_power_of_two(),
        ) {
            let (alone, rest): (Vec<_>, Vec<_>) = run.partition(|row| is_alone[row / LEAF]);
            kept.extend(alone.into_iter().map(|row| (row, weights[row])));
            let mass = rest
                .iter()
                .map(|&row| if weights[row] == 1.0 { 1.0 } else { weights[row].powf(norm) });
            let weight = mass.sum::<f64>().max(1e-300).powf(1.0 / norm);
            kept.extend(rest.get(rest.len() / 2).map(|&row| (row, weight)));
        }
        let order = &self.site_tree.order;
        let scattered = || order.iter().copied().step_by(order.len().div_ceil(count / 4)).collect();
        self.reduced(kept.into_iter().unzip(), count, scattered)
    }

    /// About the distance evaluations that it takes to rate a design of so many `points`.
    pub fn rating_work(&self, points: usize) -> f64 {
        let met =
            if self.problem.metric.bounds_boxes() { points.min(NEIGHBOURS / 2) } else { points };
        (self.targets.len() * met) as f64 * (self.problem.key_work() + 0.25)
    }

    /// The level of the targets in these `rows`, the sites nearest to them and any `scattered` ones.
    fn reduced(
        &self,
        (rows, weights): (Vec<usize>, Vec<f64>),
        count: usize,
        scattered: impl FnOnce() -> Vec<usize>,
    ) -> Self {
        let Self { problem, targets, site_tree, .. } = self;
        let points = targets.tree.points.gather(&rows);
        let mut sites: Vec<usize> = if targets.are_sites {
            rows.iter().map(|&row| site_tree.order[row]).collect()
        } else {
            let useful =
                parallel::map(parallel::spans(0..rows.len(), 64), 500 * rows.len(), |rows| {
                    let rows = rows.take_while(|_| !problem.control.stopped());
                    rows.flat_map(|row| self.nearest(points.point(row), 1)).collect::<Vec<_>>()
                });
            useful.into_iter().flatten().chain(scattered()).collect()
        };
        sites.extend(&problem.fixed);
        sites.extend(
            problem.constraints.iter().flat_map(|own| own.worth_keeping(&site_tree.order, count)),
        );
        let origin = first_occurrences(sites);
        let coarse = problem.restricted(&origin);
        let same = targets.are_sites && origin.len() == rows.len();
        let mut targets = Targets::new(&coarse, Some(&points).filter(|_| !same), &weights);
        targets.weight_unit *= self.targets.weight_unit;
        Self { origin, ..Self::new(coarse, targets) }
    }
}

//! Keeping every target's nearest design points, and its cost, up to date.

use super::BoundCoverage;
use crate::criterion::{Tracker, place};
use crate::geometry::index::{Bounds, FAN, Gauge, LEAF};
use crate::geometry::metric::{Direction, Metric};
use crate::geometry::points::{Block, Points};
use crate::kernel::coverage::{Nearest, Soft, Without};
use crate::kernel::{LANES, scan};
use crate::runtime::parallel::{self, spans};
use std::ops::Range;

/// Terms this small relative to the nearest point's are lost to rounding anyway.
const ROUNDING: f64 = 1e-17;
/// Costs are rescaled when their total leaves this range.
const SAFE_TOTALS: Range<f64> = 1e-40..1e40;
/// Targets handled at a time, so that their scratch values stay in the cache.
pub(super) const BATCH: usize = 256;

/// What a tree node knows of the targets below it.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub cost: f64,
    /// The largest key to a nearest design point, and to a second nearest.
    pub first: f64,
    pub second: f64,
}

pub(super) struct CoverageTracker<'a> {
    pub criterion: &'a BoundCoverage<'a>,
    pub design: Vec<usize>,
    design_points: Points,
    pub tolerance: f64,
    /// A design point over this many times a target's nearest key away does not count for it.
    pub reach: f64,
    pub nearest: Vec<Nearest>,
    /// Each target's factor on keys: its weight, over `key_unit`.
    pub scale: Vec<f64>,
    key_unit: f64,
    pub costs: Vec<f64>,
    /// For each level of the targets' tree. Sums are rebuilt from below, so they never drift.
    pub summaries: Vec<Vec<Summary>>,
    pub total: f64,
}

pub(super) fn vectors_of(rows: &Range<usize>) -> Range<usize> {
    rows.start / LANES..rows.end / LANES
}

impl<'a> CoverageTracker<'a> {
    pub fn new(criterion: &'a BoundCoverage<'a>, design: &[usize], tolerance: f64) -> Self {
        let (problem, tree) = (criterion.problem, &criterion.targets.tree);
        let mut tracker = Self {
            criterion,
            design: design.to_vec(),
            design_points: problem.sites.gather(design),
            tolerance,
            reach: tolerance.max(ROUNDING).powf(problem.metric.degree() / criterion.p).min(1e300),
            nearest: Vec::new(),
            scale: Vec::new(),
            key_unit: 1.0,
            costs: vec![0.0; tree.points.padded()],
            summaries: tree.level_sizes().map(|size| vec![Summary::default(); size]).collect(),
            total: 0.0,
        };
        tracker.nearest = tracker.survey(&tree.points);
        tracker.rescale();
        tracker
    }

    pub fn metric(&self) -> &'a dyn Metric {
        &*self.criterion.problem.metric
    }

    pub fn gauge(&self) -> Gauge<'a> {
        Gauge::new(self.metric(), self.design_points.dim())
    }

    pub fn bounds(&self, sites: &[usize]) -> Bounds {
        let points = &self.criterion.problem.sites;
        Bounds::of_points(&points.points(sites), points.dim())
    }

    /// Rows to handle at a time; a host's function wants more than the cache does.
    pub fn batch(&self) -> usize {
        let (rows, sites) = self.metric().tile();
        if sites > 1 { rows } else { BATCH }
    }

    pub fn loss_at(&self, total: f64) -> f64 {
        let BoundCoverage { problem, targets, .. } = self.criterion;
        let units = self.key_unit.ln() / self.metric().degree()
            + problem.unit.ln()
            + targets.weight_unit.ln();
        total.ln() / self.criterion.cost_exponent() + units
    }

    /// Find the design points near each of `points` afresh.
    fn survey(&self, points: &Points) -> Vec<Nearest> {
        let mut nearest = vec![Nearest::EMPTY; points.padded() / LANES];
        let batches =
            spans(0..points.padded(), self.batch()).zip(nearest.chunks_mut(self.batch() / LANES));
        parallel::map(batches, points.len() * self.design.len().min(64), |(rows, nearest)| {
            if !self.criterion.problem.control.stopped() {
                self.survey_block(points.block(rows), nearest);
            }
        });
        nearest
    }

    fn survey_block(&self, block: Block, nearest: &mut [Nearest]) {
        let insert = |nearest: &mut [Nearest], slots: &[usize]| {
            self.metric().scan(
                block,
                &self.design_points.points(slots),
                Direction::ToSite,
                |k, rows, keys| {
                    self.criterion.rule.insert(&mut nearest[vectors_of(&rows)], keys, slots[k]);
                },
            );
        };
        let size = self.design.len();
        if size <= 12 || !self.metric().bounds_boxes() {
            return insert(nearest, &(0..size).collect::<Vec<_>>());
        }
        // A few close points bound the second-nearest keys, and so rule most others out.
        let design = self.design_points.whole();
        let mut least = vec![0.0; design.len];
        self.gauge().least_keys(design, design, &Bounds::of_block(block), &mut least);
        least[size..].fill(f64::INFINITY);
        let close = scan::nth_smallest(&least, 6);
        insert(nearest, &scan::at_most(&least, close));
        let second = scan::largest(nearest.iter().map(|targets| &targets.second));
        let mut others = scan::at_most(&least[..], second * self.reach);
        others.retain(|&slot| least[slot] > close && slot < size);
        insert(nearest, &others);
    }

    /// Choose the unit in which the worst target costs about one, and recompute all costs.
    fn rescale(&mut self) {
        let BoundCoverage { targets, p, q, .. } = self.criterion;
        let degree = self.metric().degree();
        let all_rows = 0..self.costs.len();
        self.scale =
            targets.weights.iter().map(|&w| if degree == 2.0 { w * w } else { w }).collect();
        let linear = super::CostRule::new(-p / degree, f64::INFINITY);
        self.recost(&linear, all_rows.clone());
        let worst = scan::range(&self.costs).1.clamp(1e-300, 1e300);
        // A power of four is exact under a root, but too coarse for a large exponent.
        let coarse = (2.0 * (worst.log2() / 2.0).round()).exp2();
        self.key_unit = if q.is_infinite() || *q <= 40.0 { coarse } else { worst };
        self.scale.iter_mut().for_each(|scale| *scale /= self.key_unit);
        self.refresh(&[all_rows]);
    }

    fn recost(&mut self, rule: &super::CostRule, rows: Range<usize>) {
        let (mut key, mut crowd) = ([0.0; BATCH], [1.0; BATCH]);
        for rows in spans(rows, BATCH) {
            rule.soften(&self.nearest[vectors_of(&rows)], Without::Nothing, &mut key, &mut crowd);
            let soft = Soft { key: &key, crowd: &crowd, scale: &self.scale[rows.clone()] };
            rule.costs(soft, &mut self.costs[rows]);
        }
    }

    /// Recompute the costs in these ascending runs of whole leaves, and the summaries above them.
    fn refresh(&mut self, runs: &[Range<usize>]) {
        let BoundCoverage { targets, rule, .. } = self.criterion;
        let mut nodes = Vec::new();
        for run in runs {
            self.recost(rule, run.clone());
            for leaf in run.start / LEAF..run.end.div_ceil(LEAF) {
                let rows = targets.tree.leaf_rows(leaf);
                let (cost, first, second) =
                    rule.summarise(&self.nearest[vectors_of(&rows)], &self.costs[rows]);
                self.summaries[0][leaf] = Summary { cost, first, second };
                nodes.push(leaf);
            }
        }
        let merge = |nodes: &[Summary]| {
            nodes.iter().take(FAN).fold(Summary::default(), |all, node| Summary {
                cost: rule.combine(all.cost, node.cost),
                first: all.first.max(node.first),
                second: all.second.max(node.second),
            })
        };
        for level in 1..self.summaries.len() {
            nodes.iter_mut().for_each(|node| *node /= FAN);
            nodes.dedup();
            for &node in &nodes {
                self.summaries[level][node] = merge(&self.summaries[level - 1][node * FAN..]);
            }
        }
        self.total = self.summaries.last().map_or(0.0, |top| merge(top).cost);
    }
}

impl Tracker for CoverageTracker<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        let BoundCoverage { problem, targets, .. } = self.criterion;
        let root = |value: f64, power: f64| {
            if power == 2.0 { value.sqrt() } else { value.powf(1.0 / power) }
        };
        let value = root(self.total, self.criterion.cost_exponent())
            * root(self.key_unit, self.metric().degree())
            * (problem.unit * targets.weight_unit);
        if value.is_normal() { value } else { self.loss().exp() }
    }

    fn loss(&self) -> f64 {
        self.loss_at(self.total)
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let (offset, exponent) = (self.loss_at(1.0), self.criterion.cost_exponent());
        let mut totals = self.totals_with(slot, trials);
        totals.iter_mut().for_each(|total| *total = total.ln() / exponent + offset);
        totals
    }

    fn price_work(&self, slot: usize, trials: &[usize]) -> f64 {
        self.patch_work(slot, trials)
    }

    fn costly_target(&self, draw: Option<f64>) -> Option<usize> {
        let mut left =
            draw.filter(|_| !self.criterion.rule.worst_only).map(|draw| draw * self.total);
        let mut pick = |costs: &mut dyn Iterator<Item = f64>| {
            let mut worst = (0, 0.0);
            for (k, cost) in costs.enumerate() {
                match &mut left {
                    Some(left) if *left < cost => return k,
                    Some(left) => *left -= cost,
                    None => {}
                }
                worst = if cost > worst.1 { (k, cost) } else { worst };
            }
            worst.0
        };
        let leaf = self.summaries.iter().rev().fold(0, |parent, nodes| {
            parent * FAN + pick(&mut nodes[parent * FAN..].iter().take(FAN).map(|node| node.cost))
        });
        Some(leaf * LEAF + pick(&mut self.costs[leaf * LEAF..].iter().take(LEAF).copied()))
    }

    fn commit(&mut self, slot: usize, site: usize) {
        let BoundCoverage { problem, targets, rule, .. } = self.criterion;
        let (metric, sites, tree) = (self.metric(), &problem.sites, &targets.tree);
        let leaving = place(&mut self.design, slot, site);
        if leaving.is_some() && slot + 1 < self.design.len() {
            self.design_points.set(slot, sites.point(site));
        } else {
            self.design_points = sites.gather(&self.design);
        }
        let moved: Vec<usize> = leaving.into_iter().chain([site]).collect();
        let queries: Vec<_> = moved.iter().map(|&site| self.bounds(&[site])).collect();
        let runs = tree.search(&mut self.gauge(), &queries, |level, node, key| {
            key <= self.reach * self.summaries[level][node].second
        });
        let (moved, mut stale) = (sites.points(&moved), Vec::new());
        for run in &runs {
            let nearest = &mut self.nearest[vectors_of(run)];
            metric.scan(
                tree.points.block(run.clone()),
                &moved,
                Direction::ToSite,
                |k, rows, keys| {
                    let nearest = &mut nearest[vectors_of(&rows)];
                    if k + 1 < moved.len() {
                        rule.remove(nearest, keys, slot, run.start + rows.start, &mut stale);
                    } else {
                        rule.insert(nearest, keys, slot);
                    }
                },
            );
        }
        let fresh = self.survey(&tree.points.gather(&stale));
        for (k, row) in stale.into_iter().enumerate() {
            self.nearest[row / LANES].copy_lane(row % LANES, &fresh[k / LANES], k % LANES);
        }
        self.refresh(&runs);
        if !SAFE_TOTALS.contains(&self.total) {
            self.rescale();
        }
    }

    fn shortlist(&self, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        Some(self.promising_swaps(sites))
    }
}

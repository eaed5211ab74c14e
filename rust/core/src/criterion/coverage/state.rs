//! Keeping every target's nearest design points, and its cost, up to date.

use super::BoundCoverage;

use crate::criterion::{Tracker, place};
use crate::geometry::index::{Bounds, FAN, Gauge, LEAF};
use crate::geometry::metric::{Direction, Metric};
use crate::geometry::points::{Block, Points};
use crate::kernel::coverage::Nearest;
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

/// The site that leaves a slot, if any, and then the one that enters it.
pub(super) struct Change {
    pub slot: usize,
    pub sites: Vec<usize>,
}

pub(super) struct CoverageTracker<'a> {
    pub criterion: &'a BoundCoverage<'a>,
    pub design: Vec<usize>,
    pub design_points: Points,
    pub tolerance: f64,
    /// Whether no point will leave, so that the second nearest need not be known.
    is_final: bool,
    /// A design point over this many times a target's nearest key away does not count for it.
    pub reach: f64,
    pub nearest: Vec<Nearest>,
    /// Each target's factor on keys: its weight, over `key_unit`.
    pub scale: Vec<f64>,
    pub key_unit: f64,
    pub costs: Vec<f64>,
    /// For each level of the targets' tree. Sums are rebuilt from below, so they never drift.
    pub summaries: Vec<Vec<Summary>>,
    pub total: f64,
}

pub(super) fn vectors_of(rows: &Range<usize>) -> Range<usize> {
    rows.start / LANES..rows.end / LANES
}

impl<'a> CoverageTracker<'a> {
    pub fn new(
        criterion: &'a BoundCoverage<'a>,
        design: &[usize],
        tolerance: f64,
        is_final: bool,
    ) -> Self {
        let (problem, tree) = (criterion.problem, &criterion.targets.tree);
        let mut tracker = Self {
            criterion,
            design: design.to_vec(),
            design_points: problem.sites.gather(design),
            tolerance,
            is_final,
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

    /// The rows for a task that `usual` many would suit, if a host's function were not wanting more.
    pub fn task_rows(&self, usual: usize) -> usize {
        if self.metric().tile().1 > 1 { 1 << 18 } else { usual }
    }

    /// Find the design points near each of `points` afresh.
    pub fn survey(&self, points: &Points) -> Vec<Nearest> {
        let mut nearest = parallel::tabulate(points.padded() / LANES, |_| Nearest::EMPTY);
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
        let farthest = scan::largest(
            nearest.iter().map(|own| if self.is_final { &own.first } else { &own.second }),
        );
        let mut others = scan::at_most(&least[..], farthest * self.reach);
        others.retain(|&slot| least[slot] > close && slot < size);
        insert(nearest, &others);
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
        self.commit_all(&[(slot, site)]);
    }

    fn commit_all(&mut self, moves: &[(usize, usize)]) {
        let sites = &self.criterion.problem.sites;
        let mut changes = Vec::with_capacity(moves.len());
        for &(slot, site) in moves {
            let leaving = place(&mut self.design, slot, site);
            if leaving.is_some() && slot + 1 < self.design.len() {
                self.design_points.set(slot, sites.point(site));
            } else {
                self.design_points = sites.gather(&self.design);
            }
            changes.push(Change { slot, sites: leaving.into_iter().chain([site]).collect() });
        }
        self.follow(&changes);
        if !SAFE_TOTALS.contains(&self.total) {
            self.rescale();
        }
    }

    fn shortlist(&self, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        Some(self.promising_swaps(sites))
    }
}

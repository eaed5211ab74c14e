//! A k-d tree, eight children to a node, that finds the runs of points near a box.
//!
//! After Bentley (1975), "Multidimensional binary search trees used for associative searching".

use super::halving::{LOCAL, STRETCH, tree_order};
use crate::geometry::metric::{Direction, Metric};
use crate::geometry::points::{Block, Point, Points};
use crate::kernel::{LANES, distance, scan};
use crate::runtime::host::Control;
use crate::runtime::parallel;
use std::ops::Range;

pub use super::halving::LEAF;
pub const FAN: usize = LANES;
/// In more columns than this, testing the boxes of all leaves takes longer than scanning them.
pub const FEW_COLUMNS: usize = 4;

/// The lowest and highest coordinate in each column.
#[derive(Clone)]
pub struct Bounds(Vec<(f64, f64)>);

impl Bounds {
    pub fn of_block(block: Block) -> Self {
        Self((0..block.dim).map(|column| scan::range(block.column(column))).collect())
    }

    pub fn of_points(points: &[Point], dim: usize) -> Self {
        let extent = |column| {
            let values = points.iter().map(|point| point.get(column));
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            })
        };
        Self((0..dim).map(extent).collect())
    }
}

/// Bounds keys between boxes, for a metric that can; it owns the scratch space for that.
pub struct Gauge<'a> {
    metric: &'a dyn Metric,
    origin: Vec<f64>,
    gaps: Vec<f64>,
}

impl<'a> Gauge<'a> {
    pub fn new(metric: &'a dyn Metric, dim: usize) -> Self {
        Self { metric, origin: vec![0.0; dim], gaps: Vec::new() }
    }

    /// Write a lower bound on the key from each box, `low` to `high`, to `query`.
    pub fn least_keys(&mut self, low: Block, high: Block, query: &Bounds, keys: &mut [f64]) {
        if !self.metric.bounds_boxes() {
            return keys.fill(0.0);
        }
        self.gaps.resize(self.gaps.len().max(low.len * low.dim), 0.0);
        distance::box_gaps(low, high, &query.0, &mut self.gaps);
        if self.metric.has_floors() {
            let (last, floors) = (low.dim - 1, high.column(low.dim - 1));
            let gaps = self.gaps[last * low.len..].iter_mut().zip(floors);
            gaps.for_each(|(gap, floor)| *gap = floor + query.0[last].1);
        }
        self.metric.fill(Block::new(&self.gaps, low.len, low.dim), Point::new(&self.origin), keys);
    }
}

/// The boxes of one level's nodes. Node k has the nodes, or points, from `FAN * k` below it.
struct Level {
    low: Points,
    high: Points,
}

pub struct Tree {
    /// The points in tree order.
    pub points: Points,
    /// Where each came from.
    pub order: Vec<usize>,
    /// From the leaves up.
    levels: Vec<Level>,
}

impl Tree {
    pub fn new(points: &Points, metric: &dyn Metric, control: &Control) -> Self {
        let order = match metric.bounds_boxes() {
            true => tree_order(points, control),
            false => Vec::from_iter(0..points.len()),
        };
        let points =
            shared_from_fn(order.len(), points.dim(), |k, column| points.get(order[k], column));
        let mut levels = vec![Level::over(&points, &points, LEAF)];
        while let Some(top) = levels.last().filter(|top| top.low.len() > FAN) {
            levels.push(Level::over(&top.low, &top.high, FAN));
        }
        Self { points, order, levels }
    }

    /// The number of nodes on each level, from the leaves up.
    pub fn level_sizes(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().map(|level| level.low.len())
    }

    /// The `count` leaves whose boxes have the longest sides.
    pub fn widest_leaves(&self, count: usize) -> Vec<usize> {
        let Level { low, high } = &self.levels[0];
        let side =
            |leaf| (0..low.dim()).map(|c| high.get(leaf, c) - low.get(leaf, c)).fold(0.0, f64::max);
        let mut leaves = Vec::from_iter((0..low.len()).map(|leaf| (!side(leaf).to_bits(), leaf)));
        if count < leaves.len() {
            leaves.select_nth_unstable(count);
        }
        leaves.into_iter().take(count).map(|(_, leaf)| leaf).collect()
    }

    /// The rows of a leaf, padding included.
    pub fn leaf_rows(&self, leaf: usize) -> Range<usize> {
        leaf * LEAF..self.points.padded().min((leaf + 1) * LEAF)
    }

    /// The runs of rows in the leaves that `enter(level, node, key)` leads to, where `key` is at
    /// most that from any point of the node to any point of `queries`.
    pub fn search(
        &self,
        gauge: &mut Gauge,
        queries: &[Bounds],
        mut enter: impl FnMut(usize, usize, f64) -> bool,
    ) -> Vec<Range<usize>> {
        let twigs = self.twigs(gauge, queries, &mut enter);
        self.search_below(&twigs, gauge, queries, enter)
    }

    /// The start of a [`Self::search`]: the parents of leaves that it enters.
    pub fn twigs(
        &self,
        gauge: &mut Gauge,
        queries: &[Bounds],
        mut enter: impl FnMut(usize, usize, f64) -> bool,
    ) -> Vec<usize> {
        (1..self.levels.len()).rev().fold(vec![0], |parents, height| {
            self.entered(height, &parents, gauge, queries, &mut enter)
        })
    }

    /// The rest of it, below some of those `twigs`.
    pub fn search_below(
        &self,
        twigs: &[usize],
        gauge: &mut Gauge,
        queries: &[Bounds],
        enter: impl FnMut(usize, usize, f64) -> bool,
    ) -> Vec<Range<usize>> {
        let leaves = self.entered(0, twigs, gauge, queries, enter);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for rows in leaves.into_iter().map(|leaf| self.leaf_rows(leaf)) {
            match runs.last_mut() {
                Some(run) if run.end == rows.start => run.end = rows.end,
                _ => runs.push(rows),
            }
        }
        runs
    }

    /// The children of `parents`, which are at `height`, that a search enters.
    #[inline]
    fn entered(
        &self,
        height: usize,
        parents: &[usize],
        gauge: &mut Gauge,
        queries: &[Bounds],
        mut enter: impl FnMut(usize, usize, f64) -> bool,
    ) -> Vec<usize> {
        let (level, mut entered) = (&self.levels[height], Vec::with_capacity(parents.len() * FAN));
        for parent in parents {
            let nodes = parent * FAN..(parent + 1) * FAN;
            let (low, high) = (level.low.block(nodes.clone()), level.high.block(nodes.clone()));
            let (mut least, mut keys) = ([f64::INFINITY; FAN], [0.0; FAN]);
            for query in queries {
                gauge.least_keys(low, high, query, &mut keys);
                least =
                    std::array::from_fn(|k| if keys[k] < least[k] { keys[k] } else { least[k] });
            }
            let present = nodes.take_while(|&node| node < level.low.len());
            entered.extend(present.filter(|&node| enter(height, node, least[node % FAN])));
        }
        entered
    }

    /// A row in the leaf that `point` falls in, or in one close to it.
    pub fn row_near(&self, metric: &dyn Metric, point: Point) -> usize {
        let dim = self.points.dim();
        let (mut gauge, query) = (Gauge::new(metric, dim), Bounds::of_points(&[point], dim));
        let closest_child = |parent: usize, level: &Level| {
            let (nodes, mut keys) = (parent * FAN..(parent + 1) * FAN, [0.0; FAN]);
            gauge.least_keys(
                level.low.block(nodes.clone()),
                level.high.block(nodes),
                &query,
                &mut keys,
            );
            // Padding repeats the last node, and so never comes first.
            parent * FAN + (0..FAN).min_by(|&a, &b| keys[a].total_cmp(&keys[b])).unwrap_or(0)
        };
        self.levels.iter().rev().fold(0, closest_child) * LEAF
    }

    /// The points whose key from `point` is at most `limit`: that key, and where each came from.
    pub fn within(&self, metric: &dyn Metric, point: Point, limit: f64) -> Vec<(f64, usize)> {
        let mut found = Vec::new();
        self.visit_within(metric, (&[point], Direction::FromSite), limit, |_, row, key| {
            found.push((key, self.order[row]))
        });
        found
    }

    /// Visit those for each of a few `points`: its position, the row of the other, and their key.
    /// Where no box rules a point out, they share each one's trip from memory.
    pub fn visit_within(
        &self,
        metric: &dyn Metric,
        (points, direction): (&[Point], Direction),
        limit: f64,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let mut gauge = Gauge::new(metric, self.points.dim());
        for first in 0..points.len() {
            let runs = self.runs_within(&mut gauge, points[first], limit);
            let is_whole = runs.first().is_some_and(|run| run.len() == self.points.padded());
            let points = if is_whole { &points[first..] } else { &points[first..=first] };
            for run in runs {
                metric.scan(self.points.block(run.clone()), points, direction, |k, tile, keys| {
                    let start = run.start + tile.start;
                    for at in scan::at_most(keys, limit)
                        .into_iter()
                        .filter(|at| start + at < self.order.len())
                    {
                        visit(first + k, start + at, keys[at]);
                    }
                });
            }
            if is_whole {
                break;
            }
        }
    }

    /// The runs of rows that may be within `limit` of `point`. In many columns a box is dear to test, so
    /// if many of the larger ones are near, that is all rows.
    pub fn runs_within(&self, gauge: &mut Gauge, point: Point, limit: f64) -> Vec<Range<usize>> {
        let (dim, all) = (self.points.dim(), 0..self.points.padded());
        if !gauge.metric.bounds_boxes() {
            return Vec::from_iter((limit >= 0.0).then_some(all));
        }
        let query = [Bounds::of_points(&[point], dim)];
        let twigs = self.twigs(gauge, &query, |_, _, key| key <= limit);
        match dim > FEW_COLUMNS && 2 * twigs.len() * FAN * LEAF > all.len() {
            true => vec![all],
            false => self.search_below(&twigs, gauge, &query, |_, _, key| key <= limit),
        }
    }

    /// How many points a search looks at for each of the `count` nearest that it finds, around some `probes`.
    pub fn overscan(&self, metric: &dyn Metric, probes: &[Point], count: usize) -> f64 {
        let (dim, count) = (self.points.dim(), count.min(self.points.len()));
        let scanned = |&point: &Point| {
            let limit =
                self.ranked(metric, point, count).last().map_or(0.0, |far| f64::from_bits(far.0));
            let query = [Bounds::of_points(&[point], dim)];
            let runs = self.search(&mut Gauge::new(metric, dim), &query, |_, _, key| key < limit);
            runs.iter().map(Range::len).sum::<usize>()
        };
        probes.iter().map(scanned).sum::<usize>() as f64 / (probes.len() * count).max(1) as f64
    }

    /// The key from each of `points` to the nearest here. It is quick if neighbours lie together.
    pub fn least_keys(&self, metric: &dyn Metric, points: &Points, control: &Control) -> Vec<f64> {
        let batch = if metric.bounds_boxes() { 2 * LEAF } else { metric.tile().0 };
        let found =
            parallel::map(parallel::spans(0..points.padded(), batch), 100 * points.len(), |rows| {
                let (block, mut least) =
                    (points.block(rows.clone()), vec![f64::INFINITY; rows.len()]);
                let lower = |run: Range<usize>, least: &mut [f64]| {
                    let sites = Vec::from_iter(run.map(|row| self.points.point(row)));
                    metric.scan(block, &sites, Direction::ToSite, |_, tile, keys| {
                        for (least, &key) in least[tile].iter_mut().zip(&*keys) {
                            *least = if key < *least { key } else { *least };
                        }
                    });
                };
                if control.stopped() {
                    return vec![0.0; rows.len()];
                }
                if metric.bounds_boxes() {
                    lower(
                        self.leaf_rows(self.row_near(metric, points.point(rows.start)) / LEAF),
                        &mut least,
                    );
                }
                let limit = least.iter().copied().fold(0.0, f64::max);
                let (gauge, query) =
                    (&mut Gauge::new(metric, block.dim), [Bounds::of_block(block)]);
                let runs = self.search(gauge, &query, |_, _, key| key <= limit);
                runs.into_iter().for_each(|run| lower(run, &mut least));
                least
            });
        found.into_iter().flatten().take(points.len()).collect()
    }

    /// Where the `count` points nearest to `point` came from, nearest first.
    pub fn nearest(&self, metric: &dyn Metric, point: Point, count: usize) -> Vec<usize> {
        self.ranked(metric, point, count).into_iter().map(|(_, row)| row).collect()
    }

    /// The same, each with the bits of its key.
    fn ranked(&self, metric: &dyn Metric, point: Point, count: usize) -> Vec<(u64, usize)> {
        // Any `count` points bound the distance; those around it in the tree bound it well.
        let len = self.points.len();
        let width = if metric.bounds_boxes() {
            count.saturating_mul(4).clamp(LEAF, len.max(LEAF))
        } else {
            len
        };
        let width = width.min(len) / LANES * LANES;
        let mut limit = f64::INFINITY;
        if count <= width {
            let first = (self.row_near(metric, point) + LEAF / 2).saturating_sub(width / 2);
            let first = first.min(len - width) / LANES * LANES;
            let mut keys = vec![0.0; width];
            metric.fill_many(
                self.points.block(first..first + width),
                &[point],
                Direction::FromSite,
                &mut keys,
            );
            limit = scan::nth_smallest(&keys, count);
        }
        let found = self.within(metric, point, limit);
        let mut found: Vec<_> =
            found.into_iter().map(|(key, row)| (key.abs().to_bits(), row)).collect();
        if found.len() > count {
            found.select_nth_unstable(count);
            found.truncate(count);
        }
        found.sort_unstable();
        found
    }
}

impl Level {
    fn over(low: &Points, high: &Points, width: usize) -> Self {
        let merged = |below: &Points, merge: fn(f64, f64) -> f64| {
            shared_from_fn(below.len().div_ceil(width), below.dim(), |node, column| {
                let values = &below.column(column)[node * width..];
                values.iter().take(width).copied().fold(values[0], merge)
            })
        };
        Self { low: merged(low, f64::min), high: merged(high, f64::max) }
    }
}

/// As [`Points::from_fn`], with long columns shared between threads.
fn shared_from_fn(len: usize, dim: usize, value: impl Fn(usize, usize) -> f64 + Sync) -> Points {
    if len <= LOCAL {
        return Points::from_fn(len, dim, value);
    }
    let mut points = Points::zeros(len, dim);
    for column in 0..dim {
        let parts = points.column_mut(column).chunks_mut(STRETCH).enumerate();
        parallel::map(parts, len, |(k, part)| {
            part.iter_mut().zip(k * STRETCH..).for_each(|(out, row)| *out = value(row, column));
        });
    }
    let last = points.gather(&[len - 1]);
    (len..points.padded()).for_each(|row| points.set(row, last.point(0)));
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn queries_equal_a_scan_of_all_points(case in cases(3000), count in 1..200usize) {
            case.check(|problem, shuffled| {
                let (metric, points) = (&*problem.metric, &problem.sites);
                let tree = Tree::new(points, metric, &problem.control);
                for point in points.points(&shuffled[..5]) {
                    let keys = metric.keys(points, point, Direction::FromSite);
                    let mut ranked: Vec<usize> = (0..points.len()).collect();
                    ranked.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
                    let nearest = &ranked[..count.min(points.len())];
                    assert_eq!(tree.nearest(metric, point, count), nearest);

                    let limit = keys[nearest[nearest.len() - 1]];
                    let mut found = tree.within(metric, point, limit);
                    found.sort_by_key(|&(_, row)| row);
                    let rows = (0..points.len()).filter(|&row| keys[row] <= limit);
                    assert_eq!(found, rows.map(|row| (keys[row], row)).collect::<Vec<_>>());
                }
            });
        }
    }

    #[test]
    fn a_small_query_visits_few_points() {
        crate::testing::Case::plane(1, 3 * LOCAL).check(|problem, _| {
            let (metric, points) = (&*problem.metric, &problem.sites);
            let tree = Tree::new(points, metric, &problem.control);
            assert!(
                (0..points.len()).all(|k| tree.points.get(k, 1) == points.get(tree.order[k], 1))
            );
            let query = [Bounds::of_points(&[points.point(7)], 2)];
            let runs = tree.search(&mut Gauge::new(metric, 2), &query, |_, _, key| key <= 0.01);
            assert!((1..200).contains(&runs.iter().map(Range::len).sum::<usize>()));
        });
    }
}

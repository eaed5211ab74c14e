//! How much a point at each site would overlap the design.

use crate::geometry::index::{Bounds, FAN, Gauge, LEAF};
use crate::geometry::metric::Direction;
use crate::geometry::points::Block;
use crate::kernel::vectorised;
use crate::search::coreset::Level;
use std::collections::HashMap;
use std::ops::Range;

/// Adding and taking away this rounds an overlap so that sums of overlaps are exact.
const ROUNDER: f64 = (1 << 20) as f64;
/// What any conflict costs, however slight, so that few deep ones are preferred to many.
pub const PENALTY: f64 = 0.05;
/// A search reaches this much farther than it must, and so many runs are remembered.
const SLACK: f64 = 1.08;
const MOST_KEPT: usize = 200_000;

/// What a pair of points costs: nothing from the goal on, and below it a penalty plus its shortfall.
#[derive(Clone, Copy)]
pub struct Overlap {
    pub goal: f64,
}

impl Overlap {
    #[inline(always)]
    pub fn of(self, key: f64) -> f64 {
        let overlap = (1.0 + PENALTY - key * (1.0 / self.goal) + ROUNDER) - ROUNDER;
        if key < self.goal { overlap } else { 0.0 }
    }
}

/// The runs of rows within `reach` of a site, and the work of finding them.
struct Near {
    reach: f64,
    runs: Vec<Range<usize>>,
    work: f64,
}

/// Sites are held by their row in the level's tree.
pub struct Field<'a> {
    level: &'a Level,
    pub overlap: Overlap,
    pub values: Vec<f64>,
    /// The least value below each node, from the leaves up.
    minima: Vec<Vec<f64>>,
    /// Each row's factor on keys, if there are weights, and the least of them.
    factors: Option<(Vec<f64>, f64)>,
    gauge: Gauge<'a>,
    keys: Vec<f64>,
    /// The searches around some sites, and about how many runs they hold.
    known: HashMap<usize, Near>,
    kept: usize,
    /// In distance evaluations.
    pub work: f64,
}

impl<'a> Field<'a> {
    pub fn new(level: &'a Level) -> Self {
        let Level { problem, site_tree: tree, .. } = level;
        let factors = problem.weights.as_ref().map(|weights| {
            let mut factors: Vec<f64> =
                tree.order.iter().map(|&site| weights.factors()[site]).collect();
            factors.resize(tree.points.padded(), 1.0);
            let least = factors.iter().copied().fold(f64::INFINITY, f64::min);
            (factors, least)
        });
        Self {
            level,
            overlap: Overlap { goal: 0.0 },
            values: vec![0.0; tree.points.padded()],
            minima: tree.level_sizes().map(|size| vec![0.0; size]).collect(),
            factors,
            gauge: Gauge::new(&*problem.metric, tree.points.dim()),
            keys: Vec::new(),
            known: HashMap::new(),
            kept: 0,
            work: 0.0,
        }
    }

    /// Begin again with no points.
    pub fn clear(&mut self, overlap: Overlap) {
        self.overlap = overlap;
        self.values.fill(0.0);
        self.values[self.level.site_tree.order.len()..].fill(f64::INFINITY);
        self.minima.iter_mut().for_each(|minima| minima.fill(0.0));
        self.work += self.values.len() as f64;
    }

    /// The keys from `block` to `site`, each the shorter way round.
    pub fn plain_keys(&mut self, block: Block, site: usize) -> &mut [f64] {
        let problem = &self.level.problem;
        let point = [problem.sites.point(site)];
        self.keys.resize(self.keys.len().max(2 * block.len), 0.0);
        let (keys, back) = self.keys.split_at_mut(block.len);
        problem.metric.fill_many(block, &point, Direction::ToSite, keys);
        if !problem.metric.symmetric() {
            problem.metric.fill_many(block, &point, Direction::FromSite, back);
            keys.iter_mut().zip(back).for_each(|(key, back)| *key = key.min(*back));
        }
        self.work += 30.0 + block.len as f64 * (problem.key_work() + 0.5);
        keys
    }

    /// Leave the weighted keys from these rows to `site` in `self.keys`.
    fn weigh(&mut self, rows: Range<usize>, site: usize) {
        self.plain_keys(self.level.site_tree.points.block(rows.clone()), site);
        if let (Some((factors, _)), Some(weights)) = (&self.factors, &self.level.problem.weights) {
            let own = weights.factors()[site];
            self.keys.iter_mut().zip(&factors[rows]).for_each(|(key, factor)| *key *= own * factor);
        }
    }

    /// Add `times` the overlaps with `site` to `out`, which has a value for each of `rows`.
    pub fn add_to(&mut self, out: &mut [f64], rows: Range<usize>, site: usize, times: f64) {
        self.weigh(rows, site);
        let (overlap, keys) = (self.overlap, &self.keys);
        vectorised!(_simd => out.iter_mut().zip(keys).for_each(|(out, &key)| *out += times * overlap.of(key)));
    }

    /// Put a point at `site`, or with a `sign` of minus one take it away.
    pub fn add(&mut self, site: usize, sign: f64) {
        let problem = &self.level.problem;
        let least = problem.weights.as_ref().zip(self.factors.as_ref());
        let reach =
            self.overlap.goal / least.map_or(1.0, |(own, (_, least))| own.factors()[site] * least);
        let near = self.runs_near(site, reach * (1.0 + 1e-9));
        let runs = &near.runs;
        self.work += near.work;
        let mut values = std::mem::take(&mut self.values);
        for run in runs {
            for rows in crate::runtime::parallel::spans(run.clone(), 4096) {
                self.add_to(&mut values[rows.clone()], rows, site, sign);
            }
            let leaves = &mut self.minima[0][run.start / LEAF..];
            vectorised!(_simd => for (least, leaf) in leaves.iter_mut().zip(values[run.clone()].chunks(LEAF)) {
                *least = least_of(leaf);
            });
        }
        self.values = values;
        let mut width = LEAF;
        for height in 1..self.minima.len() {
            width *= FAN;
            let ([.., below], [above, ..]) = self.minima.split_at_mut(height) else { break };
            let mut next = 0;
            for run in runs {
                for node in next.max(run.start / width)..run.end.div_ceil(width) {
                    above[node] = least_of(&below[node * FAN..below.len().min((node + 1) * FAN)]);
                    next = node + 1;
                }
            }
        }
        if self.kept < MOST_KEPT {
            self.kept += near.runs.len() + 4;
            self.known.insert(site, near);
        }
    }

    /// Points come back to the same sites, so those of an earlier search serve if they reach a little farther.
    fn runs_near(&mut self, site: usize, reach: f64) -> Near {
        let known = self.known.remove(&site).inspect(|near| self.kept -= near.runs.len() + 4);
        known.filter(|near| (reach..=reach * SLACK * SLACK).contains(&near.reach)).unwrap_or_else(
            || {
                let (Level { problem, site_tree, .. }, reach) = (self.level, reach * SLACK);
                let query = [Bounds::of_points(&[problem.sites.point(site)], problem.sites.dim())];
                let mut nodes_seen = 0;
                let runs = site_tree.search(&mut self.gauge, &query, |_, _, key| {
                    nodes_seen += 1;
                    key <= reach
                });
                Near {
                    reach,
                    runs,
                    work: 300.0 + f64::from(nodes_seen) * (6.0 + 3.0 * problem.key_work()),
                }
            },
        )
    }

    /// Put the children of a node on `stack` as (least value, height, node), the lowest last. The
    /// root is one above the top level.
    pub fn push_children(
        &self,
        height: usize,
        node: usize,
        stack: &mut Vec<(f64, usize, usize)>,
        below: f64,
    ) {
        let (first, minima) = (stack.len(), &self.minima[height - 1]);
        let children =
            (node * FAN..minima.len().min((node + 1) * FAN)).filter(|&k| minima[k] < below);
        stack.extend(children.map(|child| (minima[child], height - 1, child)));
        stack[first..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    }

    pub fn root_height(&self) -> usize {
        self.minima.len()
    }
}

#[inline(always)]
fn least_of(values: &[f64]) -> f64 {
    let mut least = [f64::INFINITY; 4];
    let (groups, rest) = values.as_chunks::<4>();
    for group in groups {
        least = std::array::from_fn(|k| if group[k] < least[k] { group[k] } else { least[k] });
    }
    least.iter().chain(rest).fold(f64::INFINITY, |a, &b| if b < a { b } else { a })
}

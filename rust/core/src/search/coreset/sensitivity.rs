//! Targets drawn by what they cost, so that a few stand for all.
//!
//! After the sensitivity sampling of Langberg and Schulman (2010), "Universal epsilon-approximators
//! for integrals".

use super::cells::Cells;
use super::level::Level;
use crate::kernel::Power;
use crate::search::context::Random;
use rand::Rng;

/// A target that costs less than this share of the worst can wait for a later batch of points.
const SLIGHT: f64 = 1e-3;
/// Under a higher power than this the worst cell would have all the attention.
const SOFTENED: f64 = 4.0;
/// A key counts as at most this many times the worst, so that no power of it overflows.
const HOPELESS: f64 = 1e6;

/// What the targets cost a design.
pub struct Costs {
    /// Each target's factor on its keys, under which the worst is one.
    pub scales: Vec<f64>,
    pub costs: Vec<f64>,
    /// The power that turns a scaled key into a cost; or else the key past which a target costs its scale.
    per_key: Power,
    limit: Option<f64>,
    power: f64,
}

impl Costs {
    /// A target costs its weighted distance to the `power`.
    pub fn new(level: &Level, cells: &Cells, power: f64) -> Self {
        let (degree, weights) = (level.problem.metric.degree(), &level.targets.weights);
        let mut scales: Vec<f64> =
            weights.iter().map(|&w| if degree == 2.0 { w * w } else { w }).collect();
        let mut costs: Vec<f64> =
            cells.nearest.iter().zip(&scales).map(|(key, scale)| key * scale).collect();
        let worst = costs.iter().copied().fold(1e-300, f64::max);
        scales.iter_mut().chain(&mut costs).for_each(|value| *value /= worst);
        let per_key = Power::new(power / degree);
        per_key.raise_all(&mut costs);
        Self { scales, costs, per_key, limit: None, power }
    }

    /// A target costs its weight unless its key is at most `limit`.
    pub fn beyond(level: &Level, cells: &Cells, limit: f64) -> Self {
        let (scales, per_key) = (level.targets.weights.clone(), Power::new(1.0));
        let mut own = Self { scales, costs: Vec::new(), per_key, limit: Some(limit), power: 1.0 };
        let mut costs = cells.nearest.clone();
        own.price(&mut costs, &own.scales);
        own.costs = costs;
        own
    }

    /// Turn the `keys` of targets with these `scales` into their costs.
    #[inline]
    pub fn price(&self, keys: &mut [f64], scales: &[f64]) {
        let pairs = keys.iter_mut().zip(scales);
        if let Some(limit) = self.limit {
            return pairs.for_each(|(key, &scale)| *key = if *key > limit { scale } else { 0.0 });
        }
        pairs.for_each(|(key, scale)| {
            *key = if *key * scale < HOPELESS { *key * scale } else { HOPELESS }
        });
        self.per_key.raise_all(keys);
    }

    /// The share of the attention that each cell is due: half by its cost, and half for all alike.
    pub fn shares(&self, cells: &[Vec<usize>]) -> Vec<f64> {
        let cost = |rows: &Vec<usize>| rows.iter().map(|&row| self.costs[row]).sum::<f64>();
        let due: Vec<f64> =
            cells.iter().map(|rows| cost(rows).powf((SOFTENED / self.power).min(1.0))).collect();
        let total = due.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        due.iter().map(|due| 0.5 * (due / total + 1.0 / cells.len() as f64)).collect()
    }

    /// About `count` targets, cell by cell, each with how many it stands for.
    pub fn draw_by_cell(
        &self,
        cells: &[Vec<usize>],
        count: usize,
        random: &mut Random,
    ) -> Vec<(usize, f64)> {
        let are_few = cells.iter().map(Vec::len).sum::<usize>() <= count;
        let of_cell = |(rows, share): (&Vec<usize>, f64)| {
            let count = if are_few { count } else { (share * count as f64) as usize };
            self.draw(rows, count, 0.5, random)
        };
        cells.iter().zip(self.shares(cells)).flat_map(of_cell).collect()
    }

    /// The costliest target of each of the `count` cells where that is dearest, and not slight beside the worst.
    pub fn worst_of_cells(&self, cells: &[Vec<usize>], count: usize) -> Vec<usize> {
        let dearer = |a: &usize, b: &usize| self.costs[*b].total_cmp(&self.costs[*a]);
        let mut worst: Vec<usize> =
            cells.iter().filter_map(|rows| rows.iter().copied().min_by(dearer)).collect();
        worst.sort_by(dearer);
        worst.truncate(count);
        worst.retain(|&row| self.costs[row] >= SLIGHT);
        worst
    }

    /// About `count` of `rows`, each with how many it stands for. Up to `even` of the draws go to
    /// all alike, since a cheap target may turn dear once the design moves.
    pub fn draw(
        &self,
        rows: &[usize],
        count: usize,
        even: f64,
        random: &mut Random,
    ) -> Vec<(usize, f64)> {
        if rows.len() <= count {
            return rows.iter().map(|&row| (row, 1.0)).collect();
        }
        let total = rows.iter().map(|&row| self.costs[row]).sum::<f64>();
        let (by_cost, alike) = match total > 1e-280 {
            true => ((1.0 - even) * count as f64 / total, even * count as f64 / rows.len() as f64),
            false => (0.0, count as f64 / rows.len() as f64),
        };
        // One draw in each unit of the running odds leaves less to chance than a coin for each row.
        let mut due: f64 = random.random();
        let drawn = |&row: &usize| {
            let odds = (by_cost * self.costs[row] + alike).min(1.0);
            due += odds;
            (due >= 1.0).then(|| {
                due -= 1.0;
                (row, 1.0 / odds)
            })
        };
        rows.iter().filter_map(drawn).collect()
    }
}

//! The pairs of points that are near each other, by a sweep along the first column.

use super::budget::Budget;
use crate::kernel::distance::SumOfSquares;
use crate::kernel::{Block, LANES, Point, scan};

/// A jammed point touches about two others for each column, and has some times as many near it.
/// Lists longer than this, for each cell of the design, are refused, which bounds their memory.
const MOST_PAIRS_PER_CELL: usize = 24;

pub struct Pair {
    pub a: u32,
    pub b: u32,
    /// Their squared distance.
    pub key: f64,
}

/// About the work of a sweep for the pairs within a squared distance of `limit` levels.
pub fn work(n: usize, dim: usize, limit: f64) -> f64 {
    let (n, dim) = (n as f64, dim as f64);
    let reach = limit.sqrt().min(n);
    n * (100.0 + 30.0 * dim + reach * (1.0 - 0.5 * reach / n) * (0.2 + 0.08 * dim))
}

/// The pairs within a squared distance of `limit`, those of each point `a` together. `at` gives
/// the coordinate in a row and a column. None if they are too many, or the job is cut short.
pub fn pairs(
    (n, dim): (usize, usize),
    at: impl Fn(usize, usize) -> f64,
    limit: f64,
    budget: &mut Budget,
) -> Option<Vec<Pair>> {
    budget.spend(work(n, dim, limit));
    let mut order: Vec<(f64, u32)> = (0..n).map(|row| (at(row, 0), row as u32)).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let padded = n + LANES;
    let mut values = vec![f64::INFINITY; padded * dim];
    for (column, values) in values.chunks_exact_mut(padded).enumerate() {
        values.iter_mut().zip(&order).for_each(|(value, row)| *value = at(row.1 as usize, column));
    }
    let (block, reach) = (Block::new(&values, padded, dim), limit.sqrt());
    let (mut keys, limits) = (vec![0.0; padded], vec![limit; padded]);
    let (mut found, mut within, mut end) = (Vec::new(), Vec::new(), 0);
    for (own, &(first, a)) in order.iter().enumerate() {
        if found.len() > MOST_PAIRS_PER_CELL * n * dim || (own % 64 == 63 && budget.is_cut_short())
        {
            return None;
        }
        while end < n && order[end].0 <= first + reach {
            end += 1;
        }
        let count = (end - own - 1).next_multiple_of(LANES);
        let (later, keys) = (block.part(own + 1..own + 1 + count), &mut keys[..count]);
        SumOfSquares::fold(later, Point::strided(&values[own..], padded), keys);
        within.clear();
        scan::within(keys, &limits, 1.0, &mut within);
        found.extend(within.iter().map(|&k| Pair { a, b: order[own + 1 + k].1, key: keys[k] }));
    }
    budget.spend(4.0 * found.len() as f64);
    Some(found)
}

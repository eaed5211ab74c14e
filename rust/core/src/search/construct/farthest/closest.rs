//! The few points of a design that can decide its least distance.

use crate::kernel::LANES;
use crate::problem::Problem;
use crate::runtime::parallel;

/// Keys within this share of the least may count as tied with it.
const TIED: f64 = 1e-6;

/// Those of the `free` points that may be in a closest pair, of the pairs that are not both fixed.
/// The metric is symmetric, and there are no weights.
pub fn in_closest_pairs(problem: &Problem, free: &[usize]) -> Vec<usize> {
    let (first, points) =
        (problem.fixed.len(), problem.sites.gather(&[&problem.fixed, free].concat()));
    let bounds = |slot: usize| {
        let block = points.block(0..slot.next_multiple_of(LANES));
        let (mut lows, mut highs) =
            (vec![f64::INFINITY; block.len], vec![f64::INFINITY; block.len]);
        if slot > 0 && !problem.control.stopped() {
            problem.metric.bound(block, points.point(slot), &mut lows, &mut highs);
        }
        lows.truncate(slot);
        highs.truncate(slot);
        (lows, highs)
    };
    let least = |keys: Vec<f64>| keys.into_iter().fold(f64::INFINITY, f64::min);
    let nearest = parallel::map(first..points.len(), points.len() * free.len(), |slot| {
        let (lows, highs) = bounds(slot);
        (least(lows), least(highs))
    });
    let limit = least(nearest.iter().map(|bounds| bounds.1).collect()) * (1.0 + TIED);
    let mut counts = vec![false; points.len()];
    for (slot, _) in (first..).zip(nearest).filter(|(_, bounds)| bounds.0 <= limit) {
        counts[slot] = true;
        counts.iter_mut().zip(bounds(slot).0).for_each(|(counts, low)| *counts |= low <= limit);
    }
    free.iter()
        .zip(&counts[first..])
        .filter(|(_, counts)| **counts)
        .map(|(&site, _)| site)
        .collect()
}

//! The loops of the criteria that look at pairs of design points.

use super::limits::Limited;
use super::scan::push_set;
use super::{Block, LANES, Point, Power, load, splat, vectorised, vectors, vectors_mut};
use fearless_simd::prelude::*;

/// The smallest of `keys`, which are positive, and the sum of `(smallest / key)^power`. Keys past
/// `reach` times the smallest may be left out.
pub fn soft_min(keys: &[f64], power: Power, reach: f64) -> (f64, f64) {
    let keys = keys.as_chunks().0;
    vectorised!(simd => {
        let mut least = splat(simd, f64::INFINITY);
        for lanes in keys {
            least = least.at_most(load(simd, *lanes));
        }
        let (least, mut crowd) = (least.reduce_min(), splat(simd, 0.0));
        let limit = (least * reach).min(f64::MAX);
        for lanes in keys {
            let key = load(simd, *lanes);
            if key.simd_le(limit).to_bitmask() != 0 {
                crowd += power.raise(splat(simd, least) / key);
            }
        }
        (least, crowd.reduce_sum().max(1.0))
    })
}

/// The sum over `block` of each point's count, zero or one, over the product of its squared gaps to
/// `site`. A point whose product is too small for that is left out, and appended to `left_out`.
pub fn reciprocal_products(
    block: Block,
    counts: &[f64],
    site: Point,
    left_out: &mut Vec<usize>,
) -> f64 {
    const STRIPE: usize = 16;
    const LEAST: f64 = 1e-100;
    let count = block.len / LANES;
    vectorised!(simd => {
        let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
        let mut sum = zero;
        for (stripe, counts) in vectors(counts, count).chunks(STRIPE).enumerate() {
            let mut products = [one; STRIPE];
            for column in 0..block.dim {
                let (values, own) = (&vectors(block.column(column), count)[stripe * STRIPE..], site.get(column));
                for (product, values) in products.iter_mut().zip(values) {
                    *product *= load(simd, *values) - own;
                }
            }
            for (at, (product, counts)) in products.iter().zip(counts).enumerate() {
                let (is_safe, counts) = (product.abs().simd_gt(LEAST), load(simd, *counts));
                sum += is_safe.select(counts, zero) / is_safe.select(*product * *product, one);
                push_set(!is_safe & counts.simd_gt(0.0), (stripe * STRIPE + at) * LANES, left_out);
            }
        }
        sum.reduce_sum()
    })
}

/// Lower each of `nearest` to its key, and return the largest that results.
pub fn lower(nearest: &mut [f64], keys: &[f64]) -> f64 {
    let count = nearest.len() / LANES;
    vectorised!(simd => {
        let mut high = splat(simd, f64::NEG_INFINITY);
        for (out, key) in vectors_mut(nearest, count).iter_mut().zip(vectors(keys, count)) {
            let least = load(simd, *out).at_most(load(simd, *key));
            high = high.at_least(least);
            *out = least.to_array();
        }
        high.reduce_max()
    })
}

/// What a pair of points costs, by its squared distance.
#[derive(Clone, Copy)]
pub enum PairCost {
    /// The square of what it lacks of this.
    Shortfall(f64),
    /// This over it, to that power.
    Inverse(f64, Power),
}

/// The change in cost as two points trade levels `a` and `b` in a `column`. `from_a` and `from_b`
/// are their squared distances to all points, infinite where a pair does not count.
pub fn trade_cost(
    cost: PairCost,
    column: &[f64],
    (a, from_a): (f64, &[f64]),
    (b, from_b): (f64, &[f64]),
) -> f64 {
    let count = column.len() / LANES;
    let (column, from_a, from_b) =
        (vectors(column, count), vectors(from_a, count), vectors(from_b, count));
    let (offset, slope) = (b * b - a * a, 2.0 * (a - b));
    vectorised!(simd => {
        let mut change = splat(simd, 0.0);
        for at in 0..count {
            let shift = load(simd, column[at]) * slope + offset;
            let (old_a, old_b) = (load(simd, from_a[at]), load(simd, from_b[at]));
            change += match cost {
                PairCost::Shortfall(goal) => {
                    let (lack_a, lack_b) = (-old_a + goal, -old_b + goal);
                    let (new_a, new_b) = ((lack_a - shift).at_least(0.0), (lack_b + shift).at_least(0.0));
                    let (lack_a, lack_b) = (lack_a.at_least(0.0), lack_b.at_least(0.0));
                    (new_a * new_a - lack_a * lack_a) + (new_b * new_b - lack_b * lack_b)
                }
                PairCost::Inverse(unit, power) => {
                    let unit = splat(simd, unit);
                    (power.raise(unit / (old_a + shift)) - power.raise(unit / old_a))
                        + (power.raise(unit / (old_b - shift)) - power.raise(unit / old_b))
                }
            };
        }
        change.reduce_sum()
    })
}

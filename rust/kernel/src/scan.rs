//! Filters and reductions.

use super::limits::Limited;
use super::{LANES, load, splat, vectorised, vectors, vectors_mut};
use fearless_simd::{mask64x8, prelude::*};

/// Append the position of each set lane; the vector's first lane is at `first`.
#[inline(always)]
pub(super) fn push_set<S: Simd>(mask: mask64x8<S>, first: usize, positions: &mut Vec<usize>) {
    let mut bits = mask.to_bitmask();
    while bits != 0 {
        positions.push(first + bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

/// The positions of the values that are at most `limit`.
pub fn at_most(values: &[f64], limit: f64) -> Vec<usize> {
    let mut positions = Vec::new();
    vectorised!(simd => for (at, lanes) in values.as_chunks().0.iter().enumerate() {
        push_set(load(simd, *lanes).simd_le(limit), at * LANES, &mut positions);
    });
    positions
}

/// The positions of the values from `low` to `high`.
pub fn between(values: &[f64], (low, high): (f64, f64)) -> Vec<usize> {
    let mut positions = Vec::new();
    vectorised!(simd => for (at, lanes) in values.as_chunks().0.iter().enumerate() {
        let lanes = load(simd, *lanes);
        push_set(lanes.simd_ge(low) & lanes.simd_le(high), at * LANES, &mut positions);
    });
    positions
}

/// The smallest and the largest of `values`, which hold no NaN.
pub fn range(values: &[f64]) -> (f64, f64) {
    vectorised!(simd => {
        let (mut low, mut high) = (splat(simd, f64::INFINITY), splat(simd, f64::NEG_INFINITY));
        for lanes in values.as_chunks().0 {
            low = low.at_most(load(simd, *lanes));
            high = high.at_least(load(simd, *lanes));
        }
        (low.reduce_min(), high.reduce_max())
    })
}

/// The `count`-th smallest of `values`, which has at least that many.
pub fn nth_smallest(values: &[f64], count: usize) -> f64 {
    let nth = |values: &mut [f64]| *values.select_nth_unstable_by(count - 1, f64::total_cmp).1;
    let buckets = (2 * count).next_multiple_of(LANES);
    if values.len() < 3 * buckets {
        return nth(&mut values.to_vec());
    }
    // The n-th smallest of the buckets' minima is a close bound, found in one vector pass.
    let mut minima = values[..buckets].to_vec();
    vectorised!(simd => for chunk in values[buckets..].chunks(buckets) {
        let count = chunk.len() / LANES;
        for (least, lanes) in vectors_mut(&mut minima, count).iter_mut().zip(vectors(chunk, count)) {
            *least = load(simd, *least).at_most(load(simd, *lanes)).to_array();
        }
    });
    let few = at_most(values, nth(&mut minima));
    nth(&mut few.into_iter().map(|position| values[position]).collect::<Vec<_>>())
}

/// Append the positions where `values` are at most `factor` times `limits`.
pub fn within(values: &[f64], limits: &[f64], factor: f64, positions: &mut Vec<usize>) {
    let count = values.len() / LANES;
    let pairs = vectors(values, count).iter().zip(vectors(limits, count));
    vectorised!(simd => for (at, (value, limit)) in pairs.enumerate() {
        push_set(load(simd, *value).simd_le(load(simd, *limit) * factor), at * LANES, positions);
    })
}

/// The largest of some vectors of numbers that are not negative.
pub fn largest<'a>(values: impl Iterator<Item = &'a [f64; LANES]>) -> f64 {
    vectorised!(simd => {
        let mut high = splat(simd, 0.0);
        for lanes in values {
            high = high.at_least(load(simd, *lanes));
        }
        high.reduce_max()
    })
}

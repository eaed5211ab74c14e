//! Borrowed coordinates, as vector loops read them.

use super::LANES;
use std::ops::Range;

/// Consecutive points, a whole number of vectors long.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    values: &'a [f64],
    stride: usize,
    pub len: usize,
    pub dim: usize,
}

/// One point.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    values: &'a [f64],
    stride: usize,
}

impl<'a> Block<'a> {
    /// View `dim` columns of `len` values each, end to end.
    pub fn new(values: &'a [f64], len: usize, dim: usize) -> Self {
        Self { values, stride: len, len, dim }
    }

    #[inline]
    pub fn part(self, rows: Range<usize>) -> Self {
        if cfg!(feature = "testing") {
            assert!(rows.len().is_multiple_of(LANES) && rows.end <= self.len);
        }
        Self { values: &self.values[rows.start..], len: rows.len(), ..self }
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &'a [f64] {
        &self.values[column * self.stride..][..self.len]
    }
}

impl<'a> Point<'a> {
    pub fn new(coordinates: &'a [f64]) -> Self {
        Self::strided(coordinates, 1)
    }

    /// The point whose coordinates lie `stride` apart in `values`.
    pub fn strided(values: &'a [f64], stride: usize) -> Self {
        Self { values, stride }
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> f64 {
        self.values[column * self.stride]
    }
}

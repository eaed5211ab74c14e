//! Coordinates laid out for vector loops.

use crate::kernel::LANES;
use std::ops::Range;

/// Points stored column by column. Each column is padded to whole vectors with copies of the
/// last point, so that kernels need no tail loop and see only valid coordinates.
#[derive(Clone, Debug, Default)]
pub struct Points {
    values: Vec<f64>,
    len: usize,
    padded: usize,
    dim: usize,
}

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

impl Points {
    /// Build from `value(row, column)`.
    pub fn from_fn(len: usize, dim: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let padded = len.next_multiple_of(LANES);
        let mut values = Vec::with_capacity(padded * dim);
        for column in 0..dim {
            values.extend((0..len).map(|row| value(row, column)));
            values.resize(padded * (column + 1), values.last().copied().unwrap_or(0.0));
        }
        Self { values, len, padded, dim }
    }

    pub fn zeros(len: usize, dim: usize) -> Self {
        let padded = len.next_multiple_of(LANES);
        Self { values: vec![0.0; padded * dim], len, padded, dim }
    }

    /// A copy of the given rows, which may be padding, in that order.
    pub fn gather(&self, rows: &[usize]) -> Self {
        let mut gathered = Self::zeros(rows.len(), self.dim);
        for (column, out) in gathered.values.chunks_exact_mut(gathered.padded.max(1)).enumerate() {
            let source = self.whole().column(column);
            let (out, padding) = out.split_at_mut(rows.len());
            out.iter_mut().zip(rows).for_each(|(out, &row)| *out = source[row]);
            padding.fill(out[rows.len() - 1]);
        }
        gathered
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The length with padding.
    pub fn padded(&self) -> usize {
        self.padded
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.padded + row]
    }

    pub fn set(&mut self, row: usize, point: Point) {
        for column in 0..self.dim {
            self.values[column * self.padded + row] = point.get(column);
        }
    }

    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.padded..][..self.len]
    }

    /// Writing here leaves the padding as it was.
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.padded..][..self.len]
    }

    pub fn point(&self, row: usize) -> Point<'_> {
        Point { values: &self.values[row..], stride: self.padded }
    }

    pub fn points(&self, rows: &[usize]) -> Vec<Point<'_>> {
        rows.iter().map(|&row| self.point(row)).collect()
    }

    pub fn block(&self, rows: Range<usize>) -> Block<'_> {
        Block::new(&self.values, self.padded, self.dim).part(rows)
    }

    pub fn whole(&self) -> Block<'_> {
        self.block(0..self.padded)
    }
}

impl<'a> Block<'a> {
    /// View `dim` columns of `len` values each, end to end.
    pub fn new(values: &'a [f64], len: usize, dim: usize) -> Self {
        Self { values, stride: len, len, dim }
    }

    pub fn part(self, rows: Range<usize>) -> Self {
        debug_assert!(rows.len().is_multiple_of(LANES) && rows.end <= self.len);
        Self { values: &self.values[rows.start..], len: rows.len(), ..self }
    }

    #[inline(always)]
    pub fn column(&self, column: usize) -> &'a [f64] {
        &self.values[column * self.stride..][..self.len]
    }
}

impl<'a> Point<'a> {
    pub fn new(coordinates: &'a [f64]) -> Self {
        Self { values: coordinates, stride: 1 }
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> f64 {
        self.values[column * self.stride]
    }
}

//! Coordinates laid out for vector loops.

use super::Kept;
use crate::kernel::LANES;
pub use crate::kernel::{Block, Point};
use std::ops::Range;
use std::sync::Arc;

/// Points stored column by column. Each column is padded to whole vectors with copies of the
/// last point, so that kernels need no tail loop and see only valid coordinates.
#[derive(Clone, Debug, Default)]
pub struct Points {
    values: Vec<f64>,
    len: usize,
    padded: usize,
    dim: usize,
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

    /// The first of `rows` that is nearest to their centre of mass. Their `masses` add up to `total`.
    pub fn central(
        &self,
        rows: impl Iterator<Item = usize> + Clone,
        masses: &[f64],
        total: f64,
    ) -> usize {
        let mean =
            |column| rows.clone().map(|row| masses[row] / total * self.get(row, column)).sum();
        let centre: Vec<f64> = (0..self.dim).map(mean).collect();
        let gap =
            |row| centre.iter().enumerate().map(|(c, x)| (self.get(row, c) - x).powi(2)).sum();
        let gaps = rows.map(|row| -> (f64, usize) { (gap(row), row) });
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, row)| row)
    }

    /// The same numbers, as a table for a metric to keep.
    pub fn into_kept(mut self) -> Kept {
        for column in 1..self.dim {
            self.values.copy_within(
                column * self.padded..column * self.padded + self.len,
                column * self.len,
            );
        }
        self.values.truncate(self.len * self.dim);
        Kept { owner: Arc::new(self.values), rows: self.len, columns: self.dim, row_major: false }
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
        Point::strided(&self.values[row..], self.padded)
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

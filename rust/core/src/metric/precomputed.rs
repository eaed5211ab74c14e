//! Distances looked up in a matrix. A point's one coordinate is its row number.

use super::{Context, Metric, Space, Way, check_distance};
use crate::error::{Result, require};
use crate::parallel::spans;
use crate::points::{Block, Point, Points};

/// A diagonal up to this share of its column's largest entry is rounding noise.
const DIAGONAL_NOISE: f64 = 1e-6;

pub(super) struct Precomputed {
    /// Column j holds the distances from every point to site j.
    matrix: Points,
    symmetric: bool,
}

impl Precomputed {
    pub fn space(matrix: Points, context: &Context) -> Space {
        let size = matrix.dim();
        let mirrored = |rows: std::ops::Range<usize>| {
            let same =
                |column| rows.clone().all(|row| matrix.get(row, column) == matrix.get(column, row));
            !context.control.stopped() && (0..rows.end).all(same)
        };
        let symmetric = spans(0..size, 64).all(mirrored);
        let points = row_numbers(matrix.len());
        Space::new(Self { matrix, symmetric }, points)
    }
}

pub(super) fn row_numbers(len: usize) -> Points {
    Points::from_fn(len, 1, |row, _| row as f64)
}

impl Metric for Precomputed {
    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        let site = site.get(0);
        let column = self.matrix.column(site as usize);
        for (key, &row) in keys.iter_mut().zip(block.column(0)) {
            *key = if row == site { 0.0 } else { column[row as u32 as usize] };
        }
    }

    fn fill_many(&self, block: Block, sites: &[Point], way: Way, keys: &mut [f64]) {
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            // A target that is no site has no column.
            if way == Way::ToSite || (self.symmetric && site.get(0) < self.matrix.dim() as f64) {
                self.fill(block, *site, keys);
                continue;
            }
            let site = site.get(0);
            for (key, &to) in keys.iter_mut().zip(block.column(0)) {
                *key = if to == site { 0.0 } else { self.matrix.get(site as usize, to as usize) };
            }
        }
    }

    fn work(&self, _dim: usize) -> f64 {
        1.5
    }

    fn symmetric(&self) -> bool {
        self.symmetric
    }

    fn triangle_slack(&self) -> Option<f64> {
        None
    }

    fn bounds_boxes(&self) -> bool {
        false
    }
}

/// `matrix` has a column for each site, and a row for each site and then for each further point.
pub(super) fn embed(matrix: Points, context: &Context) -> Result<Space> {
    let number = |offset| context.dialect.number(offset);
    for site in 0..matrix.dim() {
        context.control.check()?;
        let column = matrix.column(site);
        for (row, &distance) in column.iter().enumerate() {
            check_distance(distance, || {
                let (row, of) = match row.checked_sub(matrix.dim()) {
                    Some(target) => (target, " of targets"),
                    None => (row, ""),
                };
                format!(
                    "the precomputed distance in row {}, column {}{of}",
                    number(row),
                    number(site)
                )
            })?;
        }
        require!(
            column[site] == 0.0
                || column[site] <= DIAGONAL_NOISE * column.iter().copied().fold(0.0, f64::max),
            "the precomputed distance from row {} to itself is {}; the diagonal must be zero \
             (is this a matrix of similarities?)",
            number(site),
            column[site]
        );
    }
    Ok(Precomputed::space(matrix, context))
}

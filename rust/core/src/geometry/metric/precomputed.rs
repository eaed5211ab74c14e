//! Distances looked up in a matrix. A point's one coordinate is its row number.

use super::{
    Context, Definiteness, Direction, Input, Metric, MetricSpec, Properties, Space, check_distance,
};
use crate::geometry::points::{Block, Point, Points};
use crate::runtime::error::{Result, require};
use crate::runtime::message::{Piece, argument, message, row_of};
use crate::runtime::parallel::spans;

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
    fn properties(&self) -> Properties {
        Properties::unknown(self.symmetric)
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        let site = site.get(0);
        let column = self.matrix.column(site as usize);
        for (key, &row) in keys.iter_mut().zip(block.column(0)) {
            *key = if row == site { 0.0 } else { column[row as u32 as usize] };
        }
    }

    fn fill_many(&self, block: Block, sites: &[Point], direction: Direction, keys: &mut [f64]) {
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            // A target that is no site has no column.
            if direction == Direction::ToSite
                || (self.symmetric && site.get(0) < self.matrix.dim() as f64)
            {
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
}

pub(super) fn spec() -> MetricSpec {
    MetricSpec::new(Input::Distances, Definiteness::Unknown, embed)
}

/// `matrix` has a column for each site, and a row for each site and then for each further point.
fn embed(matrix: Points, context: &Context) -> Result<Space> {
    for site in 0..matrix.dim() {
        context.control.check()?;
        let column = matrix.column(site);
        for (row, &distance) in column.iter().enumerate() {
            check_distance(distance, || {
                let (of, offset) = (context.origin)(row);
                let column = Piece::Column { offset: site, name: None };
                let cell =
                    message!("the precomputed distance in ", row_of(of, offset), ", ", column);
                if row < matrix.dim() { cell } else { message!(cell, " of ", argument(of)) }
            })?;
        }
        let (own, (of, row)) = (column[site], (context.origin)(site));
        require!(
            own == 0.0 || own <= DIAGONAL_NOISE * column.iter().copied().fold(0.0, f64::max),
            OutOfRange,
            "the precomputed distance from ",
            row_of(of, row),
            " to itself is {own}; the diagonal must be zero (is this a matrix of similarities?)"
        );
    }
    Ok(Precomputed::space(matrix, context))
}

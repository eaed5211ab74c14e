//! Distances looked up in a matrix. A point's one coordinate is its row number.

use super::{
    Context, Definiteness, Direction, Input, Metric, MetricSpec, Properties, Space, check_distance,
};
use crate::geometry::points::{Block, Point, Points};
use crate::runtime::error::{Result, require};
use crate::runtime::message::{Piece, argument, message, row_of};
use crate::runtime::parallel::spans;

/// A diagonal entry, or a negative one, within this share of the largest is rounding noise. Single
/// precision leaves as much.
const NOISE: f64 = 1e-5;
/// But not a negative one past this, such as -1 for a missing value beside 999999 for no route.
const MOST_NEGATIVE: f64 = -1e-2;
/// Stands for an infinite distance, so that a search can tell few targets cut off from many.
pub const NO_ROUTE: f64 = 1e200;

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
fn embed(mut matrix: Points, context: &Context) -> Result<Space> {
    let noise = clean(&mut matrix, 0, context)?;
    for site in 0..matrix.dim() {
        let (own, (of, row)) = (matrix.get(site, site), (context.origin)(site));
        let shown = if own == NO_ROUTE { f64::INFINITY } else { own };
        require!(
            own <= noise,
            OutOfRange,
            "the precomputed distance from ",
            row_of(of, row),
            " to itself is {shown}; the diagonal must be zero (is this a matrix of similarities, \
             or of clients by sites?)"
        );
    }
    Ok(Precomputed::space(matrix, context))
}

/// Check the distances, whose first row is the job's `first_row`; raise the slightly negative to
/// zero and mark the infinite. Returns the size of noise.
pub(super) fn clean(matrix: &mut Points, first_row: usize, context: &Context) -> Result<f64> {
    let (mut largest, mut is_plain) = (0.0, true);
    for site in 0..matrix.dim() {
        context.control.check()?;
        for &distance in matrix.column(site) {
            largest =
                if distance > largest && distance < f64::INFINITY { distance } else { largest };
            is_plain &= (0.0..f64::INFINITY).contains(&distance);
        }
    }
    for site in (0..matrix.dim()).filter(|_| !is_plain) {
        context.control.check()?;
        for (row, distance) in matrix.column_mut(site).iter_mut().enumerate() {
            if *distance == f64::INFINITY {
                require!(
                    largest < NO_ROUTE.sqrt(),
                    OutOfRange,
                    "beside infinite distances the others must be below 1e100, not {largest:e}"
                );
                *distance = NO_ROUTE;
            } else if (MOST_NEGATIVE.max(-NOISE * largest)..0.0).contains(distance) {
                *distance = 0.0;
            }
            check_distance(*distance, || {
                let (of, offset) = (context.origin)(first_row + row);
                let column = Piece::Column { offset: site, name: None };
                let cell =
                    message!("the precomputed distance in ", row_of(of, offset), ", ", column);
                if first_row + row < context.places {
                    cell
                } else {
                    message!(cell, " of ", argument(of))
                }
            })?;
        }
    }
    Ok(NOISE * largest)
}

//! A table of distances, read where it lies.

use super::{Context, check_distance};
use crate::geometry::cells::{Kept, double, in_own_precision};
use crate::runtime::error::{Result, require};
use crate::runtime::host::Control;
use crate::runtime::message::{Piece, argument, message, row_of};
use crate::runtime::parallel::{self, spans};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A diagonal entry, or a negative one, within this share of the largest is rounding noise. Single
/// precision leaves as much.
pub(super) const NOISE: f64 = 1e-5;
/// But not a negative one past this, such as -1 for a missing value beside 999999 for no route.
const MOST_NEGATIVE: f64 = -1e-2;
/// Stands for an infinite distance, so that a search can tell few targets cut off from many.
pub const UNREACHABLE: f64 = 1e200;
/// The side of the squares that are compared with their mirror images.
const SQUARE: usize = 128;
/// An entry and its mirror image that differ by less than this share were rounded apart.
const MIRROR_NOISE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    Exact,
    ButForRounding,
    None,
}

/// From each row to each column.
#[derive(Clone)]
pub(super) struct Distances(pub Kept);

/// The slightly negative count as zero, and the infinite as vast.
#[inline(always)]
fn cleaned(distance: f64) -> f64 {
    if distance == f64::INFINITY {
        UNREACHABLE
    } else if distance > 0.0 {
        distance
    } else {
        0.0
    }
}

impl Distances {
    pub fn as_given(&self, row: usize, column: usize) -> f64 {
        let (down, across) = self.0.strides();
        self.0.owner.cells().get(row * down + column * across)
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        cleaned(self.as_given(row, column))
    }

    /// Write the distances to `column` from the points with these `numbers`, where the first row has
    /// the number `first`. With `across`, those from that row to these columns.
    pub fn read(&self, line: usize, across: bool, numbers: &[f64], first: usize, keys: &mut [f64]) {
        let (down, over) = self.0.strides();
        let (start, stride) = if across { (line * down, over) } else { (line * over, down) };
        in_own_precision!(self.0.owner.cells(), values => {
            let values = &values[start..];
            for (key, &number) in keys.iter_mut().zip(numbers) {
                *key = double(values[(number as u32 as usize - first) * stride]);
            }
        });
        keys[..numbers.len()].iter_mut().for_each(|key| *key = cleaned(*key));
    }

    /// The largest that is finite.
    pub fn largest(&self) -> f64 {
        let cells = self.0.owner.cells();
        let larger = |most: f64, value: f64| {
            if value > most && value < f64::INFINITY { value } else { most }
        };
        let parts = parallel::map(
            spans(0..cells.len(), 1 << 18),
            cells.len(),
            |part| in_own_precision!(cells.part(part), part => part.iter().map(|&x| double(x)).fold(0.0, larger)),
        );
        parts.into_iter().fold(0.0, larger)
    }

    fn are_all_within(&self, low: f64, high: f64) -> bool {
        self.0.owner.cells().lie_within(low, high)
    }

    /// Whether the rows that are columns too mirror them.
    pub fn symmetry(&self, control: &Control) -> Symmetry {
        let (size, (down, across)) = (self.0.columns, self.0.strides());
        let (stride, is_broken) = (down.max(across), AtomicBool::new(false));
        let is_exact = |rows: std::ops::Range<usize>| {
            let mut is_exact = true;
            in_own_precision!(self.0.owner.cells(), values => for columns in spans(0..rows.end, SQUARE) {
                for row in rows.clone().take_while(|_| !is_broken.load(Relaxed) && !control.stopped()) {
                    let theirs = values[columns.start * stride + row..].iter().step_by(stride);
                    let pairs = values[row * stride..][columns.clone()].iter().zip(theirs);
                    if pairs.clone().fold(true, |same, (a, b)| same & (a == b)) {
                        continue;
                    }
                    is_exact = false;
                    let is_near = |a: f64, b: f64| a == b || (a - b).abs() <= MIRROR_NOISE * a.min(b);
                    if !pairs.fold(true, |near, (&a, &b)| near & is_near(double(a), double(b))) {
                        is_broken.store(true, Relaxed);
                    }
                }
            });
            is_exact
        };
        let bands = parallel::map(spans(0..size, SQUARE), size * size / 8, is_exact);
        match bands.into_iter().all(|is_exact| is_exact) {
            _ if is_broken.into_inner() => Symmetry::None,
            true => Symmetry::Exact,
            false => Symmetry::ButForRounding,
        }
    }

    /// Refuse what is no distance, where the first row is the job's `first_row`.
    pub fn check(&self, first_row: usize, context: &Context) -> Result<()> {
        if self.are_all_within(0.0, f64::MAX) {
            return Ok(());
        }
        let (largest, has_unreachable) = (self.largest(), !self.are_all_within(f64::MIN, f64::MAX));
        require!(
            !has_unreachable || largest < UNREACHABLE.sqrt(),
            OutOfRange,
            "beside infinite distances the others must be below 1e100, not {largest:e}"
        );
        let lowest = MOST_NEGATIVE.max(-NOISE * largest);
        let suspects = if self.are_all_within(lowest, f64::INFINITY) { 0 } else { self.0.columns };
        for site in 0..suspects {
            context.control.check()?;
            let is_wrong = |&row: &usize| !(lowest..).contains(&self.as_given(row, site));
            for row in (0..self.0.rows).filter(is_wrong) {
                check_distance(self.as_given(row, site), || {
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
        Ok(())
    }
}

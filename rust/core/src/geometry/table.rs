//! Numbers as the caller holds them, and the checks on their values.

use super::cells::{Cells, Kept, Owner, in_own_precision};
use crate::geometry::points::Points;
use crate::runtime::error::{Result, invalid, require};
use crate::runtime::message::{Piece, argument, row_of};
use std::sync::Arc;

/// A table of points, one a row, borrowed from the caller.
#[derive(Clone)]
pub struct Table<'a> {
    /// The argument's name, for messages.
    pub argument: &'a str,
    pub rows: usize,
    pub columns: usize,
    /// `rows * columns` numbers.
    pub values: Cells<'a>,
    /// What holds those very values, if the caller lets a metric keep them.
    pub owner: Option<Arc<dyn Owner>>,
    /// Whether the values run row by row, rather than column by column.
    pub row_major: bool,
    pub column_names: Option<Vec<String>>,
    /// The number by which the caller names the first row.
    pub first_row: usize,
}

impl Table<'_> {
    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        let at =
            if self.row_major { row * self.columns + column } else { column * self.rows + row };
        self.values.get(at)
    }

    /// The values for a metric to keep: the caller's own if it lends them, else a copy.
    pub(crate) fn kept(&self) -> Kept {
        let Self { rows, columns, row_major, .. } = *self;
        let copy = || -> Arc<dyn Owner> {
            Arc::new((0..self.values.len()).map(|at| self.values.get(at)).collect::<Vec<_>>())
        };
        Kept { owner: self.owner.clone().unwrap_or_else(copy), rows, columns, row_major }
    }

    /// Mark the columns in which `row` is not zero.
    pub(crate) fn mark_nonzero(&self, row: usize, marks: &mut [bool]) {
        if !self.row_major {
            return (0..)
                .zip(marks)
                .for_each(|(column, mark)| *mark = self.get(row, column) != 0.0);
        }
        in_own_precision!(self.values.part(row * self.columns..(row + 1) * self.columns), values => {
            marks.iter_mut().zip(values).for_each(|(mark, value)| *mark = is_nonzero(value));
        });
    }

    /// Whether some distance is infinite.
    pub(crate) fn has_unreachable(&self) -> bool {
        !self.values.lie_within(f64::NEG_INFINITY, f64::MAX)
    }

    pub(crate) fn gather(&self, rows: &[usize]) -> Points {
        Points::from_fn(rows.len(), self.columns, |k, column| self.get(rows[k], column))
    }

    pub(crate) fn name(&self) -> Piece {
        argument(self.argument)
    }

    pub(crate) fn row_label(&self, row: usize) -> Piece {
        row_of(self.argument, row)
    }

    pub(crate) fn column_label(&self, offset: usize) -> Piece {
        let name = self.column_names.as_ref().and_then(|names| names.get(offset));
        Piece::Column { offset, name: name.filter(|name| !name.is_empty()).cloned() }
    }

    /// Refuse an empty table, and one with a missing or infinite value.
    pub(crate) fn check_values(&self) -> Result<()> {
        self.check_cells(f64::MAX)
    }

    /// The same for distances, which are infinite where there is no route.
    pub(crate) fn check_distances(&self) -> Result<()> {
        self.check_cells(f64::INFINITY)
    }

    pub(crate) fn check_size(&self) -> Result<()> {
        let (rows, columns) = (self.rows, self.columns);
        require!(
            rows > 0 && columns > 0,
            Shape,
            self.name(),
            " is empty: it has {rows} rows and {columns} columns"
        );
        require!(
            rows < u32::MAX as usize,
            Shape,
            self.name(),
            " has {rows} rows; the limit is ",
            u32::MAX - 1
        );
        Ok(())
    }

    fn check_cells(&self, highest: f64) -> Result<()> {
        self.check_size()?;
        if self.values.lie_within(f64::MIN, highest) {
            return Ok(());
        }
        let (rows, columns) = (self.rows, self.columns);
        let is_valid = |value: f64| (f64::MIN..=highest).contains(&value);
        let mut cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let (row, column) = cells.find(|&(r, c)| !is_valid(self.get(r, c))).unwrap_or_default();
        let what = match self.get(row, column) {
            value if value.is_nan() => "a missing value (NaN or NA)".into(),
            value => format!("an infinite value ({value})"),
        };
        Err(invalid!(
            NotFinite,
            self.name(),
            " has {what} in ",
            self.row_label(row),
            ", ",
            self.column_label(column),
            "; drop that row or give it a finite value"
        ))
    }

    pub(crate) fn check_square(&self) -> Result<()> {
        let (rows, columns) = (self.rows, self.columns);
        require!(
            rows == columns,
            Shape,
            "with precomputed distances ",
            self.name(),
            " must be a square N x N matrix, not {rows} x {columns}"
        );
        Ok(())
    }

    /// Refuse a table that is not longitudes then latitudes.
    pub(crate) fn check_degrees(&self) -> Result<()> {
        require!(
            self.columns == 2,
            Shape,
            "great-circle distance needs two columns, longitude then latitude, but ",
            self.name(),
            " has ",
            self.columns
        );
        for row in 0..self.rows {
            let latitude = self.get(row, 1);
            require!(
                latitude.abs() <= 90.0,
                OutOfRange,
                self.name(),
                " has latitude {latitude} in ",
                self.row_label(row),
                ", ",
                self.column_label(1),
                ", past 90 degrees; are the columns swapped? Give longitude first, then latitude"
            );
        }
        Ok(())
    }
}

fn is_nonzero<T: Default + PartialEq>(value: &T) -> bool {
    *value != T::default()
}

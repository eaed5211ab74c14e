//! Numbers as the caller holds them, and the checks on their values.

use crate::error::{Dialect, Error, Result, require};
use crate::points::Points;

/// A dense matrix, column by column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(rows * columns);
        for column in 0..columns {
            values.extend((0..rows).map(|row| value(row, column)));
        }
        Self { rows, columns, values }
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.rows + row]
    }

    pub(crate) fn row(&self, row: usize) -> Vec<f64> {
        (0..self.columns).map(|column| self.get(row, column)).collect()
    }
}

/// A table of points, one a row, borrowed from the caller.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    /// The argument's name, for messages.
    pub argument: &'a str,
    pub rows: usize,
    pub columns: usize,
    /// `rows * columns` numbers.
    pub values: &'a [f64],
    /// Whether the values run row by row, rather than column by column.
    pub row_major: bool,
    pub column_names: Option<Vec<String>>,
}

impl Table<'_> {
    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> f64 {
        let at =
            if self.row_major { row * self.columns + column } else { column * self.rows + row };
        self.values[at]
    }

    pub(crate) fn gather(&self, rows: &[usize]) -> Points {
        Points::from_fn(rows.len(), self.columns, |k, column| self.get(rows[k], column))
    }

    pub(crate) fn column_label(&self, column: usize, dialect: Dialect) -> String {
        match self.column_names.as_ref().and_then(|names| names.get(column)) {
            Some(name) if !name.is_empty() => format!("column '{name}'"),
            _ => format!("column {}", dialect.number(column)),
        }
    }

    /// Refuse an empty table, and one with a missing or infinite value.
    pub(crate) fn check_values(&self, dialect: Dialect) -> Result<()> {
        let (name, rows, columns) = (self.argument, self.rows, self.columns);
        require!(
            rows > 0 && columns > 0,
            "{name} is empty: it has {rows} rows and {columns} columns"
        );
        require!(rows < u32::MAX as usize, "{name} has {rows} rows; the limit is {}", u32::MAX - 1);
        if self.values.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        let mut cells = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let (row, column) = cells.find(|&(r, c)| !self.get(r, c).is_finite()).unwrap_or_default();
        let value = self.get(row, column);
        let what = if value.is_nan() {
            "a missing value (NaN or NA)".into()
        } else {
            format!("an infinite value ({value})")
        };
        Err(Error::Invalid(format!(
            "{name} has {what} in row {}, {}; drop that row or give it a finite value",
            dialect.number(row),
            self.column_label(column, dialect)
        )))
    }

    pub(crate) fn check_square(&self) -> Result<()> {
        require!(
            self.rows == self.columns,
            "with precomputed distances {} must be a square N x N matrix, not {} x {}",
            self.argument,
            self.rows,
            self.columns
        );
        Ok(())
    }

    /// Refuse a table that is not longitudes then latitudes.
    pub(crate) fn check_degrees(&self, dialect: Dialect) -> Result<()> {
        let name = self.argument;
        require!(
            self.columns == 2,
            "great-circle distance needs two columns, longitude then latitude, but {name} has {}",
            self.columns
        );
        match (0..self.rows).find(|&row| self.get(row, 1).abs() > 90.0) {
            None => Ok(()),
            Some(row) => Err(Error::Invalid(format!(
                "{name} has latitude {} in row {}, {}, past 90 degrees; are the columns swapped? \
                 Give longitude first, then latitude",
                self.get(row, 1),
                dialect.number(row),
                self.column_label(1, dialect)
            ))),
        }
    }
}

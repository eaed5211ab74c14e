//! Reading arguments that name rows, by number or by coordinates.

use super::matching::visit_matches;
use crate::geometry::Table;
use crate::runtime::Matrix;
use crate::runtime::error::{Error, Result, invalid, require};
use crate::runtime::host::Control;
use crate::runtime::message::{argument, row_of};
use std::collections::HashSet;

/// An argument such as `fixed` or `start`, in the caller's numbering.
#[derive(Clone, Debug, PartialEq)]
pub enum Rows {
    Numbers(Vec<i64>),
    /// Row numbers if all are whole, and otherwise coordinates.
    Vector(Vec<f64>),
    /// Coordinates, or the row numbers of several starts.
    Matrix(Matrix),
}

/// What such an argument turned out to hold.
enum Reading {
    Rows(Vec<usize>),
    Coordinates(Matrix),
}

/// A point that may or may not be a candidate.
pub enum Place {
    Row(usize),
    Outside(Vec<f64>),
}

pub struct RowReader<'a> {
    pub table: &'a Table<'a>,
    /// Where weights belong to the rows, the heaviest of equal rows stands for their coordinates.
    pub weights: Option<&'a [f64]>,
    pub control: &'a Control,
}

impl RowReader<'_> {
    /// Distinct rows, given by number or as the coordinates of candidates.
    pub fn rows(&self, name: &str, given: &Rows) -> Result<Vec<usize>> {
        match self.reading(name, given)? {
            Reading::Rows(rows) => Ok(rows),
            Reading::Coordinates(points) => self.located(name, &points),
        }
    }

    /// The rows that are given by number, if any.
    pub fn numbered_rows(&self, name: &str, given: &Rows) -> Result<Vec<usize>> {
        Ok(if let Reading::Rows(rows) = self.reading(name, given)? { rows } else { Vec::new() })
    }

    /// Rows by number, or any points by their coordinates. A row is matched only once. Of equal
    /// rows, one that is `named` elsewhere is meant.
    pub fn places(&self, name: &str, given: &Rows, named: &HashSet<usize>) -> Result<Vec<Place>> {
        let points = match self.reading(name, given)? {
            Reading::Coordinates(points) => points,
            Reading::Rows(rows) => return Ok(rows.into_iter().map(Place::Row).collect()),
        };
        let mut seen = HashSet::new();
        let place = |(k, row): (usize, Option<usize>)| {
            row.filter(|&row| seen.insert(row))
                .map_or_else(|| Place::Outside(points.row(k)), Place::Row)
        };
        Ok(self.locate(&points, named)?.into_iter().enumerate().map(place).collect())
    }

    /// One start for all runs, or, from a matrix of `size` row numbers a line, one for each run.
    pub fn starts(&self, given: &Rows, size: usize) -> Result<Vec<Vec<usize>>> {
        let single = self.rows("start", given).map(|rows| vec![rows]);
        let matrix = match given {
            Rows::Matrix(matrix) if matrix.columns == size && matrix.rows > 0 => matrix,
            _ => return single,
        };
        let by_run = (0..matrix.rows).map(|run| self.whole("start", &matrix.row(run)));
        let by_run: Result<Vec<_>> = by_run.collect();
        let could_be_points = matrix.columns == self.table.columns;
        match (single, by_run) {
            (Ok(points), Ok(runs)) if could_be_points && matrix.rows == size && points != runs => {
                Err(invalid!(
                    Ambiguous,
                    argument("start"),
                    " is ambiguous: this {size} x {size} matrix reads equally well as \
                     coordinates and as row numbers for {size} runs; give a vector of row numbers"
                ))
            }
            (_, Ok(runs)) => Ok(runs),
            (Ok(points), Err(_)) if could_be_points => Ok(points),
            (Err(error), Err(_)) if could_be_points && !all_whole(&matrix.values) => Err(error),
            (Err(Error::Invalid(_, as_points)), Err(Error::Invalid(_, as_runs)))
                if could_be_points =>
            {
                Err(invalid!(Unknown, as_points, ". Read as one start a run: ", as_runs))
            }
            (_, Err(error)) => Err(error),
        }
    }

    fn reading(&self, name: &str, given: &Rows) -> Result<Reading> {
        let dim = self.table.columns;
        Ok(match given {
            Rows::Numbers(numbers) => Reading::Rows(self.numbered(name, numbers)?),
            Rows::Vector(values) if !all_whole(values) && (dim == 1 || values.len() == dim) => {
                let rows = values.len() / dim;
                Reading::Coordinates(Matrix { rows, columns: dim, values: values.clone() })
            }
            Rows::Vector(values) => Reading::Rows(self.whole(name, values)?),
            Rows::Matrix(matrix) if matrix.columns == dim => Reading::Coordinates(matrix.clone()),
            Rows::Matrix(Matrix { rows, columns, values }) => {
                require!(
                    *rows.min(columns) <= 1 && all_whole(values),
                    Shape,
                    argument(name),
                    " has {columns} columns but ",
                    self.table.name(),
                    " has {dim}; give row numbers, or coordinates with the same columns"
                );
                Reading::Rows(self.whole(name, values)?)
            }
        })
    }

    /// The rows whose numbers came as doubles.
    fn whole(&self, name: &str, values: &[f64]) -> Result<Vec<usize>> {
        let mut numbers = Vec::with_capacity(values.len());
        for &value in values {
            require!(
                value.fract() == 0.0,
                OutOfRange,
                argument(name),
                " holds {value}, which is not a row number"
            );
            numbers.push(value as i64);
        }
        self.numbered(name, &numbers)
    }

    fn numbered(&self, name: &str, numbers: &[i64]) -> Result<Vec<usize>> {
        let first = self.table.first_row as i64;
        let last = first + self.table.rows as i64 - 1;
        // So many row numbers would have no repeat, so these are surely flags.
        let is_flag = |number: &i64| matches!(number, 0 | 1);
        require!(
            numbers.len() != self.table.rows || numbers.len() < 3 || !numbers.iter().all(is_flag),
            Ambiguous,
            argument(name),
            " has a 0 or a 1 for each row, but numbers are read as row numbers; for a mask give true or false, as by comparing it with 1"
        );
        let mut rows = Vec::with_capacity(numbers.len());
        for &number in numbers {
            require!(
                (first..=last).contains(&number),
                OutOfRange,
                argument(name),
                " names row {number}, which is out of range: the rows of ",
                self.table.name(),
                " run from {first} to {last}"
            );
            rows.push((number - first) as usize);
        }
        self.without_repeats(name, rows)
    }

    fn located(&self, name: &str, points: &Matrix) -> Result<Vec<usize>> {
        let mut rows = Vec::with_capacity(points.rows);
        for (k, row) in self.locate(points, &HashSet::new())?.into_iter().enumerate() {
            let point = points.row(k);
            require!(
                row.is_some(),
                Unknown,
                row_of(name, k),
                " of ",
                argument(name),
                ", {point:?}, is not a candidate; add it to ",
                self.table.name(),
                " or give row numbers"
            );
            rows.extend(row);
        }
        self.without_repeats(name, rows)
    }

    /// For each point the first of the highest ranked rows equal to it, or else one equal up to rounding.
    fn locate(&self, points: &Matrix, named: &HashSet<usize>) -> Result<Vec<Option<usize>>> {
        let rank =
            |row: usize| (named.contains(&row), self.weights.map_or(0.0, |weights| weights[row]));
        let (mut equal, mut close) = (vec![None; points.rows], vec![None; points.rows]);
        let (coordinate, check) = (|k, column| points.get(k, column), || self.control.check());
        visit_matches(self.table, points.rows, coordinate, check, |row, matches| {
            for (k, is_exact) in matches {
                let found = if is_exact { &mut equal[k] } else { &mut close[k] };
                *found = found.filter(|&first| rank(first) >= rank(row)).or(Some(row));
            }
        })?;
        Ok(equal.into_iter().zip(close).map(|(equal, close)| equal.or(close)).collect())
    }

    fn without_repeats(&self, name: &str, rows: Vec<usize>) -> Result<Vec<usize>> {
        let mut seen = HashSet::new();
        for &row in &rows {
            require!(
                seen.insert(row),
                Repeated,
                argument(name),
                " repeats ",
                self.table.row_label(row),
                "; name each row once"
            );
        }
        Ok(rows)
    }
}

fn all_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

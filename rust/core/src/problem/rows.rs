//! Reading arguments that name rows, by number or by coordinates.

use super::{Matrix, Table};
use crate::error::{Dialect, Error, Result, require};
use crate::host::Control;
use std::collections::HashSet;

/// Coordinates that went through text or through scaling and back differ in the last digits.
const MATCH_TOLERANCE: f64 = 1e-13;

/// An argument such as `fixed` or `start`, in the caller's numbering.
#[derive(Clone, Debug, PartialEq)]
pub enum Rows {
    Vector(Vec<f64>),
    Matrix(Matrix),
}

/// What such an argument turned out to hold.
enum Reading<'a> {
    Numbers(&'a [f64]),
    Coordinates(Matrix),
}

/// A point that may or may not be a candidate.
pub(crate) enum Place {
    Row(usize),
    Outside(Vec<f64>),
}

pub(crate) struct RowReader<'a> {
    pub table: &'a Table<'a>,
    pub dialect: Dialect,
    pub control: &'a Control,
}

impl RowReader<'_> {
    /// Distinct rows, given by number or as the coordinates of candidates.
    pub fn rows(&self, argument: &str, given: &Rows) -> Result<Vec<usize>> {
        match self.reading(argument, given)? {
            Reading::Numbers(numbers) => self.numbered(argument, numbers),
            Reading::Coordinates(points) => self.located(argument, &points),
        }
    }

    /// Rows by number, or any points by their coordinates. A row is matched only once.
    pub fn places(&self, argument: &str, given: &Rows) -> Result<Vec<Place>> {
        let points = match self.reading(argument, given)? {
            Reading::Coordinates(points) => points,
            Reading::Numbers(numbers) => {
                return Ok(self.numbered(argument, numbers)?.into_iter().map(Place::Row).collect());
            }
        };
        let mut seen = HashSet::new();
        let place = |(k, row): (usize, Option<usize>)| {
            row.filter(|&row| seen.insert(row))
                .map_or_else(|| Place::Outside(points.row(k)), Place::Row)
        };
        Ok(self.locate(&points)?.into_iter().enumerate().map(place).collect())
    }

    /// One start for all runs, or, from a matrix of `size` row numbers a line, one for each run.
    pub fn starts(&self, given: &Rows, size: usize) -> Result<Vec<Vec<usize>>> {
        let single = self.rows("start", given).map(|rows| vec![rows]);
        let matrix = match given {
            Rows::Matrix(matrix) if matrix.columns == size && matrix.rows > 0 => matrix,
            _ => return single,
        };
        let by_run = (0..matrix.rows).map(|run| self.numbered("start", &matrix.row(run)));
        let by_run: Result<Vec<_>> = by_run.collect();
        let could_be_points = matrix.columns == self.table.columns;
        match (single, by_run) {
            (Ok(points), Ok(runs)) if could_be_points && matrix.rows == size && points != runs => {
                Err(Error::Invalid(format!(
                    "start is ambiguous: this {size} x {size} matrix reads equally well as \
                     coordinates and as row numbers for {size} runs; give a vector of row numbers"
                )))
            }
            (_, Ok(runs)) => Ok(runs),
            (Ok(points), Err(_)) if could_be_points => Ok(points),
            (Err(error), Err(_)) if could_be_points && !all_whole(&matrix.values) => Err(error),
            (Err(error), Err(other)) if could_be_points => {
                Err(Error::Invalid(format!("{error}. Read as one start a run: {other}")))
            }
            (_, Err(error)) => Err(error),
        }
    }

    fn reading<'a>(&self, argument: &str, given: &'a Rows) -> Result<Reading<'a>> {
        let dim = self.table.columns;
        Ok(match given {
            Rows::Vector(values) if all_whole(values) => Reading::Numbers(values),
            Rows::Vector(values) if dim == 1 || values.len() == dim => {
                let rows = values.len() / dim;
                Reading::Coordinates(Matrix { rows, columns: dim, values: values.clone() })
            }
            Rows::Vector(values) => Reading::Numbers(values),
            Rows::Matrix(matrix) if matrix.columns == dim => Reading::Coordinates(matrix.clone()),
            Rows::Matrix(matrix) => {
                require!(
                    matrix.rows.min(matrix.columns) <= 1 && all_whole(&matrix.values),
                    "{argument} has {} columns but {} has {dim}; give row numbers, or coordinates \
                     with the same columns",
                    matrix.columns,
                    self.table.argument
                );
                Reading::Numbers(&matrix.values)
            }
        })
    }

    fn numbered(&self, argument: &str, numbers: &[f64]) -> Result<Vec<usize>> {
        let (first, last) = (self.dialect.number(0), self.dialect.number(self.table.rows - 1));
        let offset = |&number: &f64| {
            require!(number.fract() == 0.0, "{argument} holds {number}, which is not a row number");
            require!(
                (first as f64..=last as f64).contains(&number),
                "{argument} names row {number}, which is out of range: the rows of {} run from \
                 {first} to {last}",
                self.table.argument
            );
            Ok(number as usize - first)
        };
        self.without_repeats(argument, numbers.iter().map(offset).collect::<Result<_>>()?)
    }

    fn located(&self, argument: &str, points: &Matrix) -> Result<Vec<usize>> {
        let rows = self.locate(points)?.into_iter().enumerate().map(|(k, row)| {
            row.ok_or_else(|| {
                Error::Invalid(format!(
                    "point {} of {argument}, {:?}, is not a candidate; add it to {} or give row numbers",
                    self.dialect.number(k),
                    points.row(k),
                    self.table.argument
                ))
            })
        });
        self.without_repeats(argument, rows.collect::<Result<_>>()?)
    }

    /// For each point the first row equal to it, or else one equal up to rounding.
    fn locate(&self, points: &Matrix) -> Result<Vec<Option<usize>>> {
        let table = self.table;
        let largest =
            |column| (0..table.rows).map(|row| table.get(row, column).abs()).fold(0.0, f64::max);
        let slack: Vec<f64> = (0..table.columns).map(|c| MATCH_TOLERANCE * largest(c)).collect();
        // Sorted on one column, the points that a row might equal are found by bisection.
        let mut order: Vec<usize> =
            (0..points.rows).filter(|&k| !points.get(k, 0).is_nan()).collect();
        order.sort_by(|&a, &b| points.get(a, 0).total_cmp(&points.get(b, 0)));
        let (mut equal, mut close) = (vec![None; points.rows], vec![None; points.rows]);
        for row in 0..table.rows {
            self.control.check()?;
            let gap = |k: usize, column| points.get(k, column) - table.get(row, column);
            let first = order.partition_point(|&k| gap(k, 0) < -slack[0]);
            for &k in order[first..].iter().take_while(|&&k| gap(k, 0) <= slack[0]) {
                for (found, share) in [(&mut equal[k], 0.0), (&mut close[k], 1.0)] {
                    if (0..table.columns).all(|c| gap(k, c).abs() <= share * slack[c]) {
                        found.get_or_insert(row);
                    }
                }
            }
        }
        Ok(equal.into_iter().zip(close).map(|(equal, close)| equal.or(close)).collect())
    }

    fn without_repeats(&self, argument: &str, rows: Vec<usize>) -> Result<Vec<usize>> {
        let mut seen = HashSet::new();
        for &row in &rows {
            let number = self.dialect.number(row);
            require!(seen.insert(row), "{argument} repeats row {number}; name each row once");
        }
        Ok(rows)
    }
}

fn all_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

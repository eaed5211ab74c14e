//! The data of `select` and `score`, checked and turned into a problem.

use super::{
    Distinct, Matrix, Place, Problem, RowReader, Rows, Scaling, SiteWeights, Table, Targets, choose,
};
use crate::error::{Dialect, Result, require};
use crate::host::Control;
use crate::memory::ensure_memory;
use crate::metric::{Context, MetricSpec, Space};
use crate::points::Points;
use std::collections::HashSet;

pub enum Scale<'a> {
    Named(&'a str),
    /// What to divide each column by.
    Divisors(Vec<f64>),
}

pub struct Setting<'a> {
    pub candidates: Table<'a>,
    /// The points to cover, if not the candidates. With precomputed distances, their distances
    /// to the candidates.
    pub targets: Option<Table<'a>>,
    /// One for each point to cover.
    pub weights: Option<&'a [f64]>,
    /// Points that are in the design, with the arguments that gave them.
    pub fixed: Vec<(&'a str, Rows)>,
    pub metric: MetricSpec,
    pub scale: Scale<'a>,
    pub dialect: Dialect,
}

/// A setting as the metric sees it. Its rows are the candidates, then the fixed points that are
/// no candidates, then the targets.
pub(crate) struct Embedded {
    pub space: Space,
    /// The row of each fixed point.
    pub fixed: Vec<usize>,
    /// How many rows come before the targets.
    pub places: usize,
}

impl Setting<'_> {
    pub(crate) fn reader<'a>(&'a self, control: &'a Control) -> RowReader<'a> {
        RowReader { table: &self.candidates, dialect: self.dialect, control }
    }

    pub(crate) fn covered(&self) -> &Table<'_> {
        self.targets.as_ref().unwrap_or(&self.candidates)
    }

    /// About how many distances lie between the points to cover and one site.
    pub(crate) fn breadth(&self) -> f64 {
        let columns =
            if self.metric == MetricSpec::Precomputed { 1 } else { self.candidates.columns };
        (self.covered().rows.max(self.candidates.rows) * columns.div_ceil(4)) as f64
    }

    fn check(&self) -> Result<()> {
        let Self { candidates, dialect, .. } = self;
        let rows = candidates.rows + self.targets.as_ref().map_or(0, |targets| targets.rows);
        let copies = if self.metric == MetricSpec::Precomputed { 2.0 } else { 6.0 };
        ensure_memory(rows as f64 * (8.0 * copies * candidates.columns as f64 + 250.0), || {
            format!("a search among {rows} x {} candidates and targets", candidates.columns)
        })?;
        for table in std::iter::once(candidates).chain(&self.targets) {
            table.check_values(*dialect)?;
            require!(
                table.columns == candidates.columns,
                "targets has {} columns but candidates has {}; give the same columns",
                table.columns,
                candidates.columns
            );
            if matches!(self.metric, MetricSpec::GreatCircle(_)) {
                table.check_degrees(*dialect)?;
            }
        }
        if self.metric == MetricSpec::Precomputed {
            candidates.check_square()?;
        }
        self.weights.map_or(Ok(()), |weights| self.check_weights(weights))
    }

    fn check_weights(&self, weights: &[f64]) -> Result<()> {
        let Table { argument, rows, .. } = *self.covered();
        require!(
            weights.len() == rows,
            "weights has {} values but {argument} has {rows} rows; give one for each row",
            weights.len()
        );
        for (row, &weight) in weights.iter().enumerate() {
            let fault = match weight {
                _ if weight.is_nan() => "missing (NaN)",
                _ if weight < 0.0 => "negative",
                _ => "infinite",
            };
            require!(
                (0.0..f64::INFINITY).contains(&weight),
                "weights must be finite and not negative, but {weight} in row {} is {fault}",
                self.dialect.number(row)
            );
        }
        require!(weights.iter().any(|&w| w > 0.0), "weights are all zero; make one positive");
        Ok(())
    }

    /// Fitted to the candidates, which are the first rows of `points`.
    fn scaling(&self, points: &Points) -> Result<Scaling> {
        let dim = points.dim();
        let scaling = match self.scale {
            Scale::Named("unscaled") => return Ok(Scaling::none(dim)),
            Scale::Named(name) => {
                let fit = choose("scale", name, &Scaling::FITTED)?;
                fit(&points.gather(&(0..self.candidates.rows).collect::<Vec<_>>()))
            }
            Scale::Divisors(ref divisors) => {
                Scaling::given(dim, ("", None), ("scale", Some(divisors)))?
            }
        };
        require!(
            !matches!(self.metric, MetricSpec::Precomputed | MetricSpec::GreatCircle(_)),
            "scale cannot apply to precomputed or great-circle distances; leave it out"
        );
        Ok(scaling)
    }

    /// The rows of the fixed points, and the coordinates of those that are no candidates.
    fn fixed_rows(&self, control: &Control) -> Result<(Vec<usize>, Vec<Vec<f64>>)> {
        let (mut rows, mut outside, mut named) = (Vec::new(), Vec::new(), HashSet::new());
        for (argument, given) in &self.fixed {
            for place in self.reader(control).places(argument, given)? {
                rows.push(match place {
                    Place::Row(row) if !named.insert(row) => continue,
                    Place::Row(row) => row,
                    Place::Outside(point) => {
                        self.check_outside(argument, &point)?;
                        outside.push(point);
                        self.candidates.rows + outside.len() - 1
                    }
                });
            }
        }
        Ok((rows, outside))
    }

    fn check_outside(&self, argument: &str, point: &[f64]) -> Result<()> {
        require!(
            self.metric != MetricSpec::Precomputed,
            "with precomputed distances {argument} must be row numbers, not coordinates"
        );
        require!(
            point.iter().all(|value| value.is_finite()),
            "{argument} holds the point {point:?}; its coordinates must be finite, none missing"
        );
        require!(
            !matches!(self.metric, MetricSpec::GreatCircle(_)) || point[1].abs() <= 90.0,
            "{argument} has latitude {}, past 90 degrees; are the columns swapped? \
             Give longitude first, then latitude",
            point[1]
        );
        Ok(())
    }

    /// Check everything. The search will ask for about `expected_pairs` distances.
    pub(crate) fn embed(&self, expected_pairs: f64, control: &Control) -> Result<Embedded> {
        self.check()?;
        let (fixed, outside) = self.fixed_rows(control)?;
        let Table { rows, columns, .. } = self.candidates;
        let outside = Matrix::from_fn(outside.len(), columns, |row, column| outside[row][column]);
        let places = rows + outside.rows;
        let len = places + self.targets.as_ref().map_or(0, |targets| targets.rows);
        let table = Points::from_fn(len, columns, |row, column| match row {
            _ if row < rows => self.candidates.get(row, column),
            _ if row < places => outside.get(row - rows, column),
            _ => self.covered().get(row - places, column),
        });
        let table = self.scaling(&table)?.apply(table)?;
        let context = Context {
            places,
            expected_pairs,
            ..Context::new(control, self.dialect, "metric", rows)
        };
        Ok(Embedded { space: self.metric.embed(table, &context)?, fixed, places })
    }

    /// The rows that no distance tells apart are one site.
    pub(crate) fn sites(&self, embedded: &Embedded, control: &Control) -> Result<Distinct> {
        let (table, points) = (&self.candidates, &embedded.space.points);
        let targets = self.targets.as_ref().map_or(0, |targets| targets.rows);
        let distance_to = |site, from: usize| match from.checked_sub(table.rows) {
            Some(target) => self.covered().get(target, site),
            None if from == site => 0.0,
            None => table.get(from, site),
        };
        // A function's points are mere row numbers; an outside point differs from every row.
        let as_given = |row, column| match row < table.rows {
            true => table.get(row, column),
            false => f64::NAN,
        };
        let embedded_value = |row, column| points.get(row, column);
        let places = embedded.places;
        match self.metric {
            MetricSpec::Precomputed => {
                Distinct::find((places, places + targets), distance_to, control)
            }
            MetricSpec::Function => Distinct::find((places, table.columns), as_given, control),
            _ => Distinct::find((places, points.dim()), embedded_value, control),
        }
    }

    /// The rows of `embedded` that are to be covered.
    pub(crate) fn covered_rows(&self, embedded: &Embedded) -> std::ops::Range<usize> {
        let first = if self.targets.is_some() { embedded.places } else { 0 };
        first..first + self.covered().rows
    }

    /// Those of them whose weight is not zero, with their weights.
    pub(crate) fn weighted_rows(&self, embedded: &Embedded) -> (Vec<usize>, Vec<f64>) {
        (self.covered_rows(embedded).enumerate())
            .map(|(k, row)| (row, self.weights.map_or(1.0, |weights| weights[k])))
            .filter(|&(_, weight)| weight > 0.0)
            .unzip()
    }

    /// The problem of a criterion that looks within the design.
    pub(crate) fn problem_within(
        &self,
        embedded: Embedded,
        distinct: &Distinct,
        control: &Control,
    ) -> Problem {
        let weights = self.weights.map(|weights| SiteWeights::new(weights, &embedded, distinct));
        let fixed = embedded.fixed.iter().map(|&row| distinct.sites[row]).collect();
        let mut space = embedded.space;
        if !distinct.rows.iter().copied().eq(0..space.points.len()) {
            space.points = space.points.gather(&distinct.rows);
        }
        Problem { weights, ..Problem::new(space, fixed, control) }
    }

    pub(crate) fn problem(
        &self,
        embedded: Embedded,
        distinct: &Distinct,
        looks_within: bool,
        control: &Control,
    ) -> (Problem, Targets) {
        if looks_within {
            let problem = self.problem_within(embedded, distinct, control);
            let targets = Targets::sites(&problem);
            return (problem, targets);
        }
        let (rows, weights) = self.weighted_rows(&embedded);
        let Space { metric, points, unit } = embedded.space;
        let fixed = embedded.fixed.iter().map(|&row| distinct.sites[row]).collect();
        let problem = Problem::new(
            Space { metric, points: points.gather(&distinct.rows), unit },
            fixed,
            control,
        );
        let others = (rows != distinct.rows).then(|| points.gather(&rows));
        drop((points, rows));
        let targets = Targets::new(&problem, others.as_ref(), &weights);
        (problem, Targets { are_candidates: self.targets.is_none(), ..targets })
    }
}

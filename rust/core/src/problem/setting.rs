//! The data of `select` and `score`, checked and turned into a problem.

use super::{
    ConstraintRequest, Distinct, Place, Problem, RowReader, Rows, Scaling, SiteWeights, Targets,
};
use crate::geometry::Table;
use crate::geometry::metric::{Context, Input, MetricSpec, Space, WideRows};
use crate::geometry::points::Points;
use crate::runtime::Matrix;
use crate::runtime::error::{Result, choose, require};
use crate::runtime::host::Control;
use crate::runtime::memory::ensure_memory;
use crate::runtime::message::argument;
use std::collections::HashSet;

pub enum Scale<'a> {
    Named(&'a str),
    /// What to divide each column by.
    Divisors(Vec<f64>),
}

/// How the rows become points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// As coordinates, which any criterion and search can use.
    ByColumn,
    /// As row numbers, with quick rough keys, for a search that needs only distances and no tree.
    Sketched,
}

pub struct Setting<'a> {
    pub candidates: Table<'a>,
    /// The points to cover, if not the candidates. With precomputed distances, their distances
    /// to the candidates; `candidates` then need not be square, and if it is not, only its number of
    /// rows counts.
    pub targets: Option<Table<'a>>,
    /// One for each point to cover.
    pub weights: Option<&'a [f64]>,
    /// Points that are in the design, with the arguments that gave them.
    pub fixed: Vec<(&'a str, Rows)>,
    /// Further fixed points, which are no candidates even if they have the coordinates of one.
    pub outside: Matrix,
    pub metric: MetricSpec,
    pub scale: Scale<'a>,
    pub constraints: ConstraintRequest<'a>,
}

/// A setting as the metric sees it. Its rows are the candidates, then the fixed points that are
/// no candidates, then the targets.
#[derive(Clone)]
pub struct Embedded {
    pub space: Space,
    /// The row of each fixed point.
    pub fixed: Vec<usize>,
    /// The coordinates of those that are no candidates, as given.
    pub outside: Matrix,
    /// How many rows come before the targets.
    pub places: usize,
    /// The rows, if the points only number them.
    pub(super) wide: Option<WideRows>,
}

/// A fixed point that is no candidate, with the argument and the row that gave it.
struct OutsidePoint<'a> {
    point: Vec<f64>,
    origin: (&'a str, usize),
}

impl Setting<'_> {
    pub(crate) fn reader<'a>(&'a self, within: bool, control: &'a Control) -> RowReader<'a> {
        RowReader { table: &self.candidates, weights: self.weights.filter(|_| within), control }
    }

    pub(crate) fn covered(&self) -> &Table<'_> {
        self.targets.as_ref().unwrap_or(&self.candidates)
    }

    /// Whether the distances are those from clients to sites alone.
    pub(crate) fn lacks_site_distances(&self) -> bool {
        let Table { rows, columns, .. } = self.candidates;
        self.metric.input == Input::Distances && self.targets.is_some() && rows != columns
    }

    /// Refuse such a table for `what`.
    pub(crate) fn require_site_distances(&self, what: &str) -> Result<()> {
        require!(
            !self.lacks_site_distances(),
            Incompatible,
            "{what} needs the distances between the sites, which a table of clients by sites lacks; give a square matrix"
        );
        Ok(())
    }

    /// About how many distances lie between the points to cover and one site.
    pub(crate) fn breadth(&self) -> f64 {
        let columns =
            if self.metric.input == Input::Distances { 1 } else { self.candidates.columns };
        (self.covered().rows.max(self.candidates.rows) * columns.div_ceil(4)) as f64
    }

    fn check(&self, layout: Layout) -> Result<()> {
        let (candidates, input) = (&self.candidates, self.metric.input);
        let (tables, width) = match self.lacks_site_distances() {
            true => (vec![self.covered()], candidates.rows),
            false => {
                (std::iter::once(candidates).chain(&self.targets).collect(), candidates.columns)
            }
        };
        let rows: usize = tables.iter().map(|table| table.rows).sum();
        // What the leanest search takes: the guard must refuse no job that fits.
        ensure_memory(rows as f64 * (self.bytes_for_a_cell(layout) * width as f64 + 50.0), || {
            format!("a search among {rows} x {width} candidates and targets")
        })?;
        for table in tables {
            // Distances are checked as they are embedded, which spares a pass over them.
            if input == Input::Distances { table.check_size() } else { table.check_values() }?;
            require!(
                table.columns == width,
                Shape,
                table.name(),
                " has ",
                table.columns,
                " columns but ",
                candidates.name(),
                " has {width}; give the same columns"
            );
            if matches!(input, Input::Degrees(_)) {
                table.check_degrees()?;
            }
        }
        if input == Input::Distances && !self.lacks_site_distances() {
            candidates.check_square()?;
        }
        require!(
            matches!(self.scale, Scale::Named("unscaled"))
                || !matches!(input, Input::Distances | Input::Degrees(_) | Input::Sets),
            Incompatible,
            argument("scale"),
            " cannot apply to great-circle, jaccard or precomputed distances; leave it out"
        );
        self.weights.map_or(Ok(()), |weights| self.check_weights(weights))
    }

    /// Refuse an indexed search, or a score, that would not fit beside the embedded table.
    pub(crate) fn ensure_index_fits(&self, embedded: &Embedded) -> Result<()> {
        let (rows, columns) = (embedded.space.points.len(), embedded.space.points.dim());
        ensure_memory(rows as f64 * (12.0 * columns as f64 + 90.0), || {
            format!("a search among {rows} x {columns} candidates and targets")
        })
    }

    fn check_weights(&self, weights: &[f64]) -> Result<()> {
        let (covered, count, rows) = (self.covered(), weights.len(), self.covered().rows);
        require!(
            count == rows,
            Shape,
            argument("weights"),
            " has {count} values but ",
            covered.name(),
            " has {rows} rows; give one for each row"
        );
        for (row, &weight) in weights.iter().enumerate() {
            let fault = match weight {
                _ if weight.is_nan() => "missing (NaN)",
                _ if weight < 0.0 => "negative",
                _ => "infinite",
            };
            require!(
                (0.0..f64::INFINITY).contains(&weight),
                OutOfRange,
                argument("weights"),
                " must be finite and not negative, but {weight} in ",
                covered.row_label(row),
                " is {fault}"
            );
        }
        require!(
            weights.iter().any(|&w| w > 0.0),
            Undefined,
            argument("weights"),
            " are all zero; make one positive"
        );
        Ok(())
    }

    /// Fitted to the candidates, which are the first rows of `points`.
    pub(super) fn scaling(&self, points: &Points) -> Result<Scaling> {
        let dim = points.dim();
        Ok(match self.scale {
            Scale::Named("unscaled") => Scaling::none(dim),
            Scale::Named(name) => {
                let fit = choose("scale", name, &Scaling::FITTED)?;
                let candidates = points.gather(&(0..self.candidates.rows).collect::<Vec<_>>());
                let mut scaling = fit(&candidates);
                // A constant column has no unit in which to measure the other points' gaps in it.
                for column in (0..dim).filter(|&column| !(self.metric.holds_codes)(column)) {
                    let values = candidates.column(column);
                    if values.iter().all(|&value| value == values[0]) {
                        scaling.scale[column] = f64::INFINITY;
                    }
                }
                scaling
            }
            Scale::Divisors(ref divisors) => {
                Scaling::given(dim, ("", None), ("scale", Some(divisors)))?
            }
        })
    }

    /// The rows of the fixed points, and those that are no candidates.
    fn fixed_rows(&self, reader: &RowReader) -> Result<(Vec<usize>, Vec<OutsidePoint<'_>>)> {
        let (mut rows, mut outside, mut named) = (Vec::new(), Vec::new(), HashSet::new());
        let mut numbered = HashSet::new();
        for (argument, given) in &self.fixed {
            numbered.extend(reader.numbered_rows(argument, given)?);
        }
        for (k, point) in (0..self.outside.rows).map(|k| (k, self.outside.row(k))) {
            require!(
                point.len() == self.candidates.columns,
                Shape,
                argument("fixed"),
                " must have the columns of ",
                self.candidates.name()
            );
            self.check_outside("fixed", &point)?;
            outside.push(OutsidePoint { point, origin: ("fixed", k) });
        }
        for (argument, given) in &self.fixed {
            for (k, place) in reader.places(argument, given, &numbered)?.into_iter().enumerate() {
                rows.push(match place {
                    Place::Row(row) if !named.insert(row) => continue,
                    Place::Row(row) => row,
                    Place::Outside(point) => {
                        self.check_outside(argument, &point)?;
                        outside.push(OutsidePoint { point, origin: (*argument, k) });
                        self.candidates.rows + outside.len() - 1
                    }
                });
            }
        }
        rows.extend((0..self.outside.rows).map(|k| self.candidates.rows + k));
        Ok((rows, outside))
    }

    fn check_outside(&self, name: &str, point: &[f64]) -> Result<()> {
        require!(
            self.metric.input != Input::Distances,
            Incompatible,
            "with precomputed distances ",
            argument(name),
            " must be row numbers, not coordinates"
        );
        require!(
            point.iter().all(|value| value.is_finite()),
            NotFinite,
            argument(name),
            " holds the point {point:?}; its coordinates must be finite, none missing"
        );
        require!(
            !matches!(self.metric.input, Input::Degrees(_)) || point[1].abs() <= 90.0,
            OutOfRange,
            argument(name),
            " has latitude ",
            point[1],
            ", past 90 degrees; are the columns swapped? Give longitude first, then latitude"
        );
        Ok(())
    }

    /// Check everything. The search will ask for about `expected_pairs` distances; `within` says
    /// that the criterion looks only within the design.
    pub(crate) fn embed(
        &self,
        expected_pairs: f64,
        within: bool,
        control: &Control,
    ) -> Result<Embedded> {
        self.embed_as(Layout::ByColumn, expected_pairs, within, control)
    }

    /// The same, in this `layout` if the metric has it.
    pub(crate) fn embed_as(
        &self,
        layout: Layout,
        expected_pairs: f64,
        within: bool,
        control: &Control,
    ) -> Result<Embedded> {
        self.check(layout)?;
        let (fixed, others) = self.fixed_rows(&self.reader(within, control))?;
        let Table { rows, columns, .. } = self.candidates;
        let outside =
            Matrix::from_fn(others.len(), columns, |row, column| others[row].point[column]);
        let places = rows + outside.rows;
        let origin = |row: usize| match row {
            _ if row < rows => (self.candidates.argument, row),
            _ if row < places => others[row - rows].origin,
            _ => (self.covered().argument, row - places),
        };
        let context = Context { places, expected_pairs, ..Context::new(control, &origin, rows) };
        let (space, wide) = self.space(layout, &outside, &context)?;
        Ok(Embedded { space, fixed, outside, places, wide })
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
    fn problem_within(
        &self,
        embedded: Embedded,
        distinct: &Distinct,
        control: &Control,
    ) -> Problem {
        let weights =
            self.weights.map(|weights| SiteWeights::new(weights, &embedded.space, distinct));
        let fixed = distinct.sites_of(&embedded.fixed);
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
            let targets = Targets::none(&problem);
            return (problem, targets);
        }
        let (rows, weights) = self.weighted_rows(&embedded);
        let Space { metric, mut points, unit } = embedded.space;
        let fixed = distinct.sites_of(&embedded.fixed);
        let others = (rows != distinct.rows).then(|| points.gather(&rows));
        drop(rows);
        let is_whole = distinct.rows.iter().copied().eq(0..points.len());
        if !is_whole {
            points = points.gather(&distinct.rows);
        }
        let problem = Problem::new(Space { metric, points, unit }, fixed, control);
        let targets = Targets::new(&problem, others.as_ref(), &weights);
        (problem, Targets { are_candidates: self.targets.is_none(), ..targets })
    }
}

//! The whole matrix of distances between two tables.

use crate::error::{Dialect, Result, require};
use crate::host::{Host, supervise};
use crate::memory::ensure_memory;
use crate::metric::{Context, MetricSpec, Space, Way};
use crate::points::Points;
use crate::problem::{Matrix, Table};

/// The distance from each row of `from` to each row of `to`, by fields' formulas.
pub fn pairwise(
    from: &Table,
    to: &Table,
    spec: &MetricSpec,
    dialect: Dialect,
    host: &mut dyn Host,
) -> Result<Matrix> {
    from.check_values(dialect)?;
    to.check_values(dialect)?;
    let (rows, columns, dim) = (from.rows, to.rows, from.columns);
    require!(
        dim == to.columns,
        "{} has {dim} columns but {} has {}; they must agree",
        from.argument,
        to.argument,
        to.columns
    );
    ensure_memory(8.0 * rows as f64 * columns as f64, || format!("{rows} x {columns} distances"))?;
    supervise(host, 1, |control| {
        let value = |row, column| {
            if row < rows { from.get(row, column) } else { to.get(row - rows, column) }
        };
        let context =
            Context { replay: true, ..Context::new(control, dialect, "metric", rows + columns) };
        let Space { metric, points, unit } =
            spec.embed(Points::from_fn(rows + columns, dim, value), &context)?;
        let sources = points.gather(&(0..rows).collect::<Vec<_>>());
        let mut values = Vec::with_capacity(rows * columns);
        for site in (rows..rows + columns).map(|row| points.point(row)) {
            control.check()?;
            let keys = metric.keys(&sources, site, Way::ToSite);
            values.extend(
                (0..rows)
                    .map(|row| unit * metric.exact_distance(keys[row], sources.point(row), site)),
            );
        }
        Ok(Matrix { rows, columns, values })
    })
}

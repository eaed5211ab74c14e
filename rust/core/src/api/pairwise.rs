//! The whole matrix of distances between two tables.

use crate::fields;
use crate::geometry::Table;
use crate::geometry::metric::{Context, Direction, MetricSpec, Space};
use crate::geometry::points::Points;
use crate::runtime::Matrix;
use crate::runtime::error::{Result, require};
use crate::runtime::host::{Host, supervise};
use crate::runtime::memory::ensure_memory;

/// The distance from each row of `from` to each row of `to`, by fields' formulas.
pub fn pairwise(
    from: &Table,
    to: &Table,
    spec: &MetricSpec,
    host: &mut dyn Host,
) -> Result<Matrix> {
    from.check_values()?;
    to.check_values()?;
    let (rows, columns, dim) = (from.rows, to.rows, from.columns);
    require!(
        dim == to.columns,
        Shape,
        from.name(),
        " has {dim} columns but ",
        to.name(),
        " has ",
        to.columns,
        "; they must agree"
    );
    ensure_memory(8.0 * rows as f64 * columns as f64, || format!("{rows} x {columns} distances"))?;
    supervise(host, 1, |control| {
        let value = |row, column| {
            if row < rows { from.get(row, column) } else { to.get(row - rows, column) }
        };
        let origin =
            |row: usize| if row < rows { (from.argument, row) } else { (to.argument, row - rows) };
        let context = Context::new(control, &origin, rows + columns);
        let Space { metric, points, unit } =
            fields::distance::embed(spec, Points::from_fn(rows + columns, dim, value), &context)?;
        let sources = points.gather(&(0..rows).collect::<Vec<_>>());
        let mut values = Vec::with_capacity(rows * columns);
        for site in (rows..rows + columns).map(|row| points.point(row)) {
            control.check()?;
            let keys = metric.keys(&sources, site, Direction::ToSite);
            values.extend(
                (0..rows)
                    .map(|row| unit * metric.exact_distance(keys[row], sources.point(row), site)),
            );
        }
        Ok(Matrix { rows, columns, values })
    })
}

//! Mahalanobis's distance: Euclidean, once the candidates' covariance is the identity.

use super::{Context, Definiteness, Input, MetricSpec, Space, coordinate};
use crate::geometry::points::Points;
use crate::runtime::error::{Result, invalid, require};
use crate::runtime::message::{argument, row_of};

/// A column with less than this share of its spread left depends on those before it.
const DEPENDENT: f64 = 1e-9;
/// A further point that misses that dependence by this share of the spread does not obey it.
const OFF_THE_PLANE: f64 = 1e-4;

pub(super) fn spec() -> MetricSpec {
    MetricSpec::new(Input::Coordinates, Definiteness::UpTo(2.0), |table, context| {
        embed(&table, context)
    })
}

/// Gram and Schmidt's method on the columns, which never squares their condition number.
fn embed(table: &Points, context: &Context) -> Result<Space> {
    let count = context.candidates;
    require!(
        count > table.dim(),
        Undefined,
        "Mahalanobis distance needs more candidates than columns, to estimate a covariance, \
         not {count} for ",
        table.dim()
    );
    let covariance = |a: &[f64], b: &[f64]| {
        a[..count].iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / (count - 1) as f64
    };
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for values in (0..table.dim()).map(|column| table.column(column)) {
        context.control.check()?;
        let gap = |value: &f64| value / 2.0 - values[0] / 2.0;
        let extent = values[..count].iter().map(gap).fold(f64::MIN_POSITIVE, |a, b| a.max(b.abs()));
        let mut column: Vec<f64> = values.iter().map(|value| gap(value) / extent).collect();
        let mean = column[..count].iter().sum::<f64>() / count as f64;
        column.iter_mut().for_each(|value| *value -= mean);
        let spread = covariance(&column, &column).sqrt();
        // Twice, because once leaves rounding errors as large as what a near dependence leaves.
        for earlier in basis.iter().chain(&basis) {
            let share = covariance(&column, earlier);
            column.iter_mut().zip(earlier).for_each(|(value, other)| *value -= share * other);
        }
        let left = covariance(&column, &column).sqrt();
        if left > DEPENDENT * spread {
            basis.push(column.iter().map(|value| value / left).collect());
        } else if let Some(row) =
            column.iter().position(|gap| spread > 0.0 && gap.abs() > OFF_THE_PLANE * spread)
        {
            let (of, row) = (context.origin)(row);
            return Err(invalid!(
                Undefined,
                "among the candidates one column follows from the others, but not in ",
                row_of(of, row),
                " of ",
                argument(of),
                ", whose Mahalanobis distance is then undefined; drop a dependent column"
            ));
        }
    }
    let value = |row: usize, column: usize| basis.get(column).map_or(0.0, |values| values[row]);
    Ok(coordinate::normed_space(2.0, Points::from_fn(table.len(), basis.len().max(1), value)))
}

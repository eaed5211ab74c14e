//! Finding the rows of a table that given coordinates stand for.

use crate::geometry::Table;
use crate::runtime::error::Result;

/// Coordinates that went through text, or through scaling and back, differ in their last digits.
const ROUNDING: f64 = 1e-13;

/// Visit each row of `table` in order, with each of `count` points that equals it but for rounding,
/// and whether it does so exactly. `check` may stop it.
pub(super) fn visit_matches(
    table: &Table,
    count: usize,
    coordinate: impl Fn(usize, usize) -> f64,
    check: impl Fn() -> Result<()>,
    mut visit: impl FnMut(usize, &mut dyn Iterator<Item = (usize, bool)>),
) -> Result<()> {
    let sizes = |column| (0..table.rows).map(move |row| table.get(row, column).abs());
    let largest = |column| sizes(column).filter(|size| size.is_finite()).fold(0.0, f64::max);
    let slack: Vec<f64> = (0..table.columns).map(|column| ROUNDING * largest(column)).collect();
    // Sorted on one column, the points that a row might equal are found by bisection.
    let mut order: Vec<usize> = (0..count).filter(|&k| !coordinate(k, 0).is_nan()).collect();
    order.sort_by(|&a, &b| coordinate(a, 0).total_cmp(&coordinate(b, 0)));
    for row in 0..table.rows {
        check()?;
        let gap = |k: usize, column| coordinate(k, column) - table.get(row, column);
        let is_within =
            |k, share: f64| (0..table.columns).all(|c| gap(k, c).abs() <= share * slack[c]);
        let first = order.partition_point(|&k| gap(k, 0) < -slack[0]);
        let near = order[first..].iter().copied().take_while(|&k| gap(k, 0) <= slack[0]);
        visit(row, &mut near.filter(|&k| is_within(k, 1.0)).map(|k| (k, is_within(k, 0.0))));
    }
    Ok(())
}

/// For each of `points`, a row of its own in `table` that equals it, or does but for rounding. The
/// earlier point gets the earlier row.
pub fn matching_rows(table: &Table, points: &Table) -> Vec<Option<usize>> {
    let mut rows = vec![None; points.rows];
    if table.columns > 0 && table.columns == points.columns {
        let give = |row, matches: &mut dyn Iterator<Item = (usize, bool)>| {
            if let Some(k) = matches.map(|(k, _)| k).filter(|&k| rows[k].is_none()).min() {
                rows[k] = Some(row);
            }
        };
        visit_matches(table, points.rows, |k, column| points.get(k, column), || Ok(()), give).ok();
    }
    rows
}

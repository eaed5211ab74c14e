//! R's `scale(x)`. fields reports `mean` and `sqrt(var)` for "unit.sd", but transforms with this,
//! whose last bits differ and can break a tie the other way.

use crate::geometry::points::Points;
use crate::kernel::extended;
use crate::problem::Scaling;

/// The scaling that fields applies where it has `reported` this one. A column that R cannot scale,
/// being constant or too extreme, keeps the reported numbers.
pub fn applied_unit_sd(points: &Points, reported: &Scaling) -> Scaling {
    let mut applied = reported.clone();
    for column in 0..points.dim() {
        let values = points.column(column);
        let center = extended::plain_mean(values);
        let squares = extended::sum(values.iter().map(|value| (value - center) * (value - center)));
        let variance = squares / (values.len() - 1).max(1) as f64;
        if variance.is_normal() && values.iter().any(|&value| value != values[0]) {
            (applied.center[column], applied.scale[column]) = (center, variance.sqrt());
        }
    }
    applied
}

/// The centre that fields takes where it is given only a scale.
pub fn column_means(points: &Points) -> Vec<f64> {
    (0..points.dim()).map(|column| extended::plain_mean(points.column(column))).collect()
}

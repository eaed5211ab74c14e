//! Bowman and Woods's distance: squared gaps, plus beta for each category that differs.

use super::coordinate::with_safe_extent;
use super::{Definiteness, Input, Metric, MetricSpec, Properties, Space};
use crate::geometry::points::{Block, Point, Points};
use crate::kernel::distance;
use crate::runtime::error::{Result, require};

struct Mixed {
    beta: f64,
    /// How many columns, the first ones, are categories.
    categories: usize,
}

impl Metric for Mixed {
    fn properties(&self) -> Properties {
        Properties::of_norm(true)
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        distance::mixed(block, site, self.categories, self.beta, keys);
    }
}

/// The `categorical` columns of `table` hold codes.
pub(super) fn spec(beta: f64, categorical: Vec<usize>) -> Result<MetricSpec> {
    require!(
        (0.0..f64::INFINITY).contains(&beta),
        OutOfRange,
        "beta must be finite and not negative, not {beta}"
    );
    let codes = categorical.clone();
    let mut spec = MetricSpec::new(Input::Attributes, Definiteness::UpTo(2.0), move |table, _| {
        Ok(embed(beta, &categorical, &table))
    });
    spec.holds_codes = Box::new(move |column| codes.contains(&column));
    Ok(spec)
}

fn embed(beta: f64, categorical: &[usize], table: &Points) -> Space {
    let (mut order, numeric): (Vec<usize>, Vec<usize>) =
        (0..table.dim()).partition(|column| categorical.contains(column));
    let categories = order.len();
    order.extend(numeric);
    // Codes as wide as the distance that they add let the spatial index split sensibly.
    let stretch = |&column: &usize| {
        let widest = table.column(column).iter().fold(f64::MIN_POSITIVE, |a, b| a.max(b.abs()));
        (widest, beta.sqrt())
    };
    let stretches: Vec<_> = order[..categories].iter().map(stretch).collect();
    let (points, unit) = with_safe_extent(Points::from_fn(table.len(), table.dim(), |row, k| {
        let (widest, wanted) = stretches.get(k).copied().unwrap_or((1.0, 1.0));
        table.get(row, order[k]) / widest * wanted
    }));
    let beta = (beta / unit / unit).min(f64::MAX);
    Space { unit, ..Space::new(Mixed { beta, categories }, points) }
}

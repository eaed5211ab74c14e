//! Weights on the places that design points take, for the criteria that look within the design.

use super::Distinct;
use crate::geometry::metric::{Direction, Space};

/// Keys this close are equal but for rounding, which would depend on the units.
const TIE: f64 = 1e-9;

#[derive(Clone)]
pub struct SiteWeights {
    /// Each site's weight, relative to `unit` and raised as a key is.
    factors: Vec<f64>,
    pub unit: f64,
}

impl SiteWeights {
    /// The factor on the key between two sites.
    pub fn on_key(&self, a: usize, b: usize) -> f64 {
        self.factors[a] * self.factors[b]
    }

    pub fn factors(&self) -> &[f64] {
        &self.factors
    }

    pub fn restricted(&self, sites: &[usize]) -> Self {
        Self { factors: sites.iter().map(|&site| self.factors[site]).collect(), unit: self.unit }
    }

    /// A point that is no candidate has the weight of the nearest one that has any, and of the
    /// heaviest if several are as near.
    pub fn new(weights: &[f64], space: &Space, distinct: &Distinct) -> Self {
        let (metric, points) = (&space.metric, &space.points);
        let borrowed = |row: usize| {
            let keys = metric.keys(points, points.point(row), Direction::ToSite);
            let weighted = || keys.iter().zip(weights).filter(|&(_, &weight)| weight > 0.0);
            let limit =
                weighted().fold(f64::INFINITY, |least, (&key, _)| least.min(key)) * (1.0 + TIE);
            weighted()
                .filter(|&(&key, _)| key <= limit)
                .fold(0.0, |most: f64, (_, &weight)| most.max(weight))
        };
        let unit = super::power_of_two_near(weights);
        let factor = |&row: &usize| {
            let weight = weights.get(row).copied().unwrap_or_else(|| borrowed(row)) / unit;
            if metric.squared() { weight * weight } else { weight }
        };
        Self { factors: distinct.rows.iter().map(factor).collect(), unit }
    }
}

//! Euclidean and cosine distances between rows of many columns, which stay where the caller has
//! them and in its precision. A point's one coordinate is its row number.
//!
//! True keys have the bits that they would have between ordinary points. Rough ones, which steer a
//! search, come from sketches.

mod near_limit;
mod nearest;
mod rows;
mod sketch;

pub use rows::WideRows;

use super::precomputed::row_numbers;
use super::{Direction, Gap, Metric, Properties, Space};
use crate::geometry::points::{Block, Point};
use crate::kernel::LANES;
use crate::kernel::rows::squared_gaps;
use crate::runtime::host::Control;
use near_limit::NearLimit;
use nearest::NearestOnly;
use sketch::Sketch;
use std::sync::Arc;

struct Wide {
    sketch: Arc<Sketch>,
}

/// `None` if the values are too extreme to sketch, or a row has no direction.
pub fn wide_space(rows: WideRows, control: &Control) -> Option<Space> {
    let unit = if rows.gap == Gap::BetweenDirections { 0.5 } else { 1.0 };
    let points = row_numbers(rows.len());
    Some(Space {
        unit,
        ..Space::new(Wide { sketch: Arc::new(Sketch::new(rows, control)?) }, points)
    })
}

impl Metric for Wide {
    fn properties(&self) -> Properties {
        self.sketch.properties()
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        self.fill_many(block, &[site], Direction::ToSite, keys);
    }

    fn fill_many(&self, block: Block, sites: &[Point], _: Direction, keys: &mut [f64]) {
        let rows = &self.sketch.rows;
        let numbers: Vec<f64> = sites.iter().map(|site| site.get(0)).collect();
        let sites = rows.end_to_end(&numbers);
        if numbers.len() == 1 {
            return one_by_one(rows, block.column(0), &sites, keys);
        }
        let (mut point, mut columns) = (vec![0.0; rows.dim], vec![[0.0; LANES]; rows.dim]);
        for (at, numbers) in block.column(0).chunks(LANES).enumerate() {
            for (lane, &row) in numbers.iter().enumerate() {
                rows.embed(row as usize, &mut point);
                columns.iter_mut().zip(&point).for_each(|(column, &value)| column[lane] = value);
            }
            squared_gaps(&columns, &sites, &mut keys[at * LANES..], block.len);
        }
    }

    fn for_nearest(&self) -> Option<Arc<dyn Metric>> {
        Some(Arc::new(NearestOnly { sketch: self.sketch.clone() }))
    }

    fn for_limit(&self, limit: f64) -> Option<Arc<dyn Metric>> {
        Some(Arc::new(NearLimit { sketch: self.sketch.clone(), limit }))
    }

    fn bound(&self, block: Block, site: Point, lows: &mut [f64], highs: &mut [f64]) {
        self.sketch.bound(block, site, lows, highs);
    }

    fn rough(&self) -> Option<Arc<dyn Metric>> {
        Some(self.sketch.clone())
    }

    fn tile(&self) -> (usize, usize) {
        (512, 256)
    }

    fn work(&self, _dim: usize) -> f64 {
        0.25 * self.sketch.rows.dim as f64
    }
}

/// The keys to a lone `site`, which is not worth laying rows out by column for.
fn one_by_one(rows: &WideRows, numbers: &[f64], site: &[f64], keys: &mut [f64]) {
    let mut point = vec![0.0; rows.dim];
    for (k, &row) in numbers.iter().enumerate() {
        // Padding repeats a row.
        keys[k] = if k > 0 && row == numbers[k - 1] {
            keys[k - 1]
        } else {
            rows.embed(row as usize, &mut point);
            true_key(&point, site)
        };
    }
}

fn true_key(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}

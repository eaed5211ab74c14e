//! Rough keys, but true ones wherever that could decide whether a key is within a limit.

use super::sketch::Sketch;
use super::true_key;
use crate::geometry::metric::{Direction, Metric, Properties};
use crate::geometry::points::{Block, Point};
use crate::kernel::scan;
use std::sync::Arc;

pub struct NearLimit {
    pub sketch: Arc<Sketch>,
    pub limit: f64,
}

impl Metric for NearLimit {
    fn properties(&self) -> Properties {
        self.sketch.properties()
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        self.fill_many(block, &[site], Direction::ToSite, keys);
    }

    fn fill_many(&self, block: Block, sites: &[Point], direction: Direction, keys: &mut [f64]) {
        let (sketch, limit, numbers) = (&self.sketch, self.limit, block.column(0));
        sketch.fill_many(block, sites, direction, keys);
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            for at in scan::between(keys, sketch.doubtful(limit)) {
                let pair = [numbers[at], site.get(0)];
                if (keys[at] - limit).abs() <= sketch.error_of(keys[at], pair[0], pair[1]) {
                    let points = sketch.rows.end_to_end(&pair);
                    keys[at] = true_key(&points[..sketch.rows.dim], &points[sketch.rows.dim..]);
                }
            }
        }
    }

    fn tile(&self) -> (usize, usize) {
        self.sketch.tile()
    }

    fn work(&self, dim: usize) -> f64 {
        self.sketch.work(dim)
    }
}

//! A distance beyond the least that it could be. The last column of a point is that least: its *floor*.

use super::{Direction, Metric, Properties};
use crate::geometry::points::{Block, Point};
use std::sync::Arc;

/// Around the metric of the other columns.
pub struct Excess(pub Arc<dyn Metric>);

impl Excess {
    fn take_floors(&self, block: Block, site: Point, keys: &mut [f64]) {
        let (floors, own) = (block.column(block.dim - 1), site.get(block.dim - 1));
        if self.0.squared() {
            keys[..block.len].iter_mut().for_each(|key| *key = key.sqrt());
        }
        for (key, floor) in keys.iter_mut().zip(floors) {
            let excess = *key - (floor + own);
            *key = if excess > 0.0 { excess } else { 0.0 };
        }
    }
}

fn without_floors(mut block: Block) -> Block {
    block.dim -= 1;
    block
}

impl Metric for Excess {
    fn properties(&self) -> Properties {
        Properties { squared: false, triangle_slack: None, ..self.0.properties() }
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        self.0.fill(without_floors(block), site, keys);
        self.take_floors(block, site, keys);
    }

    fn fill_many(&self, block: Block, sites: &[Point], direction: Direction, keys: &mut [f64]) {
        self.0.fill_many(without_floors(block), sites, direction, keys);
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            self.take_floors(block, *site, keys);
        }
    }

    fn rough(&self) -> Option<Arc<dyn Metric>> {
        Some(Arc::new(Self(self.0.rough()?)))
    }

    fn for_nearest(&self) -> Option<Arc<dyn Metric>> {
        Some(Arc::new(Self(self.0.for_nearest()?)))
    }

    fn has_floors(&self) -> bool {
        true
    }

    fn tile(&self) -> (usize, usize) {
        self.0.tile()
    }

    fn work(&self, dim: usize) -> f64 {
        self.0.work(dim - 1) + 0.5
    }
}

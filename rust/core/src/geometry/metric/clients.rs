//! Distances from clients to sites alone. A point's one coordinate numbers it: the sites, then the
//! clients.

use super::precomputed::{clean, row_numbers};
use super::{Context, Metric, Properties, Space};
use crate::geometry::points::{Block, Point, Points};
use crate::runtime::error::Result;

struct Clients {
    /// A row for each client, and a column for each site.
    matrix: Points,
    nearest_client: Vec<usize>,
}

impl Clients {
    /// No criterion sees this. It only tells a search which sites are alike: those that are about as
    /// far from each other's nearest client.
    fn between_sites(&self, a: usize, b: usize) -> f64 {
        let gap = |client| (self.matrix.get(client, a) - self.matrix.get(client, b)).abs();
        gap(self.nearest_client[a]) + gap(self.nearest_client[b])
    }
}

impl Metric for Clients {
    fn properties(&self) -> Properties {
        Properties::unknown(true)
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        let (sites, own) = (self.matrix.dim(), site.get(0) as usize);
        for (key, &other) in keys.iter_mut().zip(block.column(0)) {
            let (low, high) = (own.min(other as usize), own.max(other as usize));
            *key = match high.checked_sub(sites) {
                None => self.between_sites(low, high),
                Some(client) if low < sites => self.matrix.get(client, low),
                Some(_) => 0.0,
            };
        }
    }

    fn work(&self, _dim: usize) -> f64 {
        2.0
    }
}

pub fn clients_space(mut matrix: Points, context: &Context) -> Result<Space> {
    clean(&mut matrix, context.places, context)?;
    let nearest = |site| {
        let column = matrix.column(site);
        (0..column.len()).min_by(|&a, &b| column[a].total_cmp(&column[b])).unwrap_or(0)
    };
    let (nearest_client, points) =
        ((0..matrix.dim()).map(nearest).collect(), row_numbers(matrix.dim() + matrix.len()));
    Ok(Space::new(Clients { matrix, nearest_client }, points))
}

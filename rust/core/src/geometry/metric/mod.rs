//! Distances. A metric embeds the table's rows as points, then fills blocks of *keys*: distances,
//! or their squares where that spares a root.

mod clients;
mod coordinate;
mod cosine;
mod distances;
mod excess;
mod function;
mod great_circle;
mod jaccard;
mod mahalanobis;
mod mixed;
mod named;
mod precomputed;
mod spec;
mod wide;

pub use clients::clients_space;
pub use coordinate::Euclidean;
pub use distances::UNREACHABLE;
pub use excess::Excess;
pub use great_circle::{EARTH_RADIUS_KM, EARTH_RADIUS_MILES, TRIANGLE_SLACK, check_sphere};
pub use jaccard::sets_space;
pub use precomputed::distances_space;
pub use spec::{Context, Definiteness, Gap, Input, MetricSpec};
pub use wide::{WideRows, wide_space};

use crate::geometry::points::{Block, Point, Points};
use crate::runtime::error::{Result, invalid};
use crate::runtime::message::Message;
use crate::runtime::parallel::spans;
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

/// Distances that differ by this share are equal, as the steps of a decimal grid are meant to be.
const SAME_DISTANCE: f64 = 1e-12;

/// Points and the metric between them.
#[derive(Clone)]
pub struct Space {
    pub metric: Arc<dyn Metric>,
    pub points: Points,
    /// The metric's distances times this are the caller's.
    pub unit: f64,
}

impl Space {
    pub fn new(metric: impl Metric + 'static, points: Points) -> Self {
        Self { metric: Arc::new(metric), points, unit: 1.0 }
    }
}

/// Which argument of a possibly asymmetric distance the site is.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    ToSite,
    FromSite,
}

/// What a search may rely on. A false claim here makes it prune wrongly, so none has a default.
#[derive(Clone, Copy)]
pub struct Properties {
    /// Keys are squared distances.
    pub squared: bool,
    pub symmetric: bool,
    /// If the triangle inequality holds: by how much rounding may breach it.
    pub triangle_slack: Option<f64>,
    /// The key depends only on the gaps between coordinates and grows with each. The key of the
    /// gaps between two boxes then bounds every key between their points.
    pub bounds_boxes: bool,
}

impl Properties {
    /// Those of a norm of the gaps between coordinates.
    const fn of_norm(squared: bool) -> Self {
        Self { squared, symmetric: true, triangle_slack: Some(0.0), bounds_boxes: true }
    }

    /// Those of distances that the caller made.
    const fn unknown(symmetric: bool) -> Self {
        Self { squared: false, symmetric, triangle_slack: None, bounds_boxes: false }
    }
}

pub trait Metric: Send + Sync {
    fn properties(&self) -> Properties;

    /// Write the key from each point of `block` to `site`.
    fn fill(&self, block: Block, site: Point, keys: &mut [f64]);

    /// Write the keys for each of `sites`, end to end. Asymmetric metrics override this.
    fn fill_many(&self, block: Block, sites: &[Point], _direction: Direction, keys: &mut [f64]) {
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            self.fill(block, *site, keys);
        }
    }

    /// Write bounds on the keys that `fill` gives, which may be far quicker to find.
    fn bound(&self, block: Block, site: Point, lows: &mut [f64], highs: &mut [f64]) {
        self.fill(block, site, lows);
        highs[..block.len].copy_from_slice(&lows[..block.len]);
    }

    /// A quicker metric on the same points, near enough to steer a search, if there is one.
    fn rough(&self) -> Option<Arc<dyn Metric>> {
        None
    }

    /// A quicker metric on the same points, whose least key from a point to the sites of one
    /// `fill_many` is true and whose others may be rough, if there is one.
    fn for_nearest(&self) -> Option<Arc<dyn Metric>> {
        None
    }

    /// A quicker metric on the same points, whose keys are on the true side of `limit` and otherwise
    /// rough, if there is one.
    fn for_limit(&self, _limit: f64) -> Option<Arc<dyn Metric>> {
        None
    }

    /// If keys rise with the squared Euclidean distance of the points, which is quicker: the
    /// largest such square whose key is at most `key`.
    fn as_euclidean(&self, _key: f64) -> Option<f64> {
        None
    }

    /// Whether the last column is no coordinate, but a length that is taken off the point's distances.
    fn has_floors(&self) -> bool {
        false
    }

    /// The best number of rows and of sites for one `fill_many`.
    fn tile(&self) -> (usize, usize) {
        (512, 1)
    }

    /// The work of one key between points of `dim` columns, in about nanoseconds.
    fn work(&self, dim: usize) -> f64 {
        0.25 * dim as f64
    }

    /// The distance with the very bits that R computes, given the pair's key.
    fn exact_distance(&self, key: f64, _from: Point, _to: Point) -> f64 {
        if self.properties().squared { key.sqrt() } else { key }
    }
}

thread_local! {
    static KEYS: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

impl dyn Metric + '_ {
    /// Visit the keys between `block` and `sites` tile by tile, as `(site's position, rows,
    /// keys)`. Each row meets the sites in order.
    pub fn scan(
        &self,
        block: Block,
        sites: &[Point],
        direction: Direction,
        mut visit: impl FnMut(usize, Range<usize>, &mut [f64]),
    ) {
        let (tile_rows, tile_sites) = self.tile();
        let mut buffer = KEYS.take();
        let size = tile_rows.min(block.len) * tile_sites.min(sites.len());
        buffer.resize(size.max(buffer.len()), 0.0);
        for rows in spans(0..block.len, tile_rows) {
            let tile = block.part(rows.clone());
            for group in spans(0..sites.len(), tile_sites) {
                self.fill_many(tile, &sites[group.clone()], direction, &mut buffer);
                for (k, site) in group.enumerate() {
                    visit(site, rows.clone(), &mut buffer[k * tile.len..][..tile.len]);
                }
            }
        }
        KEYS.set(buffer);
    }

    /// The keys between all of `points`, padding included, and `site`.
    pub fn keys(&self, points: &Points, site: Point, direction: Direction) -> Vec<f64> {
        let mut keys = vec![0.0; points.padded()];
        if !keys.is_empty() {
            self.fill_many(points.whole(), &[site], direction, &mut keys);
        }
        keys
    }

    pub fn squared(&self) -> bool {
        self.properties().squared
    }

    pub fn symmetric(&self) -> bool {
        self.properties().symmetric
    }

    pub fn bounds_boxes(&self) -> bool {
        self.properties().bounds_boxes
    }

    /// The largest key whose distance is at most `distance`, but for rounding.
    pub fn key_at_most(&self, distance: f64) -> f64 {
        (distance * (1.0 + SAME_DISTANCE)).powf(self.degree()).min(f64::MAX)
    }

    /// The largest key whose distance is less than `distance`, and by more than rounding.
    pub fn key_below(&self, distance: f64) -> f64 {
        let key = (distance * (1.0 - SAME_DISTANCE)).powf(self.degree()).min(f64::MAX);
        if distance > 0.0 { key } else { -1.0 }
    }

    /// The power of the distance that a key is.
    pub fn degree(&self) -> f64 {
        if self.squared() { 2.0 } else { 1.0 }
    }
}

/// Refuse a distance that is not a finite number of zero or more.
fn check_distance(distance: f64, source: impl FnOnce() -> Message) -> Result<()> {
    let mend = "distances must be finite and not negative";
    Err(match distance {
        _ if distance.is_nan() => invalid!(NotFinite, source(), " is NaN (NaN); {mend}"),
        _ if distance < 0.0 => invalid!(OutOfRange, source(), " is negative ({distance}); {mend}"),
        f64::INFINITY => invalid!(NotFinite, source(), " is infinite (inf); {mend}"),
        _ => return Ok(()),
    })
}

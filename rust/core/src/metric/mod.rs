//! Distances. A metric embeds the table's rows as points, then fills blocks of *keys*: distances,
//! or their squares where that spares a root.

mod coordinate;
mod function;
mod great_circle;
mod mahalanobis;
mod mixed;
mod precomputed;

pub(crate) use coordinate::Euclidean;
pub use great_circle::{EARTH_RADIUS_KM, EARTH_RADIUS_MILES};

use crate::error::{Dialect, Error, Result};
use crate::host::Control;
use crate::parallel::spans;
use crate::points::{Block, Point, Points};
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

/// A metric as the caller names it.
#[derive(Clone, Debug, PartialEq)]
pub enum MetricSpec {
    Euclidean,
    Manhattan,
    Chebyshev,
    Minkowski(f64),
    Hamming,
    /// By the covariance of the candidates.
    Mahalanobis,
    /// Beta, and the columns that hold codes of categories.
    Mixed(f64, Vec<usize>),
    /// Longitude and latitude in degrees, on a sphere of this radius.
    GreatCircle(f64),
    /// The table is the matrix of distances.
    Precomputed,
    /// The host's [`crate::Host::distances`].
    Function,
}

impl MetricSpec {
    const NAMED: [(&str, Self); 7] = [
        ("euclidean", Self::Euclidean),
        ("manhattan", Self::Manhattan),
        ("chebyshev", Self::Chebyshev),
        ("hamming", Self::Hamming),
        ("mahalanobis", Self::Mahalanobis),
        ("great_circle", Self::GreatCircle(EARTH_RADIUS_KM)),
        ("precomputed", Self::Precomputed),
    ];

    /// Look a metric up by name; `argument` is where the caller gave it.
    pub fn named(name: &str, argument: &str) -> Result<Self> {
        crate::problem::choose(argument, name, &Self::NAMED)
    }

    /// The metric, and the rows of `table` as its points.
    pub(crate) fn embed(&self, table: Points, context: &Context) -> Result<Space> {
        match *self {
            Self::Euclidean => coordinate::minkowski(2.0, table),
            Self::Manhattan => coordinate::minkowski(1.0, table),
            Self::Chebyshev => coordinate::minkowski(f64::INFINITY, table),
            Self::Minkowski(order) => coordinate::minkowski(order, table),
            Self::Hamming => Ok(coordinate::hamming(table)),
            Self::Mahalanobis => mahalanobis::embed(&table, context),
            Self::Mixed(beta, ref categorical) => mixed::embed(beta, categorical, &table),
            Self::GreatCircle(radius) => great_circle::embed(radius, &table, context),
            Self::Precomputed => precomputed::embed(table, context),
            Self::Function => function::embed(table, context),
        }
    }
}

/// What a metric may need to know of the job.
pub(crate) struct Context<'a> {
    pub control: &'a Control,
    pub dialect: Dialect,
    /// The argument that named the metric.
    pub argument: &'a str,
    /// Use fields' formula where ours is more accurate.
    pub replay: bool,
    /// About how many distances the search will ask for.
    pub expected_pairs: f64,
    /// How many of the table's first rows are candidates, and how many can be in a design.
    pub candidates: usize,
    pub places: usize,
}

impl<'a> Context<'a> {
    pub fn new(control: &'a Control, dialect: Dialect, argument: &'a str, places: usize) -> Self {
        Self {
            control,
            dialect,
            argument,
            replay: false,
            expected_pairs: 0.0,
            candidates: places,
            places,
        }
    }
}

/// Points and the metric between them.
pub(crate) struct Space {
    pub metric: Arc<dyn Metric>,
    pub points: Points,
    /// The metric's distances times this are the caller's.
    pub unit: f64,
}

impl Space {
    fn new(metric: impl Metric + 'static, points: Points) -> Self {
        Self { metric: Arc::new(metric), points, unit: 1.0 }
    }
}

/// Which argument of a possibly asymmetric distance the site is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    ToSite,
    FromSite,
}

pub(crate) trait Metric: Send + Sync {
    /// Write the key from each point of `block` to `site`.
    fn fill(&self, block: Block, site: Point, keys: &mut [f64]);

    /// Write the keys for each of `sites`, end to end. Asymmetric metrics override this.
    fn fill_many(&self, block: Block, sites: &[Point], _way: Way, keys: &mut [f64]) {
        for (site, keys) in sites.iter().zip(keys.chunks_exact_mut(block.len)) {
            self.fill(block, *site, keys);
        }
    }

    /// The best number of rows and of sites for one `fill_many`.
    fn tile(&self) -> (usize, usize) {
        (512, 1)
    }

    /// The work of one key between points of `dim` columns, in about nanoseconds.
    fn work(&self, dim: usize) -> f64 {
        0.25 * dim as f64
    }

    /// Whether keys are squared distances.
    fn squared(&self) -> bool {
        false
    }

    fn symmetric(&self) -> bool {
        true
    }

    /// The distance with the very bits that R computes, given the pair's key.
    fn exact_distance(&self, key: f64, _from: Point, _to: Point) -> f64 {
        if self.squared() { key.sqrt() } else { key }
    }

    /// If the triangle inequality holds: by how much rounding may breach it.
    fn triangle_slack(&self) -> Option<f64> {
        Some(0.0)
    }

    /// Whether the key depends only on the gaps between coordinates and grows with each. The
    /// key of the gaps between two boxes then bounds every key between their points.
    fn bounds_boxes(&self) -> bool {
        true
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
        way: Way,
        mut visit: impl FnMut(usize, Range<usize>, &mut [f64]),
    ) {
        let (tile_rows, tile_sites) = self.tile();
        let mut buffer = KEYS.take();
        let size = tile_rows.min(block.len) * tile_sites.min(sites.len());
        buffer.resize(size.max(buffer.len()), 0.0);
        for rows in spans(0..block.len, tile_rows) {
            let tile = block.part(rows.clone());
            for group in spans(0..sites.len(), tile_sites) {
                self.fill_many(tile, &sites[group.clone()], way, &mut buffer);
                for (k, site) in group.enumerate() {
                    visit(site, rows.clone(), &mut buffer[k * tile.len..][..tile.len]);
                }
            }
        }
        KEYS.set(buffer);
    }

    /// The keys between all of `points`, padding included, and `site`.
    pub fn keys(&self, points: &Points, site: Point, way: Way) -> Vec<f64> {
        let mut keys = vec![0.0; points.padded()];
        if !keys.is_empty() {
            self.fill_many(points.whole(), &[site], way, &mut keys);
        }
        keys
    }

    /// The power of the distance that a key is.
    pub fn degree(&self) -> f64 {
        if self.squared() { 2.0 } else { 1.0 }
    }
}

/// Refuse a distance that is not a finite number of zero or more.
fn check_distance(distance: f64, source: impl FnOnce() -> String) -> Result<()> {
    let kind = match distance {
        _ if distance.is_nan() => "NaN",
        _ if distance < 0.0 => "negative",
        f64::INFINITY => "infinite",
        _ => return Ok(()),
    };
    Err(Error::Invalid(format!(
        "{} is {kind} ({distance}); distances must be finite and not negative",
        source()
    )))
}

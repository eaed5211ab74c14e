//! Distance along a sphere, between points embedded as unit vectors.

use super::{Context, Metric, Space};
use crate::error::{Result, require};
use crate::kernel::distance::{Dot, SumOfSquares, arcs_from_chords, arcs_from_cosines, fold};
use crate::points::{Block, Point, Points};
use std::f64::consts::PI;

/// The radii of fields' `rdist.earth`.
pub const EARTH_RADIUS_KM: f64 = 6378.388;
pub const EARTH_RADIUS_MILES: f64 = 3963.34;

/// From the chord, which stays accurate for close points.
struct ByChord {
    radius: f64,
}

impl Metric for ByChord {
    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        fold::<SumOfSquares>(block, site, keys);
        arcs_from_chords(&mut keys[..block.len], self.radius);
    }

    fn work(&self, _dim: usize) -> f64 {
        3.0
    }

    fn triangle_slack(&self) -> Option<f64> {
        Some(1e-7 * self.radius)
    }
}

/// From the dot product, as in fields. It is off by up to 1e-8 radians, and that steers a replay.
struct ByCosine {
    radius: f64,
}

impl Metric for ByCosine {
    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        fold::<Dot>(block, site, keys);
        arcs_from_cosines(&mut keys[..block.len], self.radius);
    }

    fn exact_distance(&self, _key: f64, from: Point, to: Point) -> f64 {
        let cosine: f64 = (0..3).map(|axis| from.get(axis) * to.get(axis)).sum();
        self.radius * cosine.clamp(-1.0, 1.0).acos()
    }

    fn triangle_slack(&self) -> Option<f64> {
        Some(1e-7 * self.radius)
    }

    fn bounds_boxes(&self) -> bool {
        false
    }
}

/// Columns past the second are ignored, as in `rdist.earth`.
pub(super) fn embed(radius: f64, table: &Points, context: &Context) -> Result<Space> {
    require!(radius > 0.0 && radius.is_finite(), "the radius must be positive, not {radius}");
    require!(
        table.dim() >= 2,
        "great-circle distance needs two columns, longitude then latitude, not one"
    );
    let radians = |degrees: f64| degrees * PI / 180.0;
    let unit_vector = |row, axis| {
        let (mut longitude, latitude) = (table.get(row, 0), table.get(row, 1));
        let mut parallel = radians(latitude).cos();
        if !context.replay {
            // One place gets one vector, however it is written.
            longitude -= 360.0 * ((longitude + 180.0) / 360.0).floor();
            parallel = if latitude.abs() == 90.0 { 0.0 } else { parallel };
        }
        match axis {
            0 => parallel * radians(longitude).cos(),
            1 => parallel * radians(longitude).sin(),
            _ => radians(latitude).sin(),
        }
    };
    let points = Points::from_fn(table.len(), 3, unit_vector);
    Ok(if context.replay {
        Space::new(ByCosine { radius }, points)
    } else {
        Space::new(ByChord { radius }, points)
    })
}

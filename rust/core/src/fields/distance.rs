//! Distances by fields' formulas, where ours are more accurate.

use crate::geometry::metric::{
    Context, Input, Metric, MetricSpec, Properties, Space, TRIANGLE_SLACK, check_sphere,
};
use crate::geometry::points::{Block, Point, Points};
use crate::kernel::distance::{Dot, arcs_from_cosines};
use crate::runtime::error::Result;
use std::f64::consts::PI;

/// From the dot product, as in fields. It is off by up to 1e-8 radians, and that steers a replay.
struct ByCosine {
    radius: f64,
}

impl Metric for ByCosine {
    fn properties(&self) -> Properties {
        Properties {
            squared: false,
            symmetric: true,
            triangle_slack: Some(TRIANGLE_SLACK * self.radius),
            bounds_boxes: false,
        }
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        Dot::fold(block, site, keys);
        arcs_from_cosines(&mut keys[..block.len], self.radius);
    }

    fn exact_distance(&self, _key: f64, from: Point, to: Point) -> f64 {
        let cosine: f64 = (0..3).map(|axis| from.get(axis) * to.get(axis)).sum();
        self.radius * cosine.clamp(-1.0, 1.0).acos()
    }
}

/// As [`MetricSpec::embed`]. Columns past longitude and latitude are ignored, as in `rdist.earth`.
pub fn embed(spec: &MetricSpec, table: Points, context: &Context) -> Result<Space> {
    let Input::Degrees(radius) = spec.input else { return spec.embed(table, context) };
    check_sphere(radius, &table)?;
    let unit_vector = |row, axis| {
        let [longitude, latitude] = [0, 1].map(|column| table.get(row, column) * PI / 180.0);
        match axis {
            0 => latitude.cos() * longitude.cos(),
            1 => latitude.cos() * longitude.sin(),
            _ => latitude.sin(),
        }
    };
    Ok(Space::new(ByCosine { radius }, Points::from_fn(table.len(), 3, unit_vector)))
}

//! Coordinates for points that have only distances: their distances to a few sites far apart.
//!
//! Faloutsos and Lin (1995) call such sites pivots, in "FastMap".

use crate::geometry::metric::{Direction, UNREACHABLE};
use crate::geometry::points::Points;
use crate::problem::Problem;
use crate::runtime::parallel::{self, spans};

const LANDMARKS: usize = 12;
/// The sites that may become one.
const CONSIDERED: usize = 512;

pub fn coordinates(problem: &Problem, points: &Points) -> Points {
    let Problem { metric, sites, .. } = problem;
    let few = Vec::from_iter((0..sites.len()).step_by(sites.len().div_ceil(CONSIDERED)));
    let few = sites.gather(&few);
    let (mut gaps, mut next) = (vec![f64::INFINITY; few.len()], 0);
    let mut found = Points::zeros(points.len(), LANDMARKS);
    for column in 0..LANDMARKS {
        let landmark = few.point(next);
        let keys = parallel::map(spans(0..points.padded(), 1 << 14), points.len(), |rows| {
            let mut keys = vec![0.0; rows.len()];
            metric.fill_many(points.block(rows), &[landmark], Direction::ToSite, &mut keys);
            keys
        })
        .concat();
        // No route is far, but must not dwarf the distances that there are.
        let far = 2.0 * keys.iter().copied().filter(|&key| key < UNREACHABLE).fold(0.0, f64::max);
        for (out, key) in found.column_mut(column).iter_mut().zip(keys) {
            *out = if metric.squared() { key.min(far).sqrt() } else { key.min(far) };
        }
        let keys = metric.keys(&few, landmark, Direction::ToSite);
        gaps.iter_mut().zip(keys).for_each(|(gap, key)| *gap = gap.min(key));
        next = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).unwrap_or(0);
    }
    found
}
